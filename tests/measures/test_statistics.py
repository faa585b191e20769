"""The statistics, on numbers small enough to work out on paper."""

import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy import stats

from reciprocity.analysis.summary import summarise
from reciprocity.evolution.invasion import invasion_of
from reciprocity.measures.agreement import distance, distinct_agreement, excess
from reciprocity.measures.sampling import (
    interval,
    jackknife,
    mean_and_error,
    runs_disagree,
)

samples = arrays(
    float, st.tuples(st.integers(2, 9), st.just(3)), elements=st.floats(0, 1, width=16)
)


@pytest.mark.slow
@given(samples)
def test_each_standard_error_is_scipys(runs):
    expected = [runs.mean(axis=0), stats.sem(runs)]
    np.testing.assert_allclose(mean_and_error(runs), expected, atol=1e-12)
    # The jackknife is exact for a linear statistic.
    np.testing.assert_allclose(
        jackknife(lambda x, y: 3 * x - 2 * y, runs, runs), expected, atol=1e-12
    )
    table = pd.DataFrame(runs, columns=["r", "a", "cooperation"]).assign(
        case=0, steps=5, capped=False
    )
    (row,) = summarise(table, ["case"]).itertuples()
    found = [[row.r, row.a, row.cooperation], [row.r_se, row.a_se, row.cooperation_se]]
    np.testing.assert_allclose(found, expected, atol=1e-12)
    assert (row.r_min, row.r_max) == (runs[:, 0].min(), runs[:, 0].max())
    assert (row.runs, row.steps, row.states) == (len(runs), 5 * len(runs), 1)


def test_the_interval_is_students():
    assert interval(0.5, 0.1, 5) == pytest.approx(stats.t.interval(0.95, 4, 0.5, 0.1))


def test_agreement_by_counting_pairs():
    """Three of four like a player: 6 of 12 ordered pairs agree, and 10 of 16 with repeats."""
    assert distinct_agreement(10 / 16, population=5) == pytest.approx(6 / 12)
    assert excess(0.75, 10 / 16) == 0
    assert excess(0.5, 0.8) == pytest.approx(0.3)


def test_a_state_that_either_side_lacks_counts():
    one, two = [(0, 0)], [(0, 0), (3, 4)]
    assert (distance(one, two), distance(two, one), distance(two, two)) == (5, 5, 0)
    assert distance(one, []) == distance([], one) == math.inf


def test_runs_disagree_only_beyond_the_range():
    assert (runs_disagree(0.1, 0.1), runs_disagree(0.11, 0.1)) == (False, True)


def test_the_ends_of_an_unclear_stretch_are_where_a_t_test_has_p_of_5_percent():
    given = np.array([0.20, 0.26, 0.23, 0.17, 0.22])
    received = given / 3 + [0.01, -0.004, 0.002, 0, -0.01]
    unclear = invasion_of(received, given).stretches[1]
    for ratio in (unclear.low, unclear.high):
        assert stats.ttest_1samp(ratio * received - given, 0).pvalue == pytest.approx(0.05)
