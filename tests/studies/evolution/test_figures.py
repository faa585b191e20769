"""The figures of the study of evolution show all that their tables hold."""

import math
from io import BytesIO

import numpy as np
import pytest
from matplotlib.collections import TriMesh
from matplotlib.image import imread
from pandas import DataFrame

from reciprocity.evolution.replicator import Lattice, compositions
from reciprocity.evolution.simplex import Simplex
from reciprocity.figures.style import save_figure
from reciprocity.studies.evolution.figures import abundances, stability_ranges
from reciprocity.studies.evolution.maps import abundance_against_ratio, simplices


def norms_with_ranges(*ranges):
    table = DataFrame(ranges, columns=["resists_from", "resists_to"])
    names = [f"norm {index}" for index in table.index]
    return table.assign(
        strategy=names,
        norm=names,
        observation="1",
        is_coco=True,
        excluded=False,
        self_cooperation=0.9,
    )


def lines_with_marker(figure, marker):
    return [line for axes in figure.axes for line in axes.lines if line.get_marker() == marker]


def test_every_stable_range_is_drawn_with_both_ends_inside_its_panel():
    ranges = [(1.2, 1.9), (13.3, 101.7), (113.9, 114.0), (12615.7, 12715.6)]
    lines = lines_with_marker(stability_ranges(norms_with_ranges(*ranges)), "o")
    assert [tuple(line.get_xdata()) for line in lines] == ranges
    for line, (low, high) in zip(lines, ranges, strict=True):
        left, right = line.axes.get_xlim()
        assert left < low < high < right


def test_only_a_range_without_an_upper_end_has_an_arrow():
    figure = stability_ranges(norms_with_ranges((1.2, 1.9), (2.5, math.inf)))
    (arrow,) = lines_with_marker(figure, ">")
    assert list(arrow.get_ydata()) == [1]
    assert arrow.get_xdata()[0] > 2.5


def test_a_figure_without_stable_ranges_says_so():
    figure = stability_ranges(norms_with_ranges((math.nan, math.nan)))
    assert any("No cooperative norm" in text.get_text() for text in figure.texts)


def two_abundances():
    rows = [("L1", "single", 1e-9, 2e-4, 0.9998), ("L1", "1", 0.25, 0.005, 0.745)]
    columns = ["norm", "observation", "abundance", "abundance_allc", "abundance_alld"]
    return abundances(DataFrame(rows, columns=columns))


def test_abundances_are_printed_by_falling_rate_and_never_as_0_or_100():
    panels = two_abundances().axes[:3]
    printed = {axes.get_title(): [text.get_text() for text in axes.texts] for axes in panels}
    assert printed == {
        "the norm": ["25.0", "<0.01"],
        "ALLC": ["0.50", "0.02"],
        "ALLD": ["74.5", ">99.9"],
    }


@pytest.mark.parametrize("peak", [0.9, 1e-5])
def test_a_norm_without_a_panel_is_named_in_the_legend(peak):
    rows = [("L1", 2, 1e-8), ("L1", 5, 1e-7), ("L2", 2, 1e-9), ("L2", 5, peak)]
    cases = DataFrame(rows, columns=["norm", "ratio", "abundance"]).assign(observation="1")
    figure = abundance_against_ratio(cases)
    (panel,) = figure.axes
    bottom, top = panel.get_ylim()
    assert panel.get_title() == "L2"
    assert bottom < peak < top
    assert figure.legends[0].get_title().get_text().endswith("not drawn: L1")


def test_all_simplices_share_the_scale_of_the_colour_bar():
    def with_advantage(advantage):
        """The first strategy earns this much more than the others, whatever the shares."""
        shares = compositions(4, 3) / 4
        payoffs = np.zeros_like(shares) + np.array([advantage, 0, 0])
        lattice = Lattice(shares=shares, payoffs=payoffs, divisions=4)
        return Simplex(rest_points=[], segments=[], lattice=lattice, notes=[])

    figure = simplices({"slow": with_advantage(1), "fast": with_advantage(2)})
    drawn = [item for axes in figure.axes for item in axes.collections]
    slow, fast = (item for item in drawn if isinstance(item, TriMesh))
    # The speed is highest halfway along an edge, where two shares change by advantage / 4.
    assert slow.get_clim() == fast.get_clim() == pytest.approx((0, math.hypot(0.5, 0.5)))
    assert fast.colorbar is not None


def test_a_compact_file_is_smaller_and_shows_the_same_picture(tmp_path):
    figure = two_abundances()
    save_figure(figure, [tmp_path / "full.png"], fineness=0.4)
    save_figure(figure, [tmp_path / "compact.png"], fineness=0.4, compact=True)
    full, compact = ((tmp_path / name).read_bytes() for name in ("full.png", "compact.png"))
    difference = imread(BytesIO(full))[..., :3] - imread(BytesIO(compact))[..., :3]
    assert len(compact) < len(full)
    assert np.abs(difference).max() < 0.05
