"""The infinite model's single observer against a plain integration, and against a falling ψ."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import reciprocity
from reciprocity.conditions import Condition
from reciprocity.models.infinite.mixes import solve_mixes
from reciprocity.strategies.parsing import parse_strategy

SINGLE = {"psi": "single", "participants_observe": True}


def integrated(strategy, condition, good_at_start):
    """The reputation in the long run, from a sum over all that can happen in a step."""
    assess = np.reshape(strategy.assess, (2, 2, 2))  # donor, recipient, action; good comes first
    seen = assess * (1 - condition.epsilon) + assess[..., ::-1] * condition.epsilon
    good = seen * (1 - condition.mu) + (1 - seen) * condition.mu
    helps = np.reshape(strategy.act, (2, 2))
    acts = np.stack([helps, 1 - helps], axis=-1)

    def change(time, state):
        opinion, self_image = ((share, 1 - share) for share in state)
        by_observer = by_donor = 0
        for own, recipient, action in product(range(2), repeat=3):
            chance = self_image[own] * opinion[recipient] * acts[own, recipient, action]
            by_observer += chance * (opinion @ good[..., action] @ opinion)
            by_donor += chance * good[own, recipient, action]
        return by_observer - state[0], 1e4 * (by_donor - state[1])

    path = solve_ivp(change, (0, 1e5), [good_at_start] * 2, "LSODA", rtol=1e-11, atol=1e-13)
    return path.y[0, -1]


@pytest.mark.parametrize("name", ["L1", "L2", "L3", "L8", "M1", "GBBBGBGB/CDCC"])
def test_each_start_ends_where_an_integration_does(name):
    strategy, condition = parse_strategy(name), Condition(**SINGLE)
    (by_start,) = solve_mixes([[(strategy, 1)]], condition)
    for start, good_at_start in (("good", 1), ("bad", 0)):
        expected = integrated(strategy, condition, good_at_start)
        assert by_start[start].image.item() == pytest.approx(expected, abs=1e-10)
        assert by_start[start].stable


@pytest.mark.parametrize(
    "settings",
    [{}, {"pleasing": 4}, {"empathy": 0.4}, {"recipient_mu": 0.05}, {"execution_error": 0.1}],
    ids=str,
)
def test_it_is_the_limit_of_a_falling_observation_rate(settings):
    """Values are nearly linear in a small ψ, so two rates give the limit far better than one."""
    mix = [(parse_strategy(name), share) for name, share in (("L1", 3), ("ALLD", 1), ("L6", 0))]
    mix[1] = (replace(mix[0][0], act=mix[1][0].act), 1)  # one rule keeps the distributions quick

    def values(psi):
        condition = Condition(psi=psi, participants_observe=True, **settings)
        (by_start,) = solve_mixes([mix], condition, starts=["good"], opinions=True)
        return np.array([by_start["good"].image, by_start["good"].cooperation])

    np.testing.assert_allclose(values("single"), 2 * values(1e-4) - values(2e-4), atol=1e-8)


def test_a_threshold_in_the_thousands_is_found():
    invasion = reciprocity.invade("1,1,1,0/1,0", "ALLC", model="infinite", **SINGLE)
    assert invasion.threshold == pytest.approx(12715.60, abs=0.005)


def test_an_equilibrium_that_is_approached_slowly_has_an_error_that_covers_the_rest():
    """Here a bad donor turns good only by meeting a bad recipient, so dr/dt = (1 − r)²."""
    condition = Condition(epsilon=0, mu=0, psi="single")
    (by_start,) = solve_mixes([[(parse_strategy("GGGGBBGG/CCCC"), 1)]], condition, opinions=True)
    equilibrium = by_start["bad"]
    assert 1 - equilibrium.image.item() == pytest.approx(equilibrium.error, rel=0.5)
    assert equilibrium.error < 1e-6


def test_all_players_have_the_same_reputation():
    prediction = reciprocity.predict("L3", psi="single", model="infinite")
    shares, edges = prediction.distribution(50)
    (filled,) = np.flatnonzero(shares)
    assert shares[filled] == 1
    assert edges[filled] <= prediction[0].r < edges[filled + 1]
