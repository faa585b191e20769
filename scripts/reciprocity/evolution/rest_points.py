"""Where replicator dynamics rest, whether that is stable, and which starts end there.

A population rests where all strategies that are present earn the same. That holds at every corner.
On an edge we look for the zeros of the difference between two payoffs. In the interior we first
trace the curve on which two payoffs are equal, and then look along it for the places where the
third is equal too. Many neighbouring rest points form a line or a region.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Literal

import numpy as np
from scipy.optimize import root
from scipy.sparse.csgraph import connected_components, shortest_path
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from reciprocity.evolution.replicator import (
    Lattice,
    Payoffs,
    follow,
    interior_starts,
    leads,
    velocity,
)
from reciprocity.evolution.stretches import Segment, line_stability
from reciprocity.measures.sampling import Floats
from reciprocity.measures.ties import largest

# Which share of a grid of starts ends at each rest point, line or region.
#
# All starts follow the interpolated payoffs together, in rounds of growing length. After each round
# we count the starts that have arrived somewhere, give up those that cycle, and go on with the
# rest. Times and leads are measured against the largest difference between two payoffs.

ROUND_LENGTHS = 30 * 3.0 ** np.arange(9)
# A start has come to rest if no share changed by this much in a whole round.
STILL = 1e-3
# It must then be this near to an isolated point, or within the lattice's step of a line or region.
NEAR_POINT = 0.005
# And no strategy may lead by this much. On a line, the interpolation's error remains as a lead.
LEAD_AT_POINT = 1e-5
LEAD_ON_LINE = 1e-3
# A start that is this near to a stable isolated point will end there, even if it still moves.
CAPTURED = 1e-3
# A start that still has this speed after a round of this length is on a cycle.
CYCLE_SPEED = 1e-3
CYCLE_TIME = 500


@dataclass(frozen=True, eq=False)
class Destination:
    """Where starts may end: an isolated point, or the known points of a line or region."""

    points: Floats
    is_stable_point: bool


def basins(destinations: Sequence[Destination], lattice: Lattice) -> list[float]:
    """The share of the starts that end at each destination. Starts that cycle count for none."""
    payoffs, scale = lattice.interpolated(), lattice.largest_difference
    shares = interior_starts(lattice.strategies)
    starts = len(shares)
    arrivals = np.zeros(len(destinations))
    for length in ROUND_LENGTHS:
        before = shares
        shares = follow(payoffs, before, np.array([length / scale]))[-1]
        earned = payoffs(shares)
        distances = _distances_on_arrival(
            destinations,
            shares,
            is_still=abs(shares - before).max(axis=1) < STILL,
            lead=leads(shares, earned).max(axis=1) / scale,
            lattice_step=1 / lattice.divisions,
        )
        arrived = np.isfinite(distances).any(axis=0)
        arrivals += np.bincount(distances.argmin(axis=0)[arrived], minlength=len(destinations))

        is_quick = abs(velocity(shares, earned)).max(axis=1) > CYCLE_SPEED * scale
        cycles = is_quick & (length > CYCLE_TIME)
        shares = shares[~arrived & ~cycles]
        if not len(shares):
            break
    return [count / starts for count in arrivals.tolist()]


def _distances_on_arrival(
    destinations: Sequence[Destination],
    shares: Floats,
    is_still: np.ndarray,
    lead: Floats,
    lattice_step: float,
) -> Floats:
    """[destination, start]: their distance if the start has arrived there, and otherwise ∞."""
    rows = []
    for destination in destinations:
        distance = KDTree(destination.points).query(shares)[0]
        if len(destination.points) == 1:
            arrived = is_still & (distance < NEAR_POINT) & (lead < LEAD_AT_POINT)
        else:
            arrived = is_still & (distance < lattice_step) & (lead < LEAD_ON_LINE)
        if destination.is_stable_point:
            arrived |= distance < CAPTURED
        rows.append(np.where(arrived, distance, np.inf))
    return np.array(rows)


# The rest points.

Kind = Literal["point", "line", "region"]
Pair = tuple[int, int]

# Distances in steps of the lattice. Its neighbours are √2 steps apart.
NEIGHBOURS = 1.5
SAME_ROOT = 2  # a guess this near to a known rest point would only find it again
SAME_LINE = 3  # a line is followed across a point or two that were missed

# Distances in shares.
SAME_POINT = 1e-4
INSIDE = 1e-6  # a root with a smaller share belongs to an edge
DIFFERENCE_STEP = 1e-4  # for the Jacobian at an isolated point

FEWEST_ON_LINE = 3
NEIGHBOURS_IN_REGION = 6  # all that a point of a triangular lattice has

# A search for equal payoffs aims for a small part of a tie, and is accepted within several ties.
AIMED_TIES = 0.01
ACCEPTED_TIES = 10
MOST_BRACKET_STEPS = 30
ROOT_OPTIONS = {"eps": 1e-8, "maxfev": 40}


@dataclass(frozen=True, eq=False)
class RestSet:
    """One rest point or, along a line or in a region, many: [point, strategy].

    A line's points run from end to end. It is stable if one of its `segments` is, and its
    `attracting` points are those that are stable themselves.
    """

    points: Floats
    kind: Kind = "point"
    stable: bool = False
    basin: float = 0.0
    segments: tuple[Segment, ...] = ()
    attracting: Floats | None = None

    @property
    def typical_points(self) -> Floats:
        """The points to which the verdict `stable` applies."""
        return self.points if self.attracting is None else self.attracting


def rest_sets(payoffs: Payoffs, lattice: Lattice, tie: float) -> list[RestSet]:
    """Payoffs within `tie` are equal. Rest points closer than the lattice's step can be missed."""
    if lattice.largest_difference <= tie:
        return [_whole_simplex(lattice)]
    judged = [_judged(rests, payoffs, tie) for rests in _located(payoffs, lattice, tie)]
    destinations = [
        Destination(rests.points, is_stable_point=rests.kind == "point" and rests.stable)
        for rests in judged
    ]
    return [
        replace(rests, basin=basin)
        for rests, basin in zip(judged, basins(destinations, lattice), strict=True)
    ]


