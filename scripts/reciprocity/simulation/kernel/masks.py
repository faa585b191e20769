"""Masks in which every bit is set independently with a probability p, right to 64 bits a draw.

A mask is the union of two. The first has probability q, p cut to a few binary digits, and takes
one random word a digit. The second supplies the rest: a word receives a Poisson number of hits at
uniform places, which leaves its bits independent, each clear with probability e^(−rate/64).
"""

from decimal import Decimal, localcontext
from functools import lru_cache

import numpy as np

from reciprocity.simulation.kernel.generator import State, next_words, resume, sliced_less, suspend
from reciprocity.simulation.kernel.jit import inline, kernel
from reciprocity.simulation.kernel.lanes import (
    WIDTH,
    Words,
    broadcast,
    less,
    load,
    pack,
    select,
    store,
)

# A plan is an array: four settings, then P(more than k hits) · 2⁶⁴ for k = 0, 1, …
INVERT, DIGITS, NUMERATOR, BATCH, TAIL = range(5)
PLACES_PER_WORD = 10


def _poisson_tail(rate: Decimal) -> list[int]:
    term = (-rate).exp()
    beyond, tail = 1 - term, list[int]()
    while scaled := int(beyond * 2**64):
        tail.append(scaled)
        term *= rate / len(tail)
        beyond -= term
    return tail


@lru_cache(maxsize=4096)
def mask_plan(probability: float) -> Words:
    """The cheapest split into digits and hits. Decimal arithmetic makes it the same everywhere."""
    plans = []
    with localcontext(prec=50):
        invert = probability > 0.5
        rarer = 1 - Decimal(probability) if invert else Decimal(probability)
        for digits in range(8):
            numerator = int(rarer * 2**digits)
            rate = -64 * ((1 - rarer) / (1 - Decimal(numerator) / 2**digits)).ln()
            tail = _poisson_tail(rate) if rate < 4 else None
            if tail is not None:
                batch = min(sum(chance > 2**64 // 1000 for chance in tail) or 1, PLACES_PER_WORD)
                instructions = 10 * digits + (18 + 4 * batch if tail else 0)
                plans.append((instructions, [-invert, digits, numerator, batch], tail))
    _, settings, tail = min(plans)
    padded = np.array(tail + [0] * (PLACES_PER_WORD + 1), np.uint64).view(np.int64)
    return np.concatenate([np.array(settings, np.int64), padded])


@inline
def fill_masks(state: State, plan: Words, out: Words, steps: int) -> State:
    """Fill out[word, step]."""
    invert, digits, numerator, batch = plan[INVERT], plan[DIGITS], plan[NUMERATOR], plan[BATCH]
    has_hits = plan[TAIL] != 0
    for row in range(0, out.shape[0] * out.shape[1], out.shape[1]):
        for step in range(0, steps, WIDTH):
            mask = broadcast(0)
            for place in range(digits):
                words, state = next_words(state)
                mask = sliced_less(words, broadcast(numerator), place, mask)
            if has_hits:
                luck, state = next_words(state)
                hit, more = TAIL, True
                while more:
                    places, state = next_words(state)
                    for _ in range(batch):
                        mask |= less(luck, plan[np.uint64(hit)]) & (1 << (places & 63))
                        places >>= 6
                        hit += 1
                    more = pack(less(luck, plan[np.uint64(hit)])) != 0
            store(out, row + step, mask ^ invert)
    return state


@kernel
def draw_masks(stream: Words, plan: Words, out: Words, steps: int) -> None:
    suspend(stream, fill_masks(resume(stream), plan, out, steps))


@kernel
def _draw_digit(
    stream: Words, plan: Words, tight: Words, scratch: Words, out: Words, ties: int, steps: int
) -> None:
    state = fill_masks(resume(stream), plan, scratch, steps)
    for word in range(len(out)):
        for step in range(0, steps, WIDTH):
            fair, state = next_words(state)
            bound, biased = load(tight[word], step), load(scratch[word], step)
            store(out[word], step, select(bound, biased, fair))
            store(tight[word], step, bound & (biased | ties))
    suspend(stream, state)


def draw_choices(stream: Words, bound: int, out: Words, work: Words, steps: int) -> None:
    """For every bit a number uniform on 0 … bound − 1; `out[place]` holds one binary digit.

    From the top down, a digit is fair unless those above it equal the bound's ("tight").
    """
    tight, scratch = work
    tight[:] = 0 if bound == 2 ** len(out) else -1
    for place in reversed(range(len(out))):
        left = bound % 2 ** (place + 1)  # the numbers that are still possible where it is tight
        ones = max(left - 2**place, 0)
        plan = mask_plan(ones / max(left, 1))
        _draw_digit(stream, plan, tight, scratch, out[place], -(left < 2**place), steps)
