"""The further chance events of the extensions.

Each kind of event has a random stream of its own, so switching one mechanism on changes no event
of another. A stream is named after the run and the kind, and these names must never change.
"""

from typing import NamedTuple

import numpy as np

from reciprocity.conditions import SINGLE, Condition
from reciprocity.simulation.compiler import inline, kernel
from reciprocity.simulation.kernel.arrays import Levels
from reciprocity.simulation.kernel.chunks import CHUNK, Chunks, Steps, in_vectors, steps_in
from reciprocity.simulation.kernel.events import (
    DONOR,
    OBSERVES,
    RECIPIENT,
    Events,
    bystander,
    leave_out,
    own_bit,
    real_bits,
)
from reciprocity.simulation.kernel.generator import (
    Choices,
    State,
    below,
    fill_choices,
    fill_coins,
    fill_masks,
    fill_pairs,
    mask_plan,
    new_choices,
    new_stream,
    next_words,
    resume,
    suspend,
)
from reciprocity.simulation.kernel.lanes import (
    WIDTH,
    Words,
    aligned_zeros,
    broadcast,
    less,
    load,
    select,
    store,
)
from reciprocity.simulation.layout import changes_one_word, slots_for, span_for, words_for


class Witnesses(NamedTuple):
    size: int
    chosen: Words  # [word, step]
    listeners: Words  # [word, step]: who adopts a witness's verdict
    heard: Words  # [binary place, word, step]: the number of the witness that each listener hears


class Gossip(NamedTuple):
    happens: Words  # [step]
    tellers: Words  # [step]
    subjects: Words  # [step]
    listeners: Words  # [word, step]


class ExtraEvents(NamedTuple):
    """What the extended step reads beside the paper's `Events`. The last axis is the step."""

    # Whether a table's entry with each level's probability comes true.
    assess_luck: Words  # [level, word, step]
    act_luck: Words  # [level, step]
    recipient_luck: Words  # [level, word, step]

    empathic: Words  # [word, step]: who judges by the donor's opinion of the recipient
    recipient_flips: Words  # [word, step]: whose opinion of the recipient flips
    pleasing: int  # how many others the donor asks
    asked: Words  # [word, step]: who they are
    witnesses: Witnesses
    gossip: Gossip


class Extensions:
    """Draws the `extras` of one run after another, and adapts the paper's events to them."""

    def __init__(self, condition: Condition, levels: Levels) -> None:
        self.condition = condition
        self.assess_levels, self.act_levels = levels.assess, levels.act
        self.recipient_levels = levels.assess_recipient
        words, room = words_for(condition.population), slots_for(condition) * CHUNK
        self._one_word = changes_one_word(condition)
        span = span_for(condition)
        self._choices = new_choices(condition.witnesses, words, room)
        self.extras = ExtraEvents(
            assess_luck=aligned_zeros(len(self.assess_levels), span, room),
            act_luck=aligned_zeros(len(self.act_levels), room),
            recipient_luck=aligned_zeros(len(self.recipient_levels), span, room),
            empathic=aligned_zeros(span, room),
            recipient_flips=aligned_zeros(span, room),
            pleasing=condition.pleasing,
            asked=aligned_zeros(words, room),
            witnesses=Witnesses(
                size=condition.witnesses,
                chosen=aligned_zeros(words, room),
                listeners=aligned_zeros(words, room),
                heard=self._choices.digits,
            ),
            gossip=Gossip(
                happens=aligned_zeros(room),
                tellers=aligned_zeros(room),
                subjects=aligned_zeros(room),
                listeners=aligned_zeros(words, room),
            ),
        )
        for luck in (self.extras.assess_luck, self.extras.act_luck, self.extras.recipient_luck):
            luck[0] = -1  # level 0 is certainty
        self._everyone = np.array(
            [[real_bits.py_func(condition.population, word)] for word in range(words)]
        )
        self._turns = new_turns(condition.population)
        self._key = ""
        self._streams: dict[str, Words] = {}

    def restart(self, key: str) -> None:
        """Go to the beginning of the run with this key."""
        self._key, self._streams = key, {}
        use_up(self._turns)

    def draw(self, events: Events, chunks: Chunks) -> None:
        """Draw these chunks, after `draw_events` has drawn the paper's part of them."""
        condition, extras = self.condition, self.extras
        self._draw_luck(chunks)
        self._choose_observers(events, chunks)
        if condition.empathy:
            self._draw_coins("empathy", condition.empathy, extras.empathic, chunks)
        if condition.recipient_mu:
            flips = extras.recipient_flips
            self._draw_coins("recipient flips", condition.recipient_mu, flips, chunks)
        if condition.pleasing:
            stream = self._stream("pleasing")
            draw_bystanders(stream, condition.pleasing, events, extras.asked, chunks)
        if condition.gossip:
            stream, rate = self._stream("gossip"), float(condition.gossip)
            reach = mask_plan(condition.reach)
            draw_gossip(stream, rate, reach, condition.population, extras.gossip, chunks)

    def _choose_observers(self, events: Events, chunks: Chunks) -> None:
        condition, observes = self.condition, events.masks[OBSERVES]
        if condition.in_turns:
            many_observers = condition.psi != SINGLE
            draw_turns(self._stream("turns"), self._turns, events, many_observers, chunks)
        if condition.witnesses:
            stream, reach = self._stream("witnesses"), mask_plan(condition.reach)
            draw_witnesses(stream, reach, events, self.extras.witnesses, self._choices, chunks)
        elif condition.psi == SINGLE and not self._one_word:
            draw_bystanders(self._stream("observer"), 1, events, observes, chunks)
        if condition.public:
            observes[:, : chunks.slots * CHUNK] = self._everyone
        elif condition.participants_observe:
            add_participants(events, chunks)

    def _draw_luck(self, chunks: Chunks) -> None:
        """A stream is named after its chance, so a strategy has the same luck in any company."""
        extras = self.extras
        for level, chance in enumerate(self.assess_levels[1:], 1):
            self._draw_coins(f"assess {chance}", chance, extras.assess_luck[level], chunks)
        for level, chance in enumerate(self.recipient_levels[1:], 1):
            self._draw_coins(f"recipient {chance}", chance, extras.recipient_luck[level], chunks)
        for level, chance in enumerate(self.act_levels[1:], 1):
            draw_coin_for_one(self._stream(f"act {chance}"), chance, extras.act_luck[level], chunks)

    def _draw_coins(self, name: str, chance: float, masks: Words, chunks: Chunks) -> None:
        """A coin for each possible observer, from the stream of that name."""
        if self._one_word:
            draw_coin_for_one(self._stream(name), float(chance), masks[0], chunks)
        else:
            draw_coin_for_each(self._stream(name), mask_plan(chance), masks, chunks)

    def _stream(self, name: str) -> Words:
        if name not in self._streams:
            self._streams[name] = new_stream(f"{self._key} {name}")
        return self._streams[name]


