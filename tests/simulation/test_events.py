"""The kernel's random events follow the law that the literal simulator states."""

from decimal import Decimal, localcontext

import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import binom, chisquare

from reciprocity.conditions import Condition
from reciprocity.simulation.compiler import OPTIONS
from reciprocity.simulation.kernel import generator
from reciprocity.simulation.kernel.chunks import CHUNK, Steps
from reciprocity.simulation.kernel.generator import new_stream, next_words, resume
from reciprocity.simulation.kernel.lanes import WIDTH, store
from support import assert_within, begun, bits_of, literal_step

UNLIKELY = 1e-4


@pytest.mark.slow
def test_the_generator_is_xoshiro256_plus_plus():
    @numba.njit
    def first(stream, out):
        state = resume(stream)
        for index in range(len(out)):
            words, state = next_words(state)
            store(out, (index,), words)

    out = np.zeros((6, WIDTH), np.int64)
    first(np.repeat([[1], [2], [3], [4]], WIDTH, axis=1), out)
    # The reference implementation's output, as listed in the tests of the crate rand_xoshiro.
    expected = [41943041, 58720359, 3588806011781223, 3591011842654386]
    expected += [9228616714210784205, 9973669472204895162]
    assert out.view(np.uint64).T.tolist() == [expected] * WIDTH


@given(st.floats(0, 1) | st.floats(1e-12, 1e-3))
def test_a_mask_plan_has_its_probability_to_60_bits(probability):
    plan = generator.mask_plan(probability).view(np.uint64).tolist()
    with localcontext(prec=60):
        tail = [Decimal(x) / 2**64 for x in [2**64, *plan[generator.TAIL :]]]
        missed = sum(
            (tail[k] - tail[k + 1]) * (Decimal(63) / 64) ** k for k in range(len(tail) - 1)
        )
        clear = missed * (1 - Decimal(plan[generator.NUMERATOR]) / 2 ** plan[generator.DIGITS])
        assert abs((clear if plan[generator.INVERT] else 1 - clear) - Decimal(probability)) < 2**-60


@pytest.mark.parametrize("probability", [0.001, 0.01, 0.05, 0.1, 0.25, 0.4, 0.5, 0.9])
def test_the_bits_of_a_mask_are_independent_and_alike(probability):
    out = np.zeros((1, 400_000), np.int64)
    generator.draw_masks(new_stream("test"), generator.mask_plan(probability), out, out.size)
    bits = bits_of(out.T)
    error = np.sqrt(probability * (1 - probability) / len(bits))
    assert_within(bits.mean(axis=0), probability, error, sigmas=4.5)
    low, high = binom.ppf([1e-4, 1 - 1e-4], 64, probability).astype(int)
    seen = np.bincount(bits.sum(axis=1).clip(low, high) - low, minlength=high - low + 1)
    law = np.diff([0, *binom.cdf(np.arange(low, high), 64, probability), 1])
    assert chisquare(seen, law * len(bits)).pvalue > UNLIKELY


@numba.njit(**OPTIONS)
def draw_choices(stream, choices, steps):
    """The steps are an argument, since the compiler would unroll a constant number of them."""
    generator.fill_choices(resume(stream), choices, steps)


@pytest.mark.slow
@pytest.mark.parametrize("bound", [1, 2, 3, 5, 8, 11, 12])
def test_choices_are_uniform(bound):
    choices = generator.new_choices(bound, 2, CHUNK)
    draw_choices(new_stream("test"), choices, Steps(0, CHUNK))
    out = choices.digits
    values = np.tensordot(2 ** np.arange(len(out)), bits_of(out), 1).astype(int)
    counts = np.bincount(values.ravel())
    assert len(counts) == bound
    assert bound == 1 or chisquare(counts).pvalue > UNLIKELY


def steps_of(condition, chunks=12):
    populations = begun(condition)
    for _ in range(chunks):
        populations.advance(CHUNK)
        yield from (literal_step(populations, time) for time in range(CHUNK))


def assert_uniform(outcomes, possible):
    counts = np.unique(outcomes, axis=0, return_counts=True)[1]
    assert len(counts) == possible
    assert chisquare(counts).pvalue > UNLIKELY


def test_a_single_observer_is_any_third_player():
    steps = steps_of(Condition(psi="single", population=5))
    triples = [(step.donor, step.recipient, *step.observers) for step in steps]
    assert all(len(set(triple)) == 3 for triple in triples)
    assert_uniform(triples, 5 * 4 * 3)


@pytest.mark.slow
@pytest.mark.parametrize("key", ["pleasing", "witnesses"])
def test_those_asked_and_the_witnesses_are_any_set_of_third_players(key):
    condition = Condition(population=6, **{key: 2})
    rows = [(s.donor, s.recipient, *s.asked, *s.witnesses) for s in steps_of(condition)]
    assert all(len(set(row)) == 4 for row in rows)
    assert_uniform(rows, 6 * 5 * 6)


@pytest.mark.parametrize("population", [3, 64, 65, 130])
def test_everyone_but_donor_and_recipient_observes_at_full_observation(population):
    for step in steps_of(Condition(population=population), chunks=1):
        assert sorted([*step.observers, step.donor, step.recipient]) == list(range(population))
