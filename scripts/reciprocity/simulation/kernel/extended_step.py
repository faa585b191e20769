"""The step of `step.py` with chance in the tables, self-images, and the ways news spreads."""

from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reciprocity.simulation.kernel.events import CHUNK, FLIPS, MISPERCEIVES, OBSERVES, real_bits
from reciprocity.simulation.kernel.generator import sliced_less
from reciprocity.simulation.kernel.jit import inline, kernel
from reciprocity.simulation.kernel.lanes import (
    Lanes,
    Words,
    assume,
    bit,
    broadcast,
    less,
    load,
    pack,
    popcount,
    select,
    store,
)
from reciprocity.simulation.kernel.step import fix_shapes, judge, look_up, recount


@inline
def _admirers(opinions: Words, tile: int, player: int, among: Words, step: int) -> Lanes:
    """How many of the players in a step's mask think well of a player."""
    count = broadcast(0)
    for word in range(len(among)):
        count += popcount(load(opinions, (tile, player, word)) & among[word, step])
    return count


@inline
def _adopt(opinions: Words, place: tuple[int, int, int], who: int, opinion: Lanes) -> Lanes:
    """Give some players in a word a new opinion, and return the gain in good opinions."""
    old = load(opinions, place)
    new = select(who, opinion, old)
    store(opinions, place, new)
    return popcount(new) - popcount(old)


@cache
def extended_player_for(words: int, span: int) -> Any:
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
        assess_luck: Words,
        act_luck: Words,
        pleasing: int,
        asked: Words,
        shared: bool,
        witnesses: Words,
        adopts: Words,
        choices: Words,
        gossip: Words,
        hears: Words,
        public: bool,
        steps: int,
    ) -> None:
        fix_shapes(opinions, assess, act, players, masks, words, span)
        assume(asked.shape == witnesses.shape == adopts.shape == hears.shape == (words, CHUNK))
        assume(assess_luck.shape[1:] == (span, CHUNK))
        assume(choices.shape[1:] == (words, CHUNK))
        places = len(choices)
        for tile in range(tiles):
            good, split = load(totals, (tile, 0)), load(totals, (tile, 1))
            good_sum = split_sum = help_sum = broadcast(0)
            for step in range(steps):
                donor, recipient, first = players[0, step], players[1, step], players[2, step]
                home = donor >> 6
                self_image = load(opinions, (tile, donor, home))
                view = load(opinions, (tile, recipient, home))
                if pleasing:
                    votes = _admirers(opinions, tile, recipient, asked, step) << 1
                    view = less(pleasing, votes) | (view & ~less(votes, pleasing))
                helps = broadcast(0)
                for level in range(act.shape[1]):
                    would = look_up(act, (tile, level, home), 0, self_image, view)
                    helps |= would & act_luck[level, step]
                helps = bit(helps, donor)

                gain = broadcast(0)
                for offset in range(span):
                    word = offset if span == words else first
                    old = load(opinions, (tile, donor, word))
                    of_recipient = load(opinions, (tile, recipient, word))
                    saw_help = helps ^ masks[MISPERCEIVES, offset, step]
                    verdict = broadcast(0)
                    for level in range(assess.shape[1]):
                        would = judge(assess, (tile, level, word), old, of_recipient, saw_help)
                        verdict |= would & assess_luck[level, offset, step]
                    verdict ^= masks[FLIPS, offset, step]
                    gain += _adopt(
                        opinions, (tile, donor, word), masks[OBSERVES, offset, step], verdict
                    )

                if shared:
                    # Approving witnesses come first, so a choice below their count is "good".
                    approving = _admirers(opinions, tile, donor, witnesses, step)
                    for word in range(words):
                        verdict = broadcast(0)
                        for place in range(places):
                            digit = broadcast(choices[place, word, step])
                            verdict = sliced_less(digit, approving, place, verdict)
                        verdict |= bit(approving, places)
                        listeners = adopts[word, step] & ~masks[OBSERVES, word, step]
                        gain += _adopt(opinions, (tile, donor, word), listeners, verdict)

                if public:
                    told = bit(load(opinions, (tile, donor, 0)), 0)
                    for word in range(words):
                        everyone = real_bits(opinions.shape[1], word)
                        gain += _adopt(opinions, (tile, donor, word), everyone, told)

                # The self-image is no part of a reputation; true is −1.
                gain += bit(load(opinions, (tile, donor, home)), donor) - bit(self_image, donor)
                good, split = recount(counts, tile, donor, gain, good, split)

                if gossip[0, step]:
                    teller, subject = gossip[1, step], gossip[2, step]
                    told = bit(load(opinions, (tile, subject, teller >> 6)), teller)
                    gain = broadcast(0)
                    for word in range(words):
                        gain += _adopt(opinions, (tile, subject, word), hears[word, step], told)
                    good, split = recount(counts, tile, subject, gain, good, split)

                good_sum += good
                split_sum += split
                help_sum -= helps
                helped[tile, step] = pack(helps)
            store(totals, (tile, 0), good)
            store(totals, (tile, 1), split)
            store(sums, (tile, 0), good_sum)
            store(sums, (tile, 1), split_sum)
            store(sums, (tile, 2), help_sum)

    return kernel(play, variant=f"{words}_{span}")
