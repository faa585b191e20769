"""What a plot calls each strategy."""

import pytest

from reciprocity import InputError
from reciprocity.figures.labels import labels_for
from reciprocity.figures.style import condition_title
from reciprocity.figures.sweeps.scales import tick_text


@pytest.mark.parametrize("key", ["L7", "staying", "GBKK/CD", ((1, -1, 0, 0), (1, 0))])
def test_a_label_finds_its_strategy_in_any_notation(key):
    assert labels_for(["ALLD", "Staying"], {key: "mine"}) == ["ALLD", "mine"]


def test_the_leading_eight_show_their_numbers_and_others_stay_as_typed():
    typed = ["l3", "SJ", "GBKK/CD", "IS", "GGGB/CD"]
    assert labels_for(typed, None) == ["L3", "L6 (stern-judging)", "L7 (staying)", "IS", "GGGB/CD"]


@pytest.mark.parametrize(
    ("labels", "message"),
    [
        (["a", "b"], "give a dictionary .* not a list"),
        ({"stayng": "a"}, "unknown strategy 'stayng' .did you mean staying"),
        ({"L7": 7}, "the label of 'L7' must be text"),
        ({"L6": "a"}, "'L6' is not in this plot, which shows L7, ALLD"),
        ({"L7": "a", "staying": "b"}, "'a' and 'b' are both given for the strategy L7"),
    ],
)
def test_wrong_labels_are_refused(labels, message):
    with pytest.raises(InputError, match=f"labels: {message}"):
        labels_for(["staying", "ALLD"], labels)


def test_titles_and_ticks_tell_close_settings_apart():
    close = 0.100000000001
    assert condition_title("1", close, close) == f"ψ = 1, ε = {close}, μ = {close}"
    assert tick_text(close) == str(close)
