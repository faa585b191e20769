"""Replicator dynamics on the payoffs of the infinite-population model."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from reciprocity.conditions import STARTS, Condition, Start
from reciprocity.errors import ModelError
from reciprocity.evolution.payoffs import help_rates
from reciprocity.evolution.replicator import Lattice, compositions, follow, velocity
from reciprocity.evolution.rest_points import Kind, rest_sets
from reciprocity.measures.sampling import Floats
from reciprocity.models.infinite.mixes import axes_needed, rests_of
from reciprocity.models.infinite.process import rounding
from reciprocity.models.infinite.states import Found
from reciprocity.notes.infinite import solution_notes
from reciprocity.strategies.table import Strategy

_DIVISIONS = {1: 40, 2: 20, 3: 10}  # by the assessment rules that matter; more are slower to solve


@dataclass(frozen=True)
class RestPoint:
    """`basin` is the share of a grid of inner starts that end here.

    A `line` or `region` has its `points`, and `shares` is the most cooperative of them.
    `intended_cooperation` is the help before errors of execution.
    """

    shares: tuple[float, ...]
    stable: bool
    cooperation: float
    basin: float
    kind: Kind
    payoff: float
    intended_cooperation: float
    points: tuple[tuple[float, ...], ...]


@dataclass(frozen=True)
class Simplex:
    """The rest points and, on a lattice of shares, the field."""

    rest_points: list[RestPoint]
    lattice: Lattice
    notes: list[str]

    @property
    def velocity(self) -> Floats:
        return velocity(self.lattice.shares, self.lattice.payoffs)

    def arrows(self) -> tuple[Floats, Floats]:
        """Evenly spread shares, and the velocity at them."""
        shares = compositions(13, self.lattice.shares.shape[1]) / 13
        return shares, velocity(shares, self.lattice.interpolated()(shares))

    def paths(self) -> Floats:
        """[time, start, strategy] from a few inner starts."""
        counts = compositions(6, self.lattice.shares.shape[1])
        scale = max(np.ptp(self.lattice.payoffs, axis=1).max(), 1e-9)
        times = np.r_[0, np.geomspace(0.05, 1000, 600)] / scale
        return follow(self.lattice.interpolated(), counts[counts.all(axis=1)] / 6, times)


def simplex_of(
    strategies: Sequence[Strategy], condition: Condition, benefit: float, cost: float
) -> Simplex:

    def solved(shares: Floats, starts: Sequence[Start]) -> list[Found]:
        return rests_of([list(zip(strategies, x, strict=True)) for x in shares], condition, starts)

    def rates(shares: Floats, found: list[Found] | None = None) -> tuple[Floats, Floats]:
        found = found or solved(shares, [condition.start])
        cooperation = np.array([one[condition.start].cooperation for one in found])
        return help_rates(cooperation, shares, infinite=True)

    def payoffs(shares: Floats, found: list[Found] | None = None) -> Floats:
        received, given = rates(shares, found)
        if np.isnan(received).any():
            raise ModelError("at some shares the model comes to no rest; give a higher --mu")
        return benefit * received - cost * given

    divisions = 100 if len(strategies) == 2 else _DIVISIONS[axes_needed(strategies, condition)]
    shares = compositions(divisions, len(strategies)) / divisions
    from_each_start = solved(shares, STARTS)
    lattice = Lattice(shares, payoffs(shares, from_each_start), divisions)
    notes = list(solution_notes(from_each_start, condition.start))
    points = []
    for rests in rest_sets(payoffs, lattice, rounding(condition) * max(benefit, cost)):
        helping = (rests.points * rates(rests.points)[1]).sum(axis=1)
        best, most = rests.points[helping.argmax()], float(helping.max())
        intended = most / (1 - condition.execution_error) if most else 0.0
        every = tuple(sorted(map(tuple, rests.points.tolist())))
        points.append(
            RestPoint(
                tuple(best.tolist()),
                rests.stable,
                most,
                rests.basin,
                rests.kind,
                (benefit - cost) * most,
                intended,
                every,
            )
        )
    if (restless := 1 - sum(point.basin for point in points)) > 1e-9:
        notes.append(
            f"{restless:.0%} of the starts reach no rest point: they cycle or move very "
            "slowly, so the "
            "basins do not add up to 1; see --plot."
        )
    return Simplex(points, lattice, notes)
