"""How well the notes on population size find the infinite model's wrong answers about mixes.

Each drawn norm meets ALLC and ALLD as in `compete`, `invade` and `evolve`, once in the model and
once in a simulation. The distance is the largest difference in what the command reports.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from reciprocity.conditions import Condition
from reciprocity.evolution.fixation import EvolutionOutcome, evolution_of
from reciprocity.evolution.invasion import exact_leads, invasion_among
from reciprocity.evolution.payoffs import Game
from reciprocity.measures.sampling import Floats, Steadiness
from reciprocity.models.infinite.mixes import solve_mixes
from reciprocity.models.infinite.process import rounding
from reciprocity.models.infinite.states import both_ways, contests_of
from reciprocity.notes.infinite import solution_notes
from reciprocity.notes.mixtures import steadiness_notes
from reciprocity.notes.population import evolution_size_notes, size_notes
from reciprocity.simulation.contests import simulate_attacks, simulate_contests
from reciprocity.simulation.lineups import Lineup
from reciprocity.simulation.mixed import simulate_mixed
from reciprocity.simulation.protocols import MixedProtocol
from reciprocity.storage.parquet import condition_columns
from reciprocity.strategies.table import Strategy

# The runs only have to tell a distance of 0.01 from one of 0.05.
PROTOCOL = MixedProtocol(burn_in=300, sweeps=300, runs=4)
# `compete` simulates one mix where `evolve` simulates many, so its runs can be longer.
ONE_MIX_PROTOCOL = replace(PROTOCOL, sweeps=1000)


@dataclass(frozen=True)
class _Comparison:
    """One answer of the model beside its simulation."""

    command: str
    strategies: Sequence[Strategy]
    differences: Floats  # model minus simulation, for each number that the command reports
    notes: list[str]  # on the model's answer
    steadiness: Steadiness  # of the simulation


def size_trial(
    lineups: Sequence[Lineup],
    games: Sequence[Game],
    condition: Condition,
    seed: int,
    exclude_range: float,
) -> Iterator[dict[str, object]]:
    """A row for each command and answer. Each lineup has a norm first, and a game of its own."""
    strategy_sets = [[strategy for strategy, _ in lineup] for lineup in lineups]
    comparisons = [
        *_competitions(lineups, condition, seed),
        *_invasions(strategy_sets, condition, seed),
        *_evolutions(strategy_sets, games, condition, seed),
    ]
    for comparison in comparisons:
        # An infinite distance marks a case in which the model or the simulation has no value.
        differences = np.nan_to_num(comparison.differences, nan=np.inf)
        yield condition_columns(condition) | {
            "method": comparison.command,
            "mix": " ".join(strategy.code for strategy in comparison.strategies),
            "distance": abs(differences).max(),
            "noted": bool(comparison.notes),
            "unsettled": any(steadiness_notes(comparison.steadiness, exclude_range)),
        }


def _competitions(
    lineups: Sequence[Lineup], condition: Condition, seed: int
) -> Iterator[_Comparison]:
    """Compare what `compete` reports for each lineup: the matrices of opinions and of help."""
    runs = simulate_mixed(lineups, condition, ONE_MIX_PROTOCOL, seed)
    # The means over the runs, as [lineup, image or cooperation, group, group].
    simulated = np.stack([runs.image, runs.cooperation], axis=2).mean(axis=0)
    for index, by_start in enumerate(solve_mixes(lineups, condition, opinions=True)):
        equilibrium = by_start[condition.start]
        yield _Comparison(
            command="compete",
            strategies=[strategy for strategy, _ in lineups[index]],
            differences=np.array([equilibrium.image, equilibrium.cooperation]) - simulated[index],
            notes=[*solution_notes([by_start], condition.start), *size_notes(condition)],
            steadiness=runs.steadiness([index], opinions=True),
        )


def _invasions(
    strategy_sets: Sequence[Sequence[Strategy]], condition: Condition, seed: int
) -> Iterator[_Comparison]:
    """Compare what `invade` finds for the first strategy of each set against each of the others.

    That is how much more help a resident receives and gives than the mutant, which sets the
    threshold of b/c.
    """
    pairs = [(resident, mutant) for resident, *mutants in strategy_sets for mutant in mutants]
    attacks = simulate_attacks(pairs, condition, PROTOCOL, seed)
    # Among infinitely many residents, one mutant has a share of 0.
    solutions = solve_mixes([((resident, 1), (mutant, 0)) for resident, mutant in pairs], condition)
    for pair, attack, by_start in zip(pairs, attacks, solutions, strict=True):
        simulated = invasion_among(attack.cooperation, attack.sizes, same=False, settled=True)
        predicted = exact_leads(both_ways(by_start[condition.start]), rounding(condition))
        yield _Comparison(
            command="invade",
            strategies=pair,
            differences=predicted - [simulated.extra_received, simulated.extra_given],
            notes=[*solution_notes([by_start], condition.start), *size_notes(condition)],
            steadiness=attack.steadiness,
        )


def _evolutions(
    strategy_sets: Sequence[Sequence[Strategy]],
    games: Sequence[Game],
    condition: Condition,
    seed: int,
) -> Iterator[_Comparison]:
    """Compare what `evolve` reports for each set of strategies, when mutations are rare."""
    contests = simulate_contests(strategy_sets, condition, PROTOCOL, seed)
    for strategies, game, runs in zip(strategy_sets, games, contests, strict=True):
        simulated = evolution_of(
            strategies, runs.cooperation, runs.self_cooperation, game, settled=True
        )
        cooperation, self_cooperation, solutions = contests_of(strategies, condition)
        predicted = evolution_of(strategies, cooperation, self_cooperation, game, settled=True)
        yield _Comparison(
            command="evolve",
            strategies=strategies,
            differences=_reported_numbers(predicted) - _reported_numbers(simulated),
            notes=[
                *solution_notes(solutions, condition.start),
                *evolution_size_notes(strategies, cooperation, game, condition),
            ],
            steadiness=runs.steadiness,
        )


def _reported_numbers(result: EvolutionOutcome) -> Floats:
    """The fixation probabilities, abundances and cooperation rates in one flat array."""
    return np.concatenate(
        [result.fixation.ravel(), result.abundance, result.self_cooperation, [result.cooperation]]
    )
