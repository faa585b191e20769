"""The finite-population model: the A-R-model's columns, coupled to the distribution of a row.

Its unknowns are r and the kinship κ = V/E. V is the variance of reputations, and E is the variance
within one observer's row; `matrix.py` has both. As N grows, E → r(1 − r) and κ → d². The
skewed model has a third unknown, for the skew of the reputations. The derivation is in
docs/model-finite.md.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from reciprocity.conditions import Condition
from reciprocity.errors import ModelError
from reciprocity.measures.sampling import Floats, Indices
from reciprocity.models.ar.equations import StrategyTables, agreement, separation
from reciprocity.models.ar.equilibria import Equilibrium, Model, ar_equilibria
from reciprocity.models.coverage import IN_EVERY_MODEL, unimplemented
from reciprocity.models.finite.matrix import column_changes, splits_into_camps, stationary_row
from reciprocity.models.solvers.relaxation import find_equilibrium
from reciprocity.strategies.table import Strategy

IMPLEMENTED = IN_EVERY_MODEL

# A state is an array [unknown, case], and each unknown lies in [0, 1]. The skew's position runs
# from 0 at the lowest possible skew to 1 at the highest. Only the skewed model has it.
_R, _KINSHIP, _SKEW_POSITION = range(3)

_LOWEST_GUESS, _HIGHEST_GUESS = 1e-8, 1 - 1e-6  # the equations divide by zero at 0 and at 1
_RESOLUTION = 1e-5  # equilibria count as one if their gaps in r and in a add up to no more


def beyond_finite_model(condition: Condition) -> str | None:
    """The reason why the model does not cover this condition, or None if it does."""
    return unimplemented("finite-population model", IMPLEMENTED, condition)


def residuals(state: Floats, tables: StrategyTables, condition: Condition) -> Floats:
    """[unknown, case]: how each unknown of the state would change. All are 0 at an equilibrium."""
    r, kinship = state[_R], state[_KINSHIP]
    skew_is_free = len(state) > _SKEW_POSITION
    row = stationary_row(r, kinship, tables, condition)
    d_squared = kinship * row.within

    lowest_skew = d_squared * (1 - r) - r  # the unlucky group then has the reputation 0
    highest_skew = 1 - r - d_squared * r  # the lucky group then has the reputation 1
    skew_range = highest_skew - lowest_skew
    if skew_is_free:
        skew = lowest_skew + state[_SKEW_POSITION] * skew_range
    else:  # the paper ties the skew to the variance, by giving the lucky group the size r
        skew = (1 - 2 * r) * d_squared**0.5

    changes = column_changes(r, kinship, skew, row, tables, condition)
    variance_within_row = row.within * r * (1 - r)  # E
    r_change = row.mean - r
    kinship_change = changes.variance / variance_within_row
    if not skew_is_free:
        return np.array([r_change, kinship_change])

    # The skew is the third moment over V, so this is the quotient rule.
    variance = kinship * variance_within_row
    position_change = (changes.third_moment - skew * changes.variance) / (variance * skew_range)
    return np.array([r_change, kinship_change, position_change])


def finite_equilibria(
    strategies: Sequence[Strategy], condition: Condition, skewed: bool = False
) -> list[list[Equilibrium]]:
    """For each strategy, what the A-R-model's equilibria become among N players, by rising r.

    Here a is the agreement of two distinct observers. With `skewed`, the sizes of the two groups
    follow the third moment of the reputations.
    """
    if reason := beyond_finite_model(condition):
        raise ModelError(reason)

    equilibria: list[list[Equilibrium]] = [[] for _ in strategies]
    ar_points: list[Equilibrium] = []  # of all strategies, so that they are corrected together
    owners: list[int] = []  # the index of each point's strategy
    for index, ar_states in enumerate(ar_equilibria(strategies, condition)):
        final_states = _final_states(ar_states)
        if final_states:
            equilibria[index] = final_states
        else:
            ar_points += ar_states
            owners += [index for _ in ar_states]

    if ar_points:
        tables = StrategyTables.of([strategies[owner] for owner in owners], condition)
        corrected = _correct_for_size(ar_points, tables, condition, skewed)
        for owner, point in zip(owners, corrected, strict=True):
            if point is not None and _is_new(point, equilibria[owner]):
                equilibria[owner].append(point)
    return [sorted(states, key=lambda state: state.r) for states in equilibria]


def _final_states(ar_states: Sequence[Equilibrium]) -> list[Equilibrium]:
    """The absorbing states and continua among the A-R-model's equilibria.

    A finite population reaches an absorbing state at last and stays there, so it counts as stable.
    """
    return [
        replace(state, stable=state.kind == "absorbing")
        for state in ar_states
        if state.kind != "point"
    ]


def _correct_for_size(
    ar_points: Sequence[Equilibrium], tables: StrategyTables, condition: Condition, skewed: bool
) -> list[Equilibrium | None]:
    """The equilibrium that the solver reaches from each point, or None if it does not converge.

    `tables` has the strategy of each point. The model needs rows that scatter around one mean, so a
    point at which the observers split into camps gives None too.
    """
    guess = _first_guess(ar_points, skewed)
    in_camps = splits_into_camps(guess[_R], guess[_KINSHIP], tables, condition)
    correctable = np.flatnonzero(~in_camps)
    correctable_tables = tables.take(correctable)

    def flow(state: Floats, cases: Indices) -> Floats:
        return residuals(state, correctable_tables.take(cases), condition)

    solution = find_equilibrium(flow, guess[:, correctable])
    kinship = solution.state[_KINSHIP]
    row = stationary_row(solution.state[_R], kinship, correctable_tables, condition)
    a = agreement(row.mean, d=np.sqrt(kinship * row.within))

    points: list[Equilibrium | None] = [None] * len(ar_points)
    for case, index in enumerate(correctable):
        if solution.converged[case]:
            points[index] = Equilibrium(
                r=float(row.mean[case]), a=float(a[case]), stable=bool(solution.stable[case])
            )
    return points


def _first_guess(ar_points: Sequence[Equilibrium], skewed: bool) -> Floats:
    """The state [unknown, case] that corresponds to each point of the A-R-model, with κ = d²."""
    r = np.array([point.r for point in ar_points])
    a = np.array([point.a for point in ar_points])
    unknowns = [r, separation(r, a) ** 2]
    if skewed:
        unknowns.append(r)  # for a small d, this position means no skew
    return np.array(unknowns).clip(_LOWEST_GUESS, _HIGHEST_GUESS)


def _is_new(point: Equilibrium, known: Sequence[Equilibrium]) -> bool:
    """Whether the point lies apart from all known ones. Two guesses may lead to one equilibrium."""
    return all(abs(state.r - point.r) + abs(state.a - point.a) > _RESOLUTION for state in known)


FINITE_MODELS: dict[str, Model] = {
    "finite": finite_equilibria,
    "finite-skewed": partial(finite_equilibria, skewed=True),
}
