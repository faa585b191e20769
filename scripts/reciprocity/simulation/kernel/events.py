"""The chance events of the paper's simulation, which are the same for every strategy.

Masks are indexed [word, step] and have a bit for each player: bit p % 64 of word p // 64.
"""

from functools import partial

from reciprocity.conditions import SINGLE, Condition, number_text
from reciprocity.simulation.kernel.generator import (
    below,
    fill_coins,
    fill_pairs,
    new_stream,
    next_words,
    resume,
    suspend,
)
from reciprocity.simulation.kernel.jit import inline, kernel
from reciprocity.simulation.kernel.lanes import (
    WIDTH,
    Lanes,
    Words,
    aligned_zeros,
    less,
    load,
    store,
)
from reciprocity.simulation.kernel.masks import fill_masks, mask_plan

CHUNK = 1000  # steps drawn at a time; part of the definition of the streams
OBSERVES, MISPERCEIVES, FLIPS = range(3)


def words_for(population: int) -> int:
    return -(-population // 64)


def run_key(seed: int, condition: Condition, run: int | str) -> str:
    """What a run's random numbers depend on. Extensions draw from further streams of the run."""
    values = (condition.population, condition.epsilon, condition.mu, condition.psi)
    return f"{seed} {' '.join(map(number_text, values))} {run}"


@inline
def own_bit(player: Lanes, word: int) -> Lanes:
    """The player's bit if it lies in this word, otherwise nothing."""
    return less(player - 64 * word, 64) & (1 << (player & 63))


@inline
def real_bits(population: int, word: int) -> int:
    """The bits of a word that stand for players."""
    return -1 if 64 * word + 64 <= population else (1 << (population & 63)) - 1


@inline
def leave_out(masks: Words, population: int, one: Words, other: Words, steps: int) -> None:
    """Clear two players' bits in each step's mask, and the bits that stand for nobody."""
    for word in range(len(masks)):
        for step in range(0, steps, WIDTH):
            both = own_bit(load(one, step), word) | own_bit(load(other, step), word)
            place = word * CHUNK + step
            store(masks, place, load(masks, place) & ~both & real_bits(population, word))


@inline
def bystander(index: Lanes, donor: Lanes, recipient: Lanes) -> Lanes:
    """The player with this index among those who are neither donor nor recipient."""
    recipient += less(donor, recipient)  # its index among the non-donors; true is −1
    index += 1 + less(index, recipient)
    return index + 1 + less(index, donor)


@kernel
def _draw_many_observers(
    stream: Words,
    population: int,
    psi: Words,
    epsilon: Words,
    mu: Words,
    players: Words,
    masks: Words,
    steps: int,
) -> None:
    state = fill_pairs(resume(stream), population, players[0], players[1], steps)
    for kind, plan in enumerate((psi, epsilon, mu)):
        state = fill_masks(state, plan, masks[kind], steps)
    leave_out(masks[OBSERVES], population, players[0], players[1], steps)
    suspend(stream, state)


@kernel
def _draw_one_observer(
    stream: Words,
    population: int,
    epsilon: float,
    mu: float,
    players: Words,
    masks: Words,
    steps: int,
) -> None:
    state = fill_pairs(resume(stream), population, players[0], players[1], steps)
    for step in range(0, steps, WIDTH):
        words, state = next_words(state)
        index = below(words, population - 2)
        observer = bystander(index, load(players[0], step), load(players[1], step))
        store(players[2], step, observer >> 6)
        store(masks[OBSERVES], step, 1 << (observer & 63))
    state = fill_coins(state, epsilon, masks[MISPERCEIVES], steps)
    suspend(stream, fill_coins(state, mu, masks[FLIPS], steps))


class Events:
    """Up to CHUNK steps of one run.

    `players` holds each step's donor, its recipient, and the word at which its masks begin.
    `masks` holds who observes, who misperceives and whose opinion flips. They span all words,
    except for a single observer, whose one word is all that the step can change.
    """

    def __init__(self, condition: Condition) -> None:
        self.condition = condition
        redrawn = condition.participants_observe or condition.in_turns
        self.one_word = condition.psi == SINGLE and not redrawn
        self.span = 1 if self.one_word else words_for(condition.population)
        self.players = aligned_zeros(4, CHUNK)  # the last row lets the kernel read ahead
        self.masks = aligned_zeros(3, self.span, CHUNK)
        self.stream = new_stream("")
        errors = (float(condition.epsilon), float(condition.mu))
        psi = 1.0 if condition.psi == SINGLE else float(condition.psi)
        chances = errors if self.one_word else tuple(map(mask_plan, (psi, *errors)))
        draw = _draw_one_observer if self.one_word else _draw_many_observers
        self.drawing = partial(
            draw, self.stream, condition.population, *chances, self.players, self.masks
        )

    def arguments(self) -> tuple[object, ...]:
        """What the kernel reads."""
        return self.players, self.masks

    def begin(self, key: str) -> None:
        self.stream[:] = new_stream(key)

    def draw(self, steps: int) -> None:
        self.drawing(steps)
