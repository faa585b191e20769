"""The paper's protocol: segments until a run settles, and runs until their mean does."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reciprocity.conditions import Condition
from reciprocity.measures.sampling import Floats
from reciprocity.simulation.kernel.jit import kernel
from reciprocity.simulation.kernel.lanes import WIDTH, Words
from reciprocity.simulation.kernel.packing import batches
from reciprocity.simulation.kernel.populations import Populations
from reciprocity.simulation.lineups import homogeneous
from reciprocity.simulation.protocols import MEASURES, PaperProtocol, Progress
from reciprocity.strategies.table import Strategy

Columns = dict[str, NDArray[Any]]


@kernel
def _record(
    values: Floats,
    cases: Words,
    count: int,
    last_half: bool,
    tolerance: float,
    cumulative: Floats,
    recent: Floats,
    ended: Words,
) -> int:
    """Take each open case's value number `count`, end the steady ones, and count the rest."""
    window, skipped = recent.shape[1], count // 2 if last_half else 0
    remaining = 0
    for lane in range(len(cases)):
        case = cases[lane]
        if ended[case]:
            continue
        steady = count >= window
        for measure in range(values.shape[1]):
            total = cumulative[count - 1, case, measure] + values[lane, measure]
            cumulative[count, case, measure] = total
            estimate = (total - cumulative[skipped, case, measure]) / (count - skipped)
            recent[case, count % window, measure] = estimate
            if steady and measure < 2:  # r and a decide
                mean = squares = 0.0
                for index in range(window):
                    mean += recent[case, index, measure]
                mean /= window
                for index in range(window):
                    deviation = recent[case, index, measure] - mean
                    squares += deviation * deviation
                steady = squares / (window - 1) < tolerance * tolerance
        if steady:
            ended[case] = count
        else:
            remaining += 1
    return remaining


class _Estimates:
    """Both levels of the rule: a case ends when its last `window` estimates vary little."""

    def __init__(self, cases: int, protocol: PaperProtocol, cap: int, last_half: bool) -> None:
        self.ended = np.zeros(cases, np.int64)  # after how many values; 0 while open
        self._recent = np.zeros((cases, protocol.window, len(MEASURES)))
        cumulative = np.zeros((cap + 1, cases, len(MEASURES)))
        self._arguments = (last_half, protocol.tolerance, cumulative, self._recent, self.ended)

    def add(self, values: Floats, cases: Words, count: int) -> int:
        return int(_record(values, cases, count, *self._arguments))

    def after(self, cases: Words, counts: Words) -> Floats:
        return self._recent[cases, counts % self._recent.shape[1]]


def simulate_adaptive(
    strategies: Sequence[Strategy],
    condition: Condition,
    protocol: PaperProtocol,
    seed: int,
    progress: Progress | None = None,
) -> Columns:
    """A row for each run. `case` is the strategy's index; `capped` marks a cap at either level."""
    lineups = homogeneous(strategies, condition)
    parts = []
    for batch in batches(lineups, condition):
        populations = Populations([lineups[i] for i in batch], condition, seed, progress)
        part = _repeat_runs(populations, len(batch), protocol)
        parts.append(part | {"case": np.array(batch)[part["case"]]})
    return join_runs(parts)


def join_runs(parts: Sequence[Columns]) -> Columns:
    columns = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    order = np.lexsort((columns["run"], columns["case"]))
    return {name: column[order] for name, column in columns.items()}


def _repeat_runs(populations: Populations, size: int, protocol: PaperProtocol) -> Columns:
    over_segments = _Estimates(size, protocol, protocol.max_segments, last_half=True)
    over_runs = _Estimates(size, protocol, protocol.max_runs, last_half=False)
    steps = protocol.steps_per_segment(populations.condition)
    cases = np.arange(size)
    rows = []
    for run in range(protocol.max_runs):
        populations.begin(run, cases)
        _settle(populations, over_segments, steps, protocol.max_segments)
        ended = over_segments.ended[cases]
        segments = np.where(ended, ended, protocol.max_segments)
        values = over_segments.after(cases, segments)
        rows.append((cases, np.full(len(cases), run), segments, ended == 0, values))
        if not over_runs.add(values, cases, run + 1):
            break
        cases = cases[over_runs.ended[cases] == 0]
    case, runs, segments, capped, values = map(np.concatenate, zip(*rows, strict=True))
    return {
        "case": case,
        "run": runs,
        **dict(zip(MEASURES, values.T, strict=True)),
        "segments": segments,
        "steps": segments * steps,
        "capped": capped | (over_runs.ended[case] == 0),
    }


def _settle(populations: Populations, estimates: _Estimates, steps: int, cap: int) -> None:
    estimates.ended[:] = 0
    for segment in range(1, cap + 1):
        remaining = estimates.add(populations.advance(steps), populations.cases, segment)
        if not remaining:
            return
        if remaining <= WIDTH * (populations.tiles - 1):
            populations.drop(estimates.ended[populations.cases] > 0)
