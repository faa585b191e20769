"""Simulating a population that follows one strategy."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Unpack

from pandas import DataFrame

from reciprocity.analysis.summary import summarise
from reciprocity.api.results.simulation import Simulation, State
from reciprocity.api.results.text import condition_text
from reciprocity.api.support.note_warnings import announce, noted
from reciprocity.api.support.progress import progress_bar
from reciprocity.api.support.settings import (
    SimulationSettings,
    listing,
    on_threads,
    resolve,
    settings_of,
)
from reciprocity.conditions import Condition
from reciprocity.errors import ModelError
from reciprocity.measures.agreement import distinct_agreement
from reciprocity.measures.sampling import interval
from reciprocity.models.ar.equilibria import PAPER_MODELS
from reciprocity.models.catalogue import MODELS, refusal
from reciprocity.notes.predictions import noted_equilibria
from reciprocity.notes.settings import notation_notes, protocol_notes, strategy_notes
from reciprocity.notes.simulations import case_notes
from reciprocity.settings.config import Config
from reciprocity.settings.ranges import range_notes
from reciprocity.settings.values import Choice, checked
from reciprocity.simulation.cost import simulation_seconds
from reciprocity.simulation.runs import checked_runs
from reciprocity.strategies.named import name_of
from reciprocity.strategies.parsing import StrategyLike, parse_strategy
from reciprocity.strategies.table import Strategy

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from reciprocity.figures.labels import Labels

# What the warning of long work advises, for each protocol.
_TO_SHORTEN = {
    "paper": "to shorten it, use a smaller --population or --segment-steps",
    "converged": "to shorten it, use a smaller --population or --max-steps",
}


@listing(SimulationSettings)
@on_threads
def simulate(
    strategy: StrategyLike,
    *,
    progress: bool = False,
    threads: int | None = None,
    **settings: Unpack[SimulationSettings],
) -> Simulation:
    """Simulate a population in which every player follows the same strategy.

    The simulation measures two long-run values. The reputation r is the share of all opinions
    that are good. The agreement a is the chance that two observers hold the same opinion of a
    player. Their standard errors come from independent runs.

    Parameters
    ----------
    strategy : str or tables
        A name such as ``"staying"``, letters such as ``"GBKK/CD"``, or the assessment rule and
        the action rule as numbers, such as ``([1, -1, 0, 0], [1, 0])``.
    progress : bool, default False
        Whether to show a progress bar during long work, in a terminal or a notebook.
    threads : int, optional
        The most processor cores to use. By default all available cores may be used. The number
        of cores does not change the result.
    **settings
        Any of the further keywords below, each with a single value.

    Returns
    -------
    Simulation
        The reputation, the agreement and the rate of cooperation, with the values of every run.

    Raises
    ------
    InputError
        If a strategy or a setting is not valid.

    See Also
    --------
    predict : Get the same values from a model, without simulating.
    sweep : Simulate several strategies or settings in one call.

    Examples
    --------
    >>> import reciprocity
    >>> result = reciprocity.simulate("staying", epsilon=0.1, mu=0.01)
    >>> print(f"r = {result.r:.2f}, a = {result.a:.2f}")
    r = 0.75, a = 0.74
    """
    parsed = parse_strategy(strategy)
    config, condition = resolve(settings, SimulationSettings)
    runs = _play_runs(parsed, config, condition, progress)
    simulation = _simulation_of(parsed, runs, config, condition)
    notes = noted(_input_notes(strategy, settings, config), simulation.notes)
    simulation = replace(simulation, notes=notes)
    if condition.has_own_step:
        simulation.time_course()  # now, since the mechanism's constants may change later
    return simulation


def _input_notes(
    strategy: StrategyLike, settings: Mapping[str, object], config: Config
) -> list[str]:
    """Notes on a typed strategy or setting that may not do what the user meant."""
    return [
        *notation_notes([strategy]),
        *range_notes(settings),
        *protocol_notes(settings, config.protocol),
    ]


def _play_runs(
    strategy: Strategy, config: Config, condition: Condition, progress: bool
) -> DataFrame:
    """Simulate, after a warning if that will take long. The frame has a row for each run."""
    seconds = simulation_seconds(condition, config.stopping, 1)
    announce(seconds, _TO_SHORTEN[config.protocol])
    with progress_bar(progress) as bar:
        return DataFrame(checked_runs([strategy], condition, config.stopping, config.seed, bar))


def _simulation_of(
    strategy: Strategy, runs: DataFrame, config: Config, condition: Condition
) -> Simulation:
    """Summarise the runs. If they ended in several states, only those states have values."""
    (case,) = summarise(runs, ["strategy"]).itertuples()
    doubts = case_notes(case, config.exclude_range).values()
    states = _states_of(runs, condition)
    only_state = states[0] if len(states) == 1 else None
    return Simulation(
        strategy=strategy.code,
        r=only_state.r if only_state else None,
        a=only_state.a if only_state else None,
        a_distinct=only_state.a_distinct if only_state else None,
        cooperation=only_state.cooperation if only_state else None,
        r_se=only_state.r_se if only_state else None,
        a_se=only_state.a_se if only_state else None,
        cooperation_se=only_state.cooperation_se if only_state else None,
        r_range=float(runs.r.max() - runs.r.min()),
        multistable=len(states) > 1,
        capped=bool(runs.capped.any()),
        states=states,
        runs=runs,
        _config=config,
        _condition=condition,
        notes=[*strategy_notes([strategy], condition), *doubts],
        name=name_of(strategy),
        settings=settings_of(config, SimulationSettings),
    )


def _states_of(runs: DataFrame, condition: Condition) -> tuple[State, ...]:
    """Group the runs by the state in which they ended."""
    # Only the converged protocol tries several starts and tells states apart. Without its two
    # columns, all runs have the condition's start and count as one state.
    labelled = runs.assign(state=runs.get("state", 0), start=runs.get("run_start", condition.start))
    return tuple(_state_of(its_runs, condition) for _, its_runs in labelled.groupby("state"))


def _state_of(runs: DataFrame, condition: Condition) -> State:
    """The means of the runs that ended in one state."""
    (summary,) = summarise(runs, ["state"]).to_dict("records")
    has_errors = len(runs) > 1
    return State(
        r=summary["r"],
        a=summary["a"],
        a_distinct=distinct_agreement(summary["a"], condition.population),
        cooperation=summary["cooperation"],
        r_se=summary["r_se"] if has_errors else None,
        a_se=summary["a_se"] if has_errors else None,
        cooperation_se=summary["cooperation_se"] if has_errors else None,
        r_interval=interval(summary["r"], summary["r_se"], len(runs)) if has_errors else None,
        a_interval=interval(summary["a"], summary["a_se"], len(runs)) if has_errors else None,
        runs=len(runs),
        starts=tuple(sorted(set(runs.start))),
    )


@listing(SimulationSettings)
@on_threads
def portrait(
    strategy: StrategyLike,
    *,
    model: str = "ar",
    value: str | None = None,
    labels: Labels | None = None,
    ax: Axes | None = None,
    progress: bool = False,
    threads: int | None = None,
    **settings: Unpack[SimulationSettings],
) -> Figure:
    """Draw how reputation and agreement change under one strategy, as in the paper's Figure 4.

    The figure shows the plane of reputation r and agreement a. Arrows give the direction in which
    the A-R-model, the paper's model of agreement and reputation, expects a population to move.
    Markers show the equilibria of the paper's models and the results of simulated runs.

    Parameters
    ----------
    strategy : str or tables
        A name such as ``"staying"``, letters such as ``"GBKK/CD"``, or the assessment rule and
        the action rule as numbers, such as ``([1, -1, 0, 0], [1, 0])``.
    model : {"ar", "r", "finite", "finite-skewed", "infinite"}, default "ar"
        A further model whose equilibria are marked; `predict` describes the models. The paper's
        two models, ``"ar"`` and ``"r"``, are always shown. The arrows are always the A-R-model's.
    value : {"plane", "r_model"}, optional
        Draw only one of the two panels: the plane, or the R-model's change of reputation.
    labels : dict, optional
        Your own label for the strategy, in any notation, such as ``{"L7": "Staying"}``.
    ax : matplotlib.axes.Axes, optional
        Axes of your own figure to draw into, which needs a `value`. Your figure is then returned.
    progress : bool, default False
        Whether to show a progress bar during long work, in a terminal or a notebook.
    threads : int, optional
        The most processor cores to use. By default all available cores may be used. The number
        of cores does not change the result.
    **settings
        Any of the further keywords below, each with a single value.

    Returns
    -------
    matplotlib.figure.Figure
        The figure, with two extra attributes. `notes` lists the reasons why the figure may
        mislead, and `settings` holds the settings that were used.

    Raises
    ------
    InputError
        If a strategy or a setting is not valid.
    ModelError
        If the model cannot express this strategy or these settings.

    Examples
    --------
    >>> import reciprocity
    >>> figure = reciprocity.portrait("staying", psi=0.5)
    >>> figure.savefig("portrait.png")
    >>> figure.settings["psi"]
    0.5
    """
    from reciprocity.analysis.portrait import portrait_of
    from reciprocity.figures.labels import title_for
    from reciprocity.figures.portraits import plane_panel, portraits, r_model_panel
    from reciprocity.figures.style import check_one_of_several_panels

    check_one_of_several_panels(value, ["plane", "r_model"], ax)
    parsed = parse_strategy(strategy)
    title = title_for(parsed, labels, short=ax is not None)
    config, condition = resolve(settings, SimulationSettings)
    model = checked("model", Choice(tuple(MODELS)), model)

    # The infinite model covers cases that the A-R-model cannot express. The flow is then that of
    # the nearest case, in which self-images stay good and no one judges the recipient.
    flow_strategy = parsed
    flow_condition = condition
    if model == "infinite" and refusal("ar", parsed, condition):
        flow_strategy = parsed.with_good_self_image().with_recipient_rule(None)
        flow_condition = replace(condition, participants_observe=False, recipient_mu=0.0)
    reason = refusal(model, parsed, condition) or refusal("ar", flow_strategy, flow_condition)
    if reason:
        raise ModelError(reason)  # before any time is spent on simulating

    runs = _play_runs(parsed, config, condition, progress)
    simulation = _simulation_of(parsed, runs, config, condition)
    (equilibria,) = noted_equilibria(model, [parsed], condition)
    if equilibria:
        model_notes = equilibria[0].notes  # all of a strategy's equilibria have the same notes
    else:
        model_notes = [
            f"The model `{model}` finds no equilibrium for this case, so none is marked."
        ]

    caveat = ""
    if flow_strategy != parsed or flow_condition != condition:
        caveat = "flow of the A-R-model's nearest case"
    if caveat and ax is None:
        title += f"\n({caveat})"
    # The paper's models are in every portrait. Any other model's equilibria are added.
    further_equilibria = {} if model in PAPER_MODELS else {f"{model} model": equilibria}
    content = portrait_of(title, flow_strategy, flow_condition, runs)
    content = replace(content, condition=condition, further=further_equilibria)
    if value is None:
        figure = portraits([content])
    else:
        draw = plane_panel if value == "plane" else r_model_panel
        panel = draw(content, ax, caveat)
        panel.add_title(title)
        figure = panel.stating(condition_text(simulation.settings))

    notes = noted(_input_notes(strategy, settings, config), simulation.notes, model_notes)
    # Matplotlib's class does not declare these two attributes.
    figure.settings = simulation.settings  # type: ignore[attr-defined]
    figure.notes = notes  # type: ignore[attr-defined]
    return figure
