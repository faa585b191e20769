"""The study of evolution."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from pandas import DataFrame

from reciprocity.analysis.fit import observation_rates
from reciprocity.figures import palette, style
from reciprocity.studies.evolution.tables import cocos, is_stable, stable_norms

_LARGEST_RATIO = 100


@style.themed
def agreement_and_survival(norms: DataFrame) -> Figure:
    measures = {
        "self_cooperation": "cooperation\namong its own",
        "abundance": "abundance beside\nALLC and ALLD",
        "cooperation": "cooperation\nunder evolution",
    }
    rates = observation_rates(norms)
    figure = style.new_figure(5.4)
    grid = figure.subplots(len(measures), len(rates), sharex=True, sharey="row", squeeze=False)
    looks: dict[bool, style.Look] = {
        False: {
            "marker": "o",
            "ms": 3,
            "color": palette.GREY,
            "alpha": 0.6,
            "mew": 0,
            "label": "other Cocos",
        },
        True: {
            "marker": "D",
            "ms": 3.5,
            "color": palette.SIMULATION,
            "mew": 0,
            "label": "cooperative and stable at some b/c",
        },
    }
    for (measure, name), row in zip(measures.items(), grid, strict=True):
        for rate, axes in zip(rates, row, strict=True):
            own = cocos(norms[norms.observation == rate])
            for stable, group in own.groupby(is_stable(own)):
                axes.plot(group.additional_agreement, group[measure], linestyle="", **looks[stable])
            axes.set(xlabel=r"$a - \hat{a}$", ylabel=name)
            axes.label_outer()
    for rate, axes in zip(rates, grid[0], strict=True):
        axes.set_title(style.rate_title(rate))
    keys = [Line2D([], [], linestyle="", **look) for look in looks.values()]
    figure.legend(handles=keys[::-1], loc="outside lower center", ncols=2)
    return figure


@style.themed
def stability_ranges(norms: DataFrame) -> Figure:
    rates, kept = observation_rates(norms), stable_norms(norms)
    kept = kept[is_stable(kept) & (kept.resists_from < _LARGEST_RATIO)]
    names = list(dict.fromkeys(kept.norm))
    figure = style.new_figure(1.5 + 0.42 * len(names), 6.4)
    axes = figure.subplots()
    keys = []
    for place, (rate, colour, marker) in enumerate(
        zip(rates, palette.SERIES, palette.MARKERS, strict=False)
    ):
        own = kept[kept.observation == rate]
        look: style.Look = {"color": colour, "marker": marker, "ms": 3, "linewidth": 1.5}
        for row in own.itertuples():
            height = names.index(row.norm) + 0.75 * ((place + 0.5) / len(rates) - 0.5)
            ends = np.minimum([row.resists_from, row.resists_to], 2 * _LARGEST_RATIO)
            axes.plot(ends, [height, height], **look)
        keys.append(Line2D([], [], label=style.rate_title(rate), **look))
    for border in range(1, len(names)):
        axes.axhline(border - 0.5, color=palette.PALE, zorder=0)
    axes.set(xscale="log", xlim=(0.95, _LARGEST_RATIO), ylim=(max(len(names), 1) - 0.5, -0.5))
    axes.set_xticks([1, 2, 5, 10, 20, 50, 100], ["1", "2", "5", "10", "20", "50", "100"])
    axes.set_yticks(range(len(names)), names)
    axes.set_xlabel("b/c at which a cooperative Coco resists both ALLC and ALLD")
    figure.legend(handles=keys, loc="outside lower center", ncols=5)
    return figure


@style.themed
def abundances(eight: DataFrame) -> Figure:
    figure = style.new_figure(4.2)
    grid = figure.subplots(2, 4, sharex=True, sharey=True)
    parts = {
        "abundance": ("the norm", palette.PREDICTION),
        "abundance_allc": ("ALLC", palette.ORANGE),
        "abundance_alld": ("ALLD", palette.PALE),
    }
    for axes, (norm, own) in zip(grid.flat, eight.groupby("norm"), strict=True):
        bottom, places = np.zeros(len(own)), range(len(own))
        for column, (name, colour) in parts.items():
            axes.bar(places, own[column], bottom=bottom, color=colour, linewidth=0, label=name)
            bottom = bottom + own[column].to_numpy()
        axes.errorbar(
            places, own.abundance, own.abundance_se, fmt="none", color="black", linewidth=0.8
        )
        axes.set_xticks(places, own.observation, rotation=45)
        axes.set(title=norm, xlabel="ψ", ylabel="abundance", ylim=(0, 1))
        axes.label_outer()
    figure.legend(*grid[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return figure
