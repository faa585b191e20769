"""Results against a setting, with a line for each strategy."""

from collections.abc import Sequence
from dataclasses import fields
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from pandas import DataFrame, Series, to_numeric

from reciprocity.conditions import SINGLE, Condition, describe, number_text, setting_name
from reciprocity.errors import InputError
from reciprocity.figures import palette, style

MOST_PANELS, MOST_LINES = 4, 14
_STATED = {*(field.name for field in fields(Condition)), "benefit", "cost", "selection", "model"}
# The measures of each kind of sweep, by a column that tells the kind.
_MEASURES = {
    "abundance": {"abundance": "abundance", "cooperation": "cooperation of all"},
    "payoff": {"payoff": "payoff"},
    "r": {"r": style.REPUTATION, "a": style.AGREEMENT, "cooperation": "cooperation"},
}


@style.themed
def sweep_figure(cases: DataFrame, keys: Sequence[str], against: str | None = None) -> Figure:
    """A row for each measure, and a column for each setting of the other `keys` that vary."""
    counts = {key: cases[key].nunique() for key in keys}
    against = against or max(counts, key=counts.__getitem__)
    if against not in keys:
        raise InputError(f"against: {against!r} is none of the settings {', '.join(keys)}")
    others = [key for key in keys if key != against and counts[key] > 1]
    panels = _panels(cases, others, against)
    labels = cases.get("name", cases.strategy).fillna(cases.strategy).astype(str)
    named_first = labels.iloc[np.argsort(labels == cases.strategy, kind="stable")]
    lines = list(labels.unique() if labels.nunique() <= MOST_LINES else named_first.unique())
    measures = next(measures for column, measures in _MEASURES.items() if column in cases)

    shown = panels[:MOST_PANELS]
    figure = style.new_figure(1.3 + 1.7 * len(measures), min(2.6 + 2 * len(shown), 9))
    grid = figure.subplots(len(measures), len(shown), sharex=True, sharey="row", squeeze=False)
    looks = {label: _look(index) for index, label in enumerate(lines[:MOST_LINES])}
    for (title, own), column in zip(shown, grid.T, strict=True):
        column[0].set_title(title.replace(", ", "\n" if len(title) > 26 else ", "))
        for axes, (measure, name) in zip(column, measures.items(), strict=True):
            places = _axis(axes, cases[against])
            for label, look in looks.items():
                line = own[labels[own.index] == label]
                _draw(axes, line.assign(x=places[line.index]).sort_values("x"), measure, look)
            axes.set(xlabel=setting_name(against), ylabel=name)
            axes.grid(axis="y", color=palette.PALE)
            axes.label_outer()
    handles = [Line2D([], [], label=label, ms=4, **look) for label, look in looks.items()]
    both = "marks: simulation ± its standard error; lines: model" if "r_model" in cases else None
    figure.legend(
        handles=handles, loc="outside lower center", ncols=2 + len(shown) // 2, title=both
    )
    fixed = {key: cases[key].iloc[0] for key in keys if counts[key] == 1 and key in _STATED}
    fixed |= {"model": cases.model.iloc[0]} if "model" in cases else {}
    cuts = [
        f"; {most} of {len(every)} {what} shown"
        for every, most, what in (
            (panels, MOST_PANELS, "panels"),
            (lines, MOST_LINES, "strategies"),
        )
        if len(every) > most
    ]
    return style.stating(figure, describe(fixed) + "".join(cuts))


def _panels(cases: DataFrame, others: list[str], against: str) -> list[tuple[str, DataFrame]]:
    """Those nearest to the standard condition first, if not all can be shown."""
    if not others:
        return [("", cases)]
    groups = [
        (dict(zip(others, values, strict=True)), own)
        for values, own in cases.groupby(others, sort=False, dropna=False)
    ]
    if len(groups) > MOST_PANELS:
        groups.sort(
            key=lambda g: sum(
                str(number_text(x)) != number_text(getattr(Condition, k, x))
                for k, x in g[0].items()
            )
        )
    return [(describe(setting, everything=True), own) for setting, own in groups]


def _look(index: int) -> dict[str, Any]:
    colour, marker = (x[index % len(x)] for x in (palette.SERIES, palette.MARKERS))
    again = index >= len(palette.SERIES)
    return {
        "color": colour,
        "marker": marker,
        "ls": "--" if again else "-",
        "mfc": "none" if again else colour,
        "mew": 0.8,
    }


def _axis(axes: Axes, values: Series) -> Series:
    """Each case's place. A single observer lies at ψ = 0, and other words in their order."""
    places = to_numeric(values.astype(object).where(values != SINGLE, 0), errors="coerce").astype(
        float
    )
    if places.isna().any():
        codes, words = values.factorize()
        axes.set_xticks(range(len(words)), map(str, words))
        return Series(codes, values.index)
    distinct = np.unique(places)
    gaps = np.diff(distinct)
    if len(gaps) > 1 and gaps.max() > 12 * gaps.min():
        smallest = distinct[distinct > 0][0]
        axes.set_xscale("log") if distinct[0] > 0 else axes.set_xscale(
            "symlog", linthresh=smallest, linscale=0.5
        )
    elif (values == SINGLE).any():
        ticks = distinct[:: -(-len(distinct) // 5)]
        axes.set_xticks(ticks, [number_text(x or SINGLE) for x in ticks])
    else:
        axes.locator_params("x", nbins=5)
    return places


def _draw(axes: Axes, line: DataFrame, measure: str, look: dict[str, Any]) -> None:
    """The models' a is that of two distinct observers, so the simulation's is drawn as such."""
    values = line.get("a_distinct", line.a) if measure == "a" else line[measure]
    if f"{measure}_model" in line:
        axes.plot(line.x, line[f"{measure}_model"], linewidth=1, color=look["color"], ls=look["ls"])
        look = look | {"ls": ""}
    axes.errorbar(line.x, values, line.get(f"{measure}_se"), ms=3.5, linewidth=1, **look)
