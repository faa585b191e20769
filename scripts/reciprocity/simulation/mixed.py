"""Populations of several strategies: who thinks well of whom, and who helps whom."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from reciprocity.conditions import STARTS, Condition, Start
from reciprocity.measures.sampling import Floats
from reciprocity.measures.steadiness import Steadiness, clear_drift, clear_gap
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
    # [start, lineup, …]: the first run again, from each of the two other starts
    other_image: Floats
    other_cooperation: Floats

    def steadiness(self, lineups: Sequence[int], opinions: bool = False) -> Steadiness:
        """Of some lineups together. Their `opinions` count too if those are part of the result."""
        chosen = list(lineups)
        pairs = [(self.cooperation, self.other_cooperation), (self.image, self.other_image)]
        return Steadiness(
            drift=clear_drift(self.drift[:, chosen]),
            start_gap=max(
                clear_gap(runs[:, chosen], again[:, chosen])
                for runs, again in pairs[: 1 + opinions]
            ),
            r_range=float(np.ptp(self.overall[:, chosen, 0], axis=0).max()),
        )


def simulate_mixed(
    lineups: Sequence[Lineup],
    condition: Condition,
    protocol: MixedProtocol,
    seed: int,
    progress: Progress | None = None,
) -> MixedRuns:
    groups = max(map(len, lineups))
    others = [start for start in STARTS if start != condition.start]
    plan = [*((run, condition.start) for run in range(protocol.runs)), *((0, s) for s in others)]
    image, cooperation = np.full((2, len(plan), len(lineups), groups, groups), np.nan)
    halves = np.empty((2, len(plan), len(lineups), len(MEASURES)))
    together = list(batches(lineups, condition))
    if progress:
        steps = protocol.burn_in * condition.steps_per_round + protocol.measured_steps(condition)
        progress.expect(len(together) * len(plan) * steps)
    for batch in together:
        own = [lineups[index] for index in batch]
        populations = Populations(own, condition, seed, progress)
        tally, used = Tally(populations, own), slice(max(map(len, own)))
        for row, (run, start) in enumerate(plan):
            _burn_in(populations, protocol, run, start)
            for half in halves:
                half[row, batch] = populations.advance(
                    protocol.measured_steps(condition) // 2, tally.watch
                )
            image[row, batch, used, used], cooperation[row, batch, used, used] = tally.collect()
    runs, again = slice(protocol.runs), slice(protocol.runs, None)
    first, second = halves[:, runs]
    return MixedRuns(
        image[runs],
        cooperation[runs],
        (first + second) / 2,
        second - first,
        image[again],
        cooperation[again],
    )


def image_after_burn_in(
    lineup: Lineup, condition: Condition, protocol: MixedProtocol, seed: int
) -> NDArray[np.bool_]:
    """The image matrix with which the first run's measurement begins."""
    populations = Populations([lineup], condition, seed)
    _burn_in(populations, protocol, 0, condition.start)
    return populations.image(0)


def _burn_in(populations: Populations, protocol: MixedProtocol, run: int, start: Start) -> None:
    populations.begin(run, starts=[start] * populations.size)
    populations.advance(protocol.burn_in * populations.condition.steps_per_round)
