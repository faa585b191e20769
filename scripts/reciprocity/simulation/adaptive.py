"""The paper's protocol: segments until a run settles, and runs until their mean does."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reciprocity.conditions import Condition
from reciprocity.simulation.cost import simulation_seconds
from reciprocity.simulation.kernel.lanes import Words
from reciprocity.simulation.kernel.packing import batches
from reciprocity.simulation.kernel.populations import Populations
from reciprocity.simulation.lineups import Lineup, homogeneous
from reciprocity.simulation.protocols import MEASURES, PaperProtocol, Progress
from reciprocity.simulation.stopping import Estimates, settle
from reciprocity.strategies.table import Strategy
from reciprocity.workers import Workers, per_worker

FUSED_FROM = 30  # runs; a case that ends sooner is not worth the time to compile
Columns = dict[str, NDArray[Any]]
Check = Callable[[Sequence[Lineup]], Columns]


def simulate_adaptive(
    strategies: Sequence[Strategy],
    condition: Condition,
    protocol: PaperProtocol,
    seed: int,
    progress: Progress | None = None,
    check: Check = lambda lineups: {},
) -> Columns:
    """A row for each run. `case` is the strategy's index; `capped` marks a cap at either level.

    `check` works beside the runs, and gives further columns with a value for each case.
    """
    lineups = homogeneous(strategies, condition)
    parts = []
    for batch in batches(lineups, condition):
        own = [lineups[index] for index in batch]
        populations = per_worker(partial(Populations, own, condition, seed, progress))
        estimates = per_worker(partial(Estimates, len(own), protocol, protocol.max_segments, True))
        one_run = partial(_one_run, populations, estimates, protocol)
        seconds = simulation_seconds(condition, protocol, len(own))
        with Workers(one_run, check, seconds=seconds, progress=progress) as workers:
            checking = workers.submit(check, own)
            part = _repeat_runs(partial(workers.map, one_run), len(own), protocol)
            part |= {name: x[part["case"]] for name, x in workers.result(checking).items()}
        parts.append(part | {"case": np.array(batch)[part["case"]]})
    return join_runs(parts)


def join_runs(parts: Sequence[Columns]) -> Columns:
    columns = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    order = np.lexsort((columns["run"], columns["case"]))
    return {name: column[order] for name, column in columns.items()}


def _repeat_runs(runs_of: Callable[..., Any], size: int, protocol: PaperProtocol) -> Columns:
    """A worker may begin a run for a case that an earlier run then ends. That part is dropped."""
    over_runs = Estimates(size, protocol, protocol.max_runs, last_half=False)
    asked = ((run, np.flatnonzero(over_runs.ended == 0)) for run in range(protocol.max_runs))
    rows = []
    for run, found in enumerate(runs_of(asked)):
        still_open = over_runs.ended[found[0]] == 0
        cases, values, *further = (column[still_open] for column in found)
        rows.append((cases, np.full(len(cases), run), values, *further))
        if not over_runs.add(values, cases, run + 1):
            break
    case, runs, values, segments, steps, capped = map(np.concatenate, zip(*rows, strict=True))
    return {
        "case": case,
        "run": runs,
        **dict(zip(MEASURES, values.T, strict=True)),
        "segments": segments,
        "steps": steps,
        "capped": capped | (over_runs.ended[case] == 0),
    }


def _one_run(
    own_populations: Callable[[], Populations],
    own_estimates: Callable[[], Estimates],
    protocol: PaperProtocol,
    asked: tuple[int, Words],
) -> tuple[NDArray[Any], ...]:
    populations, estimates, (run, cases) = own_populations(), own_estimates(), asked
    steps = protocol.steps_per_segment(populations.condition)
    populations.begin(run, cases)
    settle(populations, estimates, steps, protocol.max_segments, run >= FUSED_FROM)
    ended = estimates.ended[cases]
    segments = np.where(ended, ended, protocol.max_segments)
    return cases, estimates.after(cases, segments), segments, segments * steps, ended == 0
