"""The map of the windows in which a strategy resists all other strategies."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from pandas import DataFrame

from reciprocity.conditions import ERRORS, SINGLE, describe
from reciprocity.figures import palette, style
from reciprocity.measures.ties import rising_order
from reciprocity.strategies.named import LEADING_EIGHT
from reciprocity.studies.evolution.stable_map import LARGEST_RATIO, is_on_map

_HEADLINE = "L3"
_RUNNER_UP = "GBBBGBGB/CDCC"  # the other strategy that holds at all of the map's default errors
_COLOURS = {
    _HEADLINE: palette.PREDICTION,
    "other leading eight": palette.SIMULATION,
    _RUNNER_UP: palette.PURPLE,
    "any other": palette.R_MODEL,
}
_COLLAPSED: style.Look = {
    "color": palette.GREY,
    "marker": "x",
    "markersize": 3,
    "markeredgewidth": 0.6,
}
_COLUMN_WIDTH = 0.8  # of the distance between two rates, shared by the bars at one rate
_BAR_DISTANCE = 0.16  # at most
_WIDTHS = {"public": 2.5}  # of a column that needs more room than the others


@style.themed
def window_map(searches: DataFrame, headline: DataFrame, rates: list[str]) -> Figure:
    """A row for each setting of the errors: simple standing's window, and every window.

    `headline` has simple standing's window at each rate that was tried. A single observer gets no
    column, since the search does not try all strategies there.
    """
    rates = [rate for rate in rates if rate != SINGLE]
    settings = searches.groupby(list(ERRORS), sort=False)
    headline_at = dict(list(headline.groupby(list(ERRORS))))
    figure = style.new_figure(0.9 + 2.1 * len(settings))
    grid = figure.subplots(len(settings), 2, sharex="col", squeeze=False, width_ratios=(1, 2.4))
    for (left, right), (errors, strategies) in zip(grid, settings, strict=True):
        _draw_headline(left, headline_at[errors])
        _draw_windows(right, strategies[is_on_map(strategies.all_low)], rates)
        left.set_title(describe(dict(zip(ERRORS, errors, strict=True))), loc="left", pad=8)
    for axes, heading in zip(grid[0], ("Simple standing (L3)", "Every strategy"), strict=True):
        axes.annotate(
            heading,
            (0, 1),
            xycoords="axes fraction",
            xytext=(0, 20),
            textcoords="offset points",
            weight="bold",
        )
    for axes in grid[-1]:
        axes.set_xlabel("observation rate ψ")
    keys: list[Any] = [Patch(color=colour, label=kind) for kind, colour in _COLOURS.items()]
    keys.append(Line2D([], [], linestyle="", label="collapses under 1% deviations", **_COLLAPSED))
    figure.legend(handles=keys, loc="outside lower center", ncols=len(keys), handlelength=1)
    figure.suptitle("Where a cooperative strategy resists all 4,095 other deterministic strategies")
    return figure


def _draw_headline(axes: Axes, tried: DataFrame) -> None:
    windows = tried.dropna(subset="all_low").sort_values("psi")
    colour = _COLOURS[_HEADLINE]
    axes.fill_between(windows.psi, windows.all_low, windows.all_high, color=colour, linewidth=0.5)
    if len(windows):
        tip = windows.iloc[0]
        axes.annotate(
            f"closes at\nψ = {tip.psi:.2f}",
            (tip.psi, tip.all_low),
            xytext=(-5, 0),
            textcoords="offset points",
            ha="right",
            va="center",
            size="small",
        )
    axes.set(xlim=(0, 1), ylim=(1, max([3, *windows.all_high])), ylabel="benefit-to-cost ratio b/c")
    axes.locator_params(axis="y", nbins=4)
    axes.grid(axis="y", color=palette.PALE)


def _draw_windows(axes: Axes, windows: DataFrame, rates: list[str]) -> None:
    """A column for each rate, with a bar for each window that holds and a cross for the others."""
    widths = np.array([_WIDTHS.get(rate, 1) for rate in rates])
    borders = np.cumsum(widths)
    centres = borders - widths / 2
    for rate, centre, width in zip(rates, centres, widths, strict=True):
        here = windows[windows.rate == rate]
        collapses = here.all_collapses.astype(bool)
        collapsed = here[collapses]
        middles = np.sqrt(collapsed.all_low * collapsed.all_high)
        axes.plot(centre + _spread(len(middles), width), middles, linestyle="", **_COLLAPSED)
        _draw_bars(axes, here[~collapses], centre, width)
    for border in borders[:-1]:
        axes.axvline(border, color=palette.PALE, linewidth=0.8, zorder=0)
    axes.set(yscale="log", ylim=(1, LARGEST_RATIO), xlim=(0, borders[-1]))
    axes.set_xticks(centres, rates)
    ticks = [1, 1.5, 2, 3, 5, 10]
    axes.set_yticks(ticks, [f"{tick:g}" for tick in ticks])
    axes.set_yticks([], minor=True)
    axes.grid(axis="y", color=palette.PALE)


def _draw_bars(axes: Axes, windows: DataFrame, centre: float, width: float) -> None:
    """The bars have caps, so that the narrowest window still shows as a line."""
    windows = windows.iloc[rising_order(windows.all_low, keys=windows.strategy.tolist())]
    places = centre + _spread(len(windows), width)
    is_crowded = len(windows) * _BAR_DISTANCE > _COLUMN_WIDTH * width
    for place, window in zip(places, windows.itertuples(), strict=True):
        axes.plot(
            [place, place],
            [window.all_low, min(window.all_high, 2 * LARGEST_RATIO)],
            color=_colour_of(window.strategy, window.name),
            linewidth=1 if is_crowded else 3,
            solid_capstyle="butt",
            marker="_",
            markersize=1 if is_crowded else 5,
        )


def _spread(count: int, width: float) -> np.ndarray:
    """Offsets from the centre of a column, at which so many marks do not cover each other."""
    distance = min(_BAR_DISTANCE, _COLUMN_WIDTH * width / max(count, 1))
    return distance * (np.arange(count) - (count - 1) / 2)


def _colour_of(strategy: object, name: object) -> str:
    if name == _HEADLINE:
        return _COLOURS[_HEADLINE]
    if strategy == _RUNNER_UP:
        return _COLOURS[_RUNNER_UP]
    return _COLOURS["other leading eight" if name in LEADING_EIGHT else "any other"]
