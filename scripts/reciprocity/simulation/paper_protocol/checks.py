"""A check on the paper's protocol, whose runs can stop long before a slow process has ended.

One further run begins at random, all good and all bad, under the same events. It doubles in length
until the three agree over its second half. It changes none of the protocol's values.
"""

from collections.abc import Sequence

import numpy as np

from reciprocity.conditions import STARTS, Condition
from reciprocity.measures.sampling import CHECK, Floats, mean_and_error
from reciprocity.simulation.columns import Columns
from reciprocity.simulation.engine import batches, new_engine
from reciprocity.simulation.lineups import Lineup
from reciprocity.simulation.protocols import R_AND_A, PaperProtocol, Progress

LENGTHS = (64, 128, 256, 512)  # in segments
CLOSED = 0.005  # starts this near in r and a agree
BLOCKS = 8  # of a second half, for its standard error


def check_runs(
    lineups: Sequence[Lineup],
    condition: Condition,
    protocol: PaperProtocol,
    seed: int,
    progress: Progress | None = None,
) -> Columns:
    """For each strategy: where the further run ends, and how far its starts still are apart."""
    segment = protocol.steps_per_segment(condition)
    columns: Columns = {name: np.empty(len(lineups)) for name in CHECK}
    for batch in batches(lineups, condition):
        lanes = [lineups[index] for index in batch for _ in STARTS]
        populations = new_engine(lanes, condition, seed, progress)
        populations.begin("check", starts=STARTS * len(batch))
        populations.advance(LENGTHS[0] // 2 * segment)
        open_cases = np.arange(len(batch))
        for length in LENGTHS:
            second_half = populations.play_segments(BLOCKS, length // 2 // BLOCKS * segment)
            blocks = np.empty((BLOCKS, len(lanes), 2))
            blocks[:, populations.cases] = np.dstack([second_half[name] for name in R_AND_A])
            summary = _summarise(blocks.reshape(BLOCKS, -1, len(STARTS), 2)[:, open_cases])
            rows = np.array(batch)[open_cases]
            for name, values in summary.items():
                columns[name][rows] = values
            columns["check_steps"][rows] = length * segment

            open_cases = open_cases[summary["check_gap"] >= CLOSED]
            if len(open_cases) == 0:
                break
            populations.drop(~np.isin(populations.cases // len(STARTS), open_cases))
    return columns


def _summarise(blocks: Floats) -> Columns:
    """From [block, case, start, (r, a)]: r and a, their larger error, and the starts' gap."""
    mean, error = mean_and_error(blocks.mean(axis=2))
    return {
        "check_r": mean[:, 0],
        "check_a": mean[:, 1],
        "check_se": error.max(axis=1),
        "check_gap": np.ptp(blocks.mean(axis=0), axis=1).max(axis=1),
    }
