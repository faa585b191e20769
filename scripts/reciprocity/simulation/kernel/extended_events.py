"""The further chance events of the extensions. Each kind has a stream of its own."""

from reciprocity.conditions import SINGLE, Condition
from reciprocity.simulation.kernel.events import (
    CHUNK,
    OBSERVES,
    Events,
    bystander,
    leave_out,
    own_bit,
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
def _leave_out_subjects(masks: Words, population: int, subjects: Words, steps: int) -> None:
    leave_out(masks, population, subjects, subjects, steps)


class ExtendedEvents(Events):
    """`assess_levels` and `act_levels` are the probabilities in the tables, 1 first.

    A level's stream is keyed by its probability, so a strategy meets the same luck in any company.
    """

    def __init__(
        self, condition: Condition, assess_levels: tuple[float, ...], act_levels: tuple[float, ...]
    ) -> None:
        super().__init__(condition)
        self.assess_levels, self.act_levels = assess_levels, act_levels
        words = words_for(condition.population)
        self.assess_luck = aligned_zeros(len(assess_levels), self.span, CHUNK)
        self.act_luck = aligned_zeros(len(act_levels), CHUNK)
        self.assess_luck[0] = self.act_luck[0] = -1
        self.asked, self.witnesses, self.adopts, self.hears = aligned_zeros(4, words, CHUNK)
        self.choices = aligned_zeros(max(condition.witnesses - 1, 0).bit_length(), words, CHUNK)
        self.gossip = aligned_zeros(3, CHUNK)
        self._work = aligned_zeros(2, words, CHUNK)
        self._key = ""
        self._streams: dict[str, Words] = {}

    def arguments(self) -> tuple[object, ...]:
        return (
            *super().arguments(),
            *(self.assess_luck, self.act_luck),
            *(self.condition.pleasing, self.asked),
            *(self.condition.witnesses > 0, self.witnesses, self.adopts, self.choices),
            *(self.gossip, self.hears),
            self.condition.public,
        )

    def begin(self, key: str) -> None:
        super().begin(key)
        self._key, self._streams = key, {}

    def draw(self, steps: int) -> None:
        super().draw(steps)
        self._draw_luck(steps)
        condition, observes = self.condition, self.masks[OBSERVES]
        if condition.witnesses:
            stream = self._stream("witnesses")
            self._choose(stream, condition.witnesses, self.witnesses, steps)
            observes[:] = self.witnesses
            self._reach(stream, self.adopts, self.players[0], steps)
            draw_choices(stream, condition.witnesses, self.choices, self._work, steps)
        if condition.participants_observe:
            if condition.psi == SINGLE:
                self._choose(self._stream("observer"), 1, observes, steps)
            _add_participants(observes, self.players, steps)
        if condition.public:
            observes[:] = 0
            observes[0] = 1
        if condition.pleasing:
            self._choose(self._stream("pleasing"), condition.pleasing, self.asked, steps)
        if condition.gossip:
            stream = self._stream("gossip")
            _draw_gossip(stream, float(condition.gossip), condition.population, self.gossip, steps)
            self._reach(stream, self.hears, self.gossip[2], steps)

    def _draw_luck(self, steps: int) -> None:
        for level, chance in enumerate(self.assess_levels[1:], 1):
            stream, luck = self._stream(f"assess {chance}"), self.assess_luck[level]
            if self.one_word:
                draw_coins(stream, chance, luck[0], steps)
            else:
                draw_masks(stream, mask_plan(chance), luck, steps)
        for level, chance in enumerate(self.act_levels[1:], 1):
            draw_coins(self._stream(f"act {chance}"), chance, self.act_luck[level], steps)

    def _stream(self, name: str) -> Words:
        if name not in self._streams:
            self._streams[name] = new_stream(f"{self._key} {name}")
        return self._streams[name]

    def _choose(self, stream: Words, size: int, out: Words, steps: int) -> None:
        _draw_bystanders(stream, self.condition.population, size, self.players, out, steps)

    def _reach(self, stream: Words, out: Words, subjects: Words, steps: int) -> None:
        """Who hears news about a player. The player does not."""
        draw_masks(stream, mask_plan(self.condition.reach), out, steps)
        _leave_out_subjects(out, self.condition.population, subjects, steps)
