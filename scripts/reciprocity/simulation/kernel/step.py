"""The paper's time step, for 64 observers in a word and eight populations in a vector.

`literal.py` says the same thing one observer at a time. The arrays, whose last axis is the lane:

    opinions[tile, player, word]      who thinks well of the player
    counts[tile, player]              how many others do: k
    totals[tile, 0 or 1]              Σ k and Σ k·(N − 1 − k) over the players
    assess[tile, level, word, entry]  who judges "good" in that entry of the assessment table
    act[tile, level, word, entry]     who helps in that entry of the action table
    sums[tile, 0, 1 or 2]             the two totals and the help given, added up over the steps

Level 0 holds the certain entries, and is the only one that `play` reads. A table is stored as
differences: an entry holds what its "good" and "helped" bits change, by exclusive or.
"""

from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reciprocity.simulation.kernel.events import CHUNK, FLIPS, MISPERCEIVES, OBSERVES, real_bits
from reciprocity.simulation.kernel.jit import inline, kernel
from reciprocity.simulation.kernel.lanes import (
    Lanes,
    Words,
    assume,
    bit,
    broadcast,
    load,
    load_constant,
    pack,
    popcount,
    select,
    store,
)

Row = tuple[int, int, int]  # tile, level, word


@inline
def look_up(table: Words, row: Row, entry: int, first: Lanes, second: Lanes) -> Lanes:
    """For each player, the entry that two of their bits choose: an instruction for each `&`."""
    tile, level, word = row
    neither = load_constant(table, (tile, level, word, entry + 3))
    by_second = load_constant(table, (tile, level, word, entry + 2))
    by_first = load_constant(table, (tile, level, word, entry + 1))
    by_both = load_constant(table, (tile, level, word, entry))
    return neither ^ (second & by_second) ^ (first & (by_first ^ (second & by_both)))


@inline
def judge(assess: Words, row: Row, donor: Lanes, recipient: Lanes, saw_help: Lanes) -> Lanes:
    """Who would think well of the donor, given their opinions of donor and recipient."""
    by_donor = look_up(assess, row, 0, recipient, saw_help)
    return look_up(assess, row, 4, recipient, saw_help) ^ (donor & by_donor)


@inline
def recount(
    counts: Words, tile: int, player: int, gain: Lanes, good: Lanes, split: Lanes
) -> tuple[Lanes, Lanes]:
    """Add to a player's count of good opinions, and return the two totals after that."""
    before = load(counts, (tile, player))
    after = before + gain
    store(counts, (tile, player), after)
    return good + gain, split + gain * (counts.shape[1] - 1 - before - after)


@inline
def fix_shapes(
    opinions: Words, assess: Words, act: Words, players: Words, masks: Words, words: int, span: int
) -> None:
    assume(opinions.shape[2] == words)
    assume(assess.shape[2:4] == (words, 8))
    assume(act.shape[2:4] == (words, 4))
    assume(players.shape[1] == CHUNK)
    assume(masks.shape[1:] == (span, CHUNK))


@cache
def player_for(words: int, span: int) -> Any:
    """The kernel for columns of `words` words, of which a step can change `span`.

    Both are constants to the compiler, which unrolls the loop and keeps the tables in registers.
    """

    def play(
        opinions: Words,
        counts: Words,
        totals: Words,
        assess: Words,
        act: Words,
        sums: Words,
        helped: NDArray[np.uint8],
        tiles: int,
        players: Words,
        masks: Words,
        steps: int,
    ) -> None:
        fix_shapes(opinions, assess, act, players, masks, words, span)
        for tile in range(tiles):
            good, split = load(totals, (tile, 0)), load(totals, (tile, 1))
            good_sum = split_sum = help_sum = broadcast(0)
            # Reading the players a step ahead takes their addresses off the critical path.
            upcoming = players[0, 0], players[1, 0], players[2, 0]
            for step in range(steps):
                donor, recipient, first = upcoming
                ahead = step + 1
                upcoming = players[0, ahead], players[1, ahead], players[2, ahead]
                home = donor >> 6
                self_image = load(opinions, (tile, donor, home))
                view = load(opinions, (tile, recipient, home))
                helps = bit(look_up(act, (tile, 0, home), 0, self_image, view), donor)

                # With all words at hand, count afresh; the self-image is always good here.
                gain = -1 - load(counts, (tile, donor)) if span == words else broadcast(0)
                for offset in range(span):
                    word = offset if span == words else first
                    old = load(opinions, (tile, donor, word))
                    of_recipient = load(opinions, (tile, recipient, word))
                    saw_help = helps ^ masks[MISPERCEIVES, offset, step]
                    verdict = judge(assess, (tile, 0, word), old, of_recipient, saw_help)
                    verdict ^= masks[FLIPS, offset, step]
                    new = select(masks[OBSERVES, offset, step], verdict, old)
                    store(opinions, (tile, donor, word), new)
                    gain += popcount(new) if span == words else popcount(new) - popcount(old)

                good, split = recount(counts, tile, donor, gain, good, split)
                good_sum += good
                split_sum += split
                help_sum -= helps  # true is −1
                helped[tile, step] = pack(helps)
            store(totals, (tile, 0), good)
            store(totals, (tile, 1), split)
            store(sums, (tile, 0), good_sum)
            store(sums, (tile, 1), split_sum)
            store(sums, (tile, 2), help_sum)

    return kernel(play, variant=f"{words}_{span}")


@kernel
def deal(
    opinions: Words,
    counts: Words,
    totals: Words,
    tiles: int,
    coins: Words,
    tossed: Words,
    all_good: Words,
    self_images: bool,
) -> None:
    """Start each lane from the coins, all good or all bad. Unkept self-images are good."""
    population, words = opinions.shape[1], opinions.shape[2]
    for tile in range(tiles):
        good = split = broadcast(0)
        for player in range(population):
            count = broadcast(0)
            for word in range(words):
                new = select(load(tossed, (tile,)), coins[word, player], load(all_good, (tile,)))
                new &= real_bits(population, word)
                own = 1 << (player & 63) if word == player >> 6 else 0
                store(opinions, (tile, player, word), new | (0 if self_images else own))
                count += popcount(new & ~own)
            store(counts, (tile, player), count)
            good += count
            split += count * (population - 1 - count)
        store(totals, (tile, 0), good)
        store(totals, (tile, 1), split)
