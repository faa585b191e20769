"""The converged protocol: find a sufficient burn-in, then measure with fresh, independent runs.

Pilot runs start all good, all bad and at random, under the same events. The burn-in doubles
until the starts agree and nothing drifts. The pilots are then discarded, so that choosing the
burn-in cannot bias the estimate.
"""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from numpy.typing import NDArray

from reciprocity.conditions import STARTS, Condition, Start
from reciprocity.measures.sampling import Floats, mean_and_error
from reciprocity.simulation.adaptive import Columns, join_runs
from reciprocity.simulation.cost import step_seconds
from reciprocity.simulation.kernel.lanes import Words
from reciprocity.simulation.kernel.packing import batches
from reciprocity.simulation.kernel.populations import Populations
from reciprocity.simulation.lineups import Lineup, homogeneous
from reciprocity.simulation.protocols import MEASURES, ConvergedProtocol, Progress
from reciprocity.strategies.table import Strategy
from reciprocity.workers import Workers, in_order, per_worker

PILOTS = 6
MIN_RUNS, MAX_RUNS = 12, 10_000
STATE_GAP = 0.05  # starts further apart never count as agreeing, however noisy they are


def simulate_converged(
    strategies: Sequence[Strategy],
    condition: Condition,
    protocol: ConvergedProtocol,
    seed: int,
    progress: Progress | None = None,
) -> Columns:
    """A row for each run. `state` numbers the states of a multistable case by rising r."""
    lineups = homogeneous(strategies, condition)
    pending = np.arange(len(lineups))
    parts = []
    *shorter, longest = _burn_ins(condition, protocol)
    for burn_in in (*shorter, longest):
        windows = _pilot([lineups[i] for i in pending], condition, burn_in, seed, progress)
        settled, apart = _judge(windows, 4 * protocol.standard_error)
        ready = np.flatnonzero(settled | (burn_in == longest))
        for batch in batches([lineups[i] for i in pending[ready]], condition):
            chosen = ready[batch]
            own = [lineups[i] for i in pending[chosen]]
            part = _measure(own, condition, burn_in, apart[chosen], protocol, seed, progress)
            # Starts that stay apart are a finding, unless `max_steps` cut the wait short.
            explained = settled | (apart & (longest >= _patience(condition)))
            part["capped"] |= ~explained[chosen][part["case"]]
            parts.append(part | {"case": pending[chosen][part["case"]]})
        pending = np.delete(pending, ready)
        if not len(pending):
            break
    return join_runs(parts)


def _patience(condition: Condition) -> int:
    """How long starts may take to agree. Without feedback they differ by e^(−2μ·rounds) at most."""
    rounds = np.clip(4 / condition.mu if condition.mu else 4096, 1024, 32768)
    return int(rounds) * condition.steps_per_round


def _burn_ins(condition: Condition, protocol: ConvergedProtocol) -> list[int]:
    affordable = protocol.max_steps // 4
    lengths = [min(32 * condition.steps_per_round, affordable)]
    while lengths[-1] < _patience(condition) and 2 * lengths[-1] <= affordable:
        lengths.append(2 * lengths[-1])
    return lengths


def _pilot(
    lineups: Sequence[Lineup],
    condition: Condition,
    burn_in: int,
    seed: int,
    progress: Progress | None,
) -> Floats:
    """[pilot, case, start, window, (r, a)] for the last two quarters of the burn-in."""
    lanes = [lineup for lineup in lineups for _ in STARTS]
    windows = np.empty((PILOTS, len(lanes), 2, 2))
    for batch in batches(lanes, condition):
        own = per_worker(partial(Populations, [lanes[i] for i in batch], condition, seed, progress))
        one = partial(_one_pilot, own, [STARTS[i % len(STARTS)] for i in batch], burn_in)
        seconds = step_seconds(condition, len(batch)) * PILOTS * burn_in
        windows[:, batch] = in_order(one, range(PILOTS), seconds, progress)
    return windows.reshape(PILOTS, len(lineups), len(STARTS), 2, 2)


