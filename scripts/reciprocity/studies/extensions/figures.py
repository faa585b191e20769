"""The studies of the extensions: simulations as marks, the A-R-model as lines."""

from collections.abc import Mapping
from dataclasses import dataclass

import seaborn
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from pandas import DataFrame

from reciprocity.analysis.fit import included, observation_rates
from reciprocity.figures import palette, style
from reciprocity.studies.extensions.tables import NORMS


@dataclass(frozen=True)
class Measure:
    """What a vertical axis shows, with the columns of its simulated and predicted values."""

    label: str
    simulated: str
    predicted: str
    limits: tuple[float, float]


REPUTATION = Measure(style.REPUTATION, simulated="r_sim", predicted="r_ar", limits=(-0.03, 1.04))
AGREEMENT = Measure(style.AGREEMENT, simulated="a_distinct", predicted="a_ar", limits=(0.47, 1.04))

_DOTS: style.Look = {"s": 6, "alpha": 0.6, "linewidth": 0}
_SIMULATED: style.Look = {"linestyle": "", "markersize": 4, "mfc": "none", "mew": 0.9}
_SEVERAL_STATES: style.Look = {"linestyle": ":", "linewidth": 1}


@style.themed
def third_order(cases: DataFrame) -> Figure:
    """At each observation rate, the simulated states, and below them the A-R-model's fit."""
    rates = observation_rates(cases)
    figure = style.new_figure(4.2)
    grid = figure.subplots(2, len(rates), sharex=True, sharey="row", squeeze=False)
    for rate, (state_axes, fit_axes) in zip(rates, grid.T, strict=True):
        at_rate = included(cases[cases.observation == rate])
        _draw_states(state_axes, at_rate)
        _draw_fit(fit_axes, at_rate)
        state_axes.set_title(style.rate_title(rate))
        state_axes.label_outer()
        fit_axes.label_outer()
    style.add_panel_letters(grid.flat)
    figure.suptitle("All third-order assessment rules, with the Coco action rule")
    return figure


def _draw_states(axes: Axes, cases: DataFrame) -> None:
    seaborn.scatterplot(
        cases, x="r_sim", y="a_distinct", ax=axes, color=palette.SIMULATION, **_DOTS
    )
    style.draw_bounds(axes)
    axes.set_ylabel("simulated agreement $a$")


def _draw_fit(axes: Axes, cases: DataFrame) -> None:
    axes.axline((0, 0), slope=1, color=palette.GREY, linewidth=0.6, zorder=0)
    seaborn.scatterplot(cases, x="r_sim", y="r_ar", ax=axes, color=palette.PREDICTION, **_DOTS)
    axes.set(xlabel="simulated $r$", ylabel="$r$ of the A-R-model", ylim=(-0.03, 1.03))
    axes.set_xticks([0, 0.5, 1], ["0", "0.5", "1"])


def generosity(cases: DataFrame) -> Figure:
    """Reputation under each kind of generosity, while the other kind is off."""
    in_assessment = cases[cases.action_generosity == 0]
    in_action = cases[cases.assessment_generosity == 0]
    series = {
        "in assessment": in_assessment.assign(dose=in_assessment.assessment_generosity),
        "in action": in_action.assign(dose=in_action.action_generosity),
    }
    return _panel_per_norm(series, "generosity")


def pleasing(cases: DataFrame) -> Figure:
    """Reputation against the number of others whom the donor asks."""
    series = {"pleasing": cases.assign(dose=cases.pleasing)}
    return _panel_per_norm(series, "others asked, $K$")


def gossip(cases: DataFrame) -> Figure:
    """Reputation against the rate of gossip. The case without gossip starts every series."""
    cases = cases.assign(dose=cases.gossip)
    series = {
        f"reach {reach:g}": cases[(cases.reach == reach) | (cases.gossip == 0)]
        for reach in sorted(cases.reach.unique())
    }
    return _panel_per_norm(series, "gossip rate")


def witnesses(cases: DataFrame, measure: Measure = REPUTATION) -> Figure:
    """Reputation or agreement against the reach, for each number of witnesses."""
    series = {}
    for count, group in cases.groupby("witnesses"):
        label = "1 witness" if count == 1 else f"{count} witnesses"
        series[label] = group.assign(dose=group.reach)
    return _panel_per_norm(series, "reach $P$ (0 is private)", measure)


@style.themed
def _panel_per_norm(
    series: Mapping[str, DataFrame], dose_label: str, measure: Measure = REPUTATION
) -> Figure:
    """Draw a measure against the dose of an extension, in a panel for each featured norm.

    `series` maps each label of the legend to its cases, which need a column `dose`.
    """
    figure = style.new_figure(6.2)
    grid = figure.subplots(3, 3, sharex=True, sharey=True)
    looks: dict[str, style.Look] = {
        label: {"color": colour, "marker": marker}
        for label, colour, marker in zip(series, palette.SERIES, palette.MARKERS, strict=False)
    }
    for axes, (code, norm) in zip(grid.flat, NORMS.items(), strict=True):
        for label, cases in series.items():
            _draw_series(axes, cases[cases.strategy == code], measure, looks[label])
        axes.set(title=norm, xlabel=dose_label, ylabel=measure.label, ylim=measure.limits)
        axes.grid(axis="y", color=palette.PALE)
        axes.label_outer()
    style.add_panel_letters(grid.flat)

    keys = [
        Line2D([], [], mfc="none", mew=0.9, label=label, **look) for label, look in looks.items()
    ]
    if any(cases.excluded_simulation.any() for cases in series.values()):
        label = "the simulation has several states"
        keys.append(Line2D([], [], color=palette.GREY, label=label, **_SEVERAL_STATES))
    explanation = "marks: simulation; lines: A-R-model, where it has one equilibrium"
    figure.legend(handles=keys, loc="outside lower center", ncols=len(keys), title=explanation)
    return figure


def _draw_series(axes: Axes, cases: DataFrame, measure: Measure, look: style.Look) -> None:
    """A simulation with several states has no one value, so a dotted line marks its dose."""
    cases = cases.sort_values("dose")
    predicted = cases[measure.predicted].mask(cases.excluded_model)
    axes.plot(cases.dose, predicted, color=look["color"], linewidth=1)
    axes.plot(cases.dose, cases[measure.simulated], **look, **_SIMULATED)
    for dose in cases.dose[cases.excluded_simulation]:
        axes.axvline(dose, color=look["color"], **_SEVERAL_STATES)
