"""One measure over two settings, with a panel for each strategy and one colour bar.

Each case is a cell, and all cells have the same size. So the ticks name the cells' own values,
and need not be evenly spaced or even numbers.
"""

import math
import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.collections import QuadMesh
from matplotlib.colorbar import Colorbar
from matplotlib.colors import LogNorm, Normalize
from matplotlib.lines import Line2D

from reciprocity.errors import InputError
from reciprocity.figures import palette, style
from reciprocity.figures.labels import drawable
from reciprocity.figures.sweeps import layout
from reciprocity.figures.sweeps.measures import Measure
from reciprocity.figures.sweeps.points import Content, Point, Settings, Subject, Value
from reciprocity.measures.ties import exceeds

_COLOUR_MAP = "viridis"
_BAR_ASPECT = 18  # the colour bar's length over its width, beside one row of panels
_MOST_BAR_ROWS = 2  # of panels, that the colour bar stands beside
_PANELS_SHARE = 0.72  # roughly, of the figure's width; labels and the colour bar take the rest
_LONGEST_LABEL = 24  # letters in one line above a panel
_MOST_EVEN_TICKS = 6  # the reader can count the cells between these
_MOST_UNEVEN_TICKS = 12  # that fit beside one panel
_LARGEST_MARK = 4.5  # in points
_MARKS_PER_SIDE = 70  # in points: the marks in one row of cells are together at most this wide
_NOTE_LOOK: style.Look = {
    "label": "has a note",
    "marker": "o",
    "markerfacecolor": "white",
    "markeredgecolor": "black",
    "markeredgewidth": 0.5,
    "linestyle": "",
}
_MISSING_LOOK: style.Look = {
    "label": "no value",
    "marker": "x",
    "markeredgecolor": palette.GREY,
    "markeredgewidth": 0.8,
    "linestyle": "",
}
_MARKS_AS_TEXT = {"o": "dot", "x": "cross"}


@dataclass(frozen=True)
class _Panel:
    """One strategy, at one combination of any further settings that vary."""

    subject: Subject
    settings: Settings

    @property
    def title(self) -> str:
        label = textwrap.fill(self.subject.label, _LONGEST_LABEL, break_on_hyphens=False)
        # A break may fall inside a formula, so the lines are checked again.
        return f"{drawable(label)}\n{layout.panel_title(self.settings)}".strip()

    def holds(self, point: Point) -> bool:
        return point.subject == self.subject and point.is_at(self.settings)


def heat_map_figure(
    content: Content, against: str, by: str, limits: tuple[float, float] | None, ax: Axes | None
) -> layout.Drawing:
    """Draw the one measure of the content, into a new figure or into the user's axes."""
    [(measure, all_points)] = content.points.items()
    other_keys = [key for key in content.varying if key not in (against, by)]
    combinations = content.combinations(other_keys)
    all_panels = [
        _Panel(subject, settings) for subject in content.subjects for settings in combinations
    ]
    layout.require_one_panel(
        ax,
        len(all_panels),
        f"one for each {' and '.join(['strategy', *other_keys])}; select the rows of one first",
    )
    panels = all_panels[: layout.MOST_PANELS]
    points_by_panel = [[point for point in all_points if panel.holds(point)] for panel in panels]
    shown = [point for points in points_by_panel for point in points]

    if limits is None:
        low, high = layout.measure_range(measure, shown)
    else:
        low, high = _checked_limits(limits, measure)
    norm = LogNorm(low, high) if measure.is_logarithmic else Normalize(low, high)
    side_by_side = _column_count(len(panels), len(combinations))
    all_axes = [ax] if ax is not None else _new_axes(len(panels), side_by_side)
    marks: dict[str, Line2D] = {}  # one of each kind, by its label
    for axes, points in zip(all_axes, points_by_panel, strict=True):
        mesh, panel_marks = _draw_cells(axes, points, content, against, by, norm)
        marks |= {str(mark.get_label()): mark for mark in panel_marks}
        _label_cells(axes.xaxis, against, content.values[against])
        _label_cells(axes.yaxis, by, content.values[by])

    figure = style.figure_of(all_axes[0])
    extend = _exceeded_ends(shown, low, high)
    if ax is None:
        _label_panels(all_axes, panels, side_by_side)
        style.add_panel_letters(all_axes)
        colour_bar = _add_shared_colour_bar(all_axes, mesh, measure.title, extend, side_by_side)
        layout.add_legend(figure, list(marks.values()))
    else:
        _turn_crowded_ticks(ax, inches=ax.bbox.width / figure.dpi)
        colour_bar = _add_colour_bar_with_key(ax, mesh, measure.title, extend, marks.values())

    if measure.is_ratio:
        style.set_ratio_ticks(colour_bar.ax.yaxis)

    stated = content.fixed
    if measure in content.with_model:
        stated.pop("model", None)  # the colours show the simulation alone
    omissions = [
        *layout.beyond_limit(
            "panels", len(all_panels), layout.MOST_PANELS, "plot fewer strategies at a time"
        ),
        *layout.missing_values({measure: shown}),
    ]
    heading = panels[0].subject.label if ax is not None else ""
    return layout.finish(figure, ax, stated, omissions, heading)


def _checked_limits(limits: tuple[float, float], measure: Measure) -> tuple[float, float]:
    """Refuse anything but two numbers that can be the ends of this measure's scale."""
    try:
        low, high = np.asarray(limits, dtype=float).tolist()
        are_rising = -math.inf < low < high < math.inf
    except (TypeError, ValueError):
        are_rising = False
    if not are_rising:
        raise InputError(
            f"limits: give two finite numbers, the lower first, such as (0, 1), and not {limits!r}"
        )
    if measure.is_logarithmic and low <= 0:
        raise InputError(
            f"limits: {measure.column} has a logarithmic scale, so both limits must be above 0"
        )
    return low, high