# The compiled draws. Each takes one stream through a call's chunks.


@kernel
def draw_coin_for_one(stream: Words, chance: float, truths: Words, chunks: Chunks) -> None:
    """One truth value for each step."""
    state = resume(stream)
    for slot in range(chunks.slots):
        state = fill_coins(state, chance, truths, steps_in(chunks, slot))
    suspend(stream, state)


@kernel
def draw_coin_for_each(stream: Words, plan: Words, masks: Words, chunks: Chunks) -> None:
    """One bit for each player and step."""
    state = resume(stream)
    for slot in range(chunks.slots):
        state = fill_masks(state, plan, masks, steps_in(chunks, slot))
    suspend(stream, state)


@inline
def _fill_bystanders(state: State, size: int, events: Events, masks: Words, steps: Steps) -> State:
    """Floyd's sampling: a draw that is taken already gives way to the last candidate."""
    candidates = events.population - 2
    for step in in_vectors(steps):
        donor, recipient = load(events.players[DONOR], step), load(events.players[RECIPIENT], step)
        for word in range(len(masks)):
            store(masks[word], step, broadcast(0))
        for last in range(candidates - size, candidates):
            words, state = next_words(state)
            player = bystander(below(words, last + 1), donor, recipient)
            taken = broadcast(0)
            for word in range(len(masks)):
                taken |= load(masks[word], step) & own_bit(player, word)
            player = select(less(0, taken), bystander(broadcast(last), donor, recipient), player)
            for word in range(len(masks)):
                store(masks[word], step, load(masks[word], step) | own_bit(player, word))
    return state


@kernel
def draw_bystanders(stream: Words, size: int, events: Events, masks: Words, chunks: Chunks) -> None:
    """In each step, so many random players who are neither donor nor recipient."""
    state = resume(stream)
    for slot in range(chunks.slots):
        state = _fill_bystanders(state, size, events, masks, steps_in(chunks, slot))
    suspend(stream, state)


@kernel
def draw_witnesses(
    stream: Words,
    reach_plan: Words,
    events: Events,
    witnesses: Witnesses,
    choices: Choices,
    chunks: Chunks,
) -> None:
    """The witnesses, who become the only observers, and who hears which. The donor hears none."""
    state, donors = resume(stream), events.players[DONOR]
    for slot in range(chunks.slots):
        steps = steps_in(chunks, slot)
        state = _fill_bystanders(state, witnesses.size, events, witnesses.chosen, steps)
        for word in range(len(witnesses.chosen)):
            for step in in_vectors(steps):
                store(events.masks[OBSERVES, word], step, load(witnesses.chosen[word], step))
        state = fill_masks(state, reach_plan, witnesses.listeners, steps)
        leave_out(witnesses.listeners, events.population, donors, donors, steps)
        state = fill_choices(state, choices, steps)
    suspend(stream, state)


