"""Empathy: an observer may judge a donor from the donor's point of view.

The source is the code of Radzvilavicius, Kessinger and Plotkin (2021),
github.com/tkessinger/institutions.
"""

from reciprocity import mechanism
from reciprocity.steps import decide, judge, meet, observers


def check_chance(world, random, chance):
    if not 0 <= chance <= 1:
        raise ValueError(f"chance must be from 0 to 1, but is {chance}")


@mechanism(setup=check_chance, traits={"empathy": 1.0})
def empathy(world, random, chance=0.5):
    """An observer takes the donor's point of view with `chance` times their trait `empathy`."""
    donor, recipient = meet(world, random)
    helped = decide(world, random, donor, recipient)

    for observer in observers(world, random, donor, recipient):
        if random.random() < chance * world.traits.empathy[observer]:
            likes_recipient = world.image[donor, recipient]
        else:
            likes_recipient = world.image[observer, recipient]
        verdict = judge(world, random, observer, donor, recipient, helped, likes_recipient)
        world.image[observer, donor] = verdict

    return donor, recipient, helped