def _whole_simplex(lattice: Lattice) -> RestSet:
    """All strategies earn the same everywhere. Nothing moves, so nothing attracts."""
    if lattice.strategies == 3:
        return RestSet(lattice.shares, kind="region", basin=1.0)
    whole = Segment(lattice.shares, stable=False)
    return RestSet(lattice.shares, kind="line", basin=1.0, segments=(whole,))


def _located(payoffs: Payoffs, lattice: Lattice, tie: float) -> list[RestSet]:
    """Isolated points, then lines, then a region. None is a part of another."""
    candidates = [RestSet(corner[None]) for corner in np.eye(lattice.strategies)]
    for pair in combinations(range(lattice.strategies), 2):
        candidates += _on_edge(payoffs, lattice, pair, tie)
    if lattice.strategies == 3:
        candidates += _region(lattice, tie) or _inside(payoffs, lattice, tie)

    kept: list[RestSet] = []
    for kind in ("region", "line", "point"):
        kept = [
            rests
            for rests in candidates
            if rests.kind == kind and not any(_contains(larger, rests.points) for larger in kept)
        ] + kept
    return kept


def _contains(rests: RestSet, points: Floats, within: float = SAME_POINT) -> bool:
    return bool(cdist(points, rests.points).min(axis=1).max() <= within)


def _neighbours(points: Floats, lattice: Lattice) -> np.ndarray:
    """[pair, 2]: the indices of points that are as close as neighbours on the lattice."""
    return KDTree(points).query_pairs(NEIGHBOURS / lattice.divisions, output_type="ndarray")


def _difference(earned: Floats, pair: Pair) -> Floats:
    return earned[:, pair[0]] - earned[:, pair[1]]


