"""The further chance events of the extensions. Each kind has a stream of its own."""

from collections.abc import Sequence

import numpy as np

from reciprocity.conditions import SINGLE, Condition
from reciprocity.simulation.kernel.events import (
    CHUNK,
    OBSERVES,
    Events,
    bystander,
    leave_out,
    own_bit,
    real_bits,
    words_for,
)
from reciprocity.simulation.kernel.generator import (
    below,
    draw_coins,
    fill_coins,
    fill_pairs,
    new_stream,
    next_words,
    resume,
    suspend,
)
from reciprocity.simulation.kernel.jit import kernel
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
from reciprocity.simulation.kernel.masks import draw_choices, draw_masks, mask_plan


@kernel
def _draw_bystanders(
    stream: Words, population: int, size: int, players: Words, out: Words, steps: int
) -> None:
    """Masks of `size` players who are neither donor nor recipient, by Floyd's sampling."""
    state = resume(stream)
    for step in range(0, steps, WIDTH):
        donor, recipient = load(players[0], step), load(players[1], step)
        for word in range(len(out)):
            store(out[word], step, broadcast(0))
        for last in range(population - 2 - size, population - 2):
            words, state = next_words(state)
            player = bystander(below(words, last + 1), donor, recipient)
            taken = broadcast(0)
            for word in range(len(out)):
                taken |= load(out[word], step) & own_bit(player, word)
            player = select(less(0, taken), bystander(broadcast(last), donor, recipient), player)
            for word in range(len(out)):
                store(out[word], step, load(out[word], step) | own_bit(player, word))
    suspend(stream, state)


@kernel
def _add_participants(observes: Words, players: Words, steps: int) -> None:
    for word in range(len(observes)):
        for step in range(0, steps, WIDTH):
            both = own_bit(load(players[0], step), word) | own_bit(load(players[1], step), word)
            store(observes[word], step, load(observes[word], step) | both)


@kernel
def _draw_gossip(stream: Words, rate: float, population: int, gossip: Words, steps: int) -> None:
    """Rows: whether there is gossip, who tells, and about whom."""
    state = fill_coins(resume(stream), rate, gossip[0], steps)
    suspend(stream, fill_pairs(state, population, gossip[1], gossip[2], steps))


@kernel
def _leave_out(masks: Words, population: int, one: Words, other: Words, steps: int) -> None:
    leave_out(masks, population, one, other, steps)


@kernel
def _draw_orders(stream: Words, orders: Words, lots: Words) -> None:
    """Fill each row with a random order of the players, by Fisher and Yates's shuffle."""
    state = resume(stream)
    for first in range(0, len(orders), WIDTH):
        for player in range(orders.shape[1]):
            words, state = next_words(state)
            store(lots, 0, below(words, player + 1))
            for row in range(first, min(first + WIDTH, len(orders))):
                orders[row, player] = orders[row, lots[row - first]]
                orders[row, lots[row - first]] = player
    suspend(stream, state)


