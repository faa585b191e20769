"""Single results: a run's time course, its image matrix, and abundances."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from numpy.typing import ArrayLike, NDArray

from reciprocity.figures import palette, style


@style.themed
def time_course(title: str, course: Mapping[str, ArrayLike], image: NDArray[np.bool_]) -> Figure:
    figure = style.new_figure(3.4)
    left, right = figure.subplots(1, 2, width_ratios=[1.35, 1])
    left.plot(course["step"], course["r"], color=palette.SIMULATION, label=style.REPUTATION)
    left.plot(course["step"], course["a"], "--", color="black", label=style.AGREEMENT)
    left.set(xlabel="step", ylim=(-0.02, 1.02), title="one run")
    left.ticklabel_format(axis="x", scilimits=(0, 4))
    keys = _draw_image(right, image)
    right.set_title("image matrix at its end")
    figure.suptitle(title)
    figure.legend(handles=[*left.lines, *keys], loc="outside lower center", ncols=4)
    return figure


@style.themed
def group_image(image: NDArray[Any], names: Sequence[str], sizes: Sequence[int]) -> Figure:
    figure = style.new_figure(5, 5)
    axes = figure.subplots()
    keys = _draw_image(axes, image)
    ends = np.cumsum(sizes) - 0.5
    for border in ends[:-1]:
        axes.axhline(border, color="black", linewidth=0.8)
        axes.axvline(border, color="black", linewidth=0.8)
    middles = ends - np.array(sizes) / 2
    axes.set_xticks(middles, names, rotation=90 * (sum(map(len, names)) > 36))
    axes.set_yticks(middles, names)
    figure.legend(handles=keys, loc="outside lower center", ncols=2)
    return figure


@style.themed
def distributions(title: str, edges: ArrayLike, model: ArrayLike, simulated: ArrayLike) -> Figure:
    figure = style.new_figure(3.6, 5.6)
    axes = figure.subplots()
    axes.stairs(
        simulated,
        edges,
        fill=True,
        color=palette.SIMULATION,
        alpha=0.5,
        label="simulation of N players",
    )
    axes.stairs(model, edges, color=palette.PREDICTION, linewidth=1.4, label="infinite model")
    axes.set(xlim=(0, 1), xlabel="a player's reputation $r_i$", ylabel="share of the players")
    figure.suptitle(title)
    figure.legend(loc="outside lower center", ncols=2)
    return figure


@style.themed
def abundance_bars(names: Sequence[str], shares: ArrayLike, errors: ArrayLike) -> Figure:
    figure = style.new_figure(1.3 + 0.3 * len(names), 5)
    axes, places = figure.subplots(), range(len(names))
    axes.barh(places, shares, xerr=errors, color=palette.PREDICTION, tick_label=names)
    axes.set(xlim=(0, 1), xlabel="abundance")
    axes.invert_yaxis()
    return figure


def _draw_image(axes: Axes, image: NDArray[Any]) -> list[Patch]:
    every = -(-len(image) // 1000)  # a figure has no more pixels than that
    colours = LinearSegmentedColormap.from_list("opinion", [palette.PALE, palette.PREDICTION])
    edge = len(image) - 0.5
    extent = (-0.5, edge, edge, -0.5)
    axes.imshow(
        image[::every, ::every], colours, vmin=0, vmax=1, interpolation="none", extent=extent
    )
    axes.set(xlabel="who is judged", ylabel="who judges")
    axes.spines[:].set_visible(True)
    return [Patch(color=palette.PREDICTION, label="good"), Patch(color=palette.PALE, label="bad")]
