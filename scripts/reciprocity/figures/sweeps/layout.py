"""What lines, heat maps and dot plots share: panels, legends, captions, notes and scales."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from reciprocity.conditions import SINGLE, describe, number_text, setting_name
from reciprocity.errors import InputError
from reciprocity.figures import palette, style
from reciprocity.figures.labels import drawable
from reciprocity.figures.sweeps.measures import Measure
from reciprocity.figures.sweeps.points import Point, Settings, Value

MOST_COLUMNS = 4  # of panels, side by side on a page
MOST_PANELS = 36  # for one measure; more would be too slow to draw and too long to read
NEUTRAL_LOOK: style.Look = {"color": palette.GREY, "linestyle": ":", "label": "neutral, $1/N$"}
_LONGEST_TITLE = 22  # letters; a longer title of a panel gets a line for each setting
_LETTER_WIDTH = 0.58  # on average, as a fraction of the font's size
_HANDLE_LETTERS = 8  # a legend's mark and the space around it are as wide as so many letters
_POINTS_PER_INCH = 72


@dataclass(frozen=True)
class Drawing:
    """A figure, with a note on everything in the cases that it does not show."""

    figure: Figure
    notes: list[str]


@dataclass(frozen=True)
class Omission:
    """Something that a figure leaves out."""

    remark: str  # a few words, for the figure's caption
    note: str  # what is left out, and what to do about it


def beyond_limit(things: str, count: int, limit: int, remedy: str) -> list[Omission]:
    """An omission if there are more strategies or panels than the figure can hold."""
    if count <= limit:
        return []
    return [
        Omission(
            remark=f"{limit} of {count} {things} shown",
            note=f"The plot shows only the first {limit} of {count} {things}; {remedy}.",
        )
    ]


def missing_values(points: dict[Measure, list[Point]]) -> list[Omission]:
    """An omission if some of these points have no value."""
    all_points = [point for measure_points in points.values() for point in measure_points]
    cases = {point.case for point in all_points}
    missing = {point.case for point in all_points if math.isnan(point.value)}
    if not missing:
        return []
    remark = f"no value in {len(missing)} of {len(cases)} cases"
    if any(measure.column == "threshold" for measure in points):
        reason = "a pair has no threshold if the verdict is the same at every b/c"
    else:
        reason = "see the notes on these cases for the reason"
    return [Omission(remark=remark, note=f"The plot has {remark}; {reason}.")]


def missing_predictions(points: Sequence[Point]) -> list[Omission]:
    """An omission if some of these simulated points lack the model's value beside them."""
    missing = {point.case for point in points if math.isnan(point.predicted)}
    if not missing:
        return []
    remark = f"no prediction in {len(missing)} of {len({point.case for point in points})} cases"
    note = f"The plot has {remark}; see the notes on these cases for the reason."
    return [Omission(remark=remark, note=note)]


def require_one_panel(ax: Axes | None, count: int, reason: str) -> None:
    """Refuse the user's axes if the picture has several panels. `reason` also gives the remedy."""
    if ax is not None and count > 1:
        raise InputError(f"ax: one axes cannot hold this plot's {count} panels, {reason}")


def column_count(panel_count: int) -> int:
    """How many panels stand side by side, so that the rows are as few and as even as can be."""
    row_count = math.ceil(panel_count / MOST_COLUMNS)
    return math.ceil(panel_count / row_count)


def panel_title(settings: Settings) -> str:
    title = describe(settings, everything=True)
    return drawable(title.replace(", ", "\n") if len(title) > _LONGEST_TITLE else title)


def letters_in(inches: float, font_size: str | float) -> int:
    """About how many letters of this size fit into so many inches."""
    letter_points = _LETTER_WIDTH * FontProperties(size=font_size).get_size_in_points()
    return max(1, int(inches * _POINTS_PER_INCH / letter_points))


