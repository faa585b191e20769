"""The supplement's figures of the fit: deviations at four zooms, and A-R-model against R-model."""

import seaborn
from matplotlib.figure import Figure
from matplotlib.patches import Ellipse
from matplotlib.ticker import MaxNLocator
from pandas import DataFrame

from reciprocity.figures import palette, style

_OUTLINES = (
    (2, 1, "-", "possible deviations"),
    (0.1, 0.1, "--", "Δ = 0.05"),
    (0.02, 0.02, ":", "Δ = 0.01"),
)


@style.themed
def detailed_fit(deviations: DataFrame, observation: str) -> Figure:
    figure = style.new_figure(7.2)
    for axes, reach in zip(figure.subplots(2, 2).flat, (1.05, 0.3, 0.06, 0.007), strict=True):
        look = {"marker": "+", "s": 12, "linewidth": 0.5, "color": palette.PREDICTION}
        seaborn.scatterplot(deviations, x="r", y="a", ax=axes, **look)
        outlines = [
            axes.add_patch(Ellipse((0, 0), w, h, fill=False, ec="black", lw=0.8, ls=ls, label=name))
            for w, h, ls, name in _OUTLINES
        ]
        for line, axis in ((axes.axhline, axes.yaxis), (axes.axvline, axes.xaxis)):
            line(0, color=palette.GREY, linewidth=0.4, zorder=0)
            axis.set_major_locator(MaxNLocator(5, symmetric=True))
        axes.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect=1)
        axes.set(xlabel="predicted − simulated $r$", ylabel="predicted − simulated $a$")
    figure.suptitle(f"A-R-model against simulation, {style.rate_title(observation)}")
    figure.legend(handles=outlines, loc="outside lower center", ncols=3)
    return figure


@style.themed
def advantage(histogram: DataFrame, observation: str) -> Figure:
    figure = style.new_figure(3.4, 6)
    zoomed = figure.subplots()
    whole = zoomed.twinx()  # drawn on top
    bars = (histogram.difference, histogram.percent)
    zoomed.bar(*bars, 0.019, color=palette.SKY, linewidth=0, label="zoomed in (right axis)")
    whole.bar(*bars, 0.019, color=palette.PREDICTION, linewidth=0, label="all cases (left axis)")
    aside = histogram.percent[histogram.difference != 0]
    zoomed.set(ylim=(0, 1.1 * max(aside, default=5)), ylabel="cases (%), zoomed in")
    reach = max([0.55, *(histogram.difference.abs() + 0.03)])
    whole.set(xlim=(-reach, reach), ylim=(0, 100), ylabel="cases (%)")
    for axes, side in ((whole, "left"), (zoomed, "right")):
        axes.yaxis.set(ticks_position=side, label_position=side)
        axes.spines[side].set_visible(True)
    zoomed.set_xlabel("error in $r$: A-R-model minus R-model (below 0, the A-R-model is better)")
    zoomed.set_title(style.rate_title(observation))
    whole.legend(handles=[*whole.containers, *zoomed.containers], loc="upper right")
    return figure
