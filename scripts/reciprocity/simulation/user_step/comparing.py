"""Whether a compiled step does what the same step does as ordinary Python.

numba's arithmetic is not quite Python's. So some steps of a trial are played both ways. Both begin
each of those steps from the same state, and so differences in rounding cannot add up.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from reciprocity.parallel.threads import stop_if_cancelled
from reciprocity.simulation.user_step.compiling import Program, uncompiled
from reciprocity.simulation.user_step.population import Origin, Population

# So many steps are compared, which takes some tenths of a second. Fewer are, above 100 players.
_MOST_STEPS = 600
_MOST_STEPS_TIMES_PLAYERS = 60_000
_SPACING = 20  # Half of them are the run's first steps. The others lie this far apart.
_ROUNDING = 1e-5  # which is above that of float32


class _Difference(NamedTuple):
    step: int
    what: str


def difference_note(program: Program, origin: Origin, share: float) -> str | None:
    """A note if the two forms of the step differ. This origin gets a `share` of the steps."""
    steps = min(_MOST_STEPS, _MOST_STEPS_TIMES_PLAYERS // origin.condition.population)
    half = 1 + int(share * steps / 2)
    chosen = [*range(half), *range(half, half * _SPACING, _SPACING)]
    difference = _first_difference(program, origin, chosen)
    if difference is None:
        return None
    difference = _first_difference(program, origin, range(difference.step)) or difference
    return (
        f"The mechanism {origin.condition.mechanism.name} does not do the same when it is compiled "
        f"as with compiled=False. In a trial the two first differ at world.step = "
        f"{difference.step}, {difference.what}. This result is the compiled step's. Look for a "
        "whole number to a negative power (write 2.0 ** -k), for a sum of booleans (write "
        "int(x) + int(y)), and for a whole number that grows too large."
    )


def _first_difference(program: Program, origin: Origin, steps: Iterable[int]) -> _Difference | None:
    in_python = uncompiled(origin.condition)
    run, twin = Population(origin), Population(origin)
    for step in steps:
        stop_if_cancelled()
        try:
            if step > run.steps_played:
                run.play(program, 1, step - run.steps_played)
            twin.take_state_of(run)
            returned = run.play_one_step(program)
        except Exception:  # if the real runs get so far, they report this error
            return None
        try:
            returned_in_python = twin.play_one_step(in_python)
        except Exception as error:
            return _Difference(step, f"where only Python raises {type(error).__name__}: {error}")
        if returned != returned_in_python:
            return _Difference(step, f"where they return {returned} and {returned_in_python}")
        if part := _differing_part(run, twin):
            return _Difference(step, f"in {part}")
    return None


def _differing_part(run: Population, twin: Population) -> str | None:
    if not np.array_equal(run.world.image, twin.world.image):
        return "world.image"
    for name, array in run.world.memory._asdict().items():
        other = getattr(twin.world.memory, name)
        if np.array_equal(array, other):
            continue
        is_float = array.dtype.kind == "f"
        if not (is_float and np.allclose(array, other, _ROUNDING, _ROUNDING, equal_nan=True)):
            return f"world.memory.{name}"
    states = [population.chance.events.bit_generator.state["state"] for population in (run, twin)]
    if not np.array_equal(states[0]["state"], states[1]["state"]):
        return "how many random numbers they draw"
    return None
