"""How each norm fares against ALLC and ALLD: its agreement, stable range and abundance."""

import math
from itertools import cycle

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from pandas import DataFrame

from reciprocity.analysis.fit import observation_rates
from reciprocity.figures import palette, style
from reciprocity.measures.ties import rising_order
from reciprocity.strategies.named import LEADING_EIGHT
from reciprocity.studies.evolution.tables import cocos, is_stable, stable_norms

_MEASURES_OF_SUCCESS = {
    "self_cooperation": "cooperation\namong its own",
    "abundance": "abundance beside\nALLC and ALLD",
    "cooperation": "cooperation\nunder evolution",
}
_STABLE_COCO: style.Look = {
    "marker": "D",
    "ms": 3.5,
    "mfc": "none",  # hollow, so that it hides no other norm
    "mew": 0.8,
    "color": palette.SIMULATION,
    "linestyle": "",
    "label": "cooperative, and resists ALLC and ALLD at some b/c",
}
_OTHER_COCO: style.Look = {
    "marker": "o",
    "ms": 3,
    "mew": 0,
    "color": palette.GREY,
    "alpha": 0.6,
    "linestyle": "",
    "label": "other conditional cooperators",
}

# Stable ranges lie anywhere from b/c = 1 to above 10,000, and no one axis shows them all.
# These values of b/c divide the norms among panels, by where their ranges start.
_PANEL_BORDERS = (3, 300)
_LEADING_NAMES = {strategy.code: name for name, strategy in LEADING_EIGHT.items()}

_COMPETITORS = {"abundance": "the norm", "abundance_allc": "ALLC", "abundance_alld": "ALLD"}
_SMALLEST_PERCENTAGE = 0.01  # smaller abundances share the lightest shade
_DARK_PERCENTAGE = 5  # a cell above this is so dark that its number is white


def rate_looks(cases: DataFrame) -> dict[str, style.Look]:
    """The colour, mark and label of each observation rate in these cases."""
    series = zip(observation_rates(cases), cycle(palette.SERIES), cycle(palette.MARKERS))
    return {
        rate: {
            "color": colour,
            "marker": marker,
            "ms": 2.5,
            "linewidth": 1.1,
            "label": style.rate_title(rate),
        }
        for rate, colour, marker in series
    }


@style.themed
def agreement_and_survival(norms: DataFrame) -> Figure:
    """Three measures of a Coco's success against its additional agreement, at each rate."""
    rates = observation_rates(norms)
    figure = style.new_figure(5.4)
    figure.suptitle("Infinite model; the lower two rows use its help rates among N players")
    grid = figure.subplots(
        len(_MEASURES_OF_SUCCESS), len(rates), sharex=True, sharey=True, squeeze=False
    )
    for rate, column in zip(rates, grid.T, strict=True):
        at_rate = cocos(norms[norms.observation == rate])
        stable, others = at_rate[is_stable(at_rate)], at_rate[~is_stable(at_rate)]
        column[0].set_title(style.rate_title(rate))
        for (measure, label), axes in zip(_MEASURES_OF_SUCCESS.items(), column, strict=True):
            axes.plot(others.additional_agreement, others[measure], **_OTHER_COCO)
            axes.plot(stable.additional_agreement, stable[measure], **_STABLE_COCO)
            axes.set(xlabel="additional\nagreement $a - \\hat{a}$", ylabel=label)
            axes.label_outer()
    keys = [Line2D([], [], **_STABLE_COCO), Line2D([], [], **_OTHER_COCO)]
    figure.legend(handles=keys, loc="outside lower center", ncols=2)
    return figure


@style.themed
def stability_ranges(norms: DataFrame) -> Figure:
    """Every range of b/c in which a cooperative Coco resists ALLC and ALLD, with both its ends."""
    ranges = stable_norms(norms)
    ranges = ranges[is_stable(ranges)]
    ranges = ranges.iloc[rising_order(ranges.resists_from, keys=ranges.strategy.tolist())]
    first_start = ranges.groupby("strategy").resists_from.transform("min")
    panels = [panel for _, panel in ranges.groupby(np.digitize(first_start, _PANEL_BORDERS))]
    norms_per_panel = [panel.strategy.nunique() for panel in panels]

    figure = style.new_figure(1.2 + 0.3 * len(panels) + 0.4 * sum(norms_per_panel), 6.4)
    figure.suptitle("Where a cooperative norm resists ALLC and ALLD, in the infinite model")
    if not panels:
        figure.text(0.5, 0.3, "No cooperative norm resists both at any b/c.", ha="center")
        return figure

    looks = rate_looks(norms)
    grid = figure.subplots(len(panels), height_ratios=norms_per_panel, squeeze=False)[:, 0]
    for axes, panel in zip(grid, panels, strict=True):
        _draw_ranges(axes, panel, looks)
    label = "benefit-to-cost ratio b/c"
    if len(panels) > 1:
        label += " (each panel has its own scale)"
    grid[-1].set_xlabel(label)
    keys = [Line2D([], [], **look) for look in looks.values()]
    if np.isinf(ranges.resists_to).any():
        keys.append(Line2D([], [], color="black", marker=">", linestyle="", label="no upper end"))
    figure.legend(handles=keys, loc="outside lower center", ncols=6, columnspacing=1)
    return figure


