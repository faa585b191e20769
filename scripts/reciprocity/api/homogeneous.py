"""Simulating a population that follows one strategy."""

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Unpack

from pandas import DataFrame

from reciprocity.analysis.summary import summarise
from reciprocity.api.noting import announce, noted
from reciprocity.api.settings import SimulationSettings, progress_bar, resolve
from reciprocity.conditions import Condition
from reciprocity.measures.agreement import distinct_agreement
from reciprocity.measures.sampling import interval
from reciprocity.models.ar.equations import Tables
from reciprocity.notes.predictions import prediction_notes
from reciprocity.notes.settings import protocol_notes, strategy_notes
from reciprocity.notes.simulations import case_notes
from reciprocity.settings.config import Config
from reciprocity.simulation.cost import simulation_seconds
from reciprocity.simulation.runs import checked_runs, trace_run
from reciprocity.strategies.named import title_of
from reciprocity.strategies.parsing import parse_strategy
from reciprocity.strategies.table import Strategy

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SHORTER = {
    "paper": "a smaller --population or --segment-steps shortens it",
    "converged": "a smaller --population or --max-steps shortens it",
}


@dataclass(frozen=True)
class State:
    """Means over the runs that ended in one state. A single run has no standard errors.

    `a` is the paper's estimator; `a_distinct` is the agreement of two different observers.
    """

    r: float
    a: float
    a_distinct: float
    cooperation: float
    r_se: float | None
    a_se: float | None
    r_interval: tuple[float, float] | None  # 95%
    a_interval: tuple[float, float] | None
    runs: int
    starts: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Simulation:
    """The result of `simulate`. If it is multistable, r and a are None: see `states`."""

    strategy: str
    r: float | None
    a: float | None
    a_distinct: float | None
    cooperation: float | None
    r_se: float | None
    a_se: float | None
    r_range: float
    multistable: bool
    capped: bool
    states: tuple[State, ...]
    runs: DataFrame = field(repr=False)
    _config: Config = field(repr=False)
    _condition: Condition = field(repr=False)
    notes: list[str] = field(default_factory=list)

    def plot(self) -> "Figure":
        """The time course of one further run, and its last image matrix."""
        from reciprocity.figures.runs import time_course

        strategy, steps = parse_strategy(self.strategy), int(self.runs.steps.median())
        trace = trace_run(strategy, self._condition, steps, self._config.seed)
        return time_course(title_of(strategy), *trace)


def simulate(
    strategy: str, *, progress: bool = False, **settings: Unpack[SimulationSettings]
) -> Simulation:
    """Long-run reputation r and agreement a, with standard errors from independent runs."""
    parsed, (config, condition) = parse_strategy(strategy), resolve(settings, SimulationSettings)
    announce(simulation_seconds(condition, config.stopping, 1), _SHORTER[config.protocol])
    result = _simulation(parsed, config, condition, progress)
    return replace(result, notes=noted(protocol_notes(settings, config.protocol), result.notes))


def _simulation(
    parsed: Strategy, config: Config, condition: Condition, progress: bool
) -> Simulation:
    with progress_bar(progress) as step:
        runs = DataFrame(checked_runs([parsed], condition, config.stopping, config.seed, step))
    (case,) = summarise(runs, ["strategy"]).itertuples()
    doubts = case_notes(case, config.exclude_range).values()
    labelled = runs.assign(state=runs.get("state", 0), start=runs.get("run_start", condition.start))
    states = tuple(_state(group, condition) for _, group in labelled.groupby("state"))
    names = ("r", "a", "a_distinct", "cooperation", "r_se", "a_se")
    return Simulation(
        parsed.code,
        **{name: getattr(states[0], name) if len(states) == 1 else None for name in names},
        r_range=float(runs.r.max() - runs.r.min()),
        multistable=len(states) > 1,
        capped=bool(runs.capped.any()),
        states=states,
        runs=runs,
        _config=config,
        _condition=condition,
        notes=[*strategy_notes([parsed], condition), *doubts],
    )


def _state(runs: DataFrame, condition: Condition) -> State:
    (mean,) = summarise(runs, ["state"]).to_dict("records")
    several = len(runs) > 1
    return State(
        r=mean["r"],
        a=mean["a"],
        a_distinct=distinct_agreement(mean["a"], condition.population),
        cooperation=mean["cooperation"],
        r_se=mean["r_se"] if several else None,
        a_se=mean["a_se"] if several else None,
        r_interval=interval(mean["r"], mean["r_se"], len(runs)) if several else None,
        a_interval=interval(mean["a"], mean["a_se"], len(runs)) if several else None,
        runs=len(runs),
        starts=tuple(sorted(set(runs.start))),
    )


def portrait(
    strategy: str, *, progress: bool = False, **settings: Unpack[SimulationSettings]
) -> "Figure":
    """The paper's Figure 4 for any strategy and condition. Its attribute `notes` has the notes."""
    from reciprocity.analysis.portrait import portrait_of
    from reciprocity.figures.portraits import portraits

    parsed, (config, condition) = parse_strategy(strategy), resolve(settings, SimulationSettings)
    Tables.of([parsed], condition)  # what the models refuse is not simulated first
    announce(simulation_seconds(condition, config.stopping, 1), _SHORTER[config.protocol])
    result = _simulation(parsed, config, condition, progress)
    figure = portraits([portrait_of(title_of(parsed), parsed, condition, result.runs)])
    (doubts,) = prediction_notes("ar", [parsed], condition)
    vars(figure)["notes"] = noted(protocol_notes(settings, config.protocol), result.notes, doubts)
    return figure
