"""Finding the mistakes in a step, and the lines that hold them.

Compiled code cannot say where it failed, but ordinary Python can. So a step is first tried out
uncompiled. If it fails later, its run is played again, and only the last step is left uncompiled.
"""

from bdb import BdbQuit
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Literal, NamedTuple, NoReturn

import numba
import numpy as np
from numba import NumbaError

from reciprocity.errors import InputError
from reciprocity.measures.sampling import Floats
from reciprocity.mechanisms.helpers import user_files
from reciprocity.mechanisms.sources import describe_error
from reciprocity.parallel.threads import stop_if_cancelled
from reciprocity.simulation.user_step.compiling import (
    Program,
    advice_on_names,
    at_definition,
    compile_now,
    compiled,
    has_decorated_helper,
    signature_note,
    uncompiled,
)
from reciprocity.simulation.user_step.population import Origin, Population

# A trial plays this number of steps divided by N. Either takes less than a tenth of a second.
_UNCOMPILED_TRIAL = 10_000
_COMPILED_TRIAL = 200_000
_HEAD_START = 1000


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
    _note_misuse_of_the_ledger(program, origin)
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
        play_or_explain(uncompiled(failed.origin.condition), again, 1, 1)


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


def _note_misuse_of_the_ledger(program: Program, origin: Origin) -> None:
    """A step that only adds to the payoffs and tallies adds the same, whatever they hold before."""
    plain, raised = Population(origin), Population(origin)
    raised.ledger += _HEAD_START
    for population in (plain, raised):
        with suppress(Exception):  # which then shows as a difference
            population.play(program, 1, 1 + _COMPILED_TRIAL // origin.condition.population)
    if not np.allclose(raised.ledger - _HEAD_START, plain.ledger):
        origin.condition.record.add_fault(
            "ledger",
            f"The mechanism {origin.condition.mechanism.name} reads or overwrites a payoff or a "
            "tally, so their means may be wrong; only add to them, with += or -=.",
        )


# Whether a compiled step does what the same step does as ordinary Python.
#
# numba's arithmetic is not quite Python's. So some steps of a trial are played both ways. Both
# begin each of those steps from the same state, and so differences in rounding cannot add up.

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
    if not np.allclose(run.ledger, twin.ledger, _ROUNDING, _ROUNDING, equal_nan=True):
        return "world.payoff or world.tally"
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