def _one_pilot(
    own: Callable[[], Populations], starts: Sequence[Start], burn_in: int, pilot: int
) -> Floats:
    populations = own()
    populations.begin(f"pilot {burn_in} {pilot}", starts=starts)
    populations.advance(burn_in // 2)
    return np.stack([populations.advance(burn_in // 4)[:, :2].copy() for _ in range(2)], axis=1)


def _judge(windows: Floats, tolerance: float) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """For each case: whether it has settled, and whether its starts are clearly apart."""

    levels = windows.mean(axis=3)
    gap, gap_error = map(np.abs, mean_and_error(levels - np.roll(levels, 1, axis=2)))
    drift, drift_error = map(np.abs, mean_and_error(windows[:, :, :, 1] - windows[:, :, :, 0]))
    agree = gap <= np.minimum(tolerance + 3 * gap_error, STATE_GAP)
    still = drift <= tolerance + 3 * drift_error
    apart = gap > STATE_GAP + 3 * gap_error
    return np.asarray((agree & still).all(axis=(1, 2))), np.asarray(apart.any(axis=(1, 2)))


def _measure(
    lineups: Sequence[Lineup],
    condition: Condition,
    burn_in: int,
    apart: NDArray[np.bool_],
    protocol: ConvergedProtocol,
    seed: int,
    progress: Progress | None,
) -> Columns:
    """Add runs, from each start in turn, until the standard errors of r and a are small enough."""
    enough_updates = 25_000 * condition.steps_per_round // condition.population
    steps = max(burn_in, min(enough_updates, protocol.max_steps // MIN_RUNS))
    most = int(np.clip(protocol.max_steps // (burn_in + steps), MIN_RUNS, MAX_RUNS))
    values = np.empty((len(apart), most, len(MEASURES)))
    runs = np.zeros(len(apart), np.int64)
    cases = np.arange(len(apart))
    next_check = MIN_RUNS
    own = per_worker(partial(Populations, lineups, condition, seed, progress))

    def one_run(asked: tuple[int, Words]) -> tuple[Words, Floats]:
        populations, (run, chosen) = own(), asked
        start = STARTS[run % len(STARTS)]
        populations.begin(f"measure {burn_in} {run}", chosen, [start] * len(chosen))
        populations.advance(burn_in)
        return chosen, populations.advance(steps).copy()

    seconds = step_seconds(condition, len(apart)) * MIN_RUNS * (burn_in + steps)
    with Workers(one_run, seconds=seconds, progress=progress) as workers:
        # The generator reads `cases` late, and so leaves out those that have ended by then.
        for run, (chosen, found) in enumerate(
            workers.map(one_run, ((n, cases) for n in range(most)))
        ):
            values[chosen, run], runs[cases] = found, run + 1
            if run + 1 in (next_check, most):
                next_check += len(STARTS) * (next_check // 12)  # about a quarter more
                errors = [_largest_error(values[case, : run + 1], apart[case]) for case in cases]
                cases = cases[np.array(errors) > protocol.standard_error]
                if not len(cases):
                    break
    case, number = np.nonzero(np.arange(most) < runs[:, None])
    states = [_states(values[i, : runs[i]], apart[i]) for i in range(len(apart))]
    return {
        "case": case,
        "run": number,
        **dict(zip(MEASURES, values[case, number].T, strict=True)),
        "run_start": np.array(STARTS)[number % len(STARTS)],
        "state": np.concatenate(states),
        "burn_in": np.full(len(case), burn_in),
        "steps": np.full(len(case), burn_in + steps),
        "capped": np.isin(case, cases),
    }


def _states(values: Floats, apart: bool) -> Words:
    """Number the clusters of runs along r. Where the starts agree there is one state."""
    r = np.sort(values[:, 0])
    borders = r[1:][apart & (np.diff(r) > STATE_GAP)]
    return np.searchsorted(borders, values[:, 0], side="right")


def _largest_error(values: Floats, apart: bool) -> float:
    """Over the states. A few runs caught between two states hold nothing up."""
    states = _states(values, apart)
    groups = [values[states == state, :2] for state in np.unique(states)]
    common = [group for group in groups if 6 * len(group) >= len(values)]
    return max((mean_and_error(group)[1].max() for group in common), default=0.0)
