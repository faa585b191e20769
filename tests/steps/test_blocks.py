"""Each building block, run as ordinary Python, against its exact probabilities."""

from collections import Counter
from itertools import permutations, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import chisquare

from exact import chance_good
from own_steps import forgetting
from reciprocity.mechanisms.definition import MechanismCondition
from reciprocity.simulation.user_step.population import first_world
from reciprocity.steps import decide, judge, meet, observe, observers
from reciprocity.strategies.table import Strategy

DRAWS = 4000
CHANCES = Strategy(assess=(0.9, 0.1, 0.8, 0.3, 0.6, 0.0, 1.0, 0.45), act=(0.95, 0.2, 0.7, 0.0))
ALWAYS_BAD = Strategy(assess=(0.0,) * 8, act=(0.0,) * 4)


def new_world(*lineup, start="good", **settings):
    population = sum(size for _, size in lineup)
    condition = MechanismCondition(
        mechanism=forgetting, parameters=(), population=population, **settings
    )
    random = np.random.default_rng(1)
    return first_world(lineup, condition, start, random), random, condition


def assert_frequency(draw, chance):
    share = np.mean([draw() for _ in range(DRAWS)])
    assert abs(share - chance) <= 4 * np.sqrt(chance * (1 - chance) / DRAWS)


def test_every_ordered_pair_meets_equally_often():
    world, random, _ = new_world((CHANCES, 4))
    pairs = Counter(meet(world, random) for _ in range(DRAWS))
    assert set(pairs) == set(permutations(range(4), 2))
    assert chisquare(list(pairs.values())).pvalue > 0.001


@pytest.mark.parametrize(("likes_self", "likes_recipient"), list(product((True, False), repeat=2)))
def test_a_donor_follows_their_own_groups_action_rule(likes_self, likes_recipient):
    errors = {"action_generosity": 0.2, "execution_error": 0.1}
    world, random, _ = new_world((ALWAYS_BAD, 2), (CHANCES, 2), **errors)
    world.image[3, 3], world.image[3, 0] = likes_self, likes_recipient
    by_the_rule = CHANCES.helps(likes_self, likes_recipient)
    chance = (by_the_rule + 0.2 * (1 - by_the_rule)) * 0.9
    assert_frequency(lambda: decide(world, random, 3, 0), chance)
    world.image[3, 0] = not likes_recipient
    assert_frequency(lambda: decide(world, random, 3, 0, likes_recipient), chance)


@pytest.mark.parametrize("situation", list(product((True, False), repeat=3)))
def test_a_verdict_has_both_errors(situation):
    likes_donor, likes_recipient, helped = situation
    world, random, condition = new_world(
        (ALWAYS_BAD, 2), (CHANCES, 1), epsilon=0.2, mu=0.1, assessment_generosity=0.15
    )
    world.image[2, 0], world.image[2, 1] = likes_donor, likes_recipient
    before = world.image.copy()
    chance = chance_good(CHANCES.under(condition), *situation, condition)
    assert_frequency(lambda: judge(world, random, 2, 0, 1, helped), chance)
    assert (world.image == before).all()
    world.image[2, 1] = not likes_recipient
    assert_frequency(lambda: judge(world, random, 2, 0, 1, helped, likes_recipient), chance)


@pytest.mark.parametrize(("psi", "chance"), [(1.0, 1), (0.3, 0.3), ("single", 1 / 4)])
def test_each_bystander_observes_at_the_rate(psi, chance):
    world, random, _ = new_world((CHANCES, 6), psi=psi)
    assert world.psi == chance
    for bystander in (0, 5):
        assert_frequency(lambda who=bystander: who in observers(world, random, 4, 1), chance)


@given(st.integers(3, 9), st.sampled_from([1.0, 0.5, "single"]), st.booleans())
def test_only_observers_change_and_only_their_opinion_of_the_donor(population, psi, participants):
    world, random, _ = new_world(
        (ALWAYS_BAD, population), mu=0, psi=psi, participants_observe=participants
    )
    donor, recipient = meet(world, random)
    observe(world, random, donor, recipient, True)
    changed, subjects = np.nonzero(~world.image)
    assert set(subjects) <= {donor}
    assert (donor in changed) == (recipient in changed) == participants
    bystanders = len(changed) - 2 * participants
    assert bystanders == {1.0: population - 2, "single": 1}.get(psi, bystanders)
