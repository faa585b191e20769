"""Where replicator dynamics rest, whether that is stable, and which starts end there."""

from dataclasses import dataclass, replace
from itertools import combinations
from typing import Literal

import numpy as np
from scipy.optimize import root
from scipy.spatial import KDTree

from reciprocity.evolution.replicator import Lattice, Payoffs, follow, interior_starts, velocity
from reciprocity.measures.sampling import Floats

Kind = Literal["point", "line", "region"]


@dataclass(frozen=True, eq=False)
class RestSet:
    """One rest point or, along a line or in a region, many: [point, strategy]."""

    points: Floats
    kind: Kind = "point"
    stable: bool = False
    basin: float = 0.0


def rest_sets(payoffs: Payoffs, lattice: Lattice, tie: float) -> list[RestSet]:
    """Payoffs within `tie` are equal. Rest points closer than the lattice's step can be missed."""
    strategies = lattice.shares.shape[1]
    if np.ptp(lattice.payoffs, axis=1).max() <= tie:
        return [RestSet(lattice.shares, "region" if strategies == 3 else "line", False, 1.0)]
    found = [RestSet(corner[None]) for corner in np.eye(strategies)]
    for pair in combinations(range(strategies), 2):
        found += _on_edge(payoffs, lattice, list(pair), tie)
    if strategies == 3:
        found += _inside(payoffs, lattice, tie)
    lines = [rests for rests in found if rests.kind == "line"]
    alone = [
        replace(rests, stable=_attracts(payoffs, rests.points[0], tie))
        for rests in found
        if rests.kind == "point" and all(_gap(line, rests.points).item() > 1e-4 for line in lines)
    ]
    return _with_basins([*alone, *lines], lattice)


def _gap(rests: RestSet, points: Floats) -> Floats:
    return np.asarray(KDTree(rests.points).query(points)[0])


def _zeros(
    payoffs: Payoffs, lattice: Lattice, points: np.ndarray, pair: list[int], tie: float
) -> Floats:
    """Where two payoffs cross between neighbours among these points of the lattice."""
    shares, lead = lattice.shares[points], np.subtract(*lattice.payoffs[points][:, pair].T)
    ends = KDTree(shares).query_pairs(1.5 / lattice.divisions, output_type="ndarray")
    sides = np.sign(lead) * (abs(lead) > tie)
    ends = ends[sides[ends[:, 0]] * sides[ends[:, 1]] < 0]
    (old, new), (before, now) = shares[ends.T], lead[ends.T]
    for _ in range(30):  # false position, with the Illinois rule
        if not len(live := np.flatnonzero(abs(now) > tie / 100)):
            break
        middle = new[live] + (now / (now - before))[live, None] * (old - new)[live]
        value = np.subtract(*payoffs(middle)[:, pair].T)
        crossed = value * now[live] < 0
        old[live] = np.where(crossed[:, None], new[live], old[live])
        before[live] = np.where(crossed, now[live], before[live] / 2)
        new[live], now[live] = middle, value
    # Where payoffs jump between two states of the reputations, the sign changes without a zero.
    return np.concatenate([new[abs(now) <= 10 * tie], shares[sides == 0]])


def _on_edge(payoffs: Payoffs, lattice: Lattice, pair: list[int], tie: float) -> list[RestSet]:
    edge = np.flatnonzero(np.delete(lattice.shares, pair, axis=1).sum(axis=1) == 0)
    zeros = _zeros(payoffs, lattice, edge, pair, tie)
    if len(zeros) >= len(edge):
        return [RestSet(zeros, "line")]
    return [RestSet(zero[None]) for zero in zeros if zero.max() < 1]