def add_legend(figure: Figure, handles: Sequence[Line2D], title: str | None = None) -> None:
    """Put a legend below the panels, and make the figure taller by the legend's height."""
    if not handles:
        return
    font_size = matplotlib.rcParams["legend.fontsize"]
    entry_letters = _HANDLE_LETTERS + max(len(str(handle.get_label())) for handle in handles)
    columns = max(1, letters_in(figure.get_figwidth(), font_size) // entry_letters)
    legend = figure.legend(handles=handles, loc="outside lower center", ncols=columns, title=title)
    figure.set_figheight(figure.get_figheight() + legend.get_window_extent().height / figure.dpi)


def error_bars(points: Sequence[Point]) -> list[list[float]] | None:
    """The points' error bars in the form that Matplotlib takes, or None if no point has one."""
    if not any(point.has_error_bar for point in points):
        return None
    return [[point.error_below for point in points], [point.error_above for point in points]]


def finish(
    figure: Figure,
    ax: Axes | None,
    settings: Settings,
    omissions: Sequence[Omission],
    heading: str = "",
) -> Drawing:
    """State any `heading`, the settings that all cases share, and what is left out.

    This goes above the figure. In the user's axes it is their title, unless they have one.
    """
    parts = [heading, describe(settings), *(omission.remark for omission in omissions)]
    caption = "; ".join(part for part in parts if part)
    if ax is None:
        style.stating(figure, caption)
    elif not any(ax.get_title(side) for side in ("left", "center", "right")):
        letters = letters_in(ax.bbox.width / figure.dpi, "small")
        ax.set_title("\n".join(style.caption_lines(caption, letters)), size="small")
    return Drawing(figure=figure, notes=[omission.note for omission in omissions])


# The scales of settings and of measures: their titles, ticks and ranges.

# The settings that have a symbol. An axis gives these words before it.
_WORDS = {
    "epsilon": "perception error",
    "mu": "cognitive error",
    "psi": "observation rate",
    "population": "population size",
    "benefit": "benefit",
    "cost": "cost",
}
_MOST_TICKS = 5
_UNEVEN_GAPS = 12  # the axis is logarithmic if one gap between values is this many times another
# A measure's scale spans at least this much, so that noise does not look like an effect. For a
# share it is a difference. For other measures it is a fraction of their size.
_SMALLEST_SPAN = 0.2
_SMALLEST_RATIO = 3  # between the ends of a logarithmic scale


def setting_title(key: str) -> str:
    """Such as `perception error ε`."""
    if key in _WORDS:
        return f"{_WORDS[key]} {setting_name(key)}"
    return setting_name(key)


def tick_text(value: Value) -> str:
    if isinstance(value, bool):
        return "on" if value else "off"
    if isinstance(value, str):
        return drawable(value)
    return number_text(value)


def are_numbers(values: Sequence[Value]) -> bool:
    return not any(isinstance(value, str | bool) for value in values)


def set_up_setting_axis(axes: Axes, values: Sequence[Value]) -> dict[Value, float]:
    """Choose the x-axis's scale and ticks for a setting's values, and return each value's place.

    A single observer lies at ψ = 0. With any other word, the values are spaced evenly.
    """
    single_as_zero = [0.0 if value == SINGLE else value for value in values]
    if not are_numbers(single_as_zero):
        axes.set_xticks(range(len(values)), [tick_text(value) for value in values])
        return {value: place for place, value in enumerate(values)}

    places = np.array(single_as_zero, dtype=float)  # in rising order
    gaps = np.diff(places)
    is_uneven = len(gaps) > 1 and gaps.max() > _UNEVEN_GAPS * gaps.min()
    if is_uneven and places[0] > 0:
        axes.set_xscale("log")
    elif is_uneven and places[0] == 0:
        # A logarithmic axis has no 0, so this one is linear up to the smallest positive value.
        axes.set_xscale("symlog", linthresh=places[1], linscale=0.5)
    else:
        are_whole = bool((places == places.round()).all())
        locator = MaxNLocator(_MOST_TICKS, steps=[1, 2, 2.5, 5, 10], integer=are_whole)
        axes.xaxis.set_major_locator(locator)
    if SINGLE in values:
        step = math.ceil(len(values) / _MOST_TICKS)
        axes.set_xticks(places[::step], [tick_text(value) for value in values[::step]])
    return dict(zip(values, places.tolist(), strict=True))


def measure_range(measure: Measure, points: Sequence[Point]) -> tuple[float, float]:
    """The range of the points' values, widened if it is narrow."""
    values = [point.value for point in points if not math.isnan(point.value)]
    if measure.is_ratio:
        low, high = min(values, default=1), max(values, default=1)
        return low, max(high, low * (1 + _SMALLEST_SPAN))
    if not values:
        return (1 / _SMALLEST_RATIO, 1) if measure.is_logarithmic else (0, 1)
    low, high = min(values), max(values)
    if measure.is_logarithmic:
        return min(low, high / _SMALLEST_RATIO), high

    size = 1 if measure.is_share else max(abs(low), abs(high)) or 1
    span = _SMALLEST_SPAN * size
    if high - low >= span:
        return low, high
    start = (low + high - span) / 2
    if measure.is_share:
        start = min(max(start, 0), 1 - span)
    return start, start + span
