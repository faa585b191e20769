"""Ranges, also those that were typed in the order of MATLAB and Julia, first:step:last."""

import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from reciprocity.errors import InputError
from reciprocity.settings.config import Config
from reciprocity.settings.ranges import range_notes, with_ranges


def test_a_range_in_the_other_order_keeps_its_meaning_and_gets_a_note():
    settings = {"epsilon": "0.1:0.1:0.9", "population": ["20", "50:50:220"]}
    config = Config.read(settings)
    assert (config.epsilon, config.population) == ((0.1,), (20, 50))
    assert list(map(str, range_notes(settings))) == [
        "epsilon: 0.1:0.1:0.9 gives only 0.1, since a range is written first:last:step; "
        "for 0.1 to 0.9 in steps of 0.1, write 0.1:0.9:0.1.",
        "population: 50:50:220 gives only 50, since a range is written first:last:step; "
        "for 50 to 200 in steps of 50, write 50:200:50.",
    ]


@pytest.mark.parametrize(
    "value",
    [
        *("0:0.2:0.05", "0:0.50:0.5", "0.1:0.1:0.1", "0.1:0.1:0.01", "1:0:-0.5"),
        *("0:0.05:0.2", "a:b:c", "1:1:1e99999999999999999999"),  # these are refused
        *("0.1", 0.1, None, [], np.linspace(0, 1, 3), np.float64(1), range(3)),
    ],
)
def test_other_values_get_no_note(value):
    assert list(range_notes({"epsilon": value})) == []


@given(st.integers(0, 6), st.integers(-3, 6).filter(bool), st.integers(0, 20))
def test_matlabs_values_are_given_or_their_range_is_spelled(first, step, limit):
    matlab = [x / 100 for x in range(first, limit + np.sign(step), step)]
    if len(matlab) < 2:
        return
    text = f"{first / 100}:{step / 100}:{limit / 100}"
    try:
        if with_ranges(text) == matlab:
            return
        (message,) = map(str, range_notes({"mu": text}))
    except InputError as error:
        message = str(error)
    assert with_ranges(re.search(r"write (\S+\d)", message)[1]) == matlab


@pytest.mark.parametrize(
    ("text", "ending"),
    [
        ("0:0.05:0.2", "write 0:0.2:0.05"),
        ("0.9:-0.1:0", "write 0.9:0:-0.1"),
        ("2:5", "write 2:5:1"),
        *((text, "first:last:step") for text in ("0:1:0.3", "0:1:0", "0:1:1e-9", "0:2:1", "0:x")),
    ],
)
def test_every_refusal_states_the_order(text, ending):
    with pytest.raises(InputError, match="first:last:step") as refusal:
        Config.read({"epsilon": text})
    assert str(refusal.value).endswith(ending)


@given(st.integers(0, 50), st.integers(1, 20), st.integers(0, 30))
def test_a_range_has_the_numbers_that_one_would_type(first, step, count):
    typed = [float(f"{first + i * step}e-3") for i in range(count + 1)]
    assert with_ranges(f"{typed[0]}:{typed[-1]}:{step / 1000}") == typed
