"""Three shared reputations, under one of the norms of Murase, Kim and Baek (2022)."""

import numpy as np

from reciprocity import mechanism
from reciprocity.steps import decide, meet

BAD, NEUTRAL, GOOD = 0, 1, 2
SHOULD_HELP = np.array([[1, 0, 1], [1, 0, 0], [0, 0, 1]])  # [donor, recipient]
# [donor, recipient, helped]: the donor's new reputation
VERDICT = np.array([[[0, 1], [2, 0], [0, 2]], [[2, 1], [0, 2], [2, 2]], [[1, 2], [1, 1], [1, 2]]])


def first_reputations(world, random):
    return {"reputation": np.where(world.image[0], GOOD, BAD)}


@mechanism(setup=first_reputations, tallies=["bad", "neutral", "good"])
def three_reputations(world, random):
    reputation = world.memory.reputation
    donor, recipient = meet(world, random)
    own, other = reputation[donor], reputation[recipient]
    helped = decide(world, random, donor, recipient, SHOULD_HELP[own, other] == 1)
    slip = random.integers(1, 3) if random.random() < world.mu else 0  # to either wrong reputation
    reputation[donor] = (VERDICT[own, other, int(helped)] + slip) % 3
    world.image[:, donor] = reputation[donor] == GOOD

    world.tally.bad[donor] += own == BAD
    world.tally.neutral[donor] += own == NEUTRAL
    world.tally.good[donor] += own == GOOD
    return donor, recipient, helped
