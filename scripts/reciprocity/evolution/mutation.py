"""Pairwise comparison at a finite mutation rate: the stationary law over all compositions."""

from itertools import combinations, permutations

import numpy as np
from numpy.lib.stride_tricks import as_strided
from scipy.special import expit

from reciprocity.evolution.payoffs import Game, help_rates
from reciprocity.measures.sampling import Floats, jackknife


def stationary_law(counts: np.ndarray, earned: Floats, selection: float, mutation: float) -> Floats:
    """For [composition, strategy] in the order of `compositions`, and the payoffs there.

    A random player mutates with this chance, to one of the other strategies. Otherwise it imitates
    a random other with chance 1/(1 + exp(−s·(π_other − π_own))).
    """
    size, strategies = counts[0].sum(), counts.shape[1]
    index = np.zeros((size + 1,) * (strategies - 1), int)
    index[*counts[:, :-1].T] = np.arange(len(counts))
    reach = 1 if strategies == 2 else size + 1  # how far apart neighbours are numbered
    band = np.zeros((len(counts), 2 * reach + 1))
    for old, new in permutations(range(strategies), 2):
        rows = np.flatnonzero(counts[:, old])
        after = (
            counts[rows] - np.eye(strategies, dtype=int)[old] + np.eye(strategies, dtype=int)[new]
        )
        imitates = (
            counts[rows, new]
            / (size - 1)
            * expit(selection * np.nan_to_num(earned[rows, new] - earned[rows, old]))
        )
        chance = (
            counts[rows, old] / size * ((1 - mutation) * imitates + mutation / (strategies - 1))
        )
        band[rows, index[*after[:, :-1].T] - rows + reach] = chance
    return _eliminate(band, reach)


def _eliminate(band: Floats, reach: int) -> Floats:
    """After Grassmann, Taksar and Heyman. It subtracts nothing, and so keeps tiny rates."""
    states, entry = len(band), band.itemsize
    rates = as_strided(band.ravel()[reach:], (states, states), (2 * reach * entry, entry))
    for last in range(states - 1, 0, -1):
        near = slice(max(last - reach, 0), last)
        rates[near, last] /= rates[last, near].sum()
        rates[near, near] += rates[near, last, None] * rates[last, near]
    logs = np.zeros(states)
    with np.errstate(divide="ignore"):
        for state in range(1, states):
            near = slice(max(state - reach, 0), state)
            logs[state] = np.logaddexp.reduce(logs[near] + np.log(rates[near, state]))
    law = np.exp(logs - logs.max())
    return np.asarray(law / law.sum())


def under_mutation(
    counts: np.ndarray, cooperation: Floats, same: np.ndarray, game: Game, mutation: float
) -> tuple[Floats, Floats]:
    """The abundances, the cooperation rate and then the law, in one array; and their errors.

    `cooperation` is [run, composition, donor, recipient]. Strategies that are the `same`, by a
    matrix, earn the same.
    """
    shares = counts / counts[0].sum()
    received, given = (np.nan_to_num(x) for x in help_rates(cooperation, counts))
    pooled = same * counts[:, None, :]
    earned = ((game.benefit * received - game.cost * given)[..., None, :] * pooled).sum(axis=-1)
    earned /= np.maximum(pooled.sum(axis=-1), 1)

    def outcome(earned: Floats, helping: Floats) -> Floats:
        law = stationary_law(counts, earned, game.selection, mutation)
        return np.r_[law @ shares, law @ helping, law]

    return jackknife(outcome, earned, (shares * given).sum(axis=-1))


def on_edges(counts: np.ndarray, cooperation: Floats) -> tuple[Floats, Floats]:
    """The help rates that `evolution_of` takes, out of those at all compositions."""
    size, strategies = counts[0].sum(), range(counts.shape[1])
    pairs = []
    for pair in map(list, combinations(strategies, 2)):
        rows = np.flatnonzero(counts[:, pair].all(axis=1) & (counts[:, pair].sum(axis=1) == size))
        pairs.append(cooperation[:, rows][:, :, pair][..., pair])
    alone = [cooperation[:, counts[:, i].argmax(), i, i] for i in strategies]
    return np.stack(pairs, axis=1), np.stack(alone, axis=1)
