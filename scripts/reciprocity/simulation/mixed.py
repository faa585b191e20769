"""Populations of several strategies: who thinks well of whom, and who helps whom."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from reciprocity.conditions import Condition
from reciprocity.measures.sampling import Floats, mean_and_error
from reciprocity.simulation.kernel.packing import batches
from reciprocity.simulation.kernel.populations import Populations
from reciprocity.simulation.kernel.tally import Tally
from reciprocity.simulation.lineups import Lineup
from reciprocity.simulation.protocols import MEASURES, MixedProtocol, Progress


@dataclass(frozen=True)
class MixedRuns:
    """[run, lineup, …]. A matrix's row judges or gives. It is NaN where groups never meet."""

    image: Floats
    cooperation: Floats
    overall: Floats  # the MEASURES of the whole population
    drift: Floats  # their second half minus their first


def is_settled(drift: Floats) -> bool:
    """No measure differs between the halves of the runs by more than 0.01 and 5 standard errors."""
    change, error = mean_and_error(drift)
    return bool((abs(change) <= 0.01 + 5 * error).all())


def simulate_mixed(
    lineups: Sequence[Lineup],
    condition: Condition,
    protocol: MixedProtocol,
    seed: int,
    progress: Progress | None = None,
) -> MixedRuns:
    groups = max(map(len, lineups))
    image, cooperation = np.full((2, protocol.runs, len(lineups), groups, groups), np.nan)
    halves = np.empty((2, protocol.runs, len(lineups), len(MEASURES)))
    for batch in batches(lineups, condition):
        own = [lineups[index] for index in batch]
        populations = Populations(own, condition, seed, progress)
        tally, used = Tally(populations, own), slice(max(map(len, own)))
        for run in range(protocol.runs):
            _burn_in(populations, protocol, run)
            for half in halves:
                half[run, batch] = populations.advance(
                    protocol.measured_steps(condition) // 2, tally.watch
                )
            image[run, batch, used, used], cooperation[run, batch, used, used] = tally.collect()
    return MixedRuns(image, cooperation, halves.mean(axis=0), halves[1] - halves[0])


def image_after_burn_in(
    lineup: Lineup, condition: Condition, protocol: MixedProtocol, seed: int
) -> NDArray[np.bool_]:
    """The image matrix with which the first run's measurement begins."""
    populations = Populations([lineup], condition, seed)
    _burn_in(populations, protocol, 0)
    return populations.image(0)


def _burn_in(populations: Populations, protocol: MixedProtocol, run: int) -> None:
    populations.begin(run)
    populations.advance(protocol.burn_in * populations.condition.steps_per_round)
