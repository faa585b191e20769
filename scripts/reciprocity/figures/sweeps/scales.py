"""The scales of settings and of measures: their titles, ticks and ranges."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from reciprocity.conditions import SINGLE, number_text, setting_name
from reciprocity.figures.labels import drawable
from reciprocity.figures.sweeps.measures import Measure
from reciprocity.figures.sweeps.points import Point, Value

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
