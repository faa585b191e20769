"""The infinite-population model against outside values, symmetries and large simulations."""

import json
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import reciprocity
from projects import reciprocity as command
from reciprocity import InputError, ModelError
from reciprocity.conditions import Condition
from reciprocity.models.infinite.mixes import rests_of
from reciprocity.strategies.named import BY_NAME
from reciprocity.strategies.parsing import parse_strategy
from support import assert_within, outside_values, tables

MODEL = {"model": "infinite"}
conditions = st.builds(
    Condition,
    st.floats(0.05, 0.4),
    st.floats(0.05, 0.2),
    st.floats(0.05, 1),
    participants_observe=st.just(True),
)


def rows(name):
    return pytest.mark.parametrize(
        "row", list(outside_values(name).itertuples()), ids=lambda row: str(row[0])
    )


@rows("infinite")
def test_an_independent_solution(row):
    groups = dict(group.split(":") for group in row.mix.split())
    settings = {
        "epsilon": row.epsilon,
        "mu": row.mu,
        "psi": row.psi,
        "participants_observe": row.self_images,
    }
    result = reciprocity.compete(groups, **settings, **MODEL)
    entry = list(groups).index(row.row), list(groups).index(row.column)
    found = result.image[entry], result.cooperation[entry]
    assert found == pytest.approx((row.image, row.cooperation), abs=1e-6)
    if not math.isnan(row.a):
        (state,) = reciprocity.predict(row.row, **settings, **MODEL)
        assert (state.r, state.a, state.error) == pytest.approx((row.image, row.a, 0), abs=1e-6)


@rows("public")
def test_public_assessment(row):
    settings = {
        "public": True,
        "epsilon": 0,
        "mu": row.assessment_error,
        "execution_error": row.execution_error,
    }
    (state,) = reciprocity.predict(row.norm, **settings)
    assert (state.r, state.cooperation, state.a) == pytest.approx(
        (row.good, row.cooperation, 1), abs=6e-9
    )
    rare = reciprocity.compete({row.norm: 1, "ALLC": 0, "ALLD": 0}, **settings, **MODEL)
    np.testing.assert_allclose(
        rare.image, [[row.good, row.good_allc, row.good_alld]] * 3, atol=6e-9
    )
    invasion = reciprocity.invade(row.norm, "ALLD", **settings, **MODEL)
    assert invasion.threshold == pytest.approx(row.bc_min_alld, abs=6e-7)
    assert [stretch.verdict for stretch in invasion.stretches] == ["is invaded", "resists"]


def test_public_simulations_keep_the_reputation_as_self_image():
    settings = {"epsilon": 0, "mu": 0.02, "execution_error": 0.02, "population": 200}
    result = reciprocity.simulate(
        "L1", public=True, protocol="converged", standard_error=1e-4, **settings
    )
    assert_within(result.r, 0.96151055, result.r_se)
    assert (result.a, result.notes) == (1, [])
    few = {"public": True, "population": 20}
    simulated, solved = (
        reciprocity.evolve(["L6", "ALLC", "ALLD"], selection=0.1, **few, **x) for x in ({}, MODEL)
    )
    assert_within(simulated.abundance, solved.abundance, simulated.abundance_se, 1 / 20 / 4)


@rows("fujimoto_ohtsuki")
def test_an_analytic_model_at_full_observation(row):
    errors = {
        "epsilon": 0,
        "mu": row.e2,
        "execution_error": row.e1,
        "action_generosity": row.e1 / (1 - row.e1),
    }
    mix = [(parse_strategy(row.norm), 1), (BY_NAME["ALLC"], 0), (BY_NAME["ALLD"], 0)]
    rest = rests_of([mix], Condition(**errors, participants_observe=True))[0]["good"]
    expected = [row.r, row.r_ALLC_mutant, row.r_ALLD_mutant, row.agreement]
    assert [*rest.image[0], rest.a] == pytest.approx(expected, abs=1 / row.N)


@rows("replicator_field")
def test_a_single_observer(row):
    groups = {row.norm: row.x_disc, "ALLC": row.x_allc, "ALLD": row.x_alld}
    result = reciprocity.compete(
        groups, psi="single", epsilon=0, mu=0.02, execution_error=0.02, benefit=1, cost=0.2, **MODEL
    )
    assert result.image[0] == pytest.approx([row.good_disc, row.good_allc, row.good_alld], abs=2e-6)
    assert result.payoffs == pytest.approx(
        [row.payoff_disc, row.payoff_allc, row.payoff_alld], abs=2e-6
    )


@given(tables, tables, conditions)
def test_a_mirror_image_reverses_its_own_opinions_and_nothing_else(one, other, condition):
    mixes = [[(one, 2), (other, 1)], [(one.mirror(), 2), (other, 1)]]
    plain, mirrored = (found["random"] for found in rests_of(mixes, condition, ["random"], True))
    np.testing.assert_allclose(mirrored.image, [1 - plain.image[0], plain.image[1]], atol=1e-5)
    np.testing.assert_allclose(mirrored.cooperation, plain.cooperation, atol=1e-5)


@given(tables, conditions, st.floats(0, 1))
def test_a_strategy_split_in_two_or_beside_its_mirror_image_is_itself(strategy, condition, share):
    mixes = [
        [(strategy, 1)],
        *([(strategy, 1 - share), (s, share)] for s in (strategy, strategy.mirror())),
    ]
    whole, *parts = (found["random"] for found in rests_of(mixes, condition, ["random"]))
    for split in parts:
        np.testing.assert_allclose(split.cooperation, whole.cooperation.item(), atol=1e-5)


