"""The rest points of replicator dynamics, described for a reader and for a picture."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from scipy.spatial.distance import cdist

from reciprocity.conditions import Game
from reciprocity.evolution.compositions import compositions
from reciprocity.evolution.payoffs import HelpRates, payoffs
from reciprocity.evolution.replicator import Lattice, follow, velocity
from reciprocity.evolution.rest_points import Kind, RestSet, rest_sets
from reciprocity.evolution.stretches import Segment
from reciprocity.measures.sampling import Floats
from reciprocity.measures.ties import tied

if TYPE_CHECKING:
    from reciprocity.notes import Note

# Rates of help that differ by less than this are equal, when a point is chosen to stand for a line.
SAME_COOPERATION = 1e-7

# A picture has arrows and the starts of paths on grids of so many divisions.
ARROW_DIVISIONS = 13
PATH_DIVISIONS = 6
# The times of a path, in units of one over the largest difference between two payoffs.
PATH_TIMES = np.append(0, np.geomspace(0.05, 1000, 600))
ROUNDING = 1e-9

Shares = tuple[float, ...]


@dataclass(frozen=True)
class LineStretch:
    """A part of a line of rest points, in which either all points are stable or none is.

    `RestPoint.stretches` holds these parts.

    Attributes
    ----------
    ends : two tuples of float
        The shares of the strategies at each end. Neighbouring stretches have an end in common.
    stable : bool
        Whether a population that is moved slightly off the line returns to the line. This
        applies to the points between the ends.
    cooperation : tuple of two floats
        The share of meetings with help, at each end.

    Examples
    --------
    Without errors, every mix of stern judging (SJ) and ALLC is at rest. Such a mix resists ALLD
    only if more than 20% of the players follow stern judging:

    >>> import reciprocity
    >>> no_errors = {"epsilon": 0, "mu": 0, "start": "good"}
    >>> dynamics = reciprocity.replicator(["SJ", "ALLC", "ALLD"], public=True, **no_errors)
    >>> (line,) = [point for point in dynamics.rest_points if point.kind == "line"]
    >>> for stretch in line.stretches:
    ...     first, last = stretch.ends
    ...     print(f"SJ from {first[0]:.1f} to {last[0]:.1f}, stable: {stretch.stable}")
    SJ from 0.0 to 0.2, stable: False
    SJ from 0.2 to 1.0, stable: True
    """

    ends: tuple[Shares, Shares]
    stable: bool
    cooperation: tuple[float, float]


@dataclass(frozen=True)
class RestPoint:
    """A mix of strategies that replicator dynamics do not change, or a line or region of mixes.

    `Replicator.rest_points` holds these rest points.

    Attributes
    ----------
    shares : tuple of float
        The share of each strategy. A line or region is represented by its most cooperative
        stable point, or by its most cooperative point if none is stable. Of several equally
        cooperative points, the middle point is taken.
    stable : bool
        Whether nearby populations move here. A line counts as stable if any of its `stretches`
        is stable. A region never counts as stable.
    cooperation : float
        The share of meetings with help, at `shares`.
    basin : float
        The share of starting mixes that end here. The starting mixes lie on an even grid, and
        each contains all the strategies.
    kind : {"point", "line", "region"}
        Whether the rest point is isolated, or stands for a whole line or region of rest points.
    payoff : float
        The mean payoff of the population, at `shares`.
    intended_cooperation : float
        The share of meetings in which the donor means to help. It is higher than `cooperation`
        if an `execution_error` makes some help fail.
    points : tuple of tuples of float
        The shares at each known point of a line or region. An isolated point lists only itself.
    stretches : tuple of LineStretch
        The stable and unstable parts of a line, from one end to the other. It is empty for a
        point or a region.

    Examples
    --------
    >>> import reciprocity
    >>> point = reciprocity.replicator(["staying", "ALLD"]).rest_points[0]
    >>> point.shares, point.stable, round(point.cooperation, 2)
    ((1.0, 0.0), True, 0.76)
    """

    shares: Shares
    stable: bool
    cooperation: float
    basin: float
    kind: Kind
    payoff: float
    intended_cooperation: float
    points: tuple[Shares, ...]
    stretches: tuple[LineStretch, ...] = ()


@dataclass(frozen=True)
class Simplex:
    """The rest points and, on a lattice of shares, the field.

    `segments` are the stretches of all lines with the points along them, for drawing.
    """

    rest_points: list[RestPoint]
    segments: list[Segment]
    lattice: Lattice
    notes: Sequence[Note] = ()

    @property
    def velocity(self) -> Floats:
        """The rate at which each share changes, at each point of the lattice."""
        return velocity(self.lattice.shares, self.lattice.payoffs)

    def arrows(self) -> tuple[Floats, Floats]:
        """Evenly spread shares, and the velocity at them."""
        shares = compositions(ARROW_DIVISIONS, self.lattice.strategies) / ARROW_DIVISIONS
        moves = velocity(shares, self.lattice.interpolated()(shares))
        for rests in self.rest_points:
            if rests.kind == "region":  # where any motion is an error of the interpolation
                distances = cdist(shares, rests.points).min(axis=1)
                moves[distances < 1 / self.lattice.divisions] = 0
        return shares, moves

    def paths(self) -> Floats:
        """[time, start, strategy] from a few inner starts."""
        counts = compositions(PATH_DIVISIONS, self.lattice.strategies)
        starts = counts[counts.all(axis=1)] / PATH_DIVISIONS
        times = PATH_TIMES / max(self.lattice.largest_difference, ROUNDING)
        return follow(self.lattice.interpolated(), starts, times)


@dataclass(frozen=True)
class DonationGame:
    """Payoffs and cooperation at any shares, [point, strategy], once reputations have settled."""

    help_at: Callable[[Floats], HelpRates]
    game: Game
    execution_error: float
    rounding: float  # the size of the rounding errors in a rate of help

    def payoffs(self, shares: Floats) -> Floats:
        """Each strategy's payoff at these shares."""
        return payoffs(self.help_at(shares), self.game)

    def cooperation(self, shares: Floats) -> Floats:
        """The share of all meetings with help at these shares."""
        return np.asarray((shares * self.help_at(shares).given).sum(axis=1))


