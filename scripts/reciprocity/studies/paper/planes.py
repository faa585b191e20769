"""Figures 2 and 3, and their versions with the excluded cases: all cases in the (r, a) plane."""

import seaborn
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from pandas import DataFrame

from reciprocity.analysis.fit import measured_agreement, observation_rates
from reciprocity.conditions import number_text
from reciprocity.figures import palette, style
from reciprocity.figures.style import Look

_MOST_ROWS = 12  # a sweep over many observation rates would give an unreadably tall figure
_ROW_HEIGHT = 1.95  # inches
_LEGEND_HEIGHT = 0.7

_DOT: Look = {"s": 7, "alpha": 0.6, "linewidth": 0, "zorder": 2}
_RING: Look = {
    "s": 16,
    "facecolor": "none",
    "edgecolor": palette.GREY,
    "linewidth": 0.6,
    "zorder": 2,
}


@style.themed
def by_action_rule(cases: DataFrame, threshold: float, show_excluded: bool) -> Figure:
    """Figure 2: the highest observation rate, with a row for each action rule."""
    highest_rate = observation_rates(cases)[0]
    cases = cases[cases.observation == highest_rate]
    rows = {}
    for rule in ("Coco", "AllC", "AllD", "other"):
        rule_cases = cases[cases.action_rule == rule]
        if not rule_cases.empty:
            rows[f"{rule}, {style.rate_title(highest_rate)}"] = rule_cases
    return _grid(rows, threshold, show_excluded)


@style.themed
def by_observation_rate(cases: DataFrame, threshold: float, show_excluded: bool) -> Figure:
    """Figure 3: the Cocos, with a row for each observation rate that Figure 2 does not show.

    A study without Cocos shows all its strategies, and a study with one rate shows that rate.
    """
    subject = "all strategies"
    if (cases.action_rule == "Coco").any():
        subject = "Coco"
        cases = cases[cases.action_rule == "Coco"]
    rates = observation_rates(cases)
    if len(rates) > 1:
        rates = rates[1:]
    rows = {
        f"{subject}, {style.rate_title(rate)}": cases[cases.observation == rate]
        for rate in _thinned(rates)
    }
    return _grid(rows, threshold, show_excluded)


def _thinned(rates: list[str]) -> list[str]:
    """As many rates as fit in one figure, evenly spaced from the first to the last."""
    if len(rates) <= _MOST_ROWS:
        return rates
    last = len(rates) - 1
    return [rates[round(row * last / (_MOST_ROWS - 1))] for row in range(_MOST_ROWS)]


def _grid(cases_by_title: dict[str, DataFrame], threshold: float, show_excluded: bool) -> Figure:
    """A row for each title, with the simulations on the left and the predictions on the right."""
    row_count = len(cases_by_title)
    figure = style.new_figure(_LEGEND_HEIGHT + _ROW_HEIGHT * row_count)
    grid = figure.subplots(row_count, 2, sharex=True, sharey=True, squeeze=False)
    for (title, cases), (left, right) in zip(cases_by_title.items(), grid, strict=True):
        _draw_simulations(left, cases, show_excluded)
        _draw_predictions(right, cases)
        for axes, source in ((left, "simulation"), (right, "A-R-model")):
            style.draw_bounds(axes, threshold)
            axes.set_title(f"{title}: {source}")
            axes.label_outer()
    style.add_panel_letters(grid.flat)
    keys = _legend_keys(threshold, show_excluded)
    figure.legend(handles=keys, loc="outside lower center", ncols=len(keys))
    return figure


def _draw_simulations(axes: Axes, cases: DataFrame, show_excluded: bool) -> None:
    cases = cases.assign(a_sim=measured_agreement(cases))
    shown = cases[~cases.excluded_simulation]
    seaborn.scatterplot(shown, x="r_sim", y="a_sim", ax=axes, color=palette.SIMULATION, **_DOT)
    if show_excluded:
        excluded = cases[cases.excluded_simulation]
        seaborn.scatterplot(excluded, x="r_sim", y="a_sim", ax=axes, **_RING)


def _draw_predictions(axes: Axes, cases: DataFrame) -> None:
    shown = cases[~cases.excluded_model]
    seaborn.scatterplot(shown, x="r_ar", y="a_ar", ax=axes, color=palette.PREDICTION, **_DOT)


def _legend_keys(threshold: float, show_excluded: bool) -> list[Line2D]:
    dot: Look = {"linestyle": "", "marker": "o", "markersize": 3}
    ring: Look = dot | {"markersize": 4, "markerfacecolor": "none", "markeredgecolor": palette.GREY}
    line: Look = {"color": "black", "linewidth": 0.7}
    keys = [
        Line2D([], [], label="simulation", color=palette.SIMULATION, **dot),
        Line2D([], [], label="A-R-model", color=palette.PREDICTION, **dot),
    ]
    if show_excluded:
        keys.append(Line2D([], [], label="excluded simulation", **ring))
    keys.append(Line2D([], [], label=r"$\hat{a}$ and 1", **line))
    threshold_label = rf"$\hat{{a}}$ + {number_text(threshold)}"
    keys.append(Line2D([], [], label=threshold_label, linestyle="--", **line))
    return keys
