"""Runs in which opinions and strategies change together."""

import math
from bdb import BdbQuit
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from numbers import Integral
from typing import NamedTuple

import numba
import numpy as np

from reciprocity.conditions import Condition, Game
from reciprocity.errors import InputError
from reciprocity.measures.history import means_by_run
from reciprocity.measures.sampling import Floats, Indices
from reciprocity.measures.steadiness import of_unit_size
from reciprocity.mechanisms.declaration import UserFunction
from reciprocity.mechanisms.definition import MechanismCondition
from reciprocity.mechanisms.helpers import user_files
from reciprocity.mechanisms.sources import describe_error
from reciprocity.parallel.threads import stop_if_cancelled
from reciprocity.simulation.engine import Columns, threads_for
from reciprocity.simulation.kernel.events import run_key
from reciprocity.simulation.protocols import (
    DEFAULT_PRECISION,
    FEWEST_RUNS,
    PERIODS,
    WAITS_IN_A_HISTORY,
    ConvergedProtocol,
    Learning,
    Progress,
)
from reciprocity.simulation.settling import (
    Aim,
    Outcome,
    Pace,
    Run,
    Sample,
    measured_key,
    settle_and_measure,
)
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
_MOST_STRATEGIES_ALONE = 4  # that each give the pilots a start
# The first wait lets each player learn so often, and brings so many mutants.
_UPDATES_OF_EACH, _MUTANTS_IN_A_WAIT = 4, 5
_NEVER = 2**60
# Strategies swing far more than opinions, and shared events do not draw two starts together. The
# long runs that follow the wait make up for this wide limit on the gap between starts.
_LARGEST_GAP = 0.25


@dataclass(frozen=True)
class _Work:
    """What all runs of one case share."""

    strategies: Sequence[Strategy]
    condition: MechanismCondition
    rules: Rules
    seed: int
    progress: Progress | None


def coevolve_runs(
    strategies: Sequence[Strategy],
    sizes: Sequence[int],
    condition: Condition,
    game: Game,
    learning: Learning,
    protocol: ConvergedProtocol,
    seed: int,
    progress: Progress | None = None,
) -> tuple[Columns, Outcome]:
    """The history of the measured runs, and what the protocol found.

    The runs begin with groups of these `sizes`, or without them with random strategies. The history
    has a row for each run, each of its periods, and each strategy that was present in it. `place`
    is the strategy's place in the list, and `generation` is the period's last. The period's
    `cooperation`, `takeovers` and tallies are repeated in each of its rows.
    """
    stepped = with_step(condition)
    work = _Work(
        strategies=as_played(as_played(strategies, condition), stepped),
        condition=stepped,
        rules=Rules(
            benefit=game.benefit,
            cost=game.cost,
            selection=game.selection,
            mutation=learning.mutation,
            sweeps=learning.sweeps,
            learners=learning.learners,
        ),
        seed=seed,
        progress=progress,
    )
    with threads_for([()], stepped) as threads:
        program, role_model = threads.call(_prepared, work, condition.has_own_step)
        play_run = partial(_play_run, work, program, role_model)
        subject = _Generations(work, sizes, learning, lambda runs: threads.map(play_run, runs))
        outcome = settle_and_measure(
            subject, _aim(protocol, learning, condition), [[[0]]], progress
        )
    runs = [
        subject.histories[measured_key(outcome.scale[0], run)] for run in range(outcome.runs[0])
    ]
    numbered = [run | {"run": run["run"] + number} for number, run in enumerate(runs)]
    return _joined(numbered), outcome


def _aim(protocol: ConvergedProtocol, learning: Learning, condition: Condition) -> Aim:
    """The user's settings, with all lengths in generations."""
    default, given = DEFAULT_PRECISION["coevolve"], learning.generations
    return Aim(
        standard_error=protocol.standard_error or default.standard_error,
        max_steps=(protocol.max_steps or default.max_steps)
        // (learning.sweeps * condition.population),
        wait=given and given // WAITS_IN_A_HISTORY,
        measured=given and given - given // WAITS_IN_A_HISTORY,
        runs=protocol.runs,
        fewest_runs=2 * FEWEST_RUNS,  # since the errors are large, they should be known well
        measured_per_wait=WAITS_IN_A_HISTORY - 1,
        largest_gap=_LARGEST_GAP,
        disperses=(),
        checks_given_wait=False,
        unit="generations",
    )


