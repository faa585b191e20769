"""The step of `step.py` with chance in the tables, self-images, and the ways news spreads.

`arrays.py` explains tiles, lanes, words and levels, and `lanes.py` the operations on them.
"""

from typing import NamedTuple

from reciprocity.simulation.compiler import inline
from reciprocity.simulation.kernel.arrays import GOOD, HELP, SPLIT, PopulationArrays
from reciprocity.simulation.kernel.chunks import Steps
from reciprocity.simulation.kernel.events import (
    DONOR,
    FIRST_WORD,
    FLIPS,
    MISPERCEIVES,
    OBSERVES,
    RECIPIENT,
    Events,
)
from reciprocity.simulation.kernel.extended_events import ExtraEvents, Gossip, Witnesses
from reciprocity.simulation.kernel.generator import sliced_less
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
from reciprocity.simulation.kernel.step import Sizes, fix_shapes, judge, look_up, recount


class Switches(NamedTuple):
    """The mechanisms that the compiler leaves out when they are off."""

    public: bool
    empathy: bool
    scores: bool
    recipients: bool  # whether observers judge the recipient too
    chance_or_news: bool  # probabilities in a table, pleasing, witnesses or gossip


class Turn(NamedTuple):
    """One step in one tile, and what the step is compiled for."""

    tile: int
    step: int
    donor: int
    recipient: int
    sizes: Sizes
    switches: Switches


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
    """Move the scores of the players `who` by one, up for a `good` verdict and otherwise down.

    A score stays within ±bound. It is stored in two's complement, one word for each binary digit.
    `scores` has the lower digits. The sign is not stored, since it is the inverse of the opinion
    `old`. Returns the new opinions.
    """
    tile, player, word = place
    at_top, at_bottom = old, ~old
    for digit in range(scores.shape[3]):  # compare with ±bound; −(0 or 1) fills a word with it
        bits = load(scores, (tile, player, word, digit))
        at_top &= ~(bits ^ -(bound >> digit & 1))
        at_bottom &= ~(bits ^ -(-bound >> digit & 1))
    # Adding 1 flips digits up to the first 0, and subtracting 1 flips them up to the first 1.
    flips = who & ~select(good, at_top, at_bottom)
    for digit in range(scores.shape[3]):
        bits = load(scores, (tile, player, word, digit))
        store(scores, (tile, player, word, digit), bits ^ flips)
        flips &= ~(bits ^ good)
    return old ^ flips


@inline
def _adopt(
    arrays: PopulationArrays, switches: Switches, place: tuple[int, int, int], who: int, good: Lanes
) -> Lanes:
    """Give some players in a word a verdict, and return the gain in good opinions."""
    old = load(arrays.opinions, place)
    if switches.scores:
        new = _scored(arrays.scores, place, arrays.score_bound, who, good, old)
    else:
        new = select(who, good, old)
    store(arrays.opinions, place, new)
    return popcount(new) - popcount(old)


@inline
def _verdict(
    table: Words,
    luck: Words,
    where: tuple[int, int, Turn],
    donor: Lanes,
    recipient: Lanes,
    saw_help: Lanes,
) -> Lanes:
    """Who judges "good" by a table with chances. `where` is the word, its offset and the turn."""
    word, offset, (tile, step, _, _, _, switches) = where
    if not switches.chance_or_news:  # without the loop, the whole step is a third quicker
        return judge(table, (tile, 0, word), donor, recipient, saw_help)
    verdict = broadcast(0)
    for level in range(table.shape[1]):
        verdict |= (
            judge(table, (tile, level, word), donor, recipient, saw_help)
            & luck[level, offset, step]
        )
    return verdict


@inline
def _opinion(opinions: Words, tile: int, observer: int, subject: int) -> Lanes:
    """Whether one player thinks well of another."""
    return bit(load(opinions, (tile, subject, observer >> 6)), observer)


