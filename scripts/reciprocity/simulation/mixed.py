"""Populations of several strategies: who thinks well of whom, and who helps whom."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np
from numpy.typing import NDArray

from reciprocity.conditions import STARTS, Condition, Start
from reciprocity.measures.sampling import Floats
from reciprocity.measures.steadiness import Steadiness, clear_drift, clear_gap
from reciprocity.simulation.cost import step_seconds
from reciprocity.simulation.kernel.lanes import WIDTH
from reciprocity.simulation.kernel.packing import batches
from reciprocity.simulation.kernel.populations import Populations
from reciprocity.simulation.kernel.tally import Tally
from reciprocity.simulation.lineups import Lineup
from reciprocity.simulation.protocols import MEASURES, MixedProtocol, Progress
from reciprocity.workers import in_order, per_worker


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
    rows = protocol.runs + len(others)
    image, cooperation = np.full((2, rows, len(lineups), groups, groups), np.nan)
    halves = np.empty((2, rows, len(lineups), len(MEASURES)))
    plan: list[tuple[list[int], int, dict[int, Start]]] = []  # lineups, run, each row's start
    for batch in batches(lineups, condition):
        first = {0: condition.start, **dict(enumerate(others, protocol.runs))}
        if len(first) * len(batch) <= WIDTH:  # the other starts fit into idle lanes
            plan.append((batch, 0, first))
        else:
            plan += [(batch, 0, {row: start}) for row, start in first.items()]
        plan += [(batch, run, {run: condition.start}) for run in range(1, protocol.runs)]
    steps = protocol.burn_in * condition.steps_per_round + protocol.measured_steps(condition)
    if progress:
        progress.expect(len(plan) * steps)

    @per_worker
    def last_seated() -> Callable[[tuple[int, ...]], tuple[Populations, Tally]]:
        return lru_cache(1)(partial(_seated, lineups, condition, seed, progress))

    def one_run(index: int) -> tuple[Floats, ...]:
        batch, run, starts = plan[index]
        populations, tally = last_seated()(tuple(batch) * len(starts))
        _burn_in(populations, protocol, run, [start for start in starts.values() for _ in batch])
        half = protocol.measured_steps(condition) // 2
        both = [populations.advance(half, tally.watch).copy() for _ in range(2)]
        return (np.array(both), *tally.collect())

    seconds = step_seconds(condition, len(lineups)) * rows * steps
    found = in_order(one_run, range(len(plan)), seconds, progress)
    for (batch, _, starts), (both, *matrices) in zip(plan, found, strict=True):
        row, lineup = np.repeat(list(starts), len(batch)), batch * len(starts)
        used = slice(matrices[0].shape[-1])
        halves[:, row, lineup] = both
        image[row, lineup, used, used], cooperation[row, lineup, used, used] = matrices
    runs, again = slice(protocol.runs), slice(protocol.runs, None)
    early, late = halves[:, runs]
    return MixedRuns(
        image[runs],
        cooperation[runs],
        (early + late) / 2,
        late - early,
        image[again],
        cooperation[again],
    )


def _seated(
    lineups: Sequence[Lineup],
    condition: Condition,
    seed: int,
    progress: Progress | None,
    lanes: tuple[int, ...],
) -> tuple[Populations, Tally]:
    own = [lineups[index] for index in lanes]
    populations = Populations(own, condition, seed, progress)
    return populations, Tally(populations, own)


def image_after_burn_in(
    lineup: Lineup, condition: Condition, protocol: MixedProtocol, seed: int
) -> NDArray[np.bool_]:
    """The image matrix with which the first run's measurement begins."""
    populations = Populations([lineup], condition, seed)
    _burn_in(populations, protocol, 0, [condition.start])
    return populations.image(0)


def _burn_in(
    populations: Populations, protocol: MixedProtocol, run: int, starts: Sequence[Start]
) -> None:
    populations.begin(run, starts=starts)
    populations.advance(protocol.burn_in * populations.condition.steps_per_round)
