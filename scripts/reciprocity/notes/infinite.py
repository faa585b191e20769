"""Notes on the solutions of the infinite-population model."""

import math
from collections.abc import Iterator, Sequence

from reciprocity.conditions import SINGLE, Condition, Start
from reciprocity.models.infinite.degrees import DOUBTFUL
from reciprocity.models.infinite.states import EquilibriaByStart, distinct


def solution_notes(solutions: Sequence[EquilibriaByStart], start: Start | None) -> Iterator[str]:
    """Notes on solutions that are missing, inexact, unstable, or not the only ones.

    `solutions` has, for each mix of strategies, the state that each start leads to. The result to
    be noted uses the states of `start`, or those of all starts if that is None.
    """
    missing = unstable = with_several_states = 0  # numbers of mixes
    large_errors = []
    for state_by_start in solutions:
        used = [state_by_start[start]] if start else list(state_by_start.values())
        error = max(state.error for state in used)  # infinite if no equilibrium was found
        if math.isinf(error):
            missing += 1
        elif error > DOUBTFUL:
            large_errors.append(error)
        if any(not state.stable and state.error <= DOUBTFUL for state in used):
            unstable += 1
        if len(distinct(state_by_start)) > 1:
            with_several_states += 1

    def in_mixes(count: int) -> str:
        return f" in {count} of {len(solutions)} mixes" if len(solutions) > 1 else ""

    if missing:
        yield (
            f"From some start the model reaches no equilibrium{in_mixes(missing)}, "
            "so a value is missing; simulate it."
        )
    if large_errors:
        yield (
            f"The result kept changing as the polynomial degree was raised"
            f"{in_mixes(len(large_errors))}, "
            f"so it is not exact and may be off by {max(large_errors):.1g} or more; "
            "simulate it."
        )
    if unstable:
        yield (
            f"A state of the model is unstable{in_mixes(unstable)}, "
            "so real players would leave it or never settle; give a higher --mu, or simulate it."
        )
    if with_several_states:
        if start:
            choice = f"this result follows the {start} start"
        else:
            choice = "these are those that the three starts reach"
        yield (
            f"The model has several states{in_mixes(with_several_states)}, and {choice}; "
            "compare --start good and --start bad, and note that few players may pass between them."
        )


def limit_notes(condition: Condition) -> Iterator[str]:
    """A note if the limit of infinitely many players removes part of what the settings ask for."""
    if condition.psi == SINGLE and condition.participants_observe:
        yield (
            "The model treats a single observer as the limit ψ → 0. It keeps self-images, but "
            "does not count donor and recipient among the observers; simulate the case to include "
            "them."
        )
