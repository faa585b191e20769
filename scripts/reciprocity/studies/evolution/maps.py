"""The simplices of the leading eight, and their abundance against b/c."""

import math
import textwrap
from collections.abc import Mapping
from typing import TYPE_CHECKING

from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from pandas import DataFrame

from reciprocity.figures import palette, style
from reciprocity.figures.simplex import (
    SPEED_LABEL,
    draw_flow,
    flow_keys,
    path_key,
    speeds,
    triangle,
)
from reciprocity.measures.ties import exceeds, largest
from reciprocity.studies.evolution.figures import rate_looks
from reciprocity.studies.evolution.tables import ABUNDANT

if TYPE_CHECKING:
    from reciprocity.evolution.simplex import Simplex

_MOST_COLUMNS = 4


def _ratio_ticks(axis: Axis, ticks: list[float]) -> None:
    axis.set_ticks(ticks, [f"{tick:g}" for tick in ticks])
    axis.set_ticks([], minor=True)


@style.themed
def simplices(by_norm: Mapping[str, "Simplex"]) -> Figure:
    """A triangle for each of eight norms beside ALLC and ALLD, all on one scale of speed."""
    figure = style.new_figure(6.5)
    figure.suptitle("Replicator dynamics in the infinite model")
    places = figure.add_gridspec(3, 3)
    top_speed = max(speeds(simplex).max() for simplex in by_norm.values())
    for index, (name, simplex) in enumerate(by_norm.items()):
        label = f"{name} *" if simplex.notes else name
        axes = triangle(figure, places[index], [label, "ALLC", "ALLD"])
        shading = draw_flow(axes, simplex, size=5, top_speed=top_speed)
    style.add_panel_letters(figure.axes)

    # The ninth place holds the legend and the colour bar.
    key_axes = figure.add_subplot(places[-1])
    key_axes.set_axis_off()
    keys = flow_keys(list(by_norm.values()))
    keys.append(path_key())
    key_axes.legend(handles=keys, loc="upper center").set_in_layout(False)
    bar_axes = key_axes.inset_axes((0, 0.2, 1, 0.07))
    colour_bar = figure.colorbar(shading, cax=bar_axes, orientation="horizontal")
    colour_bar.set_label(textwrap.fill(SPEED_LABEL, 30), size="small")
    if any(simplex.notes for simplex in by_norm.values()):
        figure.supxlabel("* has a note; see `reciprocity replicator`", size="small")
    return figure


@style.themed
def abundance_against_ratio(cases: DataFrame) -> Figure:
    """A panel for each norm that is ever abundant, with a line for each observation rate.

    The legend names the other norms. If no norm is ever abundant, the least rare one is drawn.
    """
    peaks = cases.groupby("norm").abundance.max()
    least_rare = peaks.index[largest(peaks / peaks.max(), keys=peaks.index.tolist())]
    drawn_norms = list(peaks.index[exceeds(peaks, ABUNDANT)]) or [least_rare]
    rare_norms = [norm for norm in peaks.index if norm not in drawn_norms]
    lowest_shown = min(ABUNDANT, peaks.max()) / 100

    columns = min(len(drawn_norms), _MOST_COLUMNS)
    rows = math.ceil(len(drawn_norms) / columns)
    figure = style.new_figure(1.3 + 2.2 * rows)
    figure.suptitle("Evolution among N players, with help rates from the infinite model")
    looks = rate_looks(cases)
    for index, norm in enumerate(drawn_norms):
        axes = figure.add_subplot(rows, columns, index + 1)
        for rate, look in looks.items():
            line = cases[(cases.norm == norm) & (cases.observation == rate)]
            axes.plot(line.ratio, line.abundance, **look)
        axes.set(title=norm, xscale="log", xlabel="b/c", yscale="log", ylim=(lowest_shown, 1.4))
        _ratio_ticks(axes.xaxis, [1, 2, 5, 10, 20])
        axes.yaxis.set_major_formatter(lambda share, _: f"{100 * share:g}%")
        axes.grid(axis="y", color=palette.PALE)
        if index % columns == 0:
            axes.set_ylabel("abundance (share of the time)")
        else:
            axes.tick_params(labelleft=False)

    omitted = None
    if rare_norms:
        omitted = f"Below {ABUNDANT:.0%} throughout, and not drawn: {', '.join(rare_norms)}"
    keys = [Line2D([], [], **look) for look in looks.values()]
    figure.legend(handles=keys, loc="outside lower center", ncols=5, title=omitted)
    return figure