@pytest.mark.parametrize(
    ("groups", "settings"),
    [
        ({"L3": 400, "L6": 300, "L7": 300}, {"psi": 0.6}),
        (
            {"L1": 600, "0.9,-0.8,0,0.3/0.1,0.9": 200, "0,-1,1,0/1,1": 200},
            {"participants_observe": True},
        ),
        ({"L2": 700, "ALLD": 300}, {"pleasing": 4, "participants_observe": True}),
        ({"L7": 700, "ALLC": 300}, {"pleasing": 3}),
        ({"L6": 700, "ALLD": 300}, {"gossip": 0.4, "reach": 0.7, "psi": 0.5}),
        ({"L3": 700, "L8": 300}, {"witnesses": 3, "reach": 0.6}),
        ({"L2": 700, "ALLD": 300}, {"public": True}),
    ],
    ids=str,
)
def test_a_thousand_simulated_players(groups, settings):
    simulated = reciprocity.compete(groups, mu=0.05, sweeps=100, burn_in=60, **settings)
    solved = reciprocity.compete(groups, mu=0.05, **settings, **MODEL)
    assert solved.settled
    assert_within(solved.image, simulated.image, simulated.image_se, 1e-3)
    assert_within(solved.cooperation, simulated.cooperation, simulated.cooperation_se, 1e-3)


def test_thresholds_are_sharp_and_ties_are_ties():
    for psi in (1, 0.5, 0.25):
        resists, invaded = reciprocity.invade("1,0,1,-1/1,0", "ALLC", psi=psi, **MODEL).stretches
        assert (resists.verdict, resists.high) == ("resists", invaded.low)
        assert 40 < resists.high < 50
    for pair, psi in (
        (("L7", "0,0,-1,1/0,1"), 0.5),
        (("ALLC", "GBKK/CC"), 1),
        (("SJ", "KKKK"), "single"),
    ):
        result = reciprocity.invade(*pair, psi=psi, **MODEL)
        assert result.stretches == (reciprocity.Stretch(1, math.inf, "cannot be told apart"),)
        assert (result.threshold, "neutral" in result.notes[-1]) == (None, True)


def test_evolution_has_its_closed_form_and_is_near_a_simulation():
    result = reciprocity.evolve(["ALLC", "ALLD"], population=20, selection=0.1, **MODEL)
    lead = 0.1 * (1 + 5 / 19)
    assert result.fixation[1, 0] == pytest.approx(math.expm1(-lead) / math.expm1(-20 * lead))
    settings = {"population": 100, "selection": 0.1, "participants_observe": True}
    simulated, solved = (
        reciprocity.evolve(["L2", "L7", "ALLD"], **settings, **x) for x in ({}, MODEL)
    )
    assert_within(solved.abundance, simulated.abundance, simulated.abundance_se, 0.01)


def test_several_states_and_degrees_that_never_agree_are_noted():
    low, high = reciprocity.predict("M1", **MODEL)
    assert (low.r, low.stable, "several states" in low.notes[0]) == (
        pytest.approx(1 - high.r),
        True,
        True,
    )
    mix = reciprocity.compete({"M1": 1}, start="bad", **MODEL)
    assert (mix.image.item(), mix.settled) == (pytest.approx(low.r), False)
    states = reciprocity.predict("judging", epsilon=0, mu=0.001, **MODEL)
    assert ("never agree" in " ".join(states.notes), states[0].error > 0.01) == (True, True)


def test_the_distribution_has_the_models_moments():
    prediction = reciprocity.predict("L3", **MODEL)
    shares, edges = prediction.distribution(200)
    r = (edges[1:] + edges[:-1]) / 2
    moments = [shares.sum(), shares @ r, shares @ (r**2 + (1 - r) ** 2)]
    assert moments == pytest.approx([1, prediction[0].r, prediction[0].a], abs=1e-3)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (
            lambda: reciprocity.compete(dict.fromkeys(["L3", "L4", "L5", "L6"], 1), **MODEL),
            ModelError,
            "up to 3 assessment rules",
        ),
        (
            lambda: reciprocity.predict("L7", gossip=0.1, psi="single", **MODEL),
            ModelError,
            "gossip",
        ),
        (lambda: reciprocity.predict("L7", witnesses=2, reach=0, **MODEL), ModelError, "witnesses"),
        (lambda: reciprocity.predict("L7").plot(), ModelError, "only --model infinite"),
        (lambda: reciprocity.compete({"L7": 0}, **MODEL), InputError, "share 0"),
        (lambda: reciprocity.invade("L7", "L3", model="ar"), InputError, "not one of infinite"),
        (lambda: reciprocity.simulate("L7", public=True, psi=0.5), InputError, "set psi to 1"),
    ],
)
def test_refusals(call, error, message):
    with pytest.raises(error, match=message):
        call()


@pytest.mark.parametrize(
    "words", ["compete L7:9 ALLD:1", "invade L7 ALLD", "evolve L7 ALLD --population 10"]
)
def test_the_json_has_the_keys_of_a_simulation(words):
    simulated, solved = (
        json.loads(command(*words.split(), "--json", *more).stdout)
        for more in ([], ["--model", "infinite"])
    )
    assert simulated.keys() == solved.keys()
