"""The converged protocol: find a sufficient burn-in, then measure with fresh, independent runs.

Pilot runs start all good, all bad and at random, under the same events. The burn-in doubles
until the starts agree and nothing drifts. The pilots are then discarded, so that choosing the
burn-in cannot bias the estimate.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray

from reciprocity.conditions import STARTS, Condition, Start
from reciprocity.measures.sampling import Floats, Indices, mean_and_error
from reciprocity.simulation.engine import Columns, Engine, Runner, batches, join_runs
from reciprocity.simulation.lineups import Lineup, homogeneous
from reciprocity.simulation.protocols import R_AND_A, ConvergedProtocol, Progress
from reciprocity.strategies.table import Strategy

PILOTS = 6
MIN_RUNS, MAX_RUNS = 12, 10_000
STATE_GAP = 0.05  # starts further apart never count as agreeing, however noisy they are
FIRST_BURN_IN = 32  # rounds
MEASURED_UPDATES = 25_000  # a run measures at least so many updates of each observer's opinions
RARE_STATE = 6  # a state with fewer than one run in so many lies between two others


@dataclass(frozen=True)
class PilotVerdict:
    """For each case, what its pilot runs show."""

    settled: NDArray[np.bool_]  # the starts agree, and nothing drifts
    apart: NDArray[np.bool_]  # the starts clearly end in different states


def simulate_converged(
    strategies: Sequence[Strategy],
    condition: Condition,
    protocol: ConvergedProtocol,
    seed: int,
    progress: Progress | None = None,
) -> Columns:
    """A row for each run. `state` numbers the states of a multistable case by rising r."""
    all_lineups = homogeneous(strategies, condition)
    burn_ins = _burn_ins(condition, protocol)
    # Starts that stay apart are a finding, unless `max_steps` cut the wait short.
    waited_in_full = burn_ins[-1] >= _patience(condition)
    pending = np.arange(len(all_lineups))
    parts = []
    for burn_in in burn_ins:
        lineups = [all_lineups[case] for case in pending]
        pilots = _play_pilots(lineups, condition, burn_in, seed, progress)
        verdict = judge_pilots(pilots, tolerance=4 * protocol.standard_error)
        explained = verdict.settled | (verdict.apart & waited_in_full)

        ready = np.flatnonzero(verdict.settled | (burn_in == burn_ins[-1]))
        for batch in batches([lineups[index] for index in ready], condition):
            chosen = ready[batch]
            with Runner([lineups[index] for index in chosen], condition, seed, progress) as runner:
                rows = _measure(runner, burn_in, verdict.apart[chosen], protocol)
            rows["capped"] |= ~explained[chosen][rows["case"]]
            rows["case"] = pending[chosen][rows["case"]]
            parts.append(rows)

        pending = np.delete(pending, ready)
        if len(pending) == 0:
            break
    return join_runs(parts)


def _patience(condition: Condition) -> int:
    """The steps that starts may take to agree.

    Without feedback between opinions, two starts differ by at most e^(−2μ·rounds).
    """
    rounds = np.clip(4 / condition.mu if condition.mu else 4096, 1024, 32768)
    return int(rounds) * condition.steps_per_round


def _burn_ins(condition: Condition, protocol: ConvergedProtocol) -> list[int]:
    """The lengths to try, in steps."""
    affordable = protocol.max_steps // 4
    lengths = [min(FIRST_BURN_IN * condition.steps_per_round, affordable)]
    while lengths[-1] < _patience(condition) and 2 * lengths[-1] <= affordable:
        lengths.append(2 * lengths[-1])
    return lengths


def _play_pilots(
    lineups: Sequence[Lineup],
    condition: Condition,
    burn_in: int,
    seed: int,
    progress: Progress | None,
) -> Floats:
    """[pilot, case, start, window, (r, a)]. The windows are the burn-in's last two quarters."""
    lanes = [lineup for lineup in lineups for _ in STARTS]
    starts = STARTS * len(lineups)
    windows = np.empty((PILOTS, len(lanes), 2, 2))
    for batch in batches(lanes, condition):
        play = partial(_play_pilot, burn_in, [starts[lane] for lane in batch])
        with Runner([lanes[lane] for lane in batch], condition, seed, progress) as runner:
            windows[:, batch] = runner.each(play, range(PILOTS))
    return windows.reshape(PILOTS, len(lineups), len(STARTS), 2, 2)


