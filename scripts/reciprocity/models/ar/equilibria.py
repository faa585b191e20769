"""All equilibria of the A-R-model and of the R-model, with their stability.

The changes Δr and Δa are polynomials in the reputation r and the separation d, which both lie in
[0, 1]. The equilibria are their common zeros, and `solvers/roots.py` finds all of these. A *system*
is the pair of polynomials of one strategy.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from reciprocity.conditions import Condition
from reciprocity.measures.sampling import Floats
from reciprocity.models.ar.equations import StrategyTables, agreement, changes, inexpressible
from reciprocity.models.ar.stability import edge_attracts, points_attract
from reciprocity.models.solvers.polynomials import Polynomial, bernstein_system
from reciprocity.models.solvers.roots import (
    Patch,
    divide_out_edges,
    enclose,
    polish,
    vanishes_on_edge,
)
from reciprocity.strategies.table import Strategy

RESOLUTION = 1e-6  # equilibria that are closer together than this count as one
_LARGEST_RESIDUAL = 1e-9  # a point with a larger Δr or Δa is a near miss, and no equilibrium
_MOST_BOXES = 512  # isolated zeros need far fewer boxes, so more suggest a curve of zeros
_MOST_BOXES_ON_SECOND_LOOK = 2**15
_SHORTEST_CONTINUUM = 0.05  # a patch that spans less in both r and a counts as a single point
_SMALLEST_REGION = 0.9  # the share of the square that a continuum covers if it is not a line
_SPAN_DIGITS = 2  # the boxes of a continuum are too coarse for more
_SORTING_DIGITS = 9  # equilibria whose r differs only by rounding are sorted by a

Kind = Literal["point", "absorbing", "line", "region"]


@dataclass(frozen=True)
class Equilibrium:
    """A state of reputation and agreement that a model expects to stay as it is.

    `predict` returns a list of these states.

    Attributes
    ----------
    r : float
        The reputation: the share of all opinions that are good.
    a : float
        The agreement: the chance that two observers hold the same opinion of a player.
    stable : bool
        Whether a population returns to this state after a small disturbance.
    kind : {"point", "absorbing", "line", "region"}
        A ``"point"`` is an isolated equilibrium. An ``"absorbing"`` state has r = 0 or r = 1 and
        is never left. A ``"line"`` or a ``"region"`` consists of infinitely many equilibria, of
        which `r` and `a` give one. Lines and regions never count as stable.
    r_span : tuple of two floats, or None
        The lowest and the highest r of a line or region. It is None for the other kinds.
    a_span : tuple of two floats, or None
        The lowest and the highest a of a line or region. It is None for the other kinds.
    notes : list of str
        The reasons why the prediction may be wrong. They are the same for all its equilibria.
    cooperation : float or None
        The share of meetings in which the donor helps. `predict` always fills it in.
    error : float or None
        The infinite model's estimate of its numerical error, or None for the other models. It
        does not say how far a finite population is from the model.

    Examples
    --------
    The strategy M1 has two stable equilibria, with an unstable equilibrium between them:

    >>> import reciprocity
    >>> [(round(state.r, 2), state.stable) for state in reciprocity.predict("M1")]
    [(0.01, True), (0.5, False), (0.99, True)]
    """

    r: float
    a: float
    stable: bool
    kind: Kind = "point"
    r_span: tuple[float, float] | None = None
    a_span: tuple[float, float] | None = None
    notes: list[str] = field(default_factory=list, compare=False)
    cooperation: float | None = field(default=None, compare=False)
    error: float | None = field(default=None, compare=False)  # numerical, of the infinite model


def stable_points(states: Sequence[Equilibrium]) -> list[tuple[float, float]]:
    """(r, a) of each stable equilibrium."""
    return [(state.r, state.a) for state in states if state.stable]


def ar_equilibria(strategies: Sequence[Strategy], condition: Condition) -> list[list[Equilibrium]]:
    """For each strategy, the solutions of Δr = Δa = 0, by rising r."""
    r, d = Polynomial.variables()
    delta_r, delta_a = changes(r, d, StrategyTables.of(strategies, condition), condition)
    scale = 1 / condition.update_rate  # the solver's tolerances are for polynomials of order 1
    systems = bernstein_system(delta_r * scale, delta_a * scale)
    return _solve(systems, condition, d_is_free=True)


def r_equilibria(strategies: Sequence[Strategy], condition: Condition) -> list[list[Equilibrium]]:
    """For each strategy, the solutions of Δr = 0 at minimal agreement, d = 0."""
    r, d = Polynomial.variables()
    delta_r, _ = changes(r, 0.0, StrategyTables.of(strategies, condition), condition)
    scale = 1 / condition.update_rate  # the solver's tolerances are for polynomials of order 1
    # The solver needs two equations. This Δr does not depend on d, so the second may be any
    # equation with a single solution for d. That solution is not used.
    placeholder = 0.1 - d * d
    systems = bernstein_system(delta_r * scale, placeholder)
    return _solve(systems, condition, d_is_free=False)


# A model returns a list of equilibria for each of the strategies.
Model = Callable[[Sequence[Strategy], Condition], list[list[Equilibrium]]]
PAPER_MODELS: dict[str, Model] = {"ar": ar_equilibria, "r": r_equilibria}


def _solve(systems: Floats, condition: Condition, d_is_free: bool) -> list[list[Equilibrium]]:
    """The equilibria of each system, by rising r. Unless `d_is_free`, agreement is minimal."""
    equilibria = _absorbing_states(systems, d_is_free)

    # A whole edge r = 0 or 1 is one state, which is now known. The search looks for the others.
    inner_systems = divide_out_edges(systems)
    patches = _enclose_zeros(inner_systems, condition)
    for candidate in _candidates(patches, systems, inner_systems, d_is_free):
        known = equilibria[candidate.patch.system]
        continuum = _as_continuum(candidate, d_is_free)
        if continuum is not None:
            known.append(continuum)
        elif candidate.residual < _LARGEST_RESIDUAL and _is_new(candidate, known):
            known.append(candidate.point)

    for states in equilibria:
        states.sort(key=lambda state: (round(state.r, _SORTING_DIGITS), state.a))
    return equilibria


def _absorbing_states(systems: Floats, d_is_free: bool) -> list[list[Equilibrium]]:
    """For each system, those of the states r = 0 and r = 1 at which Δr is zero."""
    states: list[list[Equilibrium]] = [[] for _ in systems]
    for edge in (0, 1):
        delta_r_vanishes = vanishes_on_edge(systems, edge)[:, 0]
        for system in np.flatnonzero(delta_r_vanishes):
            stable = edge_attracts(systems[system], edge, d_is_free)
            states[system].append(
                Equilibrium(r=float(edge), a=1.0, stable=stable, kind="absorbing")
            )
    return states


def _enclose_zeros(systems: Floats, condition: Condition) -> list[Patch]:
    """Patches that cover all zeros of the systems.

    A tiny μ can make isolated zeros look like a curve of zeros. So unless μ is 0 or 1, a system
    that needed too many boxes gets a second look with more of them.
    """
    patches = enclose(systems, _MOST_BOXES)
    if 0 < condition.mu < 1:
        crowded_systems = sorted({patch.system for patch in patches if patch.crowded})
        for system in crowded_systems:
            finer_patches = enclose(systems[[system]], _MOST_BOXES_ON_SECOND_LOOK)
            patches = [patch for patch in patches if patch.system != system]
            patches += [replace(patch, system=system) for patch in finer_patches]
    return patches


@dataclass(frozen=True)
class _Candidate:
    """The point that Newton's method reached from a patch. It may or may not be an equilibrium."""

    patch: Patch
    point: Equilibrium
    residual: float


