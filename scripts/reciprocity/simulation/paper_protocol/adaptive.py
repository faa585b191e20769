"""The paper's protocol: segments until a run settles, and runs until their mean does."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from reciprocity.conditions import Condition
from reciprocity.simulation.columns import Columns, Indices, join_runs
from reciprocity.simulation.engine import Engine, batches
from reciprocity.simulation.lineups import homogeneous
from reciprocity.simulation.paper_protocol.checks import check_runs
from reciprocity.simulation.paper_protocol.stopping import StoppingRule
from reciprocity.simulation.protocols import R_AND_A, PaperProtocol, Progress
from reciprocity.simulation.runner import Runner
from reciprocity.strategies.table import Strategy


def simulate_adaptive(
    strategies: Sequence[Strategy],
    condition: Condition,
    protocol: PaperProtocol,
    seed: int,
    progress: Progress | None = None,
    checked: bool = False,
) -> Columns:
    """A row for each run. `case` is the strategy's index; `capped` marks a cap at either level.

    If `checked`, each row also has its case's columns from `checks.py`.
    """
    all_lineups = homogeneous(strategies, condition)
    parts = []
    for batch in batches(all_lineups, condition):
        lineups = [all_lineups[index] for index in batch]
        check = partial(check_runs, lineups, condition, protocol, seed, progress)
        with Runner(lineups, condition, seed, progress) as runner:
            wait_for_check = runner.beside(check) if checked else dict
            play_run = runner.in_sequence(
                partial(_play_until_steady, protocol), protocol.window, protocol.max_runs
            )
            rows = _repeat_until_steady(play_run, len(lineups), protocol)
            for name, by_case in wait_for_check().items():
                rows[name] = by_case[rows["case"]]
        rows["case"] = np.array(batch)[rows["case"]]
        parts.append(rows)
    return join_runs(parts)


def _repeat_until_steady(
    play_run: Callable[[int, Indices], Columns], cases: int, protocol: PaperProtocol
) -> Columns:
    """The outer level: add runs until the mean over a case's runs is steady."""
    rule = StoppingRule(R_AND_A, cases, protocol, protocol.max_runs, last_half=False)
    runs = []
    for run in range(protocol.max_runs):
        open_cases = np.flatnonzero(~rule.steady)
        if len(open_cases) == 0:
            break
        rows = play_run(run, open_cases)
        rule.add(open_cases, {name: rows[name][np.newaxis] for name in R_AND_A})
        runs.append(rows)
    table = join_runs(runs)
    table["capped"] |= ~rule.steady[table["case"]]
    return table


def _play_until_steady(
    protocol: PaperProtocol, populations: Engine, run: int, cases: Indices
) -> Columns:
    """The inner level: add segments until the mean over a run's last half is steady."""
    steps = protocol.steps_per_segment(populations.condition)
    rule = StoppingRule(
        populations.measures, len(cases), protocol, protocol.max_segments, last_half=True
    )
    populations.begin(run, cases)
    played, open_cases = 0, len(cases)
    while open_cases and played < protocol.max_segments:
        # No run ends before a full window. A segment played after a run's end is ignored.
        count = populations.segments_per_call(steps, played) if played else protocol.window
        count = min(count, protocol.max_segments - played)
        playing = np.searchsorted(cases, populations.cases)
        open_cases = rule.add(playing, populations.play_segments(count, steps))
        played += count
        if open_cases and populations.is_quicker_with(open_cases):
            populations.drop(rule.steady[playing])
    return {
        "case": cases,
        "run": np.full(len(cases), run),
        **rule.latest(),
        "segments": rule.counts,
        "steps": rule.counts * steps,
        "capped": ~rule.steady,
    }
