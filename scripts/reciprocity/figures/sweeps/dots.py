"""Strategies at one setting, with a row for each strategy and a panel for each measure."""

import math
from collections.abc import Mapping, Sequence

from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from reciprocity.figures import palette, style
from reciprocity.figures.sweeps import layout
from reciprocity.figures.sweeps.measures import Measure
from reciprocity.figures.sweeps.points import Content, Point, Subject

MOST_ROWS = 50  # that fit on a page
_DOT: style.Look = {"marker": "o", "markersize": 4.5, "linestyle": "", "color": palette.SERIES[0]}
_NOTED_DOT: style.Look = _DOT | {"markerfacecolor": "white"}
_MODEL_MARK: style.Look = {"marker": "|", "markersize": 9, "linestyle": "", "color": "black"}


def dot_figure(content: Content, ax: Axes | None) -> layout.Drawing:
    """Draw each measure as dots with error bars, into a new figure or into the user's axes."""
    rows = {subject: row for row, subject in enumerate(content.subjects[:MOST_ROWS])}
    shown = {
        measure: [point for point in points if point.subject in rows]
        for measure, points in content.points.items()
    }
    all_axes = [ax] if ax is not None else _new_axes(len(rows), len(shown))
    for axes, (measure, points) in zip(all_axes, shown.items(), strict=True):
        _set_up_measure_axis(axes, measure, points)
        _draw_dots(axes, points, rows)
        if measure in content.with_model:
            predicted = [point.predicted for point in points]
            axes.plot(predicted, [rows[point.subject] for point in points], **_MODEL_MARK)
        if measure.resident and "population" in content.fixed:
            axes.axvline(1 / float(content.fixed["population"]), **layout.NEUTRAL_LOOK)
    all_axes[0].set_yticks(range(len(rows)), [subject.label for subject in rows])
    all_axes[0].set_ylim(len(rows) - 0.5, -0.5)  # the first row is at the top

    figure = style.figure_of(all_axes[0])
    handles = _legend_handles(shown, with_model=bool(content.with_model))
    if ax is None:
        style.add_panel_letters(all_axes)
        layout.add_legend(figure, handles)
    elif handles:
        ax.legend(handles=handles)

    predicted_points = [point for measure in content.with_model for point in shown[measure]]
    omissions = [
        *layout.beyond_limit(
            "strategies", len(content.subjects), MOST_ROWS, "plot at most that many at a time"
        ),
        *layout.missing_values(shown),
        *layout.missing_predictions(predicted_points),
    ]
    return layout.finish(figure, ax, content.fixed, omissions)


def _new_axes(row_count: int, measure_count: int) -> list[Axes]:
    width = min(3 + 1.8 * measure_count, style.PAGE_WIDTH)
    figure = style.new_figure(height=1.25 + 0.24 * row_count, width=width)
    [all_axes] = figure.subplots(1, measure_count, sharey=True, squeeze=False)
    for axes in all_axes:
        axes.grid(axis="y", color=palette.PALE)
        axes.set_axisbelow(True)
    return list(all_axes)


def _set_up_measure_axis(axes: Axes, measure: Measure, points: Sequence[Point]) -> None:
    if measure.is_logarithmic:
        axes.set_xscale("log")
    if measure.is_ratio:
        style.set_ratio_ticks(axes.xaxis)
    low, high = layout.measure_range(measure, points)
    axes.update_datalim([(low, 0), (high, 0)], updatey=False)
    if any(point.has_error_bar for point in points):
        axes.set_xlabel(f"{measure.title}\n({measure.error_name})")
    else:
        axes.set_xlabel(measure.title)


def _draw_dots(axes: Axes, points: Sequence[Point], rows: Mapping[Subject, int]) -> None:
    """Draw the dots, which are open where the case has a note, and name the missing ones."""
    points = sorted(points, key=lambda point: rows[point.subject])
    axes.errorbar(
        [point.value for point in points],
        [rows[point.subject] for point in points],
        xerr=layout.error_bars(points),
        elinewidth=1,
        **_DOT,
    )
    noted = [point for point in points if point.has_note]
    axes.plot(
        [point.value for point in noted],
        [rows[point.subject] for point in noted],
        zorder=3,
        **_NOTED_DOT,
    )
    for point in points:
        if math.isnan(point.value):
            axes.text(
                0.5,
                rows[point.subject],
                "no value",
                transform=axes.get_yaxis_transform(),  # x is a fraction of the panel's width
                horizontalalignment="center",
                verticalalignment="center",
                color=palette.GREY,
                size="small",
            )


def _legend_handles(shown: Mapping[Measure, Sequence[Point]], with_model: bool) -> list[Line2D]:
    """An entry for each kind of mark that needs explaining."""
    drawn = [point for points in shown.values() for point in points if not math.isnan(point.value)]
    handles = []
    if any(point.has_note for point in drawn):
        handles.append(Line2D([], [], label="has a note", **_NOTED_DOT))
    if with_model:
        handles.append(Line2D([], [], label="model", **_MODEL_MARK))
    if any(measure.resident for measure in shown):
        handles.append(Line2D([], [], **layout.NEUTRAL_LOOK))
    return handles
