"""Populations of several strategies: who thinks well of whom, and who helps whom."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray

from reciprocity.conditions import STARTS, Condition, Start
from reciprocity.measures.sampling import Floats, Steadiness, clear_drift, clear_gap
from reciprocity.simulation.engine import Engine, batches, new_engine, threads_for
from reciprocity.simulation.layout import WIDTH
from reciprocity.simulation.lineups import GroupMeasures, Lineup
from reciprocity.simulation.protocols import MixedProtocol, Progress


@dataclass(frozen=True)
class MixedRuns:
    """[run, lineup, …]. A matrix's row judges or gives. It is NaN where groups never meet."""

    image: Floats
    cooperation: Floats
    help_for_payoffs: Floats  # see GroupMeasures
    by_group: dict[str, Floats]  # what a mechanism adds for a player: "payoff", and each tally
    overall: dict[str, Floats]  # each measure of the whole population
    drift: dict[str, Floats]  # its second half minus its first
    # [start, lineup, …]: the first run again, from each of the two other starts
    other_image: Floats
    other_cooperation: Floats

    def steadiness(self, lineups: Sequence[int], opinions: bool = False) -> Steadiness:
        """Of some lineups together. Their `opinions` count too if those are part of the result."""
        chosen = list(lineups)
        start_gap = clear_gap(self.cooperation[:, chosen], self.other_cooperation[:, chosen])
        if opinions:
            start_gap = max(
                start_gap, clear_gap(self.image[:, chosen], self.other_image[:, chosen])
            )
        drifts = np.dstack(list(self.drift.values()))
        return Steadiness(
            drift=clear_drift(drifts[:, chosen]),
            start_gap=start_gap,
            r_range=float(np.ptp(self.overall["r"][:, chosen], axis=0).max()),
        )


@dataclass(frozen=True)
class _PlannedRun:
    """One run of a batch of lineups, from one start or from several side by side."""

    lineups: list[int]
    run: int
    starts: dict[int, Start]  # by the row of the results that each start fills


def simulate_mixed(
    lineups: Sequence[Lineup],
    condition: Condition,
    protocol: MixedProtocol,
    seed: int,
    progress: Progress | None = None,
) -> MixedRuns:
    """Play the protocol's runs of each lineup, and its first run from the other starts too."""
    plan = _plan(lineups, condition, protocol)
    if progress:
        burn_in = protocol.burn_in * condition.steps_per_round
        progress.expect(len(plan) * (burn_in + protocol.measured_steps(condition)))
    play = partial(_play, lineups, condition, protocol, seed, progress)
    with threads_for(lineups, condition) as threads:
        played_runs = threads.map(play, plan)

    rows, groups = protocol.runs + len(STARTS) - 1, max(map(len, lineups))
    image, cooperation, help_for_payoffs = np.full((3, rows, len(lineups), groups, groups), np.nan)
    names = ("payoff", *condition.tallies) if condition.has_own_step else ()
    ledger = np.full((rows, len(lineups), groups, len(names)), np.nan)
    halves = {name: np.empty((2, rows, len(lineups))) for name in played_runs[0].segments}
    for planned, played in zip(plan, played_runs, strict=True):
        row = np.repeat(list(planned.starts), len(planned.lineups))
        lineup = planned.lineups * len(planned.starts)
        present = slice(played.image.shape[-1])  # a batch may have fewer groups than others
        for name, means in played.segments.items():
            halves[name][:, row, lineup] = means
        image[row, lineup, present, present] = played.image
        cooperation[row, lineup, present, present] = played.cooperation
        help_for_payoffs[row, lineup, present, present] = played.help_for_payoffs
        ledger[row, lineup, present] = played.ledger

    halves = {name: means[:, : protocol.runs] for name, means in halves.items()}
    return MixedRuns(
        image=image[: protocol.runs],
        cooperation=cooperation[: protocol.runs],
        help_for_payoffs=help_for_payoffs[: protocol.runs],
        by_group={name: ledger[: protocol.runs, ..., place] for place, name in enumerate(names)},
        overall={name: (first + second) / 2 for name, (first, second) in halves.items()},
        drift={name: second - first for name, (first, second) in halves.items()},
        other_image=image[protocol.runs :],
        other_cooperation=cooperation[protocol.runs :],
    )


def _plan(
    lineups: Sequence[Lineup], condition: Condition, protocol: MixedProtocol
) -> list[_PlannedRun]:
    """Each run fills its own row. The first run's other starts fill the rows after the last."""
    other_starts = [start for start in STARTS if start != condition.start]
    starts_of_first_run = {0: condition.start, **dict(enumerate(other_starts, protocol.runs))}
    plan = []
    for batch in batches(lineups, condition):
        if len(STARTS) * len(batch) <= WIDTH:  # the other starts fit into idle lanes
            plan.append(_PlannedRun(batch, 0, starts_of_first_run))
        else:
            for row, start in starts_of_first_run.items():
                plan.append(_PlannedRun(batch, 0, {row: start}))
        for run in range(1, protocol.runs):
            plan.append(_PlannedRun(batch, run, {run: condition.start}))
    return plan


def _play(
    lineups: Sequence[Lineup],
    condition: Condition,
    protocol: MixedProtocol,
    seed: int,
    progress: Progress | None,
    planned: _PlannedRun,
) -> GroupMeasures:
    lanes = [lineups[index] for index in planned.lineups] * len(planned.starts)
    starts = [start for start in planned.starts.values() for _ in planned.lineups]
    populations = new_engine(lanes, condition, seed, progress)
    _burn_in(populations, protocol, planned.run, starts)
    return populations.play_by_group(2, protocol.measured_steps(condition) // 2)


def image_after_burn_in(
    lineup: Lineup, condition: Condition, protocol: MixedProtocol, seed: int
) -> NDArray[np.bool_]:
    """The image matrix with which the first run's measurement begins."""
    populations = new_engine([lineup], condition, seed)
    _burn_in(populations, protocol, 0, [condition.start])
    return populations.image(0)


def _burn_in(
    populations: Engine, protocol: MixedProtocol, run: int, starts: Sequence[Start]
) -> None:
    populations.begin(run, starts=starts)
    populations.advance(protocol.burn_in * populations.condition.steps_per_round)
