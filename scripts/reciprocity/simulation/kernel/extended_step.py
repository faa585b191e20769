"""The step of `step.py` with chance in the tables, self-images, and the ways news spreads."""

from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from reciprocity.simulation.kernel.events import CHUNK, FLIPS, MISPERCEIVES, OBSERVES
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
def _scored(
    scores: Words, place: tuple[int, int, int], bound: int, who: int, good: Lanes, old: Lanes
) -> Lanes:
    """Move some players' scores by one, within the bounds, and return whose are good now.

    scores[tile, player, word, digit] holds the lower binary digits in two's complement. The
    opinion is the inverse of the sign.
    """
    tile, player, word = place
    at_top, at_bottom = old, ~old
    for digit in range(scores.shape[3]):
        bits = load(scores, (tile, player, word, digit))
        at_top &= ~(bits ^ -(bound >> digit & 1))
        at_bottom &= ~(bits ^ -(-bound >> digit & 1))
    carry = who & ~select(good, at_top, at_bottom)
    for digit in range(scores.shape[3]):
        bits = load(scores, (tile, player, word, digit))
        store(scores, (tile, player, word, digit), bits ^ carry)
        carry &= ~(bits ^ good)
    return old ^ carry


@inline
def _adopt(
    state: tuple[Words, Words, int], place: tuple[int, int, int], who: int, good: Lanes
) -> Lanes:
    """Give some players in a word a verdict, and return the gain in good opinions."""
    opinions, scores, bound = state
    old = load(opinions, place)
    new = _scored(scores, place, bound, who, good, old) if bound else select(who, good, old)
    store(opinions, place, new)
    return popcount(new) - popcount(old)


@inline
def _verdict(
    table: Words,
    luck: Words,
    where: tuple[int, int, int, int],
    donor: Lanes,
    recipient: Lanes,
    saw_help: Lanes,
) -> Lanes:
    """Who judges "good" by a table with chances. `where` is the tile, word, offset and step."""
    tile, word, offset, step = where
    verdict = broadcast(0)
    for level in range(table.shape[1]):
        verdict |= (
            judge(table, (tile, level, word), donor, recipient, saw_help)
            & luck[level, offset, step]
        )
    return verdict


class Switches(NamedTuple):
    """The mechanisms that the compiler leaves out when they are off."""

    public: bool
    empathy: bool
    scores: bool
    recipients: bool
    chance_or_news: bool  # probabilities in a table, pleasing, witnesses or gossip


@cache
def extended_player_for(words: int, span: int, switches: Switches) -> Any:
    public, empathy, has_scores, recipients, chance_or_news = switches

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
        empathic: Words,
        recipient_luck: Words,
        recipient_flips: Words,
        recipient_rule: Words,
        scores: Words,
        bound: int,
        steps: int,
    ) -> None:
        fix_shapes(opinions, assess, act, players, masks, words, span)
        assume(asked.shape == witnesses.shape == adopts.shape == hears.shape == (words, CHUNK))
        assume(assess_luck.shape[1:] == (span, CHUNK))
        assume(choices.shape[1:] == (words, CHUNK))
        assume(empathic.shape == recipient_flips.shape == recipient_luck.shape[1:] == (span, CHUNK))
        assume(recipient_rule.shape[2:4] == (words, 8))
        if not chance_or_news:
            assume(assess.shape[1] == act.shape[1] == recipient_rule.shape[1] == 1)
        places, state = len(choices), (opinions, scores, bound if has_scores else 0)
        for tile in range(tiles):
            good, split = load(totals, (tile, 0)), load(totals, (tile, 1))
            good_sum = split_sum = help_sum = broadcast(0)
            for step in range(steps):
                donor, recipient, first = players[0, step], players[1, step], players[2, step]
                home = donor >> 6
                self_image = load(opinions, (tile, donor, home))
                view = load(opinions, (tile, recipient, home))
                donors_opinion = bit(view, donor)
                if chance_or_news and pleasing:
                    votes = _admirers(opinions, tile, recipient, asked, step) << 1
                    view = less(pleasing, votes) | (view & ~less(votes, pleasing))
                helps = broadcast(0)
                for level in range(act.shape[1]):
                    would = look_up(act, (tile, level, home), 0, self_image, view)
                    helps |= would & act_luck[level, step]
                helps = bit(helps, donor)

                gain = its_gain = verdict = its_verdict = broadcast(0)
                if recipients:  # whose self-image is no part of their reputation; true is −1
                    its_gain -= bit(load(opinions, (tile, recipient, recipient >> 6)), recipient)
                for offset in range(span):
                    word = offset if span == words else first
                    where, observes = (tile, word, offset, step), masks[OBSERVES, offset, step]
                    old = load(opinions, (tile, donor, word))
                    own = of_recipient = load(opinions, (tile, recipient, word))
                    if empathy:
                        of_recipient = select(empathic[offset, step], donors_opinion, own)
                    saw_help = helps ^ masks[MISPERCEIVES, offset, step]
                    if not (public and offset):
                        verdict = _verdict(assess, assess_luck, where, old, of_recipient, saw_help)
                        verdict ^= masks[FLIPS, offset, step]
                        verdict = bit(verdict, 0) if public else verdict
                    gain += _adopt(state, (tile, donor, word), observes, verdict)
                    if recipients:
                        if not (public and offset):
                            its_verdict = _verdict(
                                recipient_rule, recipient_luck, where, verdict, own, saw_help
                            )
                            its_verdict ^= recipient_flips[offset, step]
                            its_verdict = bit(its_verdict, 0) if public else its_verdict
                        its_gain += _adopt(state, (tile, recipient, word), observes, its_verdict)
                if recipients:
                    its_gain += bit(load(opinions, (tile, recipient, recipient >> 6)), recipient)
                    good, split = recount(counts, tile, recipient, its_gain, good, split)

                if chance_or_news and shared:
                    # Approving witnesses come first, so a choice below their count is "good".
                    approving = _admirers(opinions, tile, donor, witnesses, step)
                    for word in range(words):
                        verdict = broadcast(0)
                        for place in range(places):
                            digit = broadcast(choices[place, word, step])
                            verdict = sliced_less(digit, approving, place, verdict)
                        verdict |= bit(approving, places)
                        listeners = adopts[word, step] & ~masks[OBSERVES, word, step]
                        gain += _adopt(state, (tile, donor, word), listeners, verdict)

                # The self-image is no part of a reputation; true is −1.
                gain += bit(load(opinions, (tile, donor, home)), donor) - bit(self_image, donor)
                good, split = recount(counts, tile, donor, gain, good, split)

                if chance_or_news and gossip[0, step]:
                    teller, subject = gossip[1, step], gossip[2, step]
                    told = bit(load(opinions, (tile, subject, teller >> 6)), teller)
                    gain = broadcast(0)
                    for word in range(words):
                        gain += _adopt(state, (tile, subject, word), hears[word, step], told)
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

    return kernel(play, variant="_".join(map(str, (words, span, *map(int, switches)))))
