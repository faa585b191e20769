"""The map of stable norms, the simplices, and abundance against b/c."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from pandas import DataFrame

from reciprocity.analysis.fit import observation_rates
from reciprocity.conditions import ERRORS, describe
from reciprocity.figures import palette, style
from reciprocity.figures.simplex import draw_flow, flow_keys, triangle

if TYPE_CHECKING:
    from reciprocity.analysis.simplex import Simplex

_COLOURS = dict(zip([f"L{n}" for n in range(1, 9)], (*palette.SERIES, "#8C6D31"), strict=True))
_TOP = 10


def _ratio_ticks(axis: Any, ticks: list[float]) -> None:
    axis.set_ticks(ticks, [f"{tick:g}" for tick in ticks])
    axis.set_ticks([], minor=True)


@style.themed
def stable_map(norms: DataFrame, rates: list[str]) -> Figure:
    """A panel for each setting of the errors."""
    panels = norms.groupby(list(ERRORS), sort=False)
    figure = style.new_figure(0.8 + 2.1 * len(panels))
    grid = figure.subplots(len(panels), sharex=True, squeeze=False)[:, 0]
    edges = np.geomspace(1, _TOP, 300)
    for axes, (errors, own) in zip(grid, panels, strict=True):
        for place, rate in enumerate(rates):
            here = own[own.rate == rate].dropna(subset="low")
            others = here[~here.name.isin(_COLOURS)]
            covered = (
                (others.low.to_numpy()[:, None] <= edges)
                & (edges <= others.high.to_numpy()[:, None])
            ).any(axis=0)
            axes.fill_betweenx(
                edges, place - 0.46, place + 0.46, covered, color="#DDDDDD", linewidth=0
            )
            for row in here[here.name.isin(_COLOURS)].itertuples():
                x = place + 0.105 * (int(row.name[1]) - 4.5)
                axes.plot(
                    [x, x],
                    [row.low, min(row.high, 2 * _TOP)],
                    color=_COLOURS[row.name],
                    linewidth=3.6,
                    solid_capstyle="butt",
                )
        axes.set(yscale="log", ylim=(1, _TOP), xlim=(-0.55, len(rates) - 0.45), ylabel="b/c")
        axes.set_title(describe(dict(zip(ERRORS, errors, strict=True))), loc="left")
        _ratio_ticks(axes.yaxis, [1, 1.5, 2, 3, 5, 10])
        axes.grid(axis="y", color=palette.PALE)
    grid[-1].set_xticks(range(len(rates)), rates)
    grid[-1].set_xlabel("observation rate ψ, from a single observer to public assessment")
    keys = [Patch(color=colour, label=name) for name, colour in _COLOURS.items()]
    keys.append(Patch(color="#DDDDDD", label="any other"))
    title = "helps more often than not, and no other action rule invades it"
    figure.legend(
        handles=keys,
        loc="outside lower center",
        ncols=9,
        title=title,
        columnspacing=1,
        handlelength=1,
    )
    return figure


@style.themed
def simplices(found: Mapping[str, "Simplex"]) -> Figure:
    figure = style.new_figure(4.6, 9)
    places = figure.add_gridspec(2, 4)
    for index, (name, simplex) in enumerate(found.items()):
        label = name + " *" * bool(simplex.notes)
        draw_flow(triangle(figure, places[divmod(index, 4)], [label, "ALLC", "ALLD"]), simplex, 5)
    doubt = (
        "* has a note; see `reciprocity replicator`"
        if any(x.notes for x in found.values())
        else None
    )
    figure.legend(
        handles=flow_keys(list(found.values())), loc="outside lower center", ncols=3, title=doubt
    )
    return figure


@style.themed
def abundance_against_ratio(cases: DataFrame) -> Figure:
    figure = style.new_figure(4.2)
    grid = figure.subplots(2, 4, sharex=True, sharey=True)
    looks = list(zip(observation_rates(cases), palette.SERIES, strict=False))
    for axes, (norm, own) in zip(grid.flat, cases.groupby("norm"), strict=True):
        for rate, colour in looks:
            line = own[own.observation == rate]
            axes.plot(line.ratio, line.abundance, color=colour, linewidth=1.1)
        axes.set(title=norm, xscale="log", xlabel="b/c", ylabel="abundance", ylim=(-0.03, 1.03))
        _ratio_ticks(axes.xaxis, [1, 2, 5, 10, 20])
        axes.label_outer()
    keys = [Line2D([], [], color=colour, label=style.rate_title(rate)) for rate, colour in looks]
    figure.legend(handles=keys, loc="outside lower center", ncols=5)
    return figure
