"""Counting, by group, who helps whom and who thinks well of whom."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from reciprocity.measures.sampling import Floats
from reciprocity.simulation.kernel.events import CHUNK, own_bit
from reciprocity.simulation.kernel.jit import kernel
from reciprocity.simulation.kernel.lanes import (
    WIDTH,
    Words,
    aligned_zeros,
    bit,
    broadcast,
    load,
    popcount,
    store,
    unpack,
)
from reciprocity.simulation.kernel.packing import member_masks
from reciprocity.simulation.kernel.populations import Populations
from reciprocity.simulation.lineups import Lineup


@kernel
def _count_help(
    members: Words, helped: NDArray[np.uint8], players: Words, steps: int, meetings: Words
) -> None:
    """Add to meetings[tile, donor's group, recipient]: 2³² for a meeting and 1 for help."""
    for tile in range(len(members)):
        for group in range(members.shape[1]):
            for step in range(steps):
                donor, place = players[0, step], (tile, group, players[1, step])
                gives = bit(load(members, (tile, group, donor >> 6)), donor)
                event = (1 << 32) - unpack(helped[tile, step])  # true is −1
                store(meetings, place, load(meetings, place) + (gives & event))


@kernel
def _count_opinions(members: Words, opinions: Words, admirers: Words) -> None:
    """Add to admirers[tile, group, player] the other members who think well of the player."""
    for tile in range(len(members)):
        for group in range(members.shape[1]):
            for player in range(opinions.shape[1]):
                count = load(admirers, (tile, group, player))
                for word in range(opinions.shape[2]):
                    judges = load(members, (tile, group, word)) & ~own_bit(broadcast(player), word)
                    count += popcount(load(opinions, (tile, player, word)) & judges)
                store(admirers, (tile, group, player), count)


class Tally:
    """Counts every act, and the opinions once in a round."""

    def __init__(self, populations: Populations, lineups: Sequence[Lineup]) -> None:
        self._populations = populations
        population = populations.condition.population
        masks = member_masks(lineups, population)
        tile, place = np.divmod(np.arange(len(lineups)), WIDTH)
        self._members = aligned_zeros(tile[-1] + 1, *masks.shape[1:], WIDTH)
        self._members[tile, ..., place] = masks
        bits = np.unpackbits(masks.astype("<i8").view(np.uint8), axis=-1, bitorder="little")
        self._belongs = bits[..., :population].astype(float)  # [lineup, group, player]
        self._meetings, self._admirers = aligned_zeros(
            2, *self._members.shape[:2], population, WIDTH
        )
        self._chunks_per_look = max(populations.condition.steps_per_round // CHUNK, 1)
        self._chunks = self._looks = 0

    def watch(self, steps: int) -> None:
        populations = self._populations
        players = populations.events.players
        _count_help(self._members, populations.helped, players, steps, self._meetings)
        if self._chunks % self._chunks_per_look == 0:
            _count_opinions(self._members, populations.opinions, self._admirers)
            self._looks += 1
        self._chunks += 1

    def collect(self) -> tuple[Floats, Floats]:
        """The image and cooperation matrices since the last call."""
        sizes = self._belongs.sum(axis=2)
        pairs = sizes[:, :, None] * (sizes[:, None, :] - np.eye(sizes.shape[1]))
        meetings, help_given = np.divmod(self._meetings, 2**32)
        with np.errstate(invalid="ignore"):
            image = self._by_group(self._admirers) / (pairs * self._looks)
            cooperation = self._by_group(help_given) / self._by_group(meetings)
        self._meetings[:] = self._admirers[:] = self._chunks = self._looks = 0
        return image, cooperation

    def _by_group(self, counts: Words) -> Floats:
        lanes = np.moveaxis(counts, -1, 1).reshape(-1, *counts.shape[1:3])[: len(self._belongs)]
        return np.asarray(lanes @ self._belongs.transpose(0, 2, 1))
