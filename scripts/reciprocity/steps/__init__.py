"""The building blocks of the paper's time step, from which you can write a mechanism of your own.

Each takes the two first arguments of the step: `world`, which is the population, and `random`,
which is the run's NumPy generator. Players are numbered from 0. See `reciprocity.mechanism`.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from reciprocity.measures.sampling import Floats

__all__ = ["decide", "judge", "meet", "observe", "observers"]

# The index of "good" in the tables of a World, and likewise of "helped".
YES = 0
NO = 1


class World(NamedTuple):
    """The first argument of a step. It is a tuple, so only the arrays' entries can change."""

    step: int  # the number of steps that this run has played so far
    image: NDArray[np.bool_]  # [observer, subject]: whether the opinion is good
    population: int
    epsilon: float
    mu: float
    psi: float
    strategy: NDArray[np.int64]  # [player]: the place of its strategy in the user's list, from 0
    memory: Any  # a named tuple of the arrays that the mechanism's setup returned

    # The remaining fields are for the building blocks in `reciprocity.steps`.
    single_observer: bool
    participants_observe: bool
    chance_to_approve: Floats  # [strategy, donor is good, recipient is good, saw help], YES first
    chance_to_help: Floats  # [strategy, self-image is good, recipient is good], YES first


# A block draws equally many random numbers whatever the opinions are. Runs from different starts
# then live through the same events, which lets the checks compare them without much noise.


def meet(world: World, random: Generator) -> tuple[int, int]:
    """Draw two different players at random.

    Parameters
    ----------
    world, random
        The first two arguments of the step.

    Returns
    -------
    donor, recipient : int
        Every ordered pair of players is equally likely.
    """
    donor = _whole_number_below(world.population, random)
    places_further = 1 + _whole_number_below(world.population - 1, random)
    recipient = (donor + places_further) % world.population
    return donor, recipient


def decide(
    world: World,
    random: Generator,
    donor: int,
    recipient: int,
    likes_recipient: bool | None = None,
) -> bool:
    """Let the donor's action rule decide whether to help.

    The settings `action_generosity` and `execution_error` act here.

    Parameters
    ----------
    world, random
        The first two arguments of the step.
    donor, recipient : int
        The two players who meet.
    likes_recipient : bool, optional
        An opinion of the recipient on which the donor acts, in place of the donor's own.

    Returns
    -------
    bool
        Whether the donor helps.
    """
    opinion = world.image[donor, recipient] if likes_recipient is None else likes_recipient
    self_image = world.image[donor, donor]
    chance = world.chance_to_help[world.strategy[donor], _index(self_image), _index(opinion)]
    return bool(random.random() < chance)


def observers(world: World, random: Generator, donor: int, recipient: int) -> NDArray[np.int64]:
    """Draw the players who observe a meeting.

    The settings `psi` and `participants_observe` act here.

    Parameters
    ----------
    world, random
        The first two arguments of the step.
    donor, recipient : int
        The two players who meet. They are among the observers only with `participants_observe`.

    Returns
    -------
    numpy.ndarray of int
        The observers.
    """
    players = np.empty(world.population + 2, np.int64)  # more room than can be needed
    count = 0
    if world.single_observer:
        players[0] = _bystander(world, random, donor, recipient)
        count = 1
    else:
        for player in range(world.population):
            is_bystander = player != donor and player != recipient
            if is_bystander and (world.psi == 1 or random.random() < world.psi):
                players[count] = player
                count += 1
    if world.participants_observe:
        players[count] = donor
        players[count + 1] = recipient
        count += 2
    return players[:count]


def judge(
    world: World,
    random: Generator,
    observer: int,
    donor: int,
    recipient: int,
    helped: bool,
    likes_recipient: bool | None = None,
) -> bool:
    """Find one observer's verdict on the donor, without changing any opinion.

    The observer perceives the action, judges it by their assessment rule, and may then err. The
    settings `epsilon`, `assessment_generosity` and `mu` act here.

    Parameters
    ----------
    world, random
        The first two arguments of the step.
    observer : int
        The player who judges.
    donor, recipient : int
        The two players who met.
    helped : bool
        Whether the donor really helped.
    likes_recipient : bool, optional
        An opinion of the recipient by which the observer judges, in place of the observer's own.

    Returns
    -------
    bool
        Whether the observer now finds the donor good. Where the rule keeps the old opinion, this
        is that opinion, unless the error `mu` flips it.
    """
    likes_donor = world.image[observer, donor]
    opinion = world.image[observer, recipient] if likes_recipient is None else likes_recipient
    rule = world.chance_to_approve[world.strategy[observer], _index(likes_donor), _index(opinion)]
    # Both errors go into one chance, so that a verdict takes only one random number.
    if_seen_rightly, if_misperceived = rule[_index(helped)], rule[_index(not helped)]
    by_the_rule = (1 - world.epsilon) * if_seen_rightly + world.epsilon * if_misperceived
    after_flip = (1 - world.mu) * by_the_rule + world.mu * (1 - by_the_rule)
    return bool(random.random() < after_flip)


def observe(world: World, random: Generator, donor: int, recipient: int, helped: bool) -> None:
    """Let each observer of a meeting judge the donor, and store the verdicts in `world.image`.

    This is `judge` for each of the `observers`, so the settings of both act here.

    Parameters
    ----------
    world, random
        The first two arguments of the step.
    donor, recipient : int
        The two players who met.
    helped : bool
        Whether the donor really helped.
    """
    for observer in observers(world, random, donor, recipient):
        world.image[observer, donor] = judge(world, random, observer, donor, recipient, helped)


def _bystander(world: World, random: Generator, donor: int, recipient: int) -> int:
    """A random player who is neither the donor nor the recipient."""
    while True:
        player = _whole_number_below(world.population, random)
        if player != donor and player != recipient:
            return player


def _whole_number_below(bound: int, random: Generator) -> int:
    """Like `random.integers(0, bound)`, which takes numba much longer to compile and to run."""
    return int(random.random() * bound)


def _index(is_true: bool) -> int:
    return YES if is_true else NO
