"""Computing the rows of a sweep, by simulation, from a model, or both."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from pandas import DataFrame

from reciprocity.api.results.text import SettingValues
from reciprocity.api.support.note_warnings import without_repeats
from reciprocity.api.support.settings import ConditionSettings, SimulationSettings, settings_of
from reciprocity.conditions import START_SHARE, Condition
from reciprocity.mechanisms.columns import flattened
from reciprocity.models.ar.equilibria import Equilibrium
from reciprocity.models.catalogue import refusal
from reciprocity.notes.predictions import noted_equilibria
from reciprocity.notes.settings import strategy_notes
from reciprocity.parallel.processes import map_in_processes
from reciprocity.parallel.threads import workers_allowed
from reciprocity.settings.config import Config
from reciprocity.simulation.cost import simulation_bytes
from reciprocity.simulation.protocols import Progress
from reciprocity.strategies.named import name_of
from reciprocity.strategies.table import Strategy

SIMULATED_COLUMNS = ("r", "a", "a_distinct", "cooperation", "r_se", "a_se", "cooperation_se")
PREDICTED_COLUMNS = ("r", "a", "cooperation")
_POINTS_PER_PROCESS = 4  # with fewer, some processes would stand idle for long at the end


def result_columns(model: str | None, simulate: bool | None) -> list[str]:
    """The numeric results that a sweep with these arguments has, before it is computed."""
    if model and not simulate:
        return list(PREDICTED_COLUMNS)
    predicted = [f"{column}_model" for column in PREDICTED_COLUMNS] if model else []
    return [*SIMULATED_COLUMNS, "states", *predicted]


@dataclass(frozen=True)
class GridPoint:
    """One combination of the settings' values, after it was checked."""

    config: Config
    condition: Condition


@dataclass(frozen=True)
class Row:
    """One strategy at one point of the grid."""

    strategy: Strategy
    settings: SettingValues
    values: dict[str, float]
    notes: list[str]

    def as_record(self) -> dict[str, object]:
        """The row's cells, by column."""
        return {
            "strategy": self.strategy.code,
            "name": name_of(self.strategy),
            **flattened(self.settings),
            **self.values,
            "notes": " ".join(self.notes),
        }


@dataclass(frozen=True)
class _Answer:
    """What the simulation or the model adds to one row."""

    values: dict[str, float]  # by column
    notes: list[str]


@dataclass(frozen=True)
class SweepTask:
    """What to compute at each point of the grid. It is pickled for the worker processes."""

    strategies: Sequence[Strategy]
    model: str | None
    simulate: bool

    def rows_at(self, point: GridPoint) -> list[Row]:
        """A row for each strategy."""
        kind = SimulationSettings if self.simulate else ConditionSettings
        settings = settings_of(point.config, kind)

        answers_by_source = []
        if self.simulate:
            answers_by_source.append(_simulated(self.strategies, point.config, point.condition))
        if self.model:
            settings["model"] = self.model
            suffix = "_model" if self.simulate else ""  # the simulation has the plain names
            predicted = _predicted(self.strategies, point.condition, self.model, suffix)
            answers_by_source.append(predicted)

        rows = []
        for index, strategy in enumerate(self.strategies):
            values: dict[str, float] = {}
            notes = list(strategy_notes([strategy], point.condition))
            for answers in answers_by_source:
                values |= answers[index].values
                notes += answers[index].notes
            rows.append(
                Row(
                    strategy=strategy,
                    settings=settings,
                    values=values,
                    notes=without_repeats(notes),
                )
            )
        return rows


def all_rows(task: SweepTask, points: Sequence[GridPoint], progress: Progress | None) -> list[Row]:
    """The rows of all points, in order.

    Usually the points are shared among processes. If only a few are to be simulated, they are taken
    in turn, and each shares its runs among threads. So are those of a user's mechanism, which each
    process would have to compile again.
    """
    if progress:
        progress.expect(len(points))

    are_few = len(points) < _POINTS_PER_PROCESS * workers_allowed()
    if points[0].config.mechanism or (task.simulate and are_few):
        rows_by_point = []
        for point in points:
            rows_by_point.append(task.rows_at(point))
            if progress:
                progress(1)
    else:
        bytes_each = _bytes_per_point(task, points)
        rows_by_point = map_in_processes(task.rows_at, points, progress, bytes_each)
    return [row for rows in rows_by_point for row in rows]


def _bytes_per_point(task: SweepTask, points: Sequence[GridPoint]) -> int:
    """The most memory that simulating one point takes. A model needs too little to count."""
    if not task.simulate:
        return 0
    return max(simulation_bytes(point.condition, len(task.strategies)) for point in points)


def _simulated(
    strategies: Sequence[Strategy], config: Config, condition: Condition
) -> list[_Answer]:
    """For each strategy, the means of its runs. They are NaN if those ended in several states."""
    from reciprocity.analysis.summary import summarise
    from reciprocity.measures.agreement import distinct_agreement
    from reciprocity.notes.simulations import case_notes
    from reciprocity.simulation.runs import checked_runs

    runs = DataFrame(checked_runs(strategies, condition, config.stopping, config.seed))
    cases = summarise(runs, ["strategy"])
    cases["a_distinct"] = distinct_agreement(cases.a, condition.population)
    means = cases[list(SIMULATED_COLUMNS)].where(cases.states == 1)
    records = means.assign(states=cases.states).to_dict("records")

    answers = []
    for case, values in zip(cases.itertuples(), records, strict=True):
        notes = list(case_notes(case, config.exclude_range).values())
        answers.append(_Answer(values=values, notes=notes))
    return answers


def _predicted(
    strategies: Sequence[Strategy], condition: Condition, model: str, suffix: str
) -> list[_Answer]:
    """For each strategy, the equilibrium that the start leads to, or NaN if there is none.

    The `suffix` is added to the names of the columns.
    """
    refusals = {strategy: refusal(model, strategy, condition) for strategy in strategies}
    accepted = [strategy for strategy in strategies if not refusals[strategy]]
    equilibria_by_strategy = {}
    if accepted:
        solved = noted_equilibria(model, accepted, condition)
        equilibria_by_strategy = dict(zip(accepted, solved, strict=True))

    answers = []
    for strategy in strategies:
        equilibria = equilibria_by_strategy.get(strategy, [])
        reached = _reached_from_start(equilibria, condition)
        values = {
            column + suffix: math.nan if reached is None else getattr(reached, column)
            for column in PREDICTED_COLUMNS
        }
        if equilibria:
            notes = equilibria[0].notes  # all of a strategy's equilibria have the same notes
        else:
            reason = refusals[strategy] or "the model's solver did not converge"
            notes = [f"No prediction: {reason}."]
        answers.append(_Answer(values=values, notes=notes))
    return answers


def _reached_from_start(
    equilibria: Sequence[Equilibrium], condition: Condition
) -> Equilibrium | None:
    """The stable equilibrium that the condition's start is taken to lead to.

    Of several, a good or a bad start takes the nearest in r. A random start then gives None.
    """
    stable = [equilibrium for equilibrium in equilibria if equilibrium.stable]
    if not stable:
        return None
    if len(stable) > 1 and condition.start == "random":
        return None
    r_at_start = START_SHARE[condition.start]
    return min(stable, key=lambda equilibrium: abs(equilibrium.r - r_at_start))
