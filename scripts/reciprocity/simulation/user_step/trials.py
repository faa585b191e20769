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

from reciprocity.errors import InputError
from reciprocity.measures.sampling import Floats
from reciprocity.mechanisms.helpers import user_files
from reciprocity.mechanisms.sources import describe_error
from reciprocity.simulation.user_step.compiling import (
    Program,
    advice_on_names,
    at_definition,
    compile_now,
    compiled,
    uncompiled,
)
from reciprocity.simulation.user_step.differences import check_that_forms_agree
from reciprocity.simulation.user_step.population import Origin, Population

# A trial plays this number of steps divided by N. Either takes less than a tenth of a second.
_UNCOMPILED_TRIAL = 10_000
_COMPILED_TRIAL = 200_000
_HEAD_START = 1000
_ROUNDING_IN_THE_LEDGER = 1e-4  # what a billion additions to the head start can lose


def tried_program(origins: Sequence[Origin]) -> Program:
    """The mechanism as it asks to be run, after trials from these origins, which share a condition.

    A mistake is raised as an error.
    """
    condition = origins[0].condition
    record = condition.record
    if not condition.mechanism.compiled or numba.config.DISABLE_JIT:
        # Its errors name their lines by themselves, and a trial would stop at each breakpoint.
        return uncompiled(condition.mechanism)

    with record.trying, np.errstate(all="ignore"):  # compiled code gives no such warnings either
        if record.program is None:
            record.program = _first_trial(origins[0])
        program: Program = record.program
        for origin in origins:
            if (origin.lineup, len(origins)) not in record.lineups_tried:
                check_that_forms_agree(program, origin, share=1 / len(origins))
                record.lineups_tried.add((origin.lineup, len(origins)))
    return program


def _first_trial(origin: Origin) -> Program:
    """Play a few steps, compile the step, and check that its runs repeat."""
    condition, mechanism = origin.condition, origin.condition.mechanism
    population = Population(origin)
    steps = 1 + _UNCOMPILED_TRIAL // condition.population
    play_or_explain(uncompiled(mechanism), population, 1, steps)

    arguments = (population.world, population.chance.events, *population.parameters)
    program = compiled(mechanism)
    compile_now(program, mechanism, arguments)
    population.play(program, segments=0, steps=0)  # compiles the loop
    _check_that_runs_repeat(program, origin)
    _check_use_of_the_ledger(program, origin)
    return program


def play_or_explain(program: Program, population: Population, segments: int, steps: int) -> Floats:
    """Call `population.play`, and turn a failure of the step into a short error."""
    first_step = population.steps_played
    try:
        sums = population.play(program, segments, steps)
    except BdbQuit:  # the user has left the debugger
        raise
    except Exception as error:
        if program.is_compiled:
            _replay_to_the_failure(program, population, error)
        fail(population, error)
    if not np.isfinite(population.ledger).all():
        again = Population(population.origin)
        again.play(program, 1, first_step)
        while np.isfinite(again.ledger).all() and again.steps_played < population.steps_played:
            again.play_one_step(program)
        check_ledger(population, f"at world.step = {again.steps_played - 1}")
    return sums


def check_ledger(population: Population, when: str) -> None:
    """Refuse a payoff or a tally that is not finite."""
    mechanism = population.origin.condition.mechanism
    names = ["payoff", *(f"tally.{name}" for name in mechanism.tallies)]
    for name, values in zip(names, population.ledger, strict=True):
        if not np.isfinite(values).all():
            problem = f"it added a number to world.{name} that is not finite"
            raise InputError(
                f"the mechanism {mechanism.name} failed {when}\n{at_definition(mechanism, problem)}"
            )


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
        play_or_explain(uncompiled(mechanism), again, 1, 1)


def fail(population: Population, error: Exception) -> NoReturn:
    mechanism = population.origin.condition.mechanism
    lines = [
        f"the mechanism {mechanism.name} failed at world.step = {population.steps_played}",
        describe_error(error, user_files(mechanism.step)),
    ]
    if advice := advice_on_names(error, mechanism, population.world):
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


def _check_use_of_the_ledger(program: Program, origin: Origin) -> None:
    """A step that only adds to the payoffs and tallies adds the same, whatever they hold before."""
    plain, raised = Population(origin), Population(origin)
    raised.ledger += _HEAD_START
    for population in (plain, raised):
        with suppress(Exception):  # which then shows as a difference
            population.play(program, 1, 1 + _COMPILED_TRIAL // origin.condition.population)
    if not np.allclose(raised.ledger - _HEAD_START, plain.ledger, atol=_ROUNDING_IN_THE_LEDGER):
        mechanism = origin.condition.mechanism
        problem = "only add to them, with += or -=, and keep what the step must read in the memory"
        raise InputError(
            f"the mechanism {mechanism.name} reads or overwrites a payoff or a tally\n"
            f"{at_definition(mechanism, problem)}"
        )
