"""The supplement's figures of the fit: deviations at four zooms, and A-R-model against R-model."""

import numpy as np
import seaborn
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from pandas import DataFrame

from reciprocity.figures import palette, style
from reciprocity.figures.style import Look
from reciprocity.measures.agreement import FAR, NEAR, minimal_agreement
from reciprocity.measures.sampling import Floats

# Each panel's title, and how far its axes reach from zero.
_ZOOMS = {
    "All possible deviations": 1.05,
    "Zoomed in to ±0.3": 0.3,
    "Zoomed in to ±0.06": 0.06,
    "Zoomed in to ±0.007": 0.007,
}
_CASE: Look = {"marker": "+", "s": 12, "linewidth": 0.5, "color": palette.PREDICTION}
_OUTLINE: Look = {"color": "black", "linewidth": 0.8}
_ZERO_LINE: Look = {"color": palette.GREY, "linewidth": 0.4, "zorder": 0}
_BAR_WIDTH = 0.019  # a little narrower than the bins of 0.02, so that the bars stand apart


@style.themed
def detailed_fit(deviations: DataFrame, observation: str) -> Figure:
    """Figure S7: each case's deviation in r and in a, at four magnifications."""
    figure = style.new_figure(7.4)
    panels = figure.subplots(2, 2).flatten()
    for axes, (title, reach) in zip(panels, _ZOOMS.items(), strict=True):
        seaborn.scatterplot(deviations, x="r", y="a", ax=axes, **_CASE)
        _draw_outlines(axes)
        axes.axhline(0, **_ZERO_LINE)
        axes.axvline(0, **_ZERO_LINE)
        axes.xaxis.set_major_locator(MaxNLocator(5, symmetric=True))
        axes.yaxis.set_major_locator(MaxNLocator(5, symmetric=True))
        axes.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect=1)
        axes.set(xlabel="predicted − simulated $r$", ylabel="predicted − simulated $a$")
        axes.set_title(title)
    style.add_panel_letters(panels)
    figure.suptitle(f"A-R-model against simulation, {style.rate_title(observation)}")
    outlines, _ = panels[0].get_legend_handles_labels()
    figure.legend(handles=outlines, loc="outside lower center", ncols=len(outlines))
    return figure


def largest_deviation_in_a(deviation_in_r: Floats) -> Floats:
    """How far two possible states can lie apart in a, if they lie this far apart in r.

    One state has a = 1. The other has minimal agreement, as near to r = 0.5 as the distance allows.
    """
    r = np.maximum(np.abs(deviation_in_r), 0.5)
    return 1 - minimal_agreement(r)


def _draw_outlines(axes: Axes) -> None:
    """The boundary of all possible deviations, and the two circles that Table 1 counts within."""
    in_r = np.linspace(-1, 1, 201)
    in_a = largest_deviation_in_a(in_r)
    axes.plot(in_r, in_a, label="possible deviations", **_OUTLINE)
    axes.plot(in_r, -in_a, **_OUTLINE)
    angle = np.linspace(0, 2 * np.pi, 201)
    for radius, linestyle in ((FAR, "--"), (NEAR, ":")):
        circle = (radius * np.cos(angle), radius * np.sin(angle))
        axes.plot(*circle, linestyle=linestyle, label=f"Δ = {radius:g}", **_OUTLINE)


@style.themed
def advantage(histogram: DataFrame, observation: str) -> Figure:
    """Figure S8: how much the two models differ in their error, in full and zoomed in."""
    figure = style.new_figure(4.2, 6)
    whole, zoomed = figure.subplots(2, sharex=True)
    for axes, colour in ((whole, palette.PREDICTION), (zoomed, palette.SKY)):
        axes.bar(histogram.difference, histogram.percent, _BAR_WIDTH, color=colour, linewidth=0)
        axes.set_ylabel("cases (%)")

    reach = max([0.55, *(histogram.difference.abs() + 0.03)])
    whole.set(xlim=(-reach, reach), ylim=(0, 100))
    whole.set_title("Full scale")
    _zoom_in_on_the_outer_bars(zoomed, histogram)
    zoomed.set_title("The same bars, zoomed in")
    style.add_panel_letters([whole, zoomed])
    zoomed.set_xlabel("error in $r$: A-R-model minus R-model (below 0, the A-R-model is better)")
    figure.suptitle(f"A-R-model against R-model, {style.rate_title(observation)}")
    return figure


def _zoom_in_on_the_outer_bars(axes: Axes, histogram: DataFrame) -> None:
    """Scale the axes to all bars but the middle one, and say so if that cuts it off."""
    is_middle = histogram.difference == 0
    top = 1.1 * max(histogram.percent[~is_middle], default=5)
    axes.set_ylim(0, top)
    middle_percent = histogram.percent[is_middle].sum()
    if middle_percent > top:
        axes.text(_BAR_WIDTH, top, f"cut off: this bar reaches {middle_percent:.1f}%", va="top")
