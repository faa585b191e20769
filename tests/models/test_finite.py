from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import reciprocity
from exact import unconditional_reputation
from reciprocity.conditions import Condition
from reciprocity.models.ar.equations import StrategyTables
from reciprocity.models.ar.equilibria import ar_equilibria
from reciprocity.models.finite.equations import finite_equilibria
from reciprocity.models.finite.matrix import triad_kinship
from reciprocity.strategies.parsing import parse_strategies
from reciprocity.strategies.table import Strategy
from support import assert_within, chances


@pytest.mark.slow
@given(
    st.tuples(*[chances] * 8),
    st.sampled_from([(0, 0), (1, 1)]),
    st.builds(
        Condition,
        chances,
        st.floats(0.001, 0.5),
        st.sampled_from([1, 0.3, "single"]),
        st.integers(3, 150),
    ),
    st.booleans(),
)
def test_allc_and_alld_are_exact(assess, beta, condition, skewed):
    strategy = Strategy.from_table(assess, beta)
    ((state,),) = finite_equilibria([strategy], condition, skewed)
    assert state.r == pytest.approx(unconditional_reputation(strategy, condition), abs=1e-8)


@pytest.mark.slow
@pytest.mark.parametrize(("epsilon", "mu"), [(0.1, 0.01), (0.01, 0.003)])
@pytest.mark.long
def test_it_tends_to_the_a_r_model(epsilon, mu):
    cocos = parse_strategies(["cocos"])
    limit = ar_equilibria(cocos, Condition(epsilon, mu))
    gaps = [
        [np.hypot(f[0].r - a[0].r, f[0].a - a[0].a) for f, a in zip(found, limit, strict=True)]
        for found in (
            finite_equilibria(cocos, Condition(epsilon, mu, 1, n)) for n in (1000, 10_000)
        )
    ]
    assert np.all(gaps[1] <= np.divide(gaps[0], 5) + 1e-8)


def test_mirror_images():
    cocos, condition = parse_strategies(["cocos"]), Condition(0.05, 0.02, 0.6, 50)
    images = finite_equilibria([strategy.mirror() for strategy in cocos], condition)
    for states, mirrored in zip(finite_equilibria(cocos, condition), images, strict=True):
        expected = [(1 - state.r, state.a) for state in mirrored[::-1]]
        np.testing.assert_allclose([(state.r, state.a) for state in states], expected, atol=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "model", "settings"),
    [
        ("1,0,-1,1/1,0", "finite", {"psi": 0.5}),  # rows drift
        ("0,0,0,1/1,0", "finite", {"epsilon": 0, "mu": 0.001}),  # triads
        ("staying", "finite", {"epsilon": 0, "psi": "single", "population": 60}),  # kind donors
        ("simple-standing", "finite-skewed", {"epsilon": 0.05}),  # more than two reputations
    ],
)
def test_each_correction_removes_most_of_the_a_r_models_error(name, model, settings):
    simulated = reciprocity.simulate(name, protocol="converged", **settings)
    errors = [
        np.hypot(state.r - simulated.r, state.a - simulated.a_distinct)
        for (state,) in (reciprocity.predict(name, model=m, **settings) for m in (model, "ar"))
    ]
    assert errors[0] < errors[1] / 2


def test_image_scorings_agreement_counts_the_recipient_who_does_not_observe():
    simulated = reciprocity.simulate(
        "image-scoring", protocol="converged", population=40, epsilon=0.3
    )
    (state,) = reciprocity.predict("image-scoring", model="finite", population=40, epsilon=0.3)
    assert_within(state.a, simulated.a_distinct, simulated.a_se, 1 / 40**2)


def test_an_absorbing_state_is_where_a_finite_population_ends():
    states = reciprocity.predict("staying", model="finite", mu=0)
    assert [(state.kind, state.r) for state in states] == [("absorbing", 0)]


@pytest.mark.slow
@pytest.mark.long
def test_the_term_for_kind_donors_has_the_right_size():
    """Here it moves r by 0.1, so that half or twice the term would miss by 0.04 or more."""
    settings = {"epsilon": 0, "psi": "single", "population": 60}
    simulated = reciprocity.simulate("staying", protocol="converged", **settings)
    (state,) = reciprocity.predict("staying", model="finite", **settings)
    assert_within(state.r, simulated.r, simulated.r_se, 1 / 60 / 8)


@pytest.mark.parametrize(
    ("name", "reward", "turnover"), [("L6", 2, 1), ("L7", 1, 0.3), ("scoring", 0, 1)]
)
def test_the_term_for_triads_without_errors(name, reward, turnover):
    """At r = 0.3. Stern judging rewards both agreements; staying judges only good recipients."""
    condition = Condition(0, 0, population=11)
    tables = StrategyTables.of(parse_strategies([name]), condition)
    found = triad_kinship(np.array([0.3]), np.array([0.2]), tables, condition)
    assert found.item() == pytest.approx(reward * 0.8**2 / (3 * 10 * turnover))


@pytest.mark.parametrize(
    ("code", "settings"),
    [
        ("0,1,0,0/1,0", {"population": 14, "psi": 0.75, "epsilon": 0.0024, "mu": 0.00012}),
        ("1,-1,1,0/1,0", {"population": 5, "psi": 0.5, "epsilon": 0.0021, "mu": 0.00039}),
    ],
)
def test_rounding_does_not_decide_whether_a_skew_at_its_limit_is_solved(code, settings):
    strategies, condition = parse_strategies([code]), Condition(**settings)
    nudged = [replace(condition, epsilon=condition.epsilon + k * 1e-13) for k in range(4)]
    solutions = [finite_equilibria(strategies, each, skewed=True)[0] for each in nudged]
    assert [len(points) for points in solutions] == [1] * 4
    assert np.ptp([(point.r, point.a) for (point,) in solutions], axis=0).max() < 1e-9
    ((unskewed,),) = finite_equilibria(strategies, condition)
    assert solutions[0][0].r == pytest.approx(unskewed.r, abs=0.005)
