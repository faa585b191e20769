"""Results against one setting, with a line for each strategy.

The figure has a column of panels for each combination of the other settings, and in each column a
panel for each measure. Columns that do not fit side by side continue below.
"""

import math
from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from reciprocity.figures import palette, style
from reciprocity.figures.sweeps import layout
from reciprocity.figures.sweeps.measures import Measure
from reciprocity.figures.sweeps.points import (
    WHOLE_POPULATION,
    Content,
    Point,
    Settings,
    Subject,
    Value,
)

MOST_LINES = 14  # that colours, markers and dashes can tell apart
_WHOLE_POPULATION_LOOK: style.Look = {"color": palette.GREY, "marker": "*", "linestyle": "-"}


def line_figure(content: Content, against: str, ax: Axes | None) -> layout.Drawing:
    """Draw each measure against a setting, into a new figure or into the user's axes."""
    other_keys = [key for key in content.varying if key != against]
    all_columns = content.combinations(other_keys)
    layout.require_one_panel(
        ax,
        len(all_columns),
        f"one for each value of {' and '.join(other_keys)}; select the rows of one value first",
    )
    columns = all_columns[: layout.MOST_PANELS]
    strategies = [subject for subject in content.subjects if subject != WHOLE_POPULATION]
    earlier_lines = len(ax.containers) if ax is not None else 0  # their looks are taken
    looks = {
        subject: _look(index)
        for index, subject in enumerate(strategies[:MOST_LINES], start=earlier_lines)
    }
    if WHOLE_POPULATION in content.subjects:
        looks[WHOLE_POPULATION] = _WHOLE_POPULATION_LOOK
    shown = {
        measure: [point for point in points if _is_shown(point, looks, columns)]
        for measure, points in content.points.items()
    }

    grid = [[ax]] if ax is not None else _new_grid(len(columns), len(shown))
    for settings, column_of_axes in zip(columns, grid, strict=True):
        if settings:
            column_of_axes[0].set_title(layout.panel_title(settings))
        for axes, (measure, points) in zip(column_of_axes, shown.items(), strict=True):
            places = layout.set_up_setting_axis(axes, content.values[against])
            _set_up_measure_axis(axes, measure, points)
            in_panel = [point for point in points if point.is_at(settings)]
            for subject, look in looks.items():
                line = [point for point in in_panel if point.subject == subject]
                _draw_line(axes, line, against, places, look, measure in content.with_model)
            if measure.resident:
                _draw_neutral(axes, in_panel, against, places)
        column_of_axes[-1].set_xlabel(layout.setting_title(against))

    figure = style.figure_of(grid[0][0])
    if ax is None:
        style.add_panel_letters(sorted(figure.axes, key=_place_in_grid))
        layout.add_legend(figure, _legend_handles(looks, content), _legend_title(content))
    else:
        ax.legend(title=_legend_title(content))  # this includes whatever the user has drawn

    predicted = [point for measure in content.with_model for point in shown[measure]]
    omissions = [
        *layout.beyond_limit(
            "panels",
            len(all_columns),
            layout.MOST_PANELS,
            "vary fewer settings, or plot it in parts",
        ),
        *layout.beyond_limit(
            "strategies", len(strategies), MOST_LINES, "plot at most that many at a time"
        ),
        *layout.missing_values(shown),
        *layout.missing_predictions(predicted),
    ]
    return layout.finish(figure, ax, content.fixed, omissions)


def _place_in_grid(axes: Axes) -> int:
    """The number of the axes' cell, counted row by row."""
    place = axes.get_subplotspec()
    return place.num1 if place else 0


def _is_shown(point: Point, looks: Mapping[Subject, style.Look], columns: list[Settings]) -> bool:
    return point.subject in looks and any(point.is_at(settings) for settings in columns)


