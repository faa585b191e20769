"""Random words, integers and coins, eight at a time.

The generator is xoshiro256++ (Blackman and Vigna). A stream is eight of them side by side, as an
array of shape (4, WIDTH). Only integer arithmetic is used, so every processor gives the same bits.
Amounts are rounded up to a multiple of WIDTH, for which the output must have room.
"""

import hashlib
from collections.abc import Sequence
from decimal import Decimal, localcontext
from functools import lru_cache
from typing import NamedTuple, TypeAlias

import numpy as np

from reciprocity.simulation.compiler import inline, kernel
from reciprocity.simulation.kernel.chunks import Steps, in_vectors
from reciprocity.simulation.kernel.lanes import (
    WIDTH,
    Lanes,
    Words,
    aligned_zeros,
    bit,
    broadcast,
    less,
    load,
    pack,
    select,
    store,
)

State: TypeAlias = tuple[Lanes, Lanes, Lanes, Lanes]


def new_stream(key: str) -> Words:
    """The stream that belongs to a text. Different texts give unrelated streams."""
    seed = hashlib.shake_256(key.encode()).digest(4 * WIDTH * 8)
    return np.frombuffer(seed, "<i8").astype(np.int64).reshape(4, WIDTH)


@inline
def resume(stream: Words) -> State:
    return load(stream, 0), load(stream, WIDTH), load(stream, 2 * WIDTH), load(stream, 3 * WIDTH)


@inline
def suspend(stream: Words, state: State) -> None:
    store(stream, 0, state[0])
    store(stream, WIDTH, state[1])
    store(stream, 2 * WIDTH, state[2])
    store(stream, 3 * WIDTH, state[3])


@inline
def next_words(state: State) -> tuple[Lanes, State]:
    """Eight random words and the next state. The names and shifts are the authors' own."""
    s0, s1, s2, s3 = state
    total = s0 + s3
    words = ((total << 23) | (total >> 41)) + s0
    s2 ^= s0
    s3 ^= s1
    return words, (s0 ^ s3, s1 ^ s2, s2 ^ (s1 << 17), (s3 << 45) | (s3 >> 19))


@inline
def below(words: Lanes, bound: int) -> Lanes:
    """⌊word · bound / 2⁶⁴⌋: uniform on 0 … bound − 1, each probability right to 64 bits."""
    bound &= 0xFFFFFFFF
    return ((words >> 32) * bound + (((words & 0xFFFFFFFF) * bound) >> 32)) >> 32


@inline
def fill_pairs(state: State, population: int, first: Words, second: Words, steps: Steps) -> State:
    """Two different players for each step."""
    for step in in_vectors(steps):
        words, state = next_words(state)
        player = below(words, population)
        words, state = next_words(state)
        other = below(words, population - 1)
        store(first, step, player)
        store(second, step, other + 1 + less(other, player))  # true is −1: step over the first
    return state


@inline
def fill_coins(state: State, probability: float, out: Words, steps: Steps) -> State:
    """A truth value for each step, true with the given probability."""
    certain = -1 if probability >= 1 else 0
    limit = np.uint64((0.0 if certain else probability) * 2.0**64)
    for step in in_vectors(steps):
        words, state = next_words(state)
        store(out, step, less(words, limit) | certain)
    return state


@inline
def sliced_less(digit: Lanes, bound: Lanes, place: int, less_so_far: Lanes) -> Lanes:
    """One step of comparing 64 numbers with a bound, from the lowest binary place up.

    Each bit of `digit` is one number's digit at this place. Where that differs from the bound's
    digit, it decides whether the number is less. Elsewhere the lower places' verdict stands.
    """
    return select(bit(bound, place), ~digit | less_so_far, ~digit & less_so_far)


# Masks in which every bit is set independently with a probability p, right to 64 bits a draw.
#
# A mask is the union of two. The first has probability q, p cut to a few binary digits, and takes
# one random word a digit. The second supplies the rest: a word receives a Poisson number of hits at
# uniform places, which leaves its bits independent, each clear with probability e^(−rate/64).

# A plan is an array of four settings, followed by P(more than k hits) · 2⁶⁴ for k = 0, 1, …
# The settings: whether to invert the mask (−1 or 0), the number of binary digits of q, those digits
# as an integer, and how many hits to try with each random word.
INVERT, DIGITS, NUMERATOR, BATCH, TAIL = range(5)
PLACES_PER_WORD = 10  # a place takes 6 random bits
MOST_DIGITS = 7
HIGHEST_RATE = 4  # of hits in a word; at higher rates, another digit is always cheaper
RARE_COUNT = 2**64 // 1000  # the first batch covers the numbers of hits that are likelier than this
# Vector instructions, as counted in the compiled loop.
COST_OF_DIGIT, COST_OF_HITS, COST_OF_PLACE = 10, 18, 4


def _poisson_tail(rate: Decimal) -> list[int]:
    """P(more than k hits) · 2⁶⁴ for k = 0, 1, …, for as long as that is not 0."""
    chance_of_k = (-rate).exp()
    chance_of_more, tail = 1 - chance_of_k, list[int]()
    while scaled := int(chance_of_more * 2**64):
        tail.append(scaled)
        chance_of_k *= rate / len(tail)
        chance_of_more -= chance_of_k
    return tail