@inline
def _decide(arrays: PopulationArrays, extras: ExtraEvents, turn: Turn) -> Lanes:
    """Whether the donor helps."""
    tile, step, donor, recipient, _, switches = turn
    home = donor >> 6  # the word that holds the donor's own opinions
    self_image = load(arrays.opinions, (tile, donor, home))
    view = load(arrays.opinions, (tile, recipient, home))
    if not switches.chance_or_news:
        return bit(look_up(arrays.act, (tile, 0, home), 0, self_image, view), donor)
    if extras.pleasing:  # the donor breaks a tie among those asked
        twice_the_votes = _admirers(arrays.opinions, tile, recipient, extras.asked, step) << 1
        view = less(extras.pleasing, twice_the_votes) | (
            view & ~less(twice_the_votes, extras.pleasing)
        )
    helps = broadcast(0)
    for level in range(arrays.act.shape[1]):
        has_this_chance = look_up(arrays.act, (tile, level, home), 0, self_image, view)
        helps |= has_this_chance & extras.act_luck[level, step]
    return bit(helps, donor)


@inline
def _observe(
    arrays: PopulationArrays,
    events: Events,
    extras: ExtraEvents,
    turn: Turn,
    helps: Lanes,
) -> tuple[Lanes, Lanes]:
    """Let the observers judge. Return the donor's and the recipient's gain in good opinions.

    The gains still count the two players' opinions of themselves, which the caller takes out.
    """
    tile, step, donor, recipient, sizes, switches = turn
    opinions, masks = arrays.opinions, events.masks
    donors_view = _opinion(opinions, tile, donor, recipient)
    donor_gain = recipient_gain = verdicts_on_donor = verdicts_on_recipient = broadcast(0)
    for offset in range(sizes.span):
        # All words are visited. A single observer's masks have only the word that holds its bit.
        word = offset if sizes.span == sizes.words else events.players[FIRST_WORD, step]
        where = (word, offset, turn)
        observes = masks[OBSERVES, offset, step]
        saw_help = helps ^ masks[MISPERCEIVES, offset, step]
        opinions_of_donor = load(opinions, (tile, donor, word))
        opinions_of_recipient = load(opinions, (tile, recipient, word))
        # Under public assessment, `bit(verdicts, 0)` fills a word with player 0's verdict. The
        # later words then keep the verdicts of the first.
        judges_anew = offset == 0 or not switches.public

        if judges_anew:
            view = opinions_of_recipient
            if switches.empathy:
                view = select(extras.empathic[offset, step], donors_view, opinions_of_recipient)
            luck = extras.assess_luck
            verdicts_on_donor = _verdict(
                arrays.assess, luck, where, opinions_of_donor, view, saw_help
            )
            verdicts_on_donor ^= masks[FLIPS, offset, step]
            if switches.public:
                verdicts_on_donor = bit(verdicts_on_donor, 0)
        donor_gain += _adopt(arrays, switches, (tile, donor, word), observes, verdicts_on_donor)

        if switches.recipients:
            if judges_anew:  # the rule for the recipient reads the new verdict on the donor
                table, luck = arrays.assess_recipient, extras.recipient_luck
                verdicts_on_recipient = _verdict(
                    table, luck, where, verdicts_on_donor, opinions_of_recipient, saw_help
                )
                verdicts_on_recipient ^= extras.recipient_flips[offset, step]
                if switches.public:
                    verdicts_on_recipient = bit(verdicts_on_recipient, 0)
            place = (tile, recipient, word)
            recipient_gain += _adopt(arrays, switches, place, observes, verdicts_on_recipient)
    return donor_gain, recipient_gain


@inline
def _share_verdicts(
    arrays: PopulationArrays, events: Events, witnesses: Witnesses, turn: Turn
) -> Lanes:
    """Let each listener adopt one witness's opinion of the donor. Return the donor's gain.

    The approving witnesses are numbered first, so a choice below their count means "good".
    """
    tile, step, donor, _, sizes, switches = turn
    digits = witnesses.heard
    approving = _admirers(arrays.opinions, tile, donor, witnesses.chosen, step)
    gain = broadcast(0)
    for word in range(sizes.words):
        good = broadcast(0)
        for place in range(len(digits)):
            good = sliced_less(broadcast(digits[place, word, step]), approving, place, good)
        good |= bit(approving, len(digits))
        listeners = witnesses.listeners[word, step] & ~events.masks[OBSERVES, word, step]
        gain += _adopt(arrays, switches, (tile, donor, word), listeners, good)
    return gain


