"""Costly punishment: a donor may pay to harm a recipient whom everybody finds bad.

The model is that of Glynatsi, Hilbe and Murase (2025), with one shared opinion of each player.
"""

from reciprocity import mechanism
from reciprocity.steps import assess, decide, meet


def one_opinion(world, random):
    world.image[:] = world.image[0]


@mechanism(setup=one_opinion, traits={"punishes": 0}, tallies=["punishments"])
def punishment(world, random, effort=0.3, fine=0.7, norm="stern-judging"):
    """Punishing costs the donor `effort` and the recipient `fine`."""
    donor, recipient = meet(world, random)
    was_good, recipient_is_good = world.image[donor, donor], world.image[donor, recipient]
    helped = decide(world, random, donor, recipient)
    punished = not helped and not recipient_is_good and world.traits.punishes[donor] == 1
    if punished:
        world.payoff[donor] -= effort
        world.payoff[recipient] -= fine
        world.tally.punishments[donor] += 1

    # To spare a bad recipient is judged as helping them would be.
    was_kind = helped if recipient_is_good else not punished
    world.image[:, donor] = assess(world, random, norm, was_good, recipient_is_good, was_kind)
    return donor, recipient, helped