class _PlannedRun(NamedTuple):
    key: str
    sizes: Sequence[int]  # of the groups at the start, or none for random strategies
    generations: int


class _Generations:
    """One case as a subject of the converged protocol.

    Its first start is the user's. In each further start, all players follow one of the strategies.
    """

    def __init__(
        self,
        work: _Work,
        sizes: Sequence[int],
        learning: Learning,
        play_all: Callable[[list[_PlannedRun]], list[Columns]],
    ) -> None:
        self._work, self._given_length, self._play_all = work, learning.generations, play_all
        count, population = len(work.strategies), work.condition.population
        alone = np.linspace(0, count - 1, min(count, _MOST_STRATEGIES_ALONE)).astype(int)
        self._first_sizes = [sizes, *(population * (np.arange(count) == place) for place in alone)]
        self.starts = len(self._first_sizes)
        self.histories: dict[str, Columns] = {}  # of the measured runs, by their keys

        updates: float = _UPDATES_OF_EACH * population
        if learning.mutation:
            updates = max(updates, _MUTANTS_IN_A_WAIT / learning.mutation)
        generations = math.ceil(min(updates / learning.learners, _NEVER))
        wait = np.array([max(generations, PERIODS // WAITS_IN_A_HISTORY)])
        self.pace = Pace(
            first_wait=wait, least_scale=wait, patience=np.array([_NEVER]), longest_wait=0 * wait
        )

    def play(self, cases: Indices, runs: Sequence[Run], wait: int, window: int) -> Sample:
        """The shares and measures as [run, window, start, case, quantity]."""
        length = self._given_length or wait + 2 * window
        planned = [
            _PlannedRun(run.key, self._first_sizes[start], length)
            for run in runs
            for start in run.starts
        ]
        histories = self._play_all(planned)
        if len(planned) == len(runs):
            self.histories |= {run.key: its for run, its in zip(runs, histories, strict=True)}
        count, measures = len(self._work.strategies), ["cooperation", *self._work.condition.tallies]
        middle = wait + window
        windows = [
            [means_by_run(history, count, measures, after, until) for history in histories]
            for after, until in ((wait, middle), (middle, length))
        ]
        return {
            "means": np.reshape(windows, (2, len(runs), -1, 1, count + len(measures))).swapaxes(
                0, 1
            )
        }

    def watched(self, sample: Sample, cases: Indices) -> Floats:
        return of_unit_size(sample["means"])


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
    program = tried_program([origin]) if needs_trial else compiled(mechanism)

    role_model = mechanism.role_model or generations.anyone_else
    trial = Population(origin)
    _try_role_model(role_model, trial)
    if not program.is_compiled:
        return program, role_model
    compiled_model = compiled_copy(role_model)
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


def _play_run(work: _Work, program: Program, role_model: UserFunction, run: _PlannedRun) -> Columns:
    """The history of one run, whose number is 0."""
    condition, count = work.condition, len(work.strategies)
    key = run_key(work.seed, condition, f"coevolve {run.key}")
    if len(run.sizes):
        first = np.repeat(range(count), run.sizes)
    else:
        first = generator(f"{key} strategies").integers(0, count, condition.population)
    lineup = tuple((work.strategies[place], 1) for place in first)
    population = Population(Origin(lineup, condition, condition.start, key))
    players = np.bincount(first, minlength=count)
    census = Census(players, np.array([players.argmax()]), np.arange(condition.population))

    periods, begin = [], 0
    ends = (run.generations * period // PERIODS for period in range(1, PERIODS + 1))
    for end in filter(None, dict.fromkeys(ends)):
        sums = Sums(players=np.zeros_like(players), helps=np.array([0]), takeovers=np.array([0]))
        population.ledger[:] = 0
        _play_period(work, program, role_model, population, end - begin, census, sums)
        seats = (end - begin) * condition.population
        steps = seats * work.rules.sweeps
        of_period = {
            "run": 0,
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