def _draw_ranges(axes: Axes, ranges: DataFrame, looks: dict[str, style.Look]) -> None:
    """Draw a row for each norm, with a line for each rate. An endless range ends in an arrow."""
    rows = ranges.drop_duplicates("strategy")
    row_of = {code: row for row, code in enumerate(rows.strategy)}
    offsets = {rate: 0.8 * ((place + 0.5) / len(looks) - 0.5) for place, rate in enumerate(looks)}
    ends = ranges[["resists_from", "resists_to"]].to_numpy()
    finite_ends = ends[np.isfinite(ends)]
    beyond_all_ends = finite_ends.max() + 0.3 * max(np.ptp(finite_ends), 1)

    for stable in ranges.itertuples():
        height = row_of[stable.strategy] + offsets[stable.observation]
        look = looks[stable.observation]
        if math.isfinite(stable.resists_to):
            axes.plot([stable.resists_from, stable.resists_to], [height, height], **look)
        else:
            axes.plot(
                [stable.resists_from, beyond_all_ends], [height, height], **look, markevery=[0]
            )
            axes.plot(beyond_all_ends, height, marker=">", color=look["color"])

    for row in range(1, len(rows)):
        axes.axhline(row - 0.5, color=palette.PALE, zorder=0)
    axes.grid(axis="x", color=palette.PALE)
    axes.ticklabel_format(axis="x", useOffset=False)
    axes.set_yticks(range(len(rows)), map(_norm_label, rows.strategy, rows.norm))
    axes.set_ylim(len(rows) - 0.5, -0.5)


def _norm_label(code: str, name: str) -> str:
    """Such as `staying (L7)`, since the study's other figures call the leading eight by number."""
    number = _LEADING_NAMES.get(code, name)
    return name if number == name else f"{name} ({number})"


@style.themed
def abundances(leading_eight: DataFrame) -> Figure:
    """The abundance of each norm and of its two rivals, as three shaded tables of norm by rate."""
    rates = observation_rates(leading_eight)
    figure = style.new_figure(3.7)
    figure.suptitle("Evolution among N players, with help rates from the infinite model")
    grid = figure.subplots(1, len(_COMPETITORS), sharey=True)
    scale = LogNorm(_SMALLEST_PERCENTAGE, 100, clip=True)
    for axes, (column, competitor) in zip(grid, _COMPETITORS.items(), strict=True):
        table = leading_eight.pivot(index="norm", columns="observation", values=column)[rates]
        percentages = 100 * table.to_numpy()
        shades = percentages.clip(min=_SMALLEST_PERCENTAGE)
        cells = axes.imshow(shades, cmap="Blues", norm=scale, aspect="auto")
        for (row, place), percentage in np.ndenumerate(percentages):
            colour = "white" if percentage > _DARK_PERCENTAGE else "black"
            text = _percentage_text(percentage)
            axes.text(place, row, text, color=colour, size=6.5, ha="center", va="center")
        axes.set_xticks(range(len(rates)), rates)
        axes.set_yticks(range(len(table)), table.index)
        axes.set(title=competitor, xlabel="observation rate ψ")
        axes.tick_params(length=0)
        axes.spines[:].set_visible(False)
    style.add_panel_letters(grid)
    grid[0].set_ylabel("norm that competes with ALLC and ALLD")
    figure.colorbar(cells, ax=grid, label="abundance (% of the time)", format="%g", extend="min")
    return figure


def _percentage_text(percentage: float) -> str:
    """Round a percentage, but never to 0 or 100, since each strategy holds some of the time."""
    if percentage < _SMALLEST_PERCENTAGE:
        return f"<{_SMALLEST_PERCENTAGE}"
    if percentage < 1:
        return f"{percentage:.2f}"
    if percentage > 99.9:
        return ">99.9"
    return f"{percentage:.1f}"
