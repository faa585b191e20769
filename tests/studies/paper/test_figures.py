"""What the figures of the paper show."""

import numpy as np
import pandas as pd
import pytest

from jobs import PUBLISHED
from reciprocity.storage.parquet import read_frame
from reciprocity.studies.paper.deviations import advantage, largest_deviation_in_a
from reciprocity.studies.paper.planes import by_action_rule, by_observation_rate
from reciprocity.studies.paper.sketches import agreement_space, proof_sketch


@pytest.mark.parametrize("deviation_in_r", [-1, -0.8, -0.5, 0, 0.2, 0.5, 0.7])
def test_the_outline_of_possible_deviations_is_what_a_search_finds(deviation_in_r):
    r = np.linspace(0, 1, 1001)
    other_r = (r + deviation_in_r).round(9)
    r = r[(other_r >= 0) & (other_r <= 1)]
    lowest_agreement = r**2 + (1 - r) ** 2
    assert largest_deviation_in_a(deviation_in_r) == pytest.approx((1 - lowest_agreement).max())


@pytest.mark.parametrize(
    ("percent", "labels"), [([3, 97], ["cut off: this bar reaches 97.0%"]), ([60, 40], [])]
)
def test_a_bar_is_labelled_if_the_zoom_cuts_it_off(percent, labels):
    histogram = pd.DataFrame({"difference": [-0.02, 0], "percent": percent})
    _, zoomed = advantage(histogram, "1").axes
    assert [text.get_text() for text in zoomed.texts] == labels


@pytest.fixture(scope="module")
def cases():
    """The published cases at one setting of the errors."""
    published = read_frame(PUBLISHED / "comparison.parquet")
    return published.query("epsilon == 0.1 and mu == 0.01 and observation in ['1', 'single']")


def points_by_panel(figure):
    return {
        axes.get_title(): sum(len(dots.get_offsets()) for dots in axes.collections)
        for axes in figure.axes
    }


def test_figure_2_has_every_strategy_once_if_it_shows_the_excluded(cases):
    points = points_by_panel(by_action_rule(cases, threshold=0.05, show_excluded=True))
    simulated = [points[f"{rule}, ψ = 1: simulation"] for rule in ("Coco", "AllC", "AllD")]
    assert simulated == [81, 45, 45]


def test_figure_3_leaves_out_the_excluded_and_the_rate_of_figure_2(cases):
    cocos = cases.query("action_rule == 'Coco' and observation == 'single'")
    assert cocos.excluded_model.any()
    assert points_by_panel(by_observation_rate(cases, threshold=0.05, show_excluded=False)) == {
        "Coco, single observer: simulation": (~cocos.excluded_simulation).sum(),
        "Coco, single observer: A-R-model": (~cocos.excluded_model).sum(),
    }


def test_the_containers_of_figure_1_all_hold_the_mean_reputation():
    with_containers = [axes for axes in agreement_space(0.05).axes if axes.containers]
    assert len(with_containers) == 4
    for axes in with_containers:
        filled = sum(bar.get_width() * bar.get_height() for bar in axes.containers[0])
        assert filled == pytest.approx(0.6)


def test_in_figure_s1_the_divided_population_lies_on_the_chord_above_the_undivided():
    lines = {line.get_label(): line.get_xydata() for line in proof_sketch().axes[0].lines}
    (divided,), (undivided,) = lines["divided"], lines["undivided"]
    chord = lines["the two groups"][::-1]
    assert divided[1] == pytest.approx(np.interp(divided[0], *chord.T))
    assert divided[1] > undivided[1]


def test_the_panels_have_the_letters_that_the_captions_use(cases):
    def letters(figure):
        return "".join(axes.get_title("left").strip() for axes in figure.axes)

    assert letters(by_action_rule(cases, threshold=0.05, show_excluded=False)) == "abcdef"
    assert letters(agreement_space(0.05)) == "abc"
    assert letters(proof_sketch()) == ""
