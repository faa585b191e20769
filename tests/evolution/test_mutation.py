"""Evolution at a finite mutation rate."""

import numpy as np
import pytest

import reciprocity
from reciprocity import InputError
from reciprocity.evolution.compositions import compositions
from reciprocity.evolution.mutation import stationary_distribution
from support import assert_within

MODEL = {"model": "infinite"}
MATRIX = np.array([[3, 0, 2.5], [5, 1, 0.5], [2, 1.5, 2]])


def matrix_payoffs(counts):
    return (counts @ MATRIX.T - np.diag(MATRIX)) / (counts[0].sum() - 1)


def test_the_stationary_distribution_is_egttools():
    """Values from EGTtools 0.1.14.2: PairwiseComparison on this Matrix2PlayerGameHolder."""
    counts = compositions(12, 3)
    distribution = stationary_distribution(
        counts, matrix_payoffs(counts), selection=0.7, mutation=0.05
    )
    assert distribution @ counts / 12 == pytest.approx(
        [0.20733925, 0.37585113, 0.41680963], abs=1e-8
    )
    by_counts = dict(zip(map(tuple, counts), distribution, strict=True))
    assert [by_counts[9, 2, 1], by_counts[4, 4, 4]] == pytest.approx(
        [0.00364537250554, 0.00459157615738]
    )


@pytest.mark.slow
def test_the_stationary_distribution_is_that_of_players_who_imitate():
    random, players, visits = np.random.default_rng(1), [0] * 6, []
    for _ in range(40_000):
        one, other = random.choice(6, 2, replace=False)
        earned = [
            sum(MATRIX[players[i], s] for s in players[:i] + players[i + 1 :]) / 5
            for i in (one, other)
        ]
        if random.random() < 0.2:
            players[one] = (players[one] + random.integers(1, 3)) % 3
        elif random.random() < 1 / (1 + np.exp(-1.5 * (earned[1] - earned[0]))):
            players[one] = players[other]
        visits.append([*np.bincount(players, minlength=3) / 6, len(set(players)) == 1])
    blocks, counts = np.reshape(visits, (40, -1, 4)).mean(axis=1), compositions(6, 3)
    expected = (
        stationary_distribution(counts, matrix_payoffs(counts), 1.5, 0.2)
        @ np.c_[counts / 6, counts.max(axis=1) == 6]
    )
    assert_within(blocks.mean(axis=0), expected, blocks.std(axis=0, ddof=1) / 40**0.5)


@pytest.mark.parametrize(
    "source", [{"burn_in": 150, "sweeps": 500, "runs": 4}, MODEL], ids=["simulated", "solved"]
)
@pytest.mark.parametrize("strategies", [["L7", "ALLD"], ["L7", "ALLC", "ALLD"]])
def test_a_vanishing_mutation_rate_gives_rare_mutations(strategies, source):
    rare, tiny, always = (
        reciprocity.evolve(strategies, population=14, mutation=u, **source)
        for u in (None, 1e-12, 1)
    )
    np.testing.assert_allclose(tiny.fixation, rare.fixation)
    np.testing.assert_allclose(
        [*tiny.abundance, tiny.cooperation], [*rare.abundance, rare.cooperation], atol=1e-6
    )
    np.testing.assert_allclose(always.abundance, 1 / len(strategies))
    assert always.stationary.sum() == pytest.approx(1)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: reciprocity.evolve(["L1", "L2", "L3", "L4"], mutation=0.1), "up to three"),
        (lambda: reciprocity.evolve(["L1", "L2"], mutation=2), "mutation: 2 is not"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(InputError, match=message):
        call()