def _candidates(
    patches: Sequence[Patch], systems: Floats, inner_systems: Floats, d_is_free: bool
) -> list[_Candidate]:
    """Run Newton's method from the middle of each patch, and test the stability of its result.

    The zeros are those of the `inner_systems`, whose edges are divided out. Stability depends on
    the true flow, which is that of the `systems`.
    """
    if not patches:
        return []
    owners = [patch.system for patch in patches]
    zeros = polish(
        inner_systems[owners],
        r=np.array([patch.r[patch.middle] for patch in patches]),
        d=np.array([patch.d[patch.middle] for patch in patches]),
    )
    stable = points_attract(systems[owners], zeros.r, zeros.d, d_is_free)
    a = agreement(zeros.r, zeros.d if d_is_free else 0.0)

    candidates = []
    for index, patch in enumerate(patches):
        point = Equilibrium(r=float(zeros.r[index]), a=float(a[index]), stable=bool(stable[index]))
        candidates.append(_Candidate(patch=patch, point=point, residual=zeros.residual[index]))
    return candidates


def _as_continuum(candidate: _Candidate, d_is_free: bool) -> Equilibrium | None:
    """The line or region of equilibria that the candidate's patch covers; None if it is a point."""
    patch = candidate.patch
    if not patch.crowded:
        return None
    # r and a at the lower and the upper side of each box, as [side, box].
    r = np.clip([patch.r - patch.width / 2, patch.r + patch.width / 2], 0, 1)
    a = agreement(r, patch.d if d_is_free else 0.0)
    if max(np.ptp(r), np.ptp(a)) < _SHORTEST_CONTINUUM:
        return None
    is_region = d_is_free and patch.area > _SMALLEST_REGION
    return Equilibrium(
        r=candidate.point.r,
        a=candidate.point.a,
        stable=False,
        kind="region" if is_region else "line",
        r_span=_rounded_span(r),
        a_span=_rounded_span(a),
    )


def _rounded_span(values: Floats) -> tuple[float, float]:
    return round(float(values.min()), _SPAN_DIGITS), round(float(values.max()), _SPAN_DIGITS)


def _is_new(candidate: _Candidate, known: Sequence[Equilibrium]) -> bool:
    """Whether the candidate lies apart from every known equilibrium that is not a continuum."""
    # A multiple zero is located less sharply, and then its patch is wide.
    tolerance = max(RESOLUTION, 2 * float(np.ptp(candidate.patch.r)))
    point = candidate.point
    # The gap in a is halved, since a changes up to twice as fast as r.
    return all(
        max(abs(point.r - state.r), abs(point.a - state.a) / 2) > tolerance
        for state in known
        if state.r_span is None
    )


_BATCH_SIZE = 256  # strategies that are solved together, which bounds the solvers' memory


def solve(
    models: Mapping[str, Model], strategies: Sequence[Strategy], condition: Condition
) -> Iterator[tuple[str, Strategy, Equilibrium]]:
    """Yield (model's name, strategy, equilibrium) for every equilibrium of every model.

    Strategies that the A-R-model cannot express under this condition are skipped.
    """
    expressible = [strategy for strategy in strategies if not inexpressible(strategy, condition)]
    for first in range(0, len(expressible), _BATCH_SIZE):
        batch = expressible[first : first + _BATCH_SIZE]
        for name, model in models.items():
            for strategy, states in zip(batch, model(batch, condition), strict=True):
                for state in states:
                    yield name, strategy, state