def _exceeded_ends(points: Sequence[Point], low: float, high: float) -> str:
    """The ends of the colour bar beyond which values lie, in Matplotlib's words."""
    values = [point.value for point in points]
    any_below, any_above = exceeds(low, values).any(), exceeds(values, high).any()
    if any_below:
        return "both" if any_above else "min"
    return "max" if any_above else "neither"


def _column_count(panel_count: int, panels_per_strategy: int) -> int:
    """A strategy that has several panels gets a row of its own, if they fit into one."""
    if 1 < panels_per_strategy <= layout.MOST_COLUMNS:
        return panels_per_strategy
    return layout.column_count(panel_count)


def _new_axes(panel_count: int, side_by_side: int) -> list[Axes]:
    row_count = math.ceil(panel_count / side_by_side)
    width = min(2 + 2.2 * side_by_side, 9)
    panel_height = min(2.4, (width - 1.2) / side_by_side)
    figure = style.new_figure(height=0.9 + panel_height * row_count, width=width)
    places = figure.add_gridspec(row_count, side_by_side)
    return [figure.add_subplot(places[index]) for index in range(panel_count)]


def _draw_cells(
    axes: Axes, points: Sequence[Point], content: Content, against: str, by: str, norm: Normalize
) -> tuple[QuadMesh, list[Line2D]]:
    """Colour the cells and mark the doubtful ones. Cell [row, column] lies at (column, row)."""
    x_values, y_values = content.values[against], content.values[by]
    values = np.full((len(y_values), len(x_values)), np.nan)
    has_note = np.zeros(values.shape, dtype=bool)
    for point in points:
        cell = y_values.index(point.settings[by]), x_values.index(point.settings[against])
        values[cell] = point.value
        has_note[cell] = point.has_note

    x_edges = np.arange(len(x_values) + 1) - 0.5
    y_edges = np.arange(len(y_values) + 1) - 0.5
    mesh = axes.pcolormesh(x_edges, y_edges, values, cmap=_COLOUR_MAP, norm=norm)

    is_missing = np.isnan(values)
    size = min(_LARGEST_MARK, _MARKS_PER_SIDE / max(values.shape))
    marks = []
    for is_marked, look in ((has_note & ~is_missing, _NOTE_LOOK), (is_missing, _MISSING_LOOK)):
        if is_marked.any():
            rows, columns = np.nonzero(is_marked)
            marks += axes.plot(columns, rows, markersize=size, **look)
    return mesh, marks


def _label_cells(axis: Axis, key: str, values: Sequence[Value]) -> None:
    """Put a tick at each cell, or at every few. The title says if the steps are uneven."""
    numbers = [value for value in values if not isinstance(value, str | bool)]
    steps = np.diff(numbers)
    has_even_steps = len(steps) < 2 or np.allclose(steps, steps[0], atol=0)
    can_be_counted = has_even_steps and layout.are_numbers(values)
    most_ticks = _MOST_EVEN_TICKS if can_be_counted else _MOST_UNEVEN_TICKS
    cells = range(0, len(values), math.ceil(len(values) / most_ticks))
    axis.set_ticks(cells, [layout.tick_text(values[cell]) for cell in cells])
    title = layout.setting_title(key)
    axis.set_label_text(title if has_even_steps else f"{title}\n(uneven steps)")


def _turn_crowded_ticks(axes: Axes, inches: float) -> None:
    """Stand the labels of the x-axis on end if they would not fit into so many inches."""
    labels = axes.get_xticklabels()
    letters = len(labels) * (1 + max(len(label.get_text()) for label in labels))
    if letters > layout.letters_in(inches, labels[0].get_fontsize()):
        axes.tick_params(axis="x", labelrotation=90)


def _label_panels(all_axes: Sequence[Axes], panels: Sequence[_Panel], side_by_side: int) -> None:
    """Give each panel its title, and keep the axes' labels only at the left and at the bottom."""
    # The layout gives the panels their exact width only when the figure is saved.
    panel_inches = _PANELS_SHARE * style.figure_of(all_axes[0]).get_figwidth() / side_by_side
    for index, (axes, panel) in enumerate(zip(all_axes, panels, strict=True)):
        axes.set_title(panel.title)
        _turn_crowded_ticks(axes, panel_inches)
        is_leftmost = index % side_by_side == 0
        is_lowest = index + side_by_side >= len(panels)
        axes.tick_params(labelleft=is_leftmost, labelbottom=is_lowest)
        axes.yaxis.label.set_visible(is_leftmost)
        axes.xaxis.label.set_visible(is_lowest)


def _add_shared_colour_bar(
    all_axes: Sequence[Axes], mesh: QuadMesh, title: str, extend: str, side_by_side: int
) -> Colorbar:
    row_count = math.ceil(len(all_axes) / side_by_side)
    bar_rows = min(row_count, _MOST_BAR_ROWS)
    return style.figure_of(all_axes[0]).colorbar(
        mesh,
        ax=all_axes,
        label=title,
        extend=extend,
        aspect=_BAR_ASPECT * bar_rows,
        shrink=bar_rows / row_count,
        anchor=(0, 1),  # at the top
    )


def _add_colour_bar_with_key(
    axes: Axes, mesh: QuadMesh, title: str, extend: str, marks: Iterable[Line2D]
) -> Colorbar:
    """In the user's axes a legend would hide cells, so the colour bar explains the marks."""
    entries = [f"{_MARKS_AS_TEXT[str(mark.get_marker())]}: {mark.get_label()}" for mark in marks]
    label = f"{title}\n{', '.join(entries)}" if entries else title
    return axes.figure.colorbar(mesh, ax=axes, label=label, extend=extend)
