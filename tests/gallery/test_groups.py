"""The gallery's groups with one view each, against exact values."""

import runpy
from itertools import product
from types import SimpleNamespace

import numpy as np
import pytest

import reciprocity
from projects import ROOT

pytestmark = pytest.mark.slow

FILE = ROOT / "docs/gallery/groups.py"
STANDARD_ERRORS = 4
EPSILON, MU = 0.1, 0.01
# Under stern judging, a verdict is wrong if exactly one of the two errors occurs.
WRONG_VERDICT = EPSILON * (1 - MU) + (1 - EPSILON) * MU

# Whether a norm approves of an action. Under both norms a donor helps exactly those it likes.
APPROVES = {
    "stern-judging": lambda helped, likes_recipient: helped == likes_recipient,
    "simple-standing": lambda helped, likes_recipient: helped or not likes_recipient,
}


def compete(groups, **settings):
    defaults = {"epsilon": EPSILON, "mu": MU, "runs": 16, "sweeps": 1500}
    return reciprocity.compete(groups, mechanism=FILE, threads=1, **defaults | settings)


def assert_opinions_and_help_are(expected, result):
    """Donors help those whom they like, so one matrix gives both the opinions and the help."""
    assert (abs(result.image - expected) <= STANDARD_ERRORS * result.image_se).all()
    assert (abs(result.cooperation - expected) <= STANDARD_ERRORS * result.cooperation_se).all()
    assert result.image_se.max() < 0.005, "a noisier answer could fit other values"


def chance_of_verdicts(verdicts, norms, helped, views_of_recipient):
    """The chance that the groups reach these verdicts. Each group errs independently."""
    chance = 1.0
    for verdict, norm, likes_recipient in zip(verdicts, norms, views_of_recipient, strict=True):
        if_seen_rightly = APPROVES[norm](helped, likes_recipient)
        if_misperceived = APPROVES[norm](not helped, likes_recipient)
        by_the_norm = (1 - EPSILON) * if_seen_rightly + EPSILON * if_misperceived
        good = (1 - MU) * by_the_norm + MU * (1 - by_the_norm)
        chance *= good if verdict else 1 - good
    return chance


def exact_image(groups):
    """[judging group, judged group]: the share of good opinions, if every group sees every step.

    A player's state is the player's group, together with each group's opinion of the player. The
    donor's new state depends on the recipient's state alone. So the long-run chances of the states
    are the stationary distribution of a small Markov chain, at any population size.
    """
    norms, sizes = zip(*groups, strict=True)
    count = len(groups)
    all_views = list(product([True, False], repeat=count))
    states = list(product(range(count), all_views))

    moves = np.zeros((len(states), len(states)))  # [donor's new state, recipient's state]
    for row, (donor_group, verdicts) in enumerate(states):
        for column, (recipient_group, views) in enumerate(states):
            partners = sizes[recipient_group] - (recipient_group == donor_group)
            chance_to_meet = partners / (sum(sizes) - 1)
            helped = views[donor_group]
            moves[row, column] = chance_to_meet * chance_of_verdicts(verdicts, norms, helped, views)

    at_first = np.full(len(states), 1 / len(all_views))  # the chances add up to 1 in each group
    in_the_long_run = np.linalg.matrix_power(moves, 1000) @ at_first
    return (in_the_long_run.reshape(count, len(all_views)) @ np.array(all_views)).T


@pytest.mark.parametrize(("sizes", "psi"), [((10, 10), 1), ((4, 6, 10), 0.3)])
def test_stern_judging_likes_its_own_group_and_half_of_the_others(sizes, psi):
    result = compete([("stern-judging", size) for size in sizes], psi=psi)
    is_own_group = np.eye(len(sizes), dtype=bool)
    assert_opinions_and_help_are(np.where(is_own_group, 1 - WRONG_VERDICT, 1 / 2), result)


@pytest.mark.parametrize(
    "groups",
    [
        [("simple-standing", 10), ("simple-standing", 10)],
        [("stern-judging", 15), ("simple-standing", 5)],
    ],
    ids=["one norm", "two norms"],
)
def test_other_mixes_give_the_values_of_the_markov_chain(groups):
    assert_opinions_and_help_are(exact_image(groups), compete(groups))


def image_after_the_setup(image, group_of_player):
    world = SimpleNamespace(image=image, strategy=np.array(group_of_player))
    runpy.run_path(str(FILE))["agree_at_the_start"](world, random=None)
    return world.image


def test_each_group_starts_with_one_view_of_its_own():
    opinions = np.random.default_rng(1).random((20, 20)) < 0.5
    image = image_after_the_setup(opinions, [0] * 8 + [1] * 12)
    assert (image[:8] == image[0]).all()
    assert (image[8:] == image[8]).all()
    assert (image[0] != image[8]).any()


def test_good_self_images_do_not_spread_at_a_bad_start():
    assert not image_after_the_setup(np.eye(6, dtype=bool), [0, 0, 0, 1, 1, 1]).any()