def _crossings(
    payoffs: Payoffs, lattice: Lattice, among: np.ndarray, pair: Pair, tie: float
) -> Floats:
    """Where two payoffs cross between neighbours `among` these indices of the lattice.

    All brackets shrink together, by false position with the Illinois rule.
    """
    shares, difference = lattice.shares[among], _difference(lattice.payoffs[among], pair)
    signs = np.where(abs(difference) > tie, np.sign(difference), 0)
    brackets = _neighbours(shares, lattice)
    brackets = brackets[signs[brackets].prod(axis=1) < 0]
    older, newer = shares[brackets.T]
    at_older, at_newer = difference[brackets.T]
    for _ in range(MOST_BRACKET_STEPS):
        live = np.flatnonzero(abs(at_newer) > AIMED_TIES * tie)
        if not len(live):
            break
        fraction = at_newer[live] / (at_newer[live] - at_older[live])
        guess = newer[live] + fraction[:, None] * (older[live] - newer[live])
        at_guess = _difference(payoffs(guess), pair)
        crossed = at_guess * at_newer[live] < 0
        older[live] = np.where(crossed[:, None], newer[live], older[live])
        at_older[live] = np.where(crossed, at_newer[live], at_older[live] / 2)
        newer[live], at_newer[live] = guess, at_guess
    # Where payoffs jump between two states of the reputations, the sign changes without a zero.
    return np.asarray(newer[abs(at_newer) <= ACCEPTED_TIES * tie])


def _on_edge(payoffs: Payoffs, lattice: Lattice, pair: Pair, tie: float) -> list[RestSet]:
    """The rest points between two corners. A run of ties is a line, which may end before them."""
    edge = np.flatnonzero(np.delete(lattice.shares, pair, axis=1).sum(axis=1) == 0)
    isolated = list(_crossings(payoffs, lattice, edge, pair, tie))
    tied = np.flatnonzero(abs(_difference(lattice.payoffs[edge], pair)) <= tie)
    lines = []
    for run in np.split(tied, np.flatnonzero(np.diff(tied) > 1) + 1):
        points = lattice.shares[edge[run]]
        if len(points) >= FEWEST_ON_LINE:
            lines.append(RestSet(points, kind="line"))
        else:
            isolated.extend(points)
    return [RestSet(point[None]) for point in isolated if point.max() < 1] + lines


def _region(lattice: Lattice, tie: float) -> list[RestSet]:
    """The lattice points at which all payoffs are equal, if they fill a part of the simplex."""
    points = lattice.shares[np.ptp(lattice.payoffs, axis=1) <= tie]
    neighbour_counts = np.bincount(_neighbours(points, lattice).ravel())
    if (neighbour_counts == NEIGHBOURS_IN_REGION).any():
        return [RestSet(points, kind="region")]
    return []


def _inside(payoffs: Payoffs, lattice: Lattice, tie: float) -> list[RestSet]:
    """The lines and isolated points at which all three strategies are present."""
    pairs = list(combinations(range(3), 2))
    gaps = [abs(_difference(lattice.payoffs, pair)).max() for pair in pairs]
    pair = pairs[largest(np.divide(gaps, max(gaps)), keys=pairs)]
    curve = _curve_of_equal_payoffs(payoffs, lattice, pair, tie)
    if not len(curve):
        return []
    earned = payoffs(curve)
    (third,) = set(range(3)) - set(pair)
    lead_of_third = earned[:, third] - earned[:, pair].mean(axis=1)
    resting = curve[abs(lead_of_third) <= ACCEPTED_TIES * tie]
    inner = _inner_lines(resting, lattice)

    neighbours = _neighbours(curve, lattice)
    sign_changes = neighbours[lead_of_third[neighbours].prod(axis=1) < 0]
    for guess in [*resting, *curve[sign_changes].mean(axis=1)]:
        if any(_contains(known, guess[None], SAME_ROOT / lattice.divisions) for known in inner):
            continue
        point = _inner_root(payoffs, guess, tie)
        if point is not None:
            inner.append(RestSet(point[None]))
    return inner