def _play_pilot(burn_in: int, starts: Sequence[Start], populations: Engine, pilot: int) -> Floats:
    populations.begin(f"pilot {burn_in} {pilot}", starts=starts)
    populations.advance(burn_in // 2)
    windows = populations.play_segments(2, burn_in // 4)
    return np.dstack([windows[name].T for name in R_AND_A])


def judge_pilots(windows: Floats, tolerance: float) -> PilotVerdict:
    """Compare each start with the next, and each run's second window with its first."""
    levels = windows.mean(axis=3)
    gap, gap_error = mean_and_error(levels - np.roll(levels, 1, axis=2))
    drift, drift_error = mean_and_error(windows[:, :, :, 1] - windows[:, :, :, 0])
    agree = abs(gap) <= np.minimum(tolerance + 3 * gap_error, STATE_GAP)
    still = abs(drift) <= tolerance + 3 * drift_error
    apart = abs(gap) > STATE_GAP + 3 * gap_error
    return PilotVerdict(
        settled=np.asarray((agree & still).all(axis=(1, 2))),
        apart=np.asarray(apart.any(axis=(1, 2))),
    )


def _measure(
    runner: Runner, burn_in: int, apart: NDArray[np.bool_], protocol: ConvergedProtocol
) -> Columns:
    """Add runs, from each start in turn, until the standard errors of r and a are small enough."""
    condition, cases = runner.condition, len(runner.lineups)
    enough_steps = MEASURED_UPDATES * condition.steps_per_round // condition.population
    steps = max(burn_in, min(enough_steps, protocol.max_steps // MIN_RUNS))
    most_runs = int(np.clip(protocol.max_steps // (burn_in + steps), MIN_RUNS, MAX_RUNS))

    # Each measure as [case, run].
    values: dict[str, Floats] = defaultdict(lambda: np.empty((cases, most_runs)))
    runs = np.zeros(cases, np.int64)
    open_cases = np.arange(cases)

    def r_and_a(case: int | np.integer) -> Floats:
        return np.column_stack([values[name][case, : runs[case]] for name in R_AND_A])

    for further_runs in _sets_of_runs(most_runs):
        results = runner.each(partial(_play_run, burn_in, steps, open_cases), further_runs)
        for run, means in zip(further_runs, results, strict=True):
            for name in means:
                values[name][open_cases, run] = means[name]
        runs[open_cases] = further_runs.stop
        errors = [_largest_error(r_and_a(case), apart[case]) for case in open_cases]
        open_cases = open_cases[np.array(errors) > protocol.standard_error]
        if len(open_cases) == 0:
            break

    case_column, run_column = np.nonzero(np.arange(most_runs) < runs[:, None])
    states = [_states(values["r"][case, : runs[case]], apart[case]) for case in range(cases)]
    return {
        "case": case_column,
        "run": run_column,
        **{name: by_run[case_column, run_column] for name, by_run in values.items()},
        "run_start": np.array(STARTS)[run_column % len(STARTS)],
        "state": np.concatenate(states),
        "burn_in": np.full(len(case_column), burn_in),
        "steps": np.full(len(case_column), burn_in + steps),
        "capped": np.isin(case_column, open_cases),
    }


def _sets_of_runs(most_runs: int) -> Iterator[range]:
    """The runs between two looks at the errors. Each set adds about a quarter, from all starts."""
    first, last = 0, MIN_RUNS
    while first < most_runs:
        yield range(first, min(last, most_runs))
        first, last = last, last + len(STARTS) * (last // (4 * len(STARTS)))


def _play_run(
    burn_in: int, steps: int, cases: Indices, populations: Engine, run: int
) -> dict[str, Floats]:
    start = STARTS[run % len(STARTS)]
    populations.begin(f"measure {burn_in} {run}", cases, [start] * len(cases))
    populations.advance(burn_in)
    return populations.advance(steps)


def _states(r: Floats, apart: bool) -> Indices:
    """Number the clusters of a case's runs along r. Where the starts agree there is one state."""
    rising = np.sort(r)
    borders = rising[1:][apart & (np.diff(rising) > STATE_GAP)]
    return np.searchsorted(borders, r, side="right")


def _largest_error(r_and_a: Floats, apart: bool) -> float:
    """Of r and a, over a case's states. A few runs caught between two states hold nothing up."""
    states = _states(r_and_a[:, 0], apart)
    groups = [r_and_a[states == state] for state in np.unique(states)]
    common = [group for group in groups if RARE_STATE * len(group) >= len(r_and_a)]
    return max((mean_and_error(group)[1].max() for group in common), default=0.0)
