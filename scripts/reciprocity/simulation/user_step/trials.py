"""Finding the mistakes in a step, and the lines that hold them.

Compiled code cannot say where it failed, but ordinary Python can. So a step is first tried out
uncompiled. If it fails later, its run is played again, and only the last step is left uncompiled.
"""

from bdb import BdbQuit
from collections.abc import Sequence
from contextlib import suppress
from typing import Literal, NoReturn

import numba
import numpy as np
from numba.core.errors import NumbaError

from reciprocity.errors import InputError
from reciprocity.measures.sampling import Floats
from reciprocity.mechanisms.helpers import user_files
from reciprocity.mechanisms.places import describe_error
from reciprocity.simulation.user_step.comparing import difference_note
from reciprocity.simulation.user_step.compiling import (
    Program,
    compile_now,
    compiled,
    has_decorated_helper,
    uncompiled,
)
from reciprocity.simulation.user_step.messages import at_definition, memory_advice, signature_note
from reciprocity.simulation.user_step.population import Origin, Population

# A trial plays this number of steps divided by N. Either takes less than a tenth of a second.
_UNCOMPILED_TRIAL = 10_000
_COMPILED_TRIAL = 200_000


def tried_program(origins: Sequence[Origin]) -> Program:
    """The mechanism as it asks to be run, after trials from these origins, which share a condition.

    A mistake is raised as an error. A lesser fault goes into the condition's record.
    """
    condition = origins[0].condition
    record = condition.record
    if not condition.mechanism.compiled or numba.config.DISABLE_JIT:
        # Its errors name their lines by themselves, and a trial would stop at each breakpoint.
        record.was_played = True
        return uncompiled(condition)

    with record.trying, np.errstate(all="ignore"):  # compiled code gives no such warnings either
        if record.program is None:
            record.program = _first_trial(origins[0])
            record.was_played = True
        program: Program = record.program
        for origin in origins:
            if (origin.lineup, len(origins)) not in record.lineups_tried:
                record.lineups_tried.add((origin.lineup, len(origins)))
                if note := difference_note(program, origin, share=1 / len(origins)):
                    record.add_fault("difference", note)
    return program


def _first_trial(origin: Origin) -> Program:
    """Play a few steps, compile the step, and check that its runs repeat."""
    condition, mechanism = origin.condition, origin.condition.mechanism
    population = Population(origin)
    steps = 1 + _UNCOMPILED_TRIAL // condition.population
    play_or_explain(uncompiled(condition), population, 1, steps)

    arguments = (population.world, population.chance.events, *population.parameters)
    try:
        program = compiled(mechanism, keeps_decorations=True)
        compile_now(program, mechanism, arguments)
    except (InputError, NumbaError):
        if not has_decorated_helper(mechanism):
            raise
        program = compiled(mechanism, keeps_decorations=False)
        compile_now(program, mechanism, arguments)
        condition.record.add_fault("signature", signature_note(mechanism))
    population.play(program, segments=0, steps=0)  # compiles the loop
    _check_that_runs_repeat(program, origin)
    return program


def play_or_explain(program: Program, population: Population, segments: int, steps: int) -> Floats:
    """Call `population.play`, and turn a failure of the step into a short error."""
    try:
        return population.play(program, segments, steps)
    except BdbQuit:  # the user has left the debugger
        raise
    except Exception as error:
        if program.is_compiled:
            _replay_to_the_failure(program, population, error)
        _fail(population, error)


def _replay_to_the_failure(program: Program, failed: Population, error: Exception) -> None:
    """Raise the error that ordinary Python gives in the step that failed, if it gives one."""
    mechanism = failed.origin.condition.mechanism
    again = Population(failed.origin)
    arguments = (again.world, again.chance.events, *again.parameters)
    compile_now(program, mechanism, arguments)  # other settings may give the memory other types
    with suppress(Exception):  # a run that does not repeat may fail earlier this time
        again.play(program, 1, failed.steps_played)
    # Unlike compiled code, NumPy's numbers can be divided by zero unless they are told otherwise.
    on_division: Literal["raise", "ignore"] = (
        "raise" if isinstance(error, ZeroDivisionError) else "ignore"
    )
    with np.errstate(all="ignore", divide=on_division, invalid=on_division):
        play_or_explain(uncompiled(failed.origin.condition), again, 1, 1)


def _fail(population: Population, error: Exception) -> NoReturn:
    mechanism = population.origin.condition.mechanism
    lines = [
        f"the mechanism {mechanism.name} failed at world.step = {population.steps_played}",
        describe_error(error, user_files(mechanism.step)),
    ]
    if advice := memory_advice(error, mechanism, population.world.memory):
        lines.append(advice)
    if isinstance(error, ZeroDivisionError | FloatingPointError):
        lines.append("This line divides by zero. Test the divisor with `if` before you divide.")
    raise InputError("\n".join(lines)) from error


def _check_that_runs_repeat(program: Program, origin: Origin) -> None:
    """Refuse a mechanism whose course does not follow from the seed."""
    first, second = Population(origin), Population(origin)
    steps = 1 + _COMPILED_TRIAL // origin.condition.population
    first_sums = play_or_explain(program, first, 1, steps)
    second_sums = play_or_explain(program, second, 1, steps)
    if not (
        np.array_equal(first_sums, second_sums)
        and np.array_equal(first.world.image, second.world.image)
    ):
        mechanism = origin.condition.mechanism
        problem = (
            "draw every random number from the argument `random`, also in the setup, and not from "
            "np.random or the module random; and give arrays first values, unlike np.empty"
        )
        raise InputError(
            f"the mechanism {mechanism.name} gave two different runs for the same seed\n"
            f"{at_definition(mechanism, problem)}"
        )