def simplex_of(donation: DonationGame, shares: Floats, rates: HelpRates) -> Simplex:
    """Find the rest points between the `shares` of a lattice, at which the `rates` are known."""
    divisions = round(1 / shares[shares > 0].min())
    lattice = Lattice(shares, payoffs(rates, donation.game), divisions)
    tie = donation.rounding * max(donation.game.benefit, donation.game.cost)
    all_rests = rest_sets(donation.payoffs, lattice, tie=tie)
    return Simplex(
        rest_points=[_rest_point(rests, donation) for rests in all_rests],
        segments=[segment for rests in all_rests for segment in rests.segments],
        lattice=lattice,
    )


def _rest_point(rests: RestSet, donation: DonationGame) -> RestPoint:
    candidates = rests.typical_points
    cooperation_at = donation.cooperation(candidates)
    most_cooperative = np.flatnonzero(tied(cooperation_at, cooperation_at.max(), SAME_COOPERATION))
    chosen = most_cooperative[len(most_cooperative) // 2]
    cooperation = float(cooperation_at[chosen])
    intended = cooperation / (1 - donation.execution_error) if cooperation else 0.0
    return RestPoint(
        shares=tuple(candidates[chosen].tolist()),
        stable=rests.stable,
        cooperation=cooperation,
        basin=rests.basin,
        kind=rests.kind,
        payoff=(donation.game.benefit - donation.game.cost) * cooperation,
        intended_cooperation=intended,
        points=tuple(sorted(map(tuple, rests.points.tolist()))),
        stretches=tuple(_stretch(segment, donation) for segment in rests.segments),
    )


def _stretch(segment: Segment, donation: DonationGame) -> LineStretch:
    ends = segment.points[[0, -1]]
    first, last = ends.tolist()
    at_first, at_last = donation.cooperation(ends).tolist()
    return LineStretch(
        ends=(tuple(first), tuple(last)), stable=segment.stable, cooperation=(at_first, at_last)
    )
