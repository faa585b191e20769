"""Runs in which opinions and strategies change together."""

from bdb import BdbQuit
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from numbers import Integral

import numba
import numpy as np

from reciprocity.conditions import Condition, Game
from reciprocity.errors import InputError
from reciprocity.mechanisms.declaration import UserFunction
from reciprocity.mechanisms.definition import MechanismCondition
from reciprocity.mechanisms.helpers import user_files
from reciprocity.mechanisms.sources import describe_error
from reciprocity.parallel.threads import stop_if_cancelled
from reciprocity.simulation.engine import Columns, threads_for
from reciprocity.simulation.kernel.events import run_key
from reciprocity.simulation.protocols import Learning, Progress
from reciprocity.simulation.user_step import generations
from reciprocity.simulation.user_step.compiling import (
    Program,
    compilation_problem,
    compiled,
    compiled_copy,
)
from reciprocity.simulation.user_step.generations import Census, Rules, Sums
from reciprocity.simulation.user_step.papers_step import with_step
from reciprocity.simulation.user_step.population import Origin, Population, generator
from reciprocity.simulation.user_step.trials import check_ledger, fail, tried_program
from reciprocity.strategies.table import Strategy, as_played

_compiled_loop = numba.njit(generations.play_generations, nogil=True)
# Steps times players in one call of the loop. Between calls, the run can be stopped.
_WORK_PER_CALL = 100_000_000
_STRATEGIES_IN_A_TRIAL = 8


@dataclass(frozen=True)
class _Work:
    """What all runs of one case share."""

    strategies: Sequence[Strategy]
    sizes: Sequence[int]  # of the groups at the start, or none for random strategies
    condition: MechanismCondition
    rules: Rules
    learning: Learning
    seed: int
    progress: Progress | None


def coevolve_runs(
    strategies: Sequence[Strategy],
    sizes: Sequence[int],
    condition: Condition,
    game: Game,
    learning: Learning,
    seed: int,
    progress: Progress | None = None,
) -> Columns:
    """A row for each run, each period of its history, and each strategy that was present in it.

    `place` is the strategy's place in the list, and `generation` is the period's last. The period's
    `cooperation`, `takeovers` and tallies are repeated in each of its rows.
    """
    stepped = with_step(condition)
    work = _Work(
        strategies=as_played(as_played(strategies, condition), stepped),
        sizes=sizes,
        condition=stepped,
        rules=Rules(
            benefit=game.benefit,
            cost=game.cost,
            selection=game.selection,
            mutation=learning.mutation,
            sweeps=learning.sweeps,
            learners=learning.learners,
        ),
        learning=learning,
        seed=seed,
        progress=progress,
    )
    if progress:
        steps = learning.generations * learning.sweeps * condition.population
        progress.expect(learning.runs * steps)
    with threads_for([()], stepped) as threads:
        program, role_model = threads.call(_prepared, work, condition.has_own_step)
        runs = threads.map(partial(_play_run, work, program, role_model), range(learning.runs))
    return _joined(runs)


def _joined(parts: Sequence[Columns]) -> Columns:
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def _prepared(work: _Work, is_users: bool) -> tuple[Program, UserFunction]:
    """The step and the choice of a role model, ready to be played. A user's are tried first."""
    mechanism, population = work.condition.mechanism, work.condition.population
    count = min(len(work.strategies), _STRATEGIES_IN_A_TRIAL, population)
    tried = np.linspace(0, len(work.strategies) - 1, count).astype(int)
    lineup = tuple(
        (work.strategies[place], len(players))
        for place, players in zip(tried, np.array_split(range(population), count), strict=True)
    )
    origin = Origin(lineup, work.condition, work.condition.start, key=f"{work.seed} trial")
    needs_trial = is_users or numba.config.DISABLE_JIT
    program = tried_program([origin]) if needs_trial else compiled(mechanism, True)

    role_model = mechanism.role_model or generations.anyone_else
    trial = Population(origin)
    _try_role_model(role_model, trial)
    if not program.is_compiled:
        return program, role_model
    compiled_model = compiled_copy(role_model, keeps_decorations=True)
    try:
        compiled_model(trial.world, trial.chance.looks, 0)
    except numba.NumbaError as error:
        problem = compilation_problem(error, mechanism)
        raise InputError(f"numba cannot compile the role_model\n{problem}") from None
    return program, compiled_model


def _try_role_model(role_model: UserFunction, trial: Population) -> None:
    """Ask for each player's role model as ordinary Python, whose errors name their lines."""
    players = range(trial.world.population)
    for learner in players:
        try:
            model = role_model(trial.world, trial.chance.looks, learner)
        except Exception as error:
            problem = describe_error(error, user_files(role_model))
            raise InputError(f"the role_model {role_model.__name__} failed\n{problem}") from error
        if not isinstance(model, Integral) or model not in players:
            raise InputError(
                f"the role_model {role_model.__name__} returned {model!r}, but must return the "
                f"number of a player, from 0 to {players[-1]}"
            )


def _play_run(work: _Work, program: Program, role_model: UserFunction, run: int) -> Columns:
    condition, count = work.condition, len(work.strategies)
    key = run_key(work.seed, condition, f"coevolve {run}")
    if work.sizes:
        first = np.repeat(range(count), work.sizes)
    else:
        first = generator(f"{key} strategies").integers(0, count, condition.population)
    lineup = tuple((work.strategies[place], 1) for place in first)
    population = Population(Origin(lineup, condition, condition.start, key))
    players = np.bincount(first, minlength=count)
    census = Census(players, np.array([players.argmax()]), np.arange(condition.population))

    periods, begin = [], 0
    for end in work.learning.ends_of_periods:
        sums = Sums(players=np.zeros_like(players), helps=np.array([0]), takeovers=np.array([0]))
        population.ledger[:] = 0
        _play_period(work, program, role_model, population, end - begin, census, sums)
        seats = (end - begin) * condition.population
        steps = seats * work.rules.sweeps
        of_period = {
            "run": run,
            "generation": end,
            "generations": end - begin,
            "cooperation": sums.helps[0] / steps,
            "takeovers": sums.takeovers[0],
            **dict(zip(condition.tallies, population.ledger[1:].sum(axis=1) / steps, strict=True)),
        }
        present = np.flatnonzero(sums.players)
        rows = {name: np.full(len(present), value) for name, value in of_period.items()}
        periods.append(rows | {"place": present, "share": sums.players[present] / seats})
        begin = end
    return _joined(periods)


def _play_period(
    work: _Work,
    program: Program,
    role_model: UserFunction,
    population: Population,
    length: int,
    census: Census,
    sums: Sums,
) -> None:
    loop = _compiled_loop if program.is_compiled else generations.play_generations
    steps = work.rules.sweeps * work.condition.population
    per_call = max(_WORK_PER_CALL // (steps * work.condition.population), 1)
    state = (population.setting, population.chance, population.parameters, population.clock)

    def play(count: int) -> None:
        loop(program.step, role_model, *state, work.rules, count, census, sums)

    if population.steps_played == 0:
        play(0)  # which compiles the loop, and so may take longer than any step should
    for played in range(0, length, per_call):
        stop_if_cancelled()
        count = min(per_call, length - played)
        try:
            with population.watched_for_endless_loop():
                play(count)
        except BdbQuit:  # the user has left the debugger
            raise
        except Exception as error:
            fail(population, error)
        check_ledger(population, f"before world.step = {population.steps_played}")
        if work.progress:
            work.progress(count * steps)
