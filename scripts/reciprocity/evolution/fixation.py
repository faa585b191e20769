"""Evolution by pairwise comparison when mutations are rare.

A mutant takes over or dies out before the next one appears. So the population nearly always follows
one strategy, and moves to another with the fixation probability ρ of that mutant. A strategy's
abundance is the share of the time in which the population follows it.

Under strong selection ρ is too small for a float, so the work is done in logarithms.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import combinations

import numpy as np

from reciprocity.conditions import Game
from reciprocity.evolution.payoffs import help_rates, payoffs
from reciprocity.measures.sampling import Floats, jackknife, mean_and_error


@dataclass(frozen=True)
class PairwiseHelp:
    """The help rates that decide evolution when mutations are rare.

    `in_pairs` covers every mix of each pair of strategies, as [run, pair, players of the pair's
    first strategy − 1, donor's group, recipient's group]. The pairs are in the order of
    `itertools.combinations`. `alone` is [run, strategy], for a population of that strategy only.

    A user's mechanism may add an `extra_payoff` as [run, pair, mix, group], and `tallies`, each of
    which is shaped like `alone`.
    """

    in_pairs: Floats
    alone: Floats
    extra_payoff: Floats | float = 0.0
    tallies: Mapping[str, Floats] = field(default_factory=dict)


@dataclass(frozen=True)
class EvolutionOutcome:
    """The numbers of evolution with rare mutations. The public class `Evolution` describes them.

    Each `x_se` is the standard error of `x`, and matrices are [mutant, resident].
    """

    fixation: Floats
    fixation_se: Floats
    log10_fixation: Floats
    log10_fixation_se: Floats
    abundance: Floats
    abundance_se: Floats
    self_cooperation: Floats
    self_cooperation_se: Floats
    cooperation: float
    cooperation_se: float
    tallies: dict[str, float] = field(default_factory=dict)
    tallies_se: dict[str, float] = field(default_factory=dict)


def no_evolution(strategy_count: int) -> EvolutionOutcome:
    """An outcome in which every value is NaN."""
    for_each_strategy = np.full(strategy_count, np.nan)
    for_each_pair = np.full((strategy_count, strategy_count), np.nan)
    return EvolutionOutcome(
        fixation=for_each_pair,
        fixation_se=for_each_pair,
        log10_fixation=for_each_pair,
        log10_fixation_se=for_each_pair,
        abundance=for_each_strategy,
        abundance_se=for_each_strategy,
        self_cooperation=for_each_strategy,
        self_cooperation_se=for_each_strategy,
        cooperation=np.nan,
        cooperation_se=np.nan,
    )


def log_fixation(advantage: Floats, selection: float) -> Floats:
    """The logarithm of the chance ρ that one mutant takes over the population.

    The last axis of `advantage` holds how much more a mutant earns than a resident when there are
    j = 1, …, N − 1 mutants. Then ρ = 1 / (1 + Σ_k exp(−selection · Σ_{j≤k} advantage_j)).
    """
    exponents = -selection * np.cumsum(advantage, axis=-1)
    log_of_sum = np.logaddexp.reduce(exponents, axis=-1)
    return np.asarray(-np.logaddexp(0, log_of_sum))


def abundance(log_rho: Floats) -> Floats:
    """The share of the time that the population spends in each strategy, from ln ρ.

    `log_rho` is [mutant, resident]. The result is the stationary distribution of the Markov chain
    that moves from resident to mutant at the rate ρ. It is found by the state reduction of
    Grassmann, Taksar and Heyman, which subtracts no rates and so works in logarithms.
    """
    log_rates = log_rho.T.copy()  # [from, to]
    states = len(log_rates)

    # Remove the states from the last down. A path through a removed state becomes a direct move.
    for removed in range(states - 1, 0, -1):
        kept = slice(removed)
        log_rates[kept, removed] -= np.logaddexp.reduce(log_rates[removed, kept])
        through_removed = log_rates[kept, removed, None] + log_rates[removed, kept]
        log_rates[kept, kept] = np.logaddexp(log_rates[kept, kept], through_removed)

    # Put them back. State 0 has the weight 1, and each further one what flows in from those before.
    log_weights = np.zeros(states)
    for state in range(1, states):
        log_weights[state] = np.logaddexp.reduce(log_weights[:state] + log_rates[:state, state])
    weights = np.exp(log_weights - log_weights.max())
    return np.asarray(weights / weights.sum())


def _payoff_leads(
    strategies: Sequence[object], in_pairs: Floats, game: Game, extra_payoff: Floats | float = 0.0
) -> Floats:
    """How much more a pair's first strategy earns than its second, as [run, pair, mix].

    `in_pairs` holds the help rates as [run, pair, mix, donor's group, recipient's group]. The mixes
    have 1, 2 … N − 1 players of the first strategy.
    """
    population = in_pairs.shape[2] + 1
    players_of_first = np.arange(1, population)
    sizes = np.column_stack([players_of_first, population - players_of_first])
    earned = payoffs(help_rates(in_pairs, sizes, extra_payoff=extra_payoff), game)
    leads = earned[..., 0] - earned[..., 1]
    for pair, (first, second) in enumerate(combinations(strategies, 2)):
        # If a strategy is listed twice, its lead over itself is noise. A missing lead stays NaN.
        if first == second:
            leads[:, pair] *= 0
    return leads


def _log_fixation_matrix(leads: Floats, strategies: int, selection: float) -> Floats:
    """The matrix of ln ρ as [mutant, resident], from leads[pair, players of the first − 1]."""
    population = leads.shape[1] + 1
    log_rho = np.full((strategies, strategies), -np.log(population))  # a neutral mutant has 1/N
    first, second = np.triu_indices(strategies, 1)  # the two strategies of each pair
    leads_of_second = -leads[:, ::-1]  # as [pair, players of the second − 1]
    log_rho[first, second] = log_fixation(leads, selection)
    log_rho[second, first] = log_fixation(leads_of_second, selection)
    return log_rho


@np.errstate(invalid="ignore")  # a missing help rate is NaN, and the caller warns the user of it
def evolution_of(
    strategies: Sequence[object], pairwise: PairwiseHelp, game: Game
) -> EvolutionOutcome:
    """Fixation probabilities, abundances and cooperation, with their standard errors over runs.

    A model gives two "runs": its solution plus and minus its numerical error.
    """

    # Each of these takes means over runs, as `jackknife` passes them.
    def log_rho(leads: Floats) -> Floats:
        return _log_fixation_matrix(leads, len(strategies), game.selection)

    def fixation_from(leads: Floats) -> Floats:
        return np.exp(log_rho(leads))

    def log10_fixation_from(leads: Floats) -> Floats:
        return np.asarray(log_rho(leads) / np.log(10))

    def abundance_from(leads: Floats) -> Floats:
        return abundance(log_rho(leads))

    def long_run_mean(leads: Floats, by_strategy: Floats) -> Floats:
        return abundance_from(leads) @ by_strategy

    leads_by_run = _payoff_leads(strategies, pairwise.in_pairs, game, pairwise.extra_payoff)
    alone = pairwise.alone
    fixation, fixation_se = jackknife(fixation_from, leads_by_run)
    log10_fixation, log10_fixation_se = jackknife(log10_fixation_from, leads_by_run)
    abundances, abundances_se = jackknife(abundance_from, leads_by_run)
    self_cooperation, self_cooperation_se = mean_and_error(alone)
    cooperation_rate, cooperation_rate_se = jackknife(long_run_mean, leads_by_run, alone)
    tallies = {
        name: jackknife(long_run_mean, leads_by_run, by_run)
        for name, by_run in pairwise.tallies.items()
    }
    return EvolutionOutcome(
        fixation=fixation,
        fixation_se=fixation_se,
        log10_fixation=log10_fixation,
        log10_fixation_se=log10_fixation_se,
        abundance=abundances,
        abundance_se=abundances_se,
        self_cooperation=self_cooperation,
        self_cooperation_se=self_cooperation_se,
        cooperation=float(cooperation_rate),
        cooperation_se=float(cooperation_rate_se),
        tallies={name: float(mean) for name, (mean, _) in tallies.items()},
        tallies_se={name: float(error) for name, (_, error) in tallies.items()},
    )


@np.errstate(invalid="ignore")
def sensitivity(
    strategies: Sequence[object], cooperation: Floats, game: Game, payoff_shift: float
) -> float:
    """The most that an abundance or a fixation probability moves if one payoff is shifted.

    Each strategy in turn earns `payoff_shift` more, and then that much less, in all its mixes.
    `cooperation` is the array `in_pairs` of `PairwiseHelp`.
    """

    def abundances_and_fixations(leads: Floats) -> Floats:
        log_rho = _log_fixation_matrix(leads, len(strategies), game.selection)
        return np.append(abundance(log_rho), np.exp(log_rho))

    leads = _payoff_leads(strategies, cooperation, game).mean(axis=0)
    unshifted = abundances_and_fixations(leads)
    first, second = np.triu_indices(len(strategies), 1)  # the two strategies of each pair
    changes = []
    for strategy in range(len(strategies)):
        # A pair's lead rises with its first strategy's payoff, and falls with its second's.
        direction = np.zeros((len(leads), 1))
        direction[first == strategy] = 1
        direction[second == strategy] = -1
        for shift in (payoff_shift, -payoff_shift):
            shifted = abundances_and_fixations(leads + shift * direction)
            changes.append(abs(shifted - unshifted).max())
    return float(np.max(changes))
