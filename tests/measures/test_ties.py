"""The rule for ties."""

import math
from itertools import permutations

import pandas as pd

from reciprocity.measures.ties import exceeds, largest, rising_order, tied, within
from reciprocity.storage.tables import denoised


def test_rounding_is_a_tie_and_a_small_difference_is_not():
    assert tied([0.1 + 0.2, 1e6 + 1e-5, math.inf], [0.3, 1e6, math.inf]).all()
    assert not tied([0.3 + 1e-8, math.nan, math.inf], [0.3, math.nan, 1e300]).any()
    values = [0.5 + 1e-15, 0.5 + 1e-8, 0.4, math.nan, math.inf]
    assert exceeds(values, 0.5).tolist() == [False, True, False, False, True]


def test_a_range_holds_its_ends():
    lows, highs = [2 + 1e-15, 1, 2.001, math.nan], [math.inf, 2 - 1e-15, 3, math.nan]
    assert within(2, lows, highs).tolist() == [True, True, False, False]


def test_names_decide_ties_in_any_order():
    value_of = {"d": 0.1, "b": 0.5 + 1e-15, "a": 0.5, "c": 0.5 - 1e-15, "e": math.nan}
    for names in permutations(value_of):
        values = [value_of[name] for name in names]
        assert "".join(names[index] for index in rising_order(values, names)) == "dabce"
        assert names[largest(values, names)] == "a"
    assert rising_order([], []).tolist() == []


def test_a_table_loses_its_noise_but_keeps_its_settings():
    values = [-3e-17, 0.125 + 1e-15, math.inf]
    table = denoised(pd.DataFrame({"r": values, "mu": 1e-12, "theirs": 1e-12}), exact=["theirs"])
    assert table.r.map(str).tolist() == ["0.0", "0.125", "inf"]
    assert {*table.mu, *table.theirs} == {1e-12}
