"""The loop that calls a user's step and measures the population. It also runs uncompiled.

A step may change any opinion, so r and a can only be found by a look at the whole image matrix.
A look after every step would take far longer than the steps. So the steps are taken in short
stretches, with one look after a random step of each. Every step is then equally likely to be
looked at, and the means have no bias even if the mechanism acts at regular times.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numba
import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from reciprocity.measures.sampling import Floats
from reciprocity.mechanisms.definition import UserFunction
from reciprocity.steps import World

MEASURES = ("r", "a", "cooperation")
_R, _A, _COOPERATION = range(len(MEASURES))
# A sweep is N steps. In that time a player is judged about once, so more looks would tell little.
_LOOKS_PER_SWEEP = 4


class Counts(NamedTuple):
    """Sums over all steps played, as [group that judges or gives, group that is judged or gets]."""

    group_of: NDArray[np.int64]  # [player]: its group in the lineup
    good_opinions: Floats  # without self-images
    meetings: Floats
    help_given: Floats


def new_counts(sizes: Sequence[int]) -> Counts:
    """Empty counts for groups with so many players."""
    groups = len(sizes)
    good_opinions, meetings, help_given = np.zeros((3, groups, groups))
    return Counts(
        group_of=np.repeat(np.arange(groups), sizes),
        good_opinions=good_opinions,
        meetings=meetings,
        help_given=help_given,
    )


class Chance(NamedTuple):
    """The step's generator, and another for the looks, so that measuring changes no event."""

    events: Generator
    looks: Generator


def play(
    step: UserFunction,
    world: World,
    chance: Chance,
    parameters: tuple[float, ...],
    clock: NDArray[np.int64],
    steps: int,
    sums: Floats,
    counts: Counts,
) -> None:
    """Play `steps` steps for each row of sums[segment, measure], and add each step's measures.

    `clock[0]` counts the run's finished steps. After an error it tells which step failed.
    """
    longest_stretch = max(world.population // _LOOKS_PER_SWEEP, 1)
    for segment in range(len(sums)):
        for first in range(0, steps, longest_stretch):
            stretch = min(longest_stretch, steps - first)
            looked_at = int(chance.looks.random() * stretch)
            for place in range(stretch):
                now = World(clock[0], *world[1:])
                donor, recipient, helped = step(now, chance.events, *parameters)
                are_players = 0 <= donor < world.population and 0 <= recipient < world.population
                if not are_players or donor == recipient:
                    raise ValueError("the step did not return two different players")
                clock[0] += 1

                pair_of_groups = (counts.group_of[donor], counts.group_of[recipient])
                counts.meetings[pair_of_groups] += 1
                counts.help_given[pair_of_groups] += helped
                sums[segment, _COOPERATION] += helped
                if place == looked_at:
                    r, a = _look(world.image, counts.group_of, stretch, counts.good_opinions)
                    sums[segment, _R] += stretch * r
                    sums[segment, _A] += stretch * a


@numba.njit
def _look(
    image: NDArray[np.bool_], group_of: NDArray[np.int64], weight: int, good_opinions: Floats
) -> tuple[float, float]:
    """Return r and a, and add the good opinions between the groups `weight` times to their sums."""
    population, groups = len(image), len(good_opinions)
    admirers = np.zeros((groups, population), np.int16)  # [observer's group, subject]
    for observer in range(population):
        group = group_of[observer]
        for subject in range(population):
            admirers[group, subject] += image[observer, subject]
        admirers[group, observer] -= image[observer, observer]

    sum_of_r = sum_of_a = 0.0
    for subject in range(population):
        all_admirers = 0
        for group in range(groups):
            all_admirers += admirers[group, subject]
            good_opinions[group, group_of[subject]] += weight * admirers[group, subject]
        reputation = all_admirers / (population - 1)
        sum_of_r += reputation
        sum_of_a += reputation * reputation + (1 - reputation) * (1 - reputation)
    return sum_of_r / population, sum_of_a / population