@lru_cache(maxsize=4096)
def mask_plan(probability: float) -> Words:
    """The cheapest split into digits and hits. Decimal arithmetic makes it the same everywhere.

    The choice is part of the definition of the random streams, so its costs must not be tuned.
    """
    candidates = []
    with localcontext(prec=50):
        invert = probability > 0.5  # then the rarer, clear bits are drawn
        rarer = 1 - Decimal(probability) if invert else Decimal(probability)
        for digits in range(MOST_DIGITS + 1):
            numerator = int(rarer * 2**digits)
            q = Decimal(numerator) / 2**digits
            rate = -64 * ((1 - rarer) / (1 - q)).ln()
            if rate >= HIGHEST_RATE:
                continue
            tail = _poisson_tail(rate)
            likely_hits = sum(chance > RARE_COUNT for chance in tail)
            batch = min(max(likely_hits, 1), PLACES_PER_WORD)
            cost = COST_OF_DIGIT * digits
            if tail:
                cost += COST_OF_HITS + COST_OF_PLACE * batch
            candidates.append((cost, [-1 if invert else 0, digits, numerator, batch], tail))
    _, settings, tail = min(candidates)
    padding = [0] * (PLACES_PER_WORD + 1)  # the last batch reads beyond the tail
    tail_as_words = np.array(tail + padding, np.uint64).view(np.int64)
    return np.concatenate([np.array(settings, np.int64), tail_as_words])


def mask_plans(probabilities: Sequence[float]) -> Words:
    """A row for each probability's plan. The zeros that pad a row add no hits."""
    plans = [mask_plan(probability) for probability in probabilities]
    rows = np.zeros((len(plans), max(map(len, plans), default=0)), np.int64)
    for row, plan in zip(rows, plans, strict=True):
        row[: len(plan)] = plan
    return rows


@inline
def _random_hits(state: State, plan: Words) -> tuple[Lanes, State]:
    """Words with a Poisson number of hits. A word has more than k if its `luck` is in the tail."""
    luck, state = next_words(state)
    mask, batch = broadcast(0), plan[BATCH]
    k, any_has_more = 0, True
    while any_has_more:
        places, state = next_words(state)
        for _ in range(batch):
            mask |= less(luck, plan[np.uint64(TAIL + k)]) & (1 << (places & 63))
            places >>= 6
            k += 1
        any_has_more = pack(less(luck, plan[np.uint64(TAIL + k)])) != 0
    return mask, state


@inline
def fill_masks(state: State, plan: Words, out: Words, steps: Steps) -> State:
    """Fill out[word, step] with masks of the plan's probability."""
    invert, digits, numerator = plan[INVERT], plan[DIGITS], plan[NUMERATOR]
    has_hits = plan[TAIL] != 0
    for word in range(len(out)):
        for step in in_vectors(steps):
            mask = broadcast(0)
            for place in range(digits):  # a bit is set if its random number is below the numerator
                random_digits, state = next_words(state)
                mask = sliced_less(random_digits, broadcast(numerator), place, mask)
            if has_hits:
                hits, state = _random_hits(state, plan)
                mask |= hits
            store(out, word * out.shape[1] + step, mask ^ invert)
    return state


@kernel
def draw_masks(stream: Words, plan: Words, out: Words, columns: int) -> None:
    """Fill the first columns of out[word, column]."""
    suspend(stream, fill_masks(resume(stream), plan, out, Steps(0, columns)))


class Choices(NamedTuple):
    """For each player and step, a number that is uniform on 0 … bound − 1.

    The binary digits are drawn from the top down. A digit is a fair coin, unless the digits above
    it equal those of the bound. The number is then called tight, and its coin is biased.
    """

    digits: Words  # [place, word, step]
    bound: int
    biased_plans: Words  # [place, …]: the chance of a 1 in a tight number
    tight: Words  # [word, step], working space
    biased: Words  # [word, step], working space


def new_choices(bound: int, words: int, steps: int) -> Choices:
    places = max(bound - 1, 0).bit_length()
    chances_of_one = []
    for place in range(places):
        possible = bound % 2 ** (place + 1)  # the values that a tight number can still take
        with_a_one = max(possible - 2**place, 0)
        chances_of_one.append(with_a_one / max(possible, 1))
    return Choices(
        digits=aligned_zeros(places, words, steps),
        bound=bound,
        biased_plans=mask_plans(chances_of_one),
        tight=aligned_zeros(words, steps),
        biased=aligned_zeros(words, steps),
    )


@inline
def fill_choices(state: State, choices: Choices, steps: Steps) -> State:
    places, words = choices.digits.shape[:2]
    tight_at_first = broadcast(0 if choices.bound == 1 << places else -1)
    for place in range(places - 1, -1, -1):
        state = fill_masks(state, choices.biased_plans[place], choices.biased, steps)
        zero_stays_tight = 0 if choices.bound >> place & 1 else -1
        for word in range(words):
            for step in in_vectors(steps):
                fair, state = next_words(state)
                biased = load(choices.biased[word], step)
                tight = tight_at_first if place == places - 1 else load(choices.tight[word], step)
                store(choices.digits[place, word], step, select(tight, biased, fair))
                store(choices.tight[word], step, tight & (biased | zero_stays_tight))
    return state