@inline
def _spread_gossip(arrays: PopulationArrays, gossip: Gossip, turn: Turn) -> Lanes:
    """Let the listeners adopt the teller's opinion of the subject. Return the subject's gain."""
    tile, step, _, _, sizes, switches = turn
    subject = gossip.subjects[step]
    told = _opinion(arrays.opinions, tile, gossip.tellers[step], subject)
    gain = broadcast(0)
    for word in range(sizes.words):
        gain += _adopt(arrays, switches, (tile, subject, word), gossip.listeners[word, step], told)
    return gain


@inline
def _fix_extra_shapes(arrays: PopulationArrays, extras: ExtraEvents, sizes: Sizes) -> None:
    """As `fix_shapes` does for the arrays of the paper's step."""
    everyone, observers = (sizes.words, sizes.room), (sizes.span, sizes.room)
    witnesses = extras.witnesses
    assume(extras.asked.shape == extras.gossip.listeners.shape == everyone)
    assume(witnesses.chosen.shape == witnesses.listeners.shape == everyone)
    assume(witnesses.heard.shape[1:] == everyone)
    assume(extras.assess_luck.shape[1:] == extras.recipient_luck.shape[1:] == observers)
    assume(extras.empathic.shape == extras.recipient_flips.shape == observers)
    assume(extras.act_luck.shape[1] == sizes.room)
    assume(arrays.assess_recipient.shape[2:4] == (sizes.words, 8))


@inline
def play_extended(
    arrays: PopulationArrays,
    events: Events,
    extras: ExtraEvents,
    steps: Steps,
    sizes: Sizes,
    switches: Switches,
) -> None:
    """Play the steps that have been drawn, in every tile."""
    fix_shapes(arrays, events, sizes)
    _fix_extra_shapes(arrays, extras, sizes)
    assume(steps.start >= 0)
    opinions, counts, totals = arrays.opinions, arrays.counts, arrays.totals
    for tile in range(len(opinions)):
        good, split = load(totals, (tile, GOOD)), load(totals, (tile, SPLIT))
        good_sum = split_sum = help_sum = broadcast(0)
        for step in range(steps.start, steps.stop):
            donor, recipient = events.players[DONOR, step], events.players[RECIPIENT, step]
            turn = Turn(tile, step, donor, recipient, sizes, switches)
            donors_self_image = _opinion(opinions, tile, donor, donor)
            recipients_self_image = _opinion(opinions, tile, recipient, recipient)

            helps = _decide(arrays, extras, turn)
            donor_gain, recipient_gain = _observe(arrays, events, extras, turn, helps)
            if switches.chance_or_news and extras.witnesses.size:
                donor_gain += _share_verdicts(arrays, events, extras.witnesses, turn)

            # A self-image is no part of a reputation, so its change is taken out; true is −1.
            donor_gain += _opinion(opinions, tile, donor, donor) - donors_self_image
            good, split = recount(counts, tile, donor, donor_gain, good, split)
            if switches.recipients:
                self_image = _opinion(opinions, tile, recipient, recipient)
                recipient_gain += self_image - recipients_self_image
                good, split = recount(counts, tile, recipient, recipient_gain, good, split)

            if switches.chance_or_news and extras.gossip.happens[step]:
                gain = _spread_gossip(arrays, extras.gossip, turn)
                good, split = recount(counts, tile, extras.gossip.subjects[step], gain, good, split)

            good_sum += good
            split_sum += split
            help_sum -= helps
            arrays.helped[tile, step] = pack(helps)
        store(totals, (tile, GOOD), good)
        store(totals, (tile, SPLIT), split)
        store(arrays.sums, (tile, GOOD), good_sum)
        store(arrays.sums, (tile, SPLIT), split_sum)
        store(arrays.sums, (tile, HELP), help_sum)
