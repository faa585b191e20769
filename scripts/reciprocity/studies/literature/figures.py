"""Their values against ours."""

import numpy as np
from matplotlib.figure import Figure
from pandas import DataFrame

from reciprocity.figures import palette, style

_MOST_NAMED = 3


@style.themed
def side_by_side(title: str, values: DataFrame) -> Figure:
    """A panel for each quantity. Values that differ are marked, and a few of them named."""
    quantities = values.groupby("quantity", sort=False)
    columns = min(len(quantities), 3 if len(quantities) != 4 else 2)
    rows = -(-len(quantities) // columns)
    figure = style.new_figure(0.9 + 2.2 * rows, max(2.4 * columns, 4.6))
    for index, (quantity, own) in enumerate(quantities, 1):
        axes = figure.add_subplot(rows, columns, index)
        ends = np.array([own.theirs.min(), own.theirs.max()])
        axes.plot(ends, ends, color=palette.GREY, linewidth=0.6)
        marks = []
        for verdict, colour, marker in (
            ("agrees", palette.PREDICTION, "o"),
            ("differs", palette.SIMULATION, "D"),
        ):
            shown = own[own.verdict == verdict]
            look: style.Look = {"color": colour, "marker": marker, "ms": 3.5, "ls": "", "lw": 0.8}
            marks.append(
                axes.errorbar(shown.theirs, shown.ours, shown.tolerance, label=verdict, **look)
            )
        for place, row in enumerate(shown.itertuples() if len(shown) <= _MOST_NAMED else ()):
            in_the_way = abs(shown.ours.iloc[:place] - row.ours) < 0.04 * np.ptp(axes.get_ylim())
            side = "left" if row.theirs < ends.mean() else "right"
            shift = (6 if side == "left" else -6, -7 * in_the_way.sum())
            axes.annotate(
                row.case,
                (row.theirs, row.ours),
                shift,
                textcoords="offset points",
                size=6,
                ha=side,
                va="center",
            )
        axes.set(title=quantity, xlabel="published", ylabel="ours")
        axes.locator_params(nbins=4)
    figure.suptitle(title)
    figure.legend(handles=marks, loc="outside lower center", ncols=2, title="bars: the tolerance")
    return figure
