"""An institution: a board judges everyone by its own norm, and those who adhere follow it.

The model is that of Radzvilavicius, Kessinger and Plotkin (2021).
"""

import numpy as np

from reciprocity import mechanism
from reciprocity.steps import assess, decide, meet, observe


def new_board(world, random, members):
    return {"votes": np.column_stack([world.image[0]] * members)}  # [player, member]


@mechanism(setup=new_board, traits={"adheres": 0})
def institution(world, random, norm="stern-judging", members=2, quorum=1):
    """A player's public reputation is good if at least `quorum` members approve."""
    votes = world.memory.votes
    donor, recipient = meet(world, random)
    publicly_good = votes[recipient].sum() >= quorum
    opinion = publicly_good if world.traits.adheres[donor] else world.image[donor, recipient]
    helped = decide(world, random, donor, recipient, opinion)

    observe(world, random, donor, recipient, helped)
    member = int(random.random() * members)  # so each member judges a separate act
    votes[donor, member] = assess(world, random, norm, votes[donor, member], publicly_good, helped)
    return donor, recipient, helped
