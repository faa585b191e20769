"""Figures 2 and 3, and their versions with the excluded cases: all cases in the (r, a) plane."""

import seaborn
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from pandas import DataFrame

from reciprocity.analysis.fit import observation_rates
from reciprocity.figures import palette, style

_SOURCES = (
    ("simulation", "sim", "excluded_simulation", palette.SIMULATION),
    ("A-R-model", "ar", "excluded_model", palette.PREDICTION),
)


@style.themed
def by_action_rule(cases: DataFrame, threshold: float, show_excluded: bool) -> Figure:
    """Figure 2: the highest observation rate, a row for each action rule."""
    rate = observation_rates(cases)[0]
    cases = cases[cases.observation == rate]
    rules = [rule for rule in ("Coco", "AllC", "AllD", "other") if rule in set(cases.action_rule)]
    rows = {f"{r}, {style.rate_title(rate)}": cases[cases.action_rule == r] for r in rules}
    return _grid(rows, threshold, show_excluded)


@style.themed
def by_observation_rate(cases: DataFrame, threshold: float, show_excluded: bool) -> Figure:
    """Figure 3: the Cocos at the other rates. A study without them shows what it has."""
    cocos = cases[cases.action_rule == "Coco"]
    who, cases = ("Coco", cocos) if len(cocos) else ("all strategies", cases)
    rates = observation_rates(cases)
    rows = {
        f"{who}, {style.rate_title(r)}": cases[cases.observation == r] for r in rates[1:] or rates
    }
    if len(rows) > 12:
        kept = {round(index * (len(rows) - 1) / 11) for index in range(12)}
        rows = dict(row for index, row in enumerate(rows.items()) if index in kept)
    return _grid(rows, threshold, show_excluded)


def _grid(rows: dict[str, DataFrame], threshold: float, show_excluded: bool) -> Figure:
    figure = style.new_figure(0.7 + 1.95 * len(rows))
    grid = figure.subplots(len(rows), 2, sharex=True, sharey=True, squeeze=False)
    for (title, cases), pair in zip(rows.items(), grid, strict=True):
        for axes, (source, suffix, flag, colour) in zip(pair, _SOURCES, strict=True):
            _dots(axes, cases[~cases[flag]], suffix, color=colour, s=7, alpha=0.6, linewidth=0)
            if show_excluded and suffix == "sim":
                ring = {"facecolor": "none", "edgecolor": palette.GREY, "linewidth": 0.6}
                _dots(axes, cases[cases[flag]], suffix, s=16, **ring)
            style.draw_bounds(axes, threshold)
            axes.set_title(f"{title}: {source}")
            axes.label_outer()
    keys = [Line2D([], [], ls="", marker="o", ms=3, color=s[3], label=s[0]) for s in _SOURCES]
    if show_excluded:
        keys.append(
            Line2D([], [], ls="", marker="o", ms=4, mfc="none", mec=palette.GREY, label="excluded")
        )
    keys.append(Line2D([], [], color="black", lw=0.7, label=r"$\hat{a}$ and 1"))
    keys.append(
        Line2D([], [], color="black", lw=0.7, ls="--", label=rf"$\hat{{a}}$ + {threshold:g}")
    )
    figure.legend(handles=keys, loc="outside lower center", ncols=len(keys))
    return figure


def _dots(axes: Axes, cases: DataFrame, suffix: str, **look: object) -> None:
    seaborn.scatterplot(cases, x=f"r_{suffix}", y=f"a_{suffix}", ax=axes, zorder=2, **look)