class ExtendedEvents(Events):
    """`levels` are the probabilities in the three tables, 1 first.

    A level's stream is keyed by its probability, so a strategy meets the same luck in any company.
    """

    def __init__(self, condition: Condition, levels: Sequence[tuple[float, ...]]) -> None:
        super().__init__(condition)
        self.assess_levels, self.act_levels, self.recipient_levels = levels
        words = words_for(condition.population)
        self.assess_luck = aligned_zeros(len(self.assess_levels), self.span, CHUNK)
        self.act_luck = aligned_zeros(len(self.act_levels), CHUNK)
        self.recipient_luck = aligned_zeros(len(self.recipient_levels), self.span, CHUNK)
        self.assess_luck[0] = self.act_luck[0] = self.recipient_luck[0] = -1
        self.empathic, self.recipient_flips = aligned_zeros(2, self.span, CHUNK)
        self.asked, self.witnesses, self.adopts, self.hears = aligned_zeros(4, words, CHUNK)
        self.choices = aligned_zeros(max(condition.witnesses - 1, 0).bit_length(), words, CHUNK)
        self.gossip = aligned_zeros(3, CHUNK)
        self._work = aligned_zeros(2, words, CHUNK)
        self._everyone = np.array(
            [[real_bits.py_func(condition.population, w)] for w in range(words)]
        )
        self._lots = aligned_zeros(WIDTH)
        self._turns = np.zeros((2, 0), np.int64)  # the donors and recipients still to come
        self._key = ""
        self._streams: dict[str, Words] = {}

    def arguments(self) -> tuple[object, ...]:
        return (
            *super().arguments(),
            *(self.assess_luck, self.act_luck),
            *(self.condition.pleasing, self.asked),
            *(self.condition.witnesses > 0, self.witnesses, self.adopts, self.choices),
            *(self.gossip, self.hears),
            *(self.empathic, self.recipient_luck, self.recipient_flips),
        )

    def begin(self, key: str) -> None:
        super().begin(key)
        self._key, self._streams = key, {}
        self._turns = self._turns[:, :0]

    def draw(self, steps: int) -> None:
        super().draw(steps)
        self._draw_luck(steps)
        condition, observes = self.condition, self.masks[OBSERVES]
        if condition.in_turns:
            self._take_turns(steps)
        if condition.psi == SINGLE and not (self.one_word or condition.witnesses):
            self._choose(self._stream("observer"), 1, observes, steps)
        if condition.witnesses:
            stream = self._stream("witnesses")
            self._choose(stream, condition.witnesses, self.witnesses, steps)
            observes[:] = self.witnesses
            self._reach(stream, self.adopts, self.players[0], steps)
            draw_choices(stream, condition.witnesses, self.choices, self._work, steps)
        if condition.participants_observe:
            _add_participants(observes, self.players, steps)
        if condition.public:
            observes[:] = self._everyone
        if condition.empathy:
            self._draw_bits("empathy", condition.empathy, self.empathic, steps)
        if condition.recipient_mu:
            self._draw_bits("recipient flips", condition.recipient_mu, self.recipient_flips, steps)
        if condition.pleasing:
            self._choose(self._stream("pleasing"), condition.pleasing, self.asked, steps)
        if condition.gossip:
            stream = self._stream("gossip")
            _draw_gossip(stream, float(condition.gossip), condition.population, self.gossip, steps)
            self._reach(stream, self.hears, self.gossip[2], steps)

    def _take_turns(self, steps: int) -> None:
        """Replace the pairs, and with them the observers, who are never one of the pair."""
        population, stream = self.condition.population, self._stream("turns")
        while self._turns.shape[1] < steps:
            orders = np.empty((2, 1 + 3 * CHUNK // population, population), np.int64)
            _draw_orders(stream, orders.reshape(-1, population), self._lots)
            fit = orders[:, (orders[0] != orders[1]).all(axis=1)]
            self._turns = np.hstack([self._turns, fit.reshape(2, -1)])
        self.players[:2, :steps], self._turns = self._turns[:, :steps], self._turns[:, steps:]
        if self.condition.psi != SINGLE:
            draw_masks(stream, mask_plan(self.condition.psi), self.masks[OBSERVES], steps)
            _leave_out(self.masks[OBSERVES], population, self.players[0], self.players[1], steps)

    def _draw_luck(self, steps: int) -> None:
        for name, levels, luck in (
            ("assess", self.assess_levels, self.assess_luck),
            ("recipient", self.recipient_levels, self.recipient_luck),
        ):
            for level, chance in enumerate(levels[1:], 1):
                self._draw_bits(f"{name} {chance}", chance, luck[level], steps)
        for level, chance in enumerate(self.act_levels[1:], 1):
            draw_coins(self._stream(f"act {chance}"), chance, self.act_luck[level], steps)

    def _draw_bits(self, name: str, chance: float, out: Words, steps: int) -> None:
        """A coin for each possible observer, from the stream of that name."""
        if self.one_word:
            draw_coins(self._stream(name), float(chance), out[0], steps)
        else:
            draw_masks(self._stream(name), mask_plan(chance), out, steps)

    def _stream(self, name: str) -> Words:
        if name not in self._streams:
            self._streams[name] = new_stream(f"{self._key} {name}")
        return self._streams[name]

    def _choose(self, stream: Words, size: int, out: Words, steps: int) -> None:
        _draw_bystanders(stream, self.condition.population, size, self.players, out, steps)

    def _reach(self, stream: Words, out: Words, subjects: Words, steps: int) -> None:
        """Who hears news about a player. The player does not."""
        draw_masks(stream, mask_plan(self.condition.reach), out, steps)
        _leave_out(out, self.condition.population, subjects, subjects, steps)
