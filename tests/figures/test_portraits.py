"""The marks of a portrait can be told apart."""

from itertools import combinations

import numpy as np
from pandas import DataFrame

from reciprocity.analysis.portrait import portrait_of
from reciprocity.conditions import STANDARD
from reciprocity.figures.portraits import portraits
from reciprocity.strategies.named import BY_NAME


def plane_with_runs(r, a):
    portrait = portrait_of("staying", BY_NAME["staying"], STANDARD, DataFrame({"r": r, "a": a}))
    figure = portraits([portrait])
    figure.draw_without_rendering()
    return figure.axes[1]


def test_an_inset_parts_the_runs_from_an_equilibrium_that_lies_among_them():
    (inset,) = plane_with_runs(r=[0.752, 0.76], a=[0.738, 0.744]).child_axes
    runs, _, equilibrium = inset.lines
    pixels = inset.transData.transform([*runs.get_xydata(), *equilibrium.get_xydata()])
    assert all(inset.bbox.contains(*pixel) for pixel in pixels)
    points = pixels * 72 / inset.figure.dpi
    nearest = min(np.hypot(*(first - second)) for first, second in combinations(points, 2))
    assert nearest > equilibrium.get_markersize()


def test_marks_that_lie_far_apart_get_no_inset():
    assert plane_with_runs(r=[0.3, 0.76], a=[0.7, 0.744]).child_axes == []
