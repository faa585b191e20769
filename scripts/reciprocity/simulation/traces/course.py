"""How opinions change step by step: means over runs, and the image matrices of one run.

A *row* of a trace describes the image matrix after exactly so many steps. Only its cooperation is
a mean over time, namely over the meetings since the row before. So the first row has none.
"""

from collections.abc import Container, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import pairwise

import numpy as np

from reciprocity.conditions import Condition
from reciprocity.measures.agreement import minimal_agreement
from reciprocity.measures.sampling import Flags, Floats, Indices, standard_error
from reciprocity.simulation.cost import step_seconds
from reciprocity.simulation.engine import Engine, new_engine, threads_for
from reciprocity.simulation.lineups import Lineup
from reciprocity.simulation.protocols import MEASURES, Progress
from reciprocity.simulation.runner import Runner

LONGEST_WHOLE_TRACE = 100_000  # steps; up to here, every step has a row
MOST_THINNED_ROWS = 5_000
_RUNS_AT_ONCE = 32  # whose rows are in memory together
_COOPERATION = MEASURES.index("cooperation")

# What a row costs beyond its steps, if the engine measures it and if Python does.
_SECONDS_PER_ENGINE_ROW, _SECONDS_PER_PYTHON_ROW = 2e-6, 3e-5


@dataclass(frozen=True)
class TracePlan:
    """What is to be traced. Without a `start_matrix`, runs begin from the condition's start."""

    lineup: Lineup
    condition: Condition
    start_matrix: Flags | None
    steps: int
    runs: int
    seed: int

    @property
    def stride(self) -> int:
        """The steps from one row to the next: 1, or for a long trace a power of ten."""
        stride = 1
        if self.steps > LONGEST_WHOLE_TRACE:
            while self.steps > MOST_THINNED_ROWS * stride:
                stride *= 10
        return stride

    @cached_property
    def row_steps(self) -> Indices:
        """The step of each row. The last step always has a row."""
        return np.append(np.arange(0, self.steps, self.stride), self.steps)

    @property
    def is_measured_by_engine(self) -> bool:
        """Whether the engine's own means suffice. They know no groups, and average over time."""
        return len(self.lineup) == 1 and self.stride == 1

    @property
    def seconds(self) -> float:
        """The rough time on one core."""
        per_row = _SECONDS_PER_ENGINE_ROW if self.is_measured_by_engine else _SECONDS_PER_PYTHON_ROW
        playing = self.steps * step_seconds(self.condition, 1)
        return self.runs * (playing + len(self.row_steps) * per_row)


@dataclass(frozen=True)
class Course:
    """Means over the runs, and their standard errors, as [row, column].

    The columns are the MEASURES, and then each group's reputation if there are several groups.
    """

    mean: Floats
    error: Floats


def mean_course(plan: TracePlan, progress: Progress | None = None) -> Course:
    """Play all runs, and average them row by row."""
    if progress:
        progress.expect(plan.runs * plan.steps)
    with Runner([plan.lineup], plan.condition, plan.seed, progress) as runner:
        return _average(_all_runs(plan, runner))


def first_run_images(plan: TracePlan, steps: Container[int]) -> Iterator[tuple[int, Flags]]:
    """Play the first run, and yield the step and the image matrix of the rows at these steps."""

    def images() -> Iterator[tuple[int, Flags]]:
        populations = new_engine([plan.lineup], plan.condition, plan.seed)
        _begin(plan, populations, run=0)
        for step, _ in _row_by_row(plan, populations):
            if step in steps:
                yield step, populations.image(0)

    with threads_for([plan.lineup], plan.condition) as threads:
        yield from iter(partial(threads.call, next, images(), None), None)


def _all_runs(plan: TracePlan, runner: Runner) -> Iterator[Floats]:
    """The rows of each run, in the order of the runs."""
    for first in range(0, plan.runs, _RUNS_AT_ONCE):
        runs = range(first, min(first + _RUNS_AT_ONCE, plan.runs))
        yield from runner.each(partial(_play_run, plan), runs)


def _average(runs: Iterable[Floats]) -> Course:
    """Average by Welford's method, which needs only one run at a time. One run has no error."""
    runs = iter(runs)
    mean, count = next(runs), 1
    squared_deviations = np.zeros_like(mean)
    for rows in runs:
        count += 1
        deviation = rows - mean
        mean = mean + deviation / count
        squared_deviations += deviation * (rows - mean)
    if count == 1:
        return Course(mean=mean, error=np.full_like(mean, np.nan))
    return Course(mean=mean, error=standard_error(squared_deviations / (count - 1), count))


def _begin(plan: TracePlan, populations: Engine, run: int) -> None:
    populations.begin(f"trace {run}")
    if plan.start_matrix is not None:
        populations.set_image(plan.start_matrix)


def _play_run(plan: TracePlan, populations: Engine, run: int) -> Floats:
    """One run's [row, column]."""
    _begin(plan, populations, run)
    if plan.is_measured_by_engine:
        return _rows_from_engine(plan, populations)
    return _rows_from_reputations(plan, populations)


def _rows_from_engine(plan: TracePlan, populations: Engine) -> Floats:
    """Let every step be a segment, whose means are then the values after that step."""
    reputations = populations.reputations(0)
    first_row = [reputations.mean(), minimal_agreement(reputations).mean(), np.nan]
    return np.vstack([first_row, populations.play_segments(plan.steps, 1)[:, 0]])


def _rows_from_reputations(plan: TracePlan, populations: Engine) -> Floats:
    """Stop at every row and read the players' reputations, which is about 20 times as slow."""
    sizes = np.array([size for _, size in plan.lineup])
    first_players = np.cumsum(sizes) - sizes
    reputation_sums = np.empty((len(plan.row_steps), len(sizes)))  # [row, group]
    agreement_sums, cooperation = np.empty((2, len(plan.row_steps)))
    for row, (_, help_rate) in enumerate(_row_by_row(plan, populations)):
        reputations = populations.reputations(0)
        reputation_sums[row] = np.add.reduceat(reputations, first_players)
        agreement_sums[row] = minimal_agreement(reputations).sum()
        cooperation[row] = help_rate

    population = plan.condition.population
    columns = [reputation_sums.sum(axis=1) / population, agreement_sums / population, cooperation]
    if len(sizes) > 1:
        columns.append(reputation_sums / sizes)
    return np.column_stack(columns)


def _row_by_row(plan: TracePlan, populations: Engine) -> Iterator[tuple[int, float]]:
    """Play on to each row in turn, and yield its step and its cooperation."""
    yield 0, np.nan
    for previous_step, step in pairwise(plan.row_steps.tolist()):
        means = populations.advance(step - previous_step)
        yield step, means[0, _COOPERATION]
