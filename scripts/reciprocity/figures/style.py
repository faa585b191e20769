"""The one look of all figures, at the width of a page."""

import textwrap
from collections.abc import Callable, Iterable
from io import BytesIO
from pathlib import Path
from typing import Any, TypeVar

import matplotlib
import numpy as np
import seaborn
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from reciprocity.conditions import SINGLE
from reciprocity.measures.agreement import minimal_agreement
from reciprocity.storage.files import write_bytes

PAGE_WIDTH = 7.2
REPUTATION, AGREEMENT = "reputation $r$", "agreement $a$"
_NO_DATE: dict[str, dict[str, None]] = {
    "pdf": {"CreationDate": None},
    "svg": {"Date": None},
    "png": {},
}
Look = dict[str, Any]  # keyword arguments for Matplotlib
Drawing = TypeVar("Drawing", bound=Callable[..., Any])


def _theme() -> Any:
    sizes = dict.fromkeys(("axes.labelsize", "axes.titlesize", "font.size"), 8.5)
    small = dict.fromkeys(
        ("xtick.labelsize", "ytick.labelsize", "legend.fontsize", "legend.title_fontsize"), 7.5
    )
    own = {"font.family": "DejaVu Sans", "legend.frameon": False, "pdf.fonttype": 42}
    spines = {"axes.spines.top": False, "axes.spines.right": False, "axes.linewidth": 0.7}
    ticks = {
        f"{axis}tick.major.{key}": v for axis in "xy" for key, v in (("size", 3), ("width", 0.7))
    }
    base = {**seaborn.axes_style("ticks"), **seaborn.plotting_context("paper")}
    return base | sizes | small | own | spines | ticks


def themed(draw: Drawing) -> Drawing:
    """Draw in our style, and leave the caller's Matplotlib settings as they were."""
    return matplotlib.rc_context(_theme())(draw)


class _Shown(Figure):
    """A notebook shows a plain Figure only once pyplot has been loaded."""

    @themed
    def _repr_png_(self) -> bytes:
        content = BytesIO()
        self.savefig(content, format="png", dpi=110)
        return content.getvalue()


def new_figure(height: float, width: float = PAGE_WIDTH) -> Figure:
    return _Shown((width, height), layout="constrained")


@themed
def stating(figure: Figure, setting: str) -> Figure:
    """Add the setting below the figure's title."""
    lines = textwrap.wrap(setting, int(14 * figure.get_figwidth()))
    figure.suptitle("\n".join(filter(None, [figure.get_suptitle(), *lines])), size="medium")
    return figure


def rate_title(observation: str) -> str:
    return "single observer" if observation == SINGLE else f"ψ = {observation}"


def condition_title(observation: str, epsilon: float, mu: float) -> str:
    return f"{rate_title(observation)}, ε = {epsilon:g}, μ = {mu:g}"


def draw_bounds(axes: Axes, threshold: float | None = None) -> None:
    """The possible states, between â and 1, and the line of significant additional agreement."""
    r = np.linspace(0, 1, 201)
    lowest = minimal_agreement(r)
    axes.plot([*r, 0], [*lowest, 1], color="black", linewidth=0.7, zorder=1.5)
    if threshold is not None:
        above = np.where(lowest + threshold <= 1, lowest + threshold, np.nan)
        axes.plot(r, above, color="black", linewidth=0.7, linestyle="--", zorder=1.5)
    axes.set(xlim=(-0.03, 1.03), ylim=(0.48, 1.02), xlabel=REPUTATION, ylabel=AGREEMENT)


@themed
def save_figure(figure: Figure, paths: Iterable[Path], fineness: float = 1) -> None:
    """The same figure gives the same bytes. A `fineness` below 1 makes a smaller file."""
    for path in paths:
        content, kind = BytesIO(), path.suffix[1:].lower()
        figure.savefig(content, format=kind, dpi=220 * fineness, metadata=_NO_DATE[kind])
        figure.set_layout_engine("none")  # the next format keeps this layout
        write_bytes(path, content.getvalue())
