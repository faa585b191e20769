"""`sweep`: several strategies over several settings, each strategy in a population of its own."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import TYPE_CHECKING, Any, cast

from reciprocity.conditions import START_SHARE, Condition
from reciprocity.errors import InputError
from reciprocity.mechanisms.columns import flattened
from reciprocity.models.coverage import MODEL_NAMES
from reciprocity.notes import Note, sentences
from reciprocity.notes.settings import (
    idle_in_models,
    mirror_notes,
    strategy_notes,
)
from reciprocity.questions.asking import ask
from reciprocity.questions.cases import (
    Measurement,
    Plan,
    Typed,
    plan_cases,
    refuse_idle,
    refuse_idle_under_protocols,
)
from reciprocity.questions.predict import solve
from reciprocity.questions.results import (
    estimates,
    table_of_cases,
    tally_estimates,
)
from reciprocity.questions.simulate import SimulationCase
from reciprocity.questions.simulate import measure as play_runs
from reciprocity.questions.text import (
    Table,
)
from reciprocity.settings.grid import MAX_CASES, SettingValues
from reciprocity.settings.keys import CONDITION_KEYS, ONE_STRATEGY_KEYS
from reciprocity.settings.reference import listing
from reciprocity.settings.values import Choice, checked
from reciprocity.simulation.cost import (
    simulation_bytes,
)
from reciprocity.simulation.protocols import Progress
from reciprocity.strategies.named import long_label_of, name_of
from reciprocity.strategies.parsing import StrategyLike, members_of, parse_strategy

if TYPE_CHECKING:
    from pandas import DataFrame

    from reciprocity.models.ar.equilibria import Equilibrium
    from reciprocity.notes.models import NotedEquilibria

SETTINGS = ONE_STRATEGY_KEYS
_SIMULATED = ("r", "a", "a_distinct", "cooperation", "r_se", "a_se", "cooperation_se")
_PREDICTED = ("r", "a", "cooperation")
_SECONDS_TO_SOLVE: dict[str | None, float] = {
    "finite": 0.02,
    "finite-skewed": 0.05,
    "infinite": 0.02,
}
_REMEDY = "to shorten it, use fewer values, a smaller `population` or a `model`"


@listing(SETTINGS)
def sweep(
    strategies: StrategyLike | Iterable[StrategyLike],
    *,
    model: str | None = None,
    simulate: bool | None = None,
    progress: bool = False,
    threads: int | None = None,
    **settings: Any,
) -> DataFrame:
    """Simulate or predict several strategies at every combination of several settings.

    A case is one strategy at one combination of the settings. In each case, all players follow
    that strategy.

    Parameters
    ----------
    strategies : strategy or list of strategies
        Strategies in any notation, such as ``["staying", "GBBG/CD"]``. The name of a set, such as
        ``"leading-eight"``, stands for all its members.
    model : {"ar", "r", "finite", "finite-skewed", "infinite"}, optional
        A model to solve in place of the simulation. `predict` describes the models.
    simulate : bool, optional
        Whether to simulate. By default the cases are simulated only if no `model` is given. Give
        a model and ``simulate=True`` to get both results side by side.
    progress : bool, default False
        Whether to show a progress bar during long work, in a terminal or a notebook.
    threads : int, optional
        The most processor cores to use. By default all available cores may be used. The number
        of cores does not change the result.
    **settings
        Any of the further keywords below. Each may be one value, a list, an array, or a range
        ``"first:last:step"`` that includes both ends, such as ``"0:0.2:0.05"``.

    Returns
    -------
    pandas.DataFrame
        A row for each case. The columns are `strategy`, `name`, the settings, the reputation `r`,
        the agreement `a`, `cooperation` and `notes`. A simulation adds `a_distinct`, the standard
        errors `r_se`, `a_se` and `cooperation_se`, and the number of `states` in which its runs
        ended. Beside a simulation, a model's values are in `r_model`, `a_model` and
        `cooperation_model`. The notes on the sweep as a whole are in ``attrs["notes"]``.

    Raises
    ------
    InputError
        If a strategy or a setting is not valid, or if there are too many cases.

    See Also
    --------
    plot_sweep : Draw the result.

    Notes
    -----
    If a case has several stable states, its values are NaN and its row carries a note.
    ``start="good"`` or ``start="bad"`` picks the state that this start leads to, which in a model
    is the one with the nearest reputation. A case also gets NaN and a note if its simulation did
    not settle within `max_steps`, or if the model cannot express it.

    Examples
    --------
    >>> import reciprocity
    >>> cases = reciprocity.sweep("staying", epsilon=[0.1, 0.2, 0.3], model="ar")
    >>> cases["r"].round(2).tolist()
    [0.75, 0.58, 0.52]
    """
    planned = plan(strategies, model=model, simulate=simulate, **settings)
    return ask(planned, measure, answer, progress=progress, threads=threads)


@dataclass(frozen=True, kw_only=True)
class SweepCase(SimulationCase):
    """All strategies in one condition: simulated, solved by the `model`, or both."""

    also_simulated: bool = False  # beside the model

    @property
    def simulates(self) -> bool:
        """Whether measuring runs a simulation."""
        return self.model is None or self.also_simulated

    @property
    def seconds(self) -> float:
        """Roughly how long the simulations and the model take."""
        return super().seconds + len(self.strategies) * _SECONDS_TO_SOLVE.get(self.model, 0)

    def notes_before_work(self) -> Iterator[Note]:
        """Every note that is known without measuring."""
        yield from self.notes
        yield from strategy_notes(self.strategies, self.condition)


def plan(
    strategies: StrategyLike | Iterable[StrategyLike],
    *,
    model: str | None = None,
    simulate: bool | None = None,
    **settings: Any,
) -> Plan[SweepCase]:
    """Check the arguments of `sweep`, and list its conditions."""
    typed_strategies = _as_list_of_strategies(strategies)
    members = (member for typed in typed_strategies for member in members_of(typed))
    parsed = list(dict.fromkeys(members))
    model = checked("model", Choice(MODEL_NAMES), model) if model else None
    if simulate is not None and not (simulate or model):
        raise InputError("simulate=False needs a model, or there is nothing to compute")
    cases = plan_cases(
        SweepCase,
        settings,
        ONE_STRATEGY_KEYS,
        strategies=parsed,
        model=model,
        also_simulated=bool(model and simulate),
    )
    if len(cases) * len(parsed) > MAX_CASES:
        raise InputError(
            f"this sweep has {len(cases) * len(parsed)} cases, and the limit is {MAX_CASES}; "
            "use fewer strategies or fewer values"
        )

    _refuse_idle_settings(settings, cases)
    first = cases[0]
    notes = [
        *first.notes,
        *mirror_notes(parsed, first.condition),
    ]
    if model and not first.simulates:
        notes += [note for case in cases for note in idle_in_models(model, case.condition)]
    return Plan(
        cases,
        _REMEDY,
        wants_frame=True,
        notes=notes,
        values=_values(first),
        bytes_per_worker=_bytes_each(cases),
    )


def _as_list_of_strategies(strategies: StrategyLike | Iterable[StrategyLike]) -> list[StrategyLike]:
    """Tell one strategy from several, which is not obvious if it is given as tables of numbers."""
    if isinstance(strategies, str):
        return [strategies]
    items = list(cast(Iterable[StrategyLike], strategies))  # or the entries of one strategy
    if not items:
        raise InputError("give at least one strategy")
    if any(isinstance(item, str) for item in items):
        return items
    # As for `simulate`, one strategy is a tuple of its two or three tables, or one flat table.
    is_tuple_of_tables = isinstance(strategies, tuple) and len(items) in (2, 3)
    is_flat_table = not hasattr(items[0], "__len__")
    if is_tuple_of_tables or is_flat_table:
        return [cast(StrategyLike, strategies)]
    return items


def _refuse_idle_settings(typed: Typed, cases: Sequence[SweepCase]) -> None:
    if cases[0].simulates:
        refuse_idle_under_protocols(typed, cases)
    else:
        idle = [key for key in typed if key == "seed" or key not in CONDITION_KEYS]
        refuse_idle(typed, idle, "under a model", "add `simulate=True` to simulate as well")


def _bytes_each(cases: Sequence[SweepCase]) -> int | None:
    """The most memory that a worker process needs for a case, or None if none should take one."""
    if cases[0].condition.has_own_step:
        return None  # each process would have to compile the mechanism again
    if not cases[0].simulates:
        return 0
    return max(simulation_bytes(case.condition, len(case.strategies)) for case in cases)


def measure(case: SweepCase, progress: Progress | None = None) -> Measurement:
    """Simulate or solve one condition. The table has a row for each strategy."""
    from pandas import DataFrame, concat

    parts = []
    if case.simulates:
        parts.append(_simulated(case, progress))
    if case.model:
        parts.append(_predicted(case, case.model))
    names = DataFrame({"strategy": [strategy.code for strategy in case.strategies]})
    doubts_by_strategy = zip(*(part.doubts for part in parts), strict=True)
    return Measurement(
        table=concat([names, *(part.table for part in parts)], axis=1),
        doubts=[list(chain(*doubts)) for doubts in doubts_by_strategy],
        notes=parts[0].notes,
    )


def _simulated(case: SweepCase, progress: Progress | None) -> Measurement:
    """For each strategy, the means of its runs. They are NaN without exactly one state."""
    from reciprocity.analysis.summary import summarise
    from reciprocity.measures.agreement import distinct_agreement
    from reciprocity.notes.simulations import case_notes

    runs = play_runs(case, progress)
    summary = summarise(runs.table, ["strategy"], case.condition.tallies)
    summary["a_distinct"] = distinct_agreement(summary.a, case.condition.population)
    means = summary[_simulated_columns(case)].where(summary.states == 1)
    doubts = [list(case_notes(row, case.exclude_range)) for row in summary.itertuples()]
    return replace(runs, table=means.assign(states=summary.states), doubts=doubts)


def _predicted(case: SweepCase, model: str) -> Measurement:
    """For each strategy, the equilibrium that the start leads to, or NaN if there is none."""
    from pandas import DataFrame

    solutions = solve(model, case.strategies, case.condition)
    reached = [_reached_from_start(solution, case.condition) for solution in solutions]
    suffix = "_model" if case.simulates else ""  # the simulation has the plain names
    columns = {
        name + suffix: [math.nan if state is None else getattr(state, name) for state in reached]
        for name in _PREDICTED
    }
    return Measurement(table=DataFrame(columns), doubts=[solution.notes for solution in solutions])


def _reached_from_start(solution: NotedEquilibria, condition: Condition) -> Equilibrium | None:
    """The equilibrium that the condition's start is taken to lead to.

    Of several stable ones, a good or a bad start takes the nearest in r, and a random start none.
    """
    r_at_start = START_SHARE[condition.start]
    for equilibrium in solution.equilibria:
        if equilibrium.kind == "absorbing" and equilibrium.r == r_at_start:
            return equilibrium  # which is never left, even if it is unstable
    stable = [equilibrium for equilibrium in solution.equilibria if equilibrium.stable]
    if not stable or condition.start in solution.unsolved_starts:
        return None
    if condition.start == "random" and (len(stable) > 1 or solution.unsolved_starts):
        return None
    return min(stable, key=lambda equilibrium: abs(equilibrium.r - r_at_start))


def answer(plan: Plan[SweepCase], measurements: Iterable[Measurement]) -> DataFrame:
    """What `sweep` returns. One of its notes counts the rows with notes, and quotes the first."""
    from pandas import DataFrame

    rows, noted_rows = [], []
    for case, measurement in zip(plan.cases, measurements, strict=True):
        settings = flattened(_reported(case))
        records = measurement.table.to_dict("records")
        for strategy, values, doubts in zip(
            case.strategies, records, measurement.doubts, strict=True
        ):
            notes = sentences(measurement.notes, strategy_notes([strategy], case.condition), doubts)
            names = {"strategy": strategy.code, "name": name_of(strategy)}
            rows.append(names | settings | values | {"notes": " ".join(notes)})
            if notes:
                noted_rows.append(f"{names['name'] or strategy.code}: {notes[0]}")

    frame = DataFrame(rows)
    frame.attrs["notes"] = sentences(plan.notes)
    if noted_rows:
        frame.attrs["notes"].append(
            f"{len(noted_rows)} of {len(rows)} cases have notes, in the column `notes`. "
            f"The first note is about {noted_rows[0]}"
        )
    return frame


def _reported(case: SweepCase) -> SettingValues:
    """The settings of a case's rows. Without a simulation they leave out when one would stop."""
    keys = ONE_STRATEGY_KEYS if case.simulates else CONDITION_KEYS
    settings = {key: value for key, value in case.settings.items() if key in keys}
    return settings | ({"model": case.model} if case.model else {})


