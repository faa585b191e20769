"""The mixes whose help rates decide invasion and fixation."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain, combinations

import numpy as np

from reciprocity.conditions import Condition
from reciprocity.measures.sampling import Floats, Steadiness, clear_drift
from reciprocity.simulation.lineups import Lineup, homogeneous
from reciprocity.simulation.mixed import simulate_mixed
from reciprocity.simulation.protocols import MixedProtocol, Progress
from reciprocity.strategies.table import Strategy

LONGER = 10  # one mutant meets few partners, so it is watched for this many times the sweeps


@dataclass(frozen=True)
class Contests:
    """Every mix of each pair of strategies, as simulated."""

    cooperation: Floats  # [run, pair, players of the first − 1, donor's group, recipient's group]
    self_cooperation: Floats  # [run, strategy] in homogeneous populations
    steadiness: Steadiness


def simulate_contests(
    sets: Sequence[Sequence[Strategy]],
    condition: Condition,
    protocol: MixedProtocol,
    seed: int,
    progress: Progress | None = None,
) -> list[Contests]:
    """For each set of strategies. A pair that several sets hold is simulated once."""
    population = condition.population
    pairs = list(dict.fromkeys(pair for members in sets for pair in combinations(members, 2)))
    singles = list(dict.fromkeys(chain(*sets)))
    lineups: list[Lineup] = [
        ((first, count), (second, population - count))
        for first, second in pairs
        for count in range(1, population)
    ]
    mixes = len(lineups)
    lineups += homogeneous(singles, condition)
    runs = simulate_mixed(lineups, condition, protocol, seed, progress)

    by_pair = (protocol.runs, len(pairs), population - 1)
    cooperation = runs.help_for_payoffs[:, :mixes].reshape(*by_pair, 2, 2)
    # Neighbouring mixes share their events, so a pair's drift is judged on their mean.
    drifts = np.dstack(list(runs.drift.values()))
    drift_of_pairs = drifts[:, :mixes].reshape(*by_pair, -1).mean(axis=2)
    mixes_of_pair = np.arange(mixes).reshape(len(pairs), population - 1)
    contests = []
    for members in sets:
        their_pairs = [pairs.index(pair) for pair in combinations(members, 2)]
        alone = [mixes + singles.index(strategy) for strategy in members]
        steadiness = runs.steadiness([*mixes_of_pair[their_pairs].flat, *alone])
        drift = clear_drift(np.hstack([drift_of_pairs[:, their_pairs], drifts[:, alone]]))
        contests.append(
            Contests(
                cooperation=cooperation[:, their_pairs],
                self_cooperation=runs.overall["cooperation"][:, alone],
                steadiness=replace(steadiness, drift=drift),
            )
        )
    return contests


@dataclass(frozen=True)
class Attack:
    """One mutant among residents, as simulated."""

    cooperation: Floats  # [run, donor's group, recipient's group], the residents first
    sizes: tuple[int, int]
    steadiness: Steadiness


def simulate_attacks(
    pairs: Sequence[tuple[Strategy, Strategy]],
    condition: Condition,
    protocol: MixedProtocol,
    seed: int,
    progress: Progress | None = None,
) -> list[Attack]:
    """For each (resident, mutant)."""
    sizes = (condition.population - 1, 1)
    lineups = [tuple(zip(pair, sizes, strict=True)) for pair in pairs]
    longer = replace(protocol, sweeps=LONGER * protocol.sweeps)
    runs = simulate_mixed(lineups, condition, longer, seed, progress)
    return [
        Attack(
            cooperation=runs.help_for_payoffs[:, pair],
            sizes=sizes,
            steadiness=runs.steadiness([pair]),
        )
        for pair in range(len(pairs))
    ]
