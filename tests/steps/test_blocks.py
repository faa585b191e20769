"""Each building block, run as ordinary Python, against its exact probabilities."""

from collections import Counter
from itertools import permutations, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import binom, chisquare

from exact import chance_good
from own_steps import forgetting, saved_step, short_trace
from reciprocity.mechanisms.definition import MechanismCondition
from reciprocity.simulation.user_step.world import first_setting
from reciprocity.steps import DIE_SIDES, decide, die, judge, meet, observe, observers
from reciprocity.strategies.table import Strategy
from support import assert_within

DRAWS = 4000
CHANCES = Strategy(assess=(0.9, 0.1, 0.8, 0.3, 0.6, 0.0, 1.0, 0.45), act=(0.95, 0.2, 0.7, 0.0))
ALWAYS_BAD = Strategy(assess=(0.0,) * 8, act=(0.0,) * 4)


def new_world(*lineup, start="good", **settings):
    population = sum(size for _, size in lineup)
    condition = MechanismCondition(
        mechanism=forgetting, parameters=(), population=population, **settings
    )
    random = np.random.default_rng(1)
    return first_setting(lineup, condition, start, random).world, random, condition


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


@pytest.mark.parametrize("helped", [True, False])
def test_observe_has_the_chances_of_judge_for_each_observer(helped):
    """Each of four observers is in another situation."""
    settings = {"epsilon": 0.2, "mu": 0.1, "psi": 0.7, "assessment_generosity": 0.15}
    world, random, condition = new_world((ALWAYS_BAD, 2), (CHANCES, 4), **settings)
    situations = list(product((True, False), repeat=2))
    verdicts = []
    for _ in range(DRAWS):
        world.image[2:, :2] = situations
        observe(world, random, 0, 1, helped)
        verdicts.append(world.image[2:, 0].copy())
    if_seen = [chance_good(CHANCES.under(condition), *s, helped, condition) for s in situations]
    chances = 0.7 * np.array(if_seen) + 0.3 * np.array([1, 1, 0, 0])
    assert_within(np.mean(verdicts, axis=0), chances, np.sqrt(chances * (1 - chances) / DRAWS))


@pytest.mark.parametrize("distance", [1, 2, 7, 64])
def test_the_dice_of_two_observers_are_even_and_independent(distance):
    keys = np.random.default_rng(1).integers(0, 2**32, 200_000)
    first, second = (16 * die(keys + shift) // DIE_SIDES for shift in (0, distance))
    assert chisquare(np.bincount(16 * first + second, minlength=256)).pvalue > 0.001


def test_the_number_of_rare_events_in_a_meeting_is_binomial():
    keys = np.random.default_rng(1).integers(0, 2**32, (50_000, 1))
    counts = (die(keys + np.arange(100)) < 0.01 * DIE_SIDES).sum(axis=1).clip(max=5)
    chances = np.append(binom.pmf(range(5), 100, 0.01), binom.sf(4, 100, 0.01))
    assert chisquare(np.bincount(counts), len(counts) * chances).pvalue > 0.001


@pytest.mark.slow
@pytest.mark.parametrize(
    "body",
    ["world.image.ravel()[:] = True", "world.image.reshape(-1)[:] = True", "clear(world.image)"],
)
def test_a_step_may_rely_on_the_images_rows_lying_side_by_side(body, tmp_path):
    top = "@numba.njit('void(b1[:, ::1])')\ndef clear(image):\n    image[:] = True"
    step = saved_step(body, top, name=tmp_path / "mine.py", observes=False)
    course = short_trace(step, epsilon=0, mu=0)
    assert course.r.iloc[-1] == 1
    assert "signature" not in course.notes[0]