@kernel
def draw_gossip(
    stream: Words, rate: float, reach_plan: Words, population: int, gossip: Gossip, chunks: Chunks
) -> None:
    """Whether there is gossip, who tells it about whom, and who hears it. Its subject does not."""
    state = resume(stream)
    for slot in range(chunks.slots):
        steps = steps_in(chunks, slot)
        state = fill_coins(state, rate, gossip.happens, steps)
        state = fill_pairs(state, population, gossip.tellers, gossip.subjects, steps)
        state = fill_masks(state, reach_plan, gossip.listeners, steps)
        leave_out(gossip.listeners, population, gossip.subjects, gossip.subjects, steps)
    suspend(stream, state)


@kernel
def add_participants(events: Events, chunks: Chunks) -> None:
    """Make donor and recipient observers."""
    donors, recipients = events.players[DONOR], events.players[RECIPIENT]
    for slot in range(chunks.slots):
        for word in range(events.masks.shape[1]):
            observes = events.masks[OBSERVES, word]
            for step in in_vectors(steps_in(chunks, slot)):
                pair = own_bit(load(donors, step), word) | own_bit(load(recipients, step), word)
                store(observes, step, load(observes, step) | pair)


# Meeting in turns: in every N steps, each player gives once and receives once.
#
# Two random orders of the players name the donors and the recipients of N steps. A pair of orders
# in which someone would meet themselves is passed over, as about two pairs in three are.


class Turns(NamedTuple):
    """A stock of orders. The donors' fill the first half of the rows, the recipients' the rest."""

    orders: Words  # [row, place]
    used: Words  # its one entry is the number of meetings that were taken or passed over
    lots: Words  # working space


def new_turns(population: int) -> Turns:
    pairs_of_orders = 1 + 3 * CHUNK // population  # enough for a chunk, on average
    return Turns(
        orders=np.zeros((2 * pairs_of_orders, population), np.int64),
        used=np.zeros(1, np.int64),
        lots=aligned_zeros(WIDTH),
    )


def use_up(turns: Turns) -> None:
    """Make the next step shuffle new orders, as at the beginning of a run."""
    turns.used[0] = turns.orders.size // 2


@inline
def _shuffle(state: State, turns: Turns) -> State:
    """Fill each row with a random order of the players, by Fisher and Yates's method."""
    orders = turns.orders
    for first_row in range(0, len(orders), WIDTH):
        for player in range(orders.shape[1]):
            words, state = next_words(state)
            store(turns.lots, 0, below(words, player + 1))
            for row in range(first_row, min(first_row + WIDTH, len(orders))):
                place = turns.lots[row - first_row]
                orders[row, player] = orders[row, place]
                orders[row, place] = player
    return state


@inline
def _anyone_meets_themselves(donors: Words, recipients: Words) -> bool:
    self_meetings = 0
    for place in range(len(donors)):
        self_meetings += donors[place] == recipients[place]
    return self_meetings > 0


@inline
def _take_turns(state: State, turns: Turns, players: Words, steps: Steps) -> State:
    """Put the next meetings in the place of the donors and recipients that were drawn."""
    pairs_of_orders, population = len(turns.orders) // 2, turns.orders.shape[1]
    step = steps.start
    while step < steps.stop:
        if turns.used[0] == pairs_of_orders * population:
            state = _shuffle(state, turns)
            turns.used[0] = 0
        row, first_place = turns.used[0] // population, turns.used[0] % population
        donors, recipients = turns.orders[row], turns.orders[pairs_of_orders + row]
        if first_place == 0 and _anyone_meets_themselves(donors, recipients):
            turns.used[0] += population
            continue
        for place in range(first_place, min(population, first_place + steps.stop - step)):
            players[DONOR, step], players[RECIPIENT, step] = donors[place], recipients[place]
            turns.used[0] += 1
            step += 1
    return state


@kernel
def draw_turns(
    stream: Words, turns: Turns, events: Events, many_observers: bool, chunks: Chunks
) -> None:
    """Replace the meetings, and with them the observers, who are never donor or recipient."""
    state, observes = resume(stream), events.masks[OBSERVES]
    donors, recipients = events.players[DONOR], events.players[RECIPIENT]
    for slot in range(chunks.slots):
        steps = steps_in(chunks, slot)
        state = _take_turns(state, turns, events.players, steps)
        if many_observers:
            state = fill_masks(state, events.plans[OBSERVES], observes, steps)
            leave_out(observes, events.population, donors, recipients, steps)
    suspend(stream, state)