def _inside(payoffs: Payoffs, lattice: Lattice, tie: float) -> list[RestSet]:
    """Along the curve on which the two most different payoffs are equal, where is the third?"""
    pairs = [list(pair) for pair in combinations(range(3), 2)]
    pair = max(pairs, key=lambda pair: abs(np.subtract(*lattice.payoffs[:, pair].T)).max())
    curve = _zeros(payoffs, lattice, np.arange(len(lattice.shares)), pair, tie)
    if not len(curve):
        return []
    earned = payoffs(curve)
    third = earned[:, 3 - sum(pair)] - earned[:, pair].mean(axis=1)
    rests = abs(third) <= 10 * tie
    if np.count_nonzero(rests & curve.all(axis=1)) >= 3:
        return [RestSet(curve[rests], "line")]
    near = KDTree(curve).query_pairs(1.5 / lattice.divisions, output_type="ndarray")
    guesses = curve[near[third[near[:, 0]] * third[near[:, 1]] < 0]].mean(axis=1)

    def shares(first: Floats) -> Floats:
        inside = np.r_[first, 1 - first.sum()].clip(0)
        return np.asarray(inside / inside.sum())

    found: list[RestSet] = []
    for guess in [*curve[rests], *guesses]:
        if all(_gap(known, guess).item() > 2 / lattice.divisions for known in found):
            result = root(
                lambda x: np.diff(payoffs(shares(x)[None])[0]),
                guess[:2],
                options={"eps": 1e-8, "maxfev": 40},
            )
            if abs(result.fun).max() <= 10 * tie and shares(result.x).min() > 1e-6:
                found.append(RestSet(shares(result.x)[None]))
    return found


def _attracts(payoffs: Payoffs, point: Floats, tie: float) -> bool:
    """Each absent strategy earns less, and the flow among those present leads back."""
    present = np.flatnonzero(point > 0)
    step = min(1e-4, point[present].min() / 2)
    directions = np.eye(len(point))[present[:-1]] - np.eye(len(point))[present[-1]]
    nearby = point + step * np.r_[0 * point[None], directions, -directions]
    earned = payoffs(nearby)
    ahead, behind = np.split(velocity(nearby, earned)[1:, present[:-1]], 2)
    rates = np.linalg.eigvals((ahead - behind) / (2 * step)).real
    outsiders = np.delete(earned[0], present) - point @ earned[0]
    return bool((outsiders < -tie).all() and (rates < -10 * tie).all())


def _with_basins(found: list[RestSet], lattice: Lattice) -> list[RestSet]:
    """A line counts as stable if some starts end on it. The basins of cycles are missing."""
    shares, smooth = interior_starts(lattice.shares.shape[1]), lattice.interpolated()
    scale, starts = np.ptp(lattice.payoffs, axis=1).max(), len(shares)
    ended = np.zeros(len(found))
    # Along a line, the error of the interpolation is all that is left of any lead.
    lines = np.array([[rests.kind == "line"] for rests in found])
    near, level = np.where(lines, 1 / lattice.divisions, 0.005), np.where(lines, 1e-3, 1e-5)
    for time in 30 * 3.0 ** np.arange(9) / scale:
        before, shares = shares, follow(smooth, shares, np.array([time]))[-1]
        earned, moved = smooth(shares), abs(shares - before).max(axis=1)
        lead = (earned - (shares * earned).sum(axis=1, keepdims=True)).max(axis=1) / scale
        gaps = np.array([_gap(rests, shares) for rests in found])
        arrived = (gaps < near) & (moved < 1e-3) & (lead < level)
        arrived |= (gaps < 1e-3) & np.array([rests.stable for rests in found])[:, None]
        done = arrived.any(axis=0)
        ended += np.bincount(
            np.where(arrived, gaps, np.inf).argmin(axis=0)[done], minlength=len(found)
        )
        # What is still quick after so long is on a cycle.
        quick = abs(velocity(shares, earned)).max(axis=1) > 1e-3 * scale
        shares = shares[~done & ~(quick & (time * scale > 500))]
        if not len(shares):
            break
    return [
        replace(
            rests, basin=count / starts, stable=rests.stable or (rests.kind == "line" and count > 0)
        )
        for rests, count in zip(found, ended.tolist(), strict=True)
    ]