def _new_grid(column_count: int, measure_count: int) -> list[list[Axes]]:
    """A new figure's axes, as [column of panels][measure]. A measure's axes share their scale."""
    side_by_side = layout.column_count(column_count)
    row_count = math.ceil(column_count / side_by_side) * measure_count
    figure = style.new_figure(height=1 + 1.8 * row_count, width=min(2.6 + 2 * side_by_side, 9))
    places = figure.add_gridspec(row_count, side_by_side)

    grid: list[list[Axes]] = [[] for _ in range(column_count)]
    for measure in range(measure_count):
        for column, column_of_axes in enumerate(grid):
            block, position = divmod(column, side_by_side)
            axes = figure.add_subplot(
                places[block * measure_count + measure, position],
                sharex=grid[0][0] if grid[0] else None,
                sharey=grid[0][measure] if column else None,
            )
            axes.tick_params(which="both", labelleft=position == 0)
            axes.tick_params(which="both", labelbottom=measure == measure_count - 1)
            axes.yaxis.label.set_visible(position == 0)
            axes.grid(axis="y", color=palette.PALE)
            column_of_axes.append(axes)
    return grid


def _set_up_measure_axis(axes: Axes, measure: Measure, points: Sequence[Point]) -> None:
    """The range is given as if it were data, so the axis still grows with whatever is added."""
    if measure.is_logarithmic:
        axes.set_yscale("log")
    if measure.is_ratio:
        style.set_ratio_ticks(axes.yaxis)
    low, high = layout.measure_range(measure, points)
    axes.update_datalim([(0, low), (0, high)], updatex=False)
    axes.set_ylabel(measure.title)


def _look(index: int) -> style.Look:
    """The look of the line with this number. Once the colours repeat, lines are dashed and open."""
    colour = palette.SERIES[index % len(palette.SERIES)]
    colour_repeats = index >= len(palette.SERIES)
    return {
        "color": colour,
        "marker": palette.MARKERS[index % len(palette.MARKERS)],
        "linestyle": "--" if colour_repeats else "-",
        "markerfacecolor": "none" if colour_repeats else colour,
        "markeredgewidth": 0.8,
    }


def _legend_title(content: Content) -> str | None:
    """Say what the marks, lines and bars are, unless it goes without saying."""
    if content.with_model:
        return "marks: simulation ± its standard error; lines: model"
    for measure, points in content.points.items():
        if any(point.has_error_bar for point in points):
            return f"bars: {measure.error_name}"
    return None


def _legend_handles(looks: Mapping[Subject, style.Look], content: Content) -> list[Line2D]:
    handles = [
        Line2D([], [], label=subject.label, markersize=4, **look) for subject, look in looks.items()
    ]
    if any(measure.resident for measure in content.points):
        handles.append(Line2D([], [], **layout.NEUTRAL_LOOK))
    return handles


def _draw_line(
    axes: Axes,
    points: Sequence[Point],
    against: str,
    places: Mapping[Value, float],
    look: style.Look,
    with_model: bool,
) -> None:
    """Draw one strategy's values, with error bars if they were simulated.

    With a model's values beside them, the line shows the model and the marks stand alone.
    """
    if not points:
        return
    points = sorted(points, key=lambda point: places[point.settings[against]])
    x = [places[point.settings[against]] for point in points]
    if with_model:
        predicted = [point.predicted for point in points]
        axes.plot(
            x,
            predicted,
            linewidth=1,
            color=look["color"],
            linestyle=look["linestyle"],
            marker="_",
            markevery=_stands_alone(predicted),
        )
        look = look | {"linestyle": ""}
    axes.errorbar(
        x,
        [point.value for point in points],
        layout.error_bars(points),
        label=points[0].subject.label,
        markersize=3.5,
        linewidth=1,
        **look,
    )


def _stands_alone(values: Sequence[float]) -> list[bool]:
    """For each value, whether both neighbours are missing, so that no line would show it."""
    is_missing = np.isnan([math.nan, *values, math.nan])
    return [bool(alone) for alone in is_missing[:-2] & is_missing[2:]]


def _draw_neutral(
    axes: Axes, points: Sequence[Point], against: str, places: Mapping[Value, float]
) -> None:
    """Draw 1/N, the fixation probability of a mutant that has no advantage."""
    if not points or "population" not in points[0].settings:
        return
    if against == "population":
        sizes = np.geomspace(min(places.values()), max(places.values()))
        axes.plot(sizes, 1 / sizes, **layout.NEUTRAL_LOOK)
    else:
        axes.axhline(1 / float(points[0].settings["population"]), **layout.NEUTRAL_LOOK)
