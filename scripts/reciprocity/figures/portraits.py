"""Figure 4 and its kin: the R-model above the plane of the A-R-model."""

from collections.abc import Sequence
from itertools import chain

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke
from matplotlib.ticker import MaxNLocator

from reciprocity.analysis.portrait import Portrait
from reciprocity.conditions import Condition
from reciprocity.figures import palette, style
from reciprocity.figures.style import Look
from reciprocity.models.ar.equilibria import Equilibrium

_HALO = [withStroke(linewidth=2.2, foreground="white")]
_POINT: Look = {"linestyle": "", "clip_on": False, "path_effects": _HALO}
_RUN: Look = _POINT | {"marker": "o", "ms": 7, "mfc": "none", "mec": palette.SIMULATION, "mew": 0.7}
_RUN |= {"path_effects": [], "zorder": 4}
_MEAN: Look = _POINT | {
    "marker": "+",
    "ms": 15,
    "color": palette.SIMULATION,
    "mew": 1.3,
    "zorder": 5,
}
_STABLE: Look = _POINT | {"marker": "x", "ms": 5.5, "mew": 1.4, "zorder": 6}
_UNSTABLE = _POINT | {"marker": "D", "ms": 7, "mfc": "white", "mew": 1.1, "zorder": 5.5}
_FURTHER: Look = _POINT | {"marker": "s", "ms": 9, "mfc": "none", "mec": "black", "zorder": 4.5}
_CONTINUUM: Look = {"color": palette.PURPLE, "linewidth": 2.5, "zorder": 3}
_REVERSAL = {
    1: ("white", "black", "Δr = 0, r rises above"),
    -1: ("black", "white", "Δr = 0, r falls above"),
    0: (palette.GREY, "white", "Δr = 0, no one direction"),
}


@style.themed
def portraits(panels: Sequence[Portrait]) -> Figure:
    """One portrait, or several in two columns."""
    columns = min(len(panels), 2)
    rows = -(-len(panels) // columns)
    figure = style.new_figure(5.4, 5.6) if len(panels) == 1 else style.new_figure(0.7 + 3.1 * rows)
    grid = figure.subplots(2 * rows, columns, height_ratios=[1, 2.9] * rows, squeeze=False)
    for axes in grid.flat:
        axes.set_visible(False)
    for index, panel in enumerate(panels):
        row, column = divmod(index, columns)
        above, below = grid[2 * row : 2 * row + 2, column]
        _r_model(above, panel)
        _plane(figure, below, panel)
    figure.legend(
        handles=_keys(panels), loc="outside lower center", ncols=2 + columns, markerscale=0.7
    )
    return figure


def _title(panel: Portrait) -> str:
    condition = panel.condition
    values = style.condition_title(condition.observation, condition.epsilon, condition.mu)
    values += f", N = {condition.population}" * (condition.population != Condition.population)
    others = [f"{key.replace('_', ' ')} {value}" for key, value in condition.extensions.items()]
    lines = [", ".join(others[first : first + 3]) for first in range(0, len(others), 3)]
    return "\n".join([panel.title, values, *lines])


def _r_model(axes: Axes, panel: Portrait) -> None:
    r, change = panel.plane.r[0], panel.plane.delta_r[0].round(14)
    axes.axhline(0, color="black", linewidth=0.5)
    axes.plot(r, change, color=palette.R_MODEL)
    for position, value in zip(r[8::16], change[8::16], strict=True):
        if value:
            axes.plot(
                position, 0, marker=">" if value > 0 else "<", ms=5, color=palette.GREY, mew=0
            )
    for state in panel.r_equilibria:
        if state.r_span:
            axes.plot(state.r_span, (0, 0), **_CONTINUUM)
        else:
            _mark(axes, state, 0, palette.R_MODEL)
    axes.set(xlim=(-0.03, 1.03), ylabel="R-model Δ$r$", title=_title(panel), visible=True)
    axes.margins(y=0.2)
    axes.yaxis.set_major_locator(MaxNLocator(3))
    axes.tick_params(labelbottom=False)


def _plane(figure: Figure, axes: Axes, panel: Portrait) -> None:
    plane, arrows = panel.plane, panel.arrows
    fastest = max(plane.speed.max(), 1e-12)
    levels = np.linspace(0, fastest, 25)
    colours = axes.contourf(plane.r, plane.a, plane.speed, levels, cmap="YlGnBu")
    colours.set_edgecolor("face")
    figure.colorbar(colours, ticks=MaxNLocator(4), label="speed", pad=0.02, fraction=0.04)
    moving = arrows.speed > 1e-14
    r, a, speed = arrows.r[moving], arrows.a[moving], arrows.speed[moving]
    if moving.any():
        axes.quiver(
            *(r, a, arrows.delta_r[moving] / speed, arrows.delta_a[moving] / speed),
            color=np.where(speed > 0.5 * fastest, "white", "#333333"),
            angles="xy",
            pivot="mid",
            scale=30,
            width=0.0035,
            headwidth=4,
        )
    if _reverses(panel):
        line, edge, _ = _REVERSAL[panel.agreement_sign]
        contour = axes.contour(plane.r, plane.a, plane.delta_r, [0], colors=line, linewidths=1.2)
        contour.set_path_effects([withStroke(linewidth=2.2, foreground=edge)])
    if any(state.r_span for state in panel.equilibria):
        still = plane.speed < 0.002 * fastest
        axes.plot(plane.r[still], plane.a[still], ".", ms=2, color=palette.PURPLE, zorder=3)
    style.draw_bounds(axes)
    axes.plot(panel.runs.r, panel.runs.a, **_RUN)
    axes.plot(panel.means.r, panel.means.a, **_MEAN)
    for state in panel.equilibria:
        if not state.r_span:
            _mark(axes, state, state.a, palette.PREDICTION)
    for state in chain(*panel.further.values()):
        axes.plot(state.r, state.a, **_FURTHER)
    axes.set_visible(True)


def _reverses(panel: Portrait) -> bool:
    return bool(panel.plane.delta_r.min() < -1e-14 and panel.plane.delta_r.max() > 1e-14)


def _mark(axes: Axes, state: Equilibrium, height: float, colour: str) -> None:
    axes.plot(state.r, height, color=colour, **(_STABLE if state.stable else _UNSTABLE))


def _keys(panels: Sequence[Portrait]) -> list[Line2D]:
    keys = [
        Line2D([], [], label="single run", **_RUN),
        Line2D([], [], label="mean of the runs", **_MEAN),
    ]
    for model, colour, states in (
        ("A-R-model", palette.PREDICTION, [state for p in panels for state in p.equilibria]),
        ("R-model", palette.R_MODEL, [state for p in panels for state in p.r_equilibria]),
    ):
        for stable in sorted({state.stable for state in states if not state.r_span}, reverse=True):
            word, look = ("stable", _STABLE) if stable else ("unstable", _UNSTABLE)
            keys.append(Line2D([], [], label=f"{model}, {word}", color=colour, **look))
        if any(state.r_span for state in states):
            keys.append(Line2D([], [], label=f"{model}, continuum", **_CONTINUUM))
    keys += [Line2D([], [], label=name, **_FURTHER) for name in panels[0].further]
    for sign in sorted({panel.agreement_sign for panel in panels if _reverses(panel)}):
        line, edge, label = _REVERSAL[sign]
        outline = [withStroke(linewidth=2.2, foreground=edge)]
        keys.append(Line2D([], [], color=line, linewidth=1.2, path_effects=outline, label=label))
    return keys