def _simulated_columns(case: SweepCase) -> list[str]:
    tallies = [name + ending for name in case.condition.tallies for ending in ("", "_se")]
    return [*_SIMULATED, *tallies]


def _values(case: SweepCase) -> list[str]:
    """The numeric results that a sweep of such cases will have."""
    if not case.simulates:
        return list(_PREDICTED)
    predicted = [f"{column}_model" for column in _PREDICTED] if case.model else []
    return [*_simulated_columns(case), "states", *predicted]


def frame_tables(cases: DataFrame, varied: Sequence[str]) -> list[Table]:
    """The frame for reading."""
    from reciprocity.measures.agreement import distinct_agreement_error

    measures = list(_PREDICTED)
    if "a_model" in cases:  # a model's agreement is that of two distinct observers
        measures = ["r", "a_distinct", "cooperation", *(f"{name}_model" for name in measures)]
        cases = cases.assign(a_distinct_se=distinct_agreement_error(cases.a_se, cases.population))
    values: dict[str, Iterable[object]] = {}
    for name in measures:
        title = name.replace("_model", " (model)").replace("_distinct", " (distinct)")
        values[title] = estimates(cases, name, simulated=True)
    values |= tally_estimates(cases)
    labels = [long_label_of(parse_strategy(code)) for code in cases.strategy]
    return [table_of_cases(cases, {"": labels}, varied, values)]
