"""The simplices of the leading eight, and their abundance against b/c."""

import textwrap
from collections.abc import Mapping
from itertools import cycle
from typing import TYPE_CHECKING

from matplotlib.figure import Figure
from pandas import DataFrame

from reciprocity.analysis.fit import observation_rates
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
from reciprocity.studies.evolution.figures import LIMIT_OF_THE_MODEL
from reciprocity.studies.evolution.tables import ABUNDANT

if TYPE_CHECKING:
    from reciprocity.evolution.simplex import Simplex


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
    """A line for each norm that is ever abundant, at the highest observation rate.

    Lower rates are left out, since simulations contradict the model there. The legend names the
    other norms. If no norm is ever abundant, the least rare one is drawn.
    """
    rate = observation_rates(cases)[0]
    cases = cases[cases.observation == rate]
    peaks = cases.groupby("norm").abundance.max()
    least_rare = peaks.index[largest(peaks / peaks.max(), keys=peaks.index.tolist())]
    drawn_norms = list(peaks.index[exceeds(peaks, ABUNDANT)]) or [least_rare]
    rare_norms = [norm for norm in peaks.index if norm not in drawn_norms]

    figure = style.new_figure(3.7, 5.6)
    figure.suptitle(f"Evolution with help rates from the infinite model, {style.rate_title(rate)}")
    axes = figure.subplots()
    # The eighth norm would repeat a colour, so it needs a mark of its own.
    markers = cycle([*palette.MARKERS, "*"])
    for norm, colour, marker in zip(drawn_norms, cycle(palette.SERIES), markers):
        line = cases[cases.norm == norm]
        axes.plot(line.ratio, line.abundance, color=colour, marker=marker, ms=3.5, label=norm)
    axes.set(xscale="log", xlabel="benefit-to-cost ratio b/c")
    axes.set_ylabel("abundance (share of the time)")
    axes.set_xlim(left=1)
    style.set_ratio_ticks(axes.xaxis)
    axes.yaxis.set_major_formatter(lambda share, _: f"{100 * share:g}%")
    axes.grid(axis="y", color=palette.PALE)

    remarks = []
    if rare_norms:
        remarks.append(f"Below {ABUNDANT:.0%} throughout, and not drawn: {', '.join(rare_norms)}")
    if rate != "1":
        remarks.append(LIMIT_OF_THE_MODEL)
    figure.legend(loc="outside lower center", ncols=4, title="\n".join(remarks))
    return figure