def _curve_of_equal_payoffs(payoffs: Payoffs, lattice: Lattice, pair: Pair, tie: float) -> Floats:
    """Points at which two strategies earn the same, in no order."""
    crossings = _crossings(payoffs, lattice, np.arange(len(lattice.shares)), pair, tie)
    tied = lattice.shares[abs(_difference(lattice.payoffs, pair)) <= tie]
    return np.concatenate([crossings, tied])


def _inner_lines(resting: Floats, lattice: Lattice) -> list[RestSet]:
    """Sort rest points into the lines through the interior, each from end to end."""
    for strategy in range(3):
        on_edge = resting[:, strategy] == 0
        if np.count_nonzero(on_edge) > lattice.divisions / 2:  # a line of the edge's own
            resting = resting[~on_edge]
    if len(resting) < FEWEST_ON_LINE:
        return []
    distances = cdist(resting, resting)
    links = np.where(distances <= SAME_LINE / lattice.divisions, distances, 0)
    count, labels = connected_components(links, directed=False)
    along_line = shortest_path(links, directed=False)
    lines = []
    for label in range(count):
        members = np.flatnonzero(labels == label)
        if np.count_nonzero(resting[members].all(axis=1)) < FEWEST_ON_LINE:
            continue
        end = members[largest(along_line[members[0], members], keys=members.tolist())]
        points = resting[members[along_line[end, members].argsort()]]
        if tuple(points[0].round(6)) > tuple(points[-1].round(6)):
            points = points[::-1]  # like an edge, it runs towards more of the first strategy
        lines.append(RestSet(points, kind="line"))
    return lines


def _inner_root(payoffs: Payoffs, guess: Floats, tie: float) -> Floats | None:
    """A point near the guess at which all three are present and earn the same, if there is one."""

    def all_shares(first_two: Floats) -> Floats:
        shares = np.append(first_two, 1 - first_two.sum()).clip(0)
        return np.asarray(shares / shares.sum())

    def differences(first_two: Floats) -> Floats:
        return np.diff(payoffs(all_shares(first_two)[None])[0])

    solution = root(differences, guess[:2], options=ROOT_OPTIONS)
    point = all_shares(solution.x)
    if abs(solution.fun).max() <= ACCEPTED_TIES * tie and point.min() > INSIDE:
        return point
    return None


def _judged(rests: RestSet, payoffs: Payoffs, tie: float) -> RestSet:
    """Add the stability. A region is not stable, since a step within it never leads back."""
    if rests.kind == "point":
        return replace(rests, stable=_attracts(payoffs, rests.points[0], tie))
    if rests.kind == "region":
        return rests
    if rests.points.shape[1] == 2:  # a line of two strategies has no direction across it
        return replace(rests, segments=(Segment(rests.points, stable=False),))
    stability = line_stability(payoffs, rests.points, tie)
    stable = bool(stability.attracts.any())
    attracting = rests.points[stability.attracts] if stable else None
    return replace(rests, stable=stable, segments=stability.segments, attracting=attracting)


def _attracts(payoffs: Payoffs, point: Floats, tie: float) -> bool:
    """Each absent strategy earns less, and the flow among those present leads back."""
    present = np.flatnonzero(point > 0)
    free, last = present[:-1], present[-1]
    corners = np.eye(len(point))
    step = min(DIFFERENCE_STEP, point[present].min() / 2)
    steps = step * (corners[free] - corners[last])
    shares = np.vstack([point, point + steps, point - steps])
    earned = payoffs(shares)

    leads_of_absent = np.delete(leads(shares, earned)[0], present)
    ahead, behind = np.split(velocity(shares, earned)[1:, free], 2)
    growth_rates = np.linalg.eigvals((ahead - behind) / (2 * step)).real
    return bool((leads_of_absent < -tie).all() and (growth_rates < -ACCEPTED_TIES * tie).all())
