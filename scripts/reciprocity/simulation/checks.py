"""A check on the paper's protocol, whose runs can stop long before a slow process has ended.

One further run begins at random, all good and all bad, under the same events. It doubles in length
until the three agree over its second half. It changes none of the protocol's values.
"""

from collections.abc import Sequence

import numpy as np

from reciprocity.conditions import STARTS, Condition
from reciprocity.measures.sampling import CHECK, Floats, mean_and_error
from reciprocity.simulation.adaptive import Columns
from reciprocity.simulation.kernel.packing import batches
from reciprocity.simulation.kernel.populations import Populations
from reciprocity.simulation.lineups import Lineup
from reciprocity.simulation.protocols import PaperProtocol, Progress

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
    found = np.empty((len(lineups), len(CHECK)))
    for batch in batches(lineups, condition):
        lanes = [lineups[index] for index in batch for _ in STARTS]
        populations = Populations(lanes, condition, seed, progress)
        populations.begin("check", starts=STARTS * len(batch))
        populations.advance(LENGTHS[0] // 2 * segment)
        cases = np.arange(len(batch))
        for length in LENGTHS:
            blocks = np.empty((BLOCKS, len(lanes), 2))
            for block in blocks:
                block[populations.cases] = populations.advance(length // 2 // BLOCKS * segment)[
                    :, :2
                ]
            values = _judge(blocks.reshape(BLOCKS, -1, len(STARTS), 2)[:, cases])
            found[np.array(batch)[cases]] = np.c_[values, np.full(len(cases), length * segment)]
            cases = cases[values[:, -1] >= CLOSED]
            if not len(cases):
                break
            populations.drop(~np.isin(populations.cases // len(STARTS), cases))
    return dict(zip(CHECK, found.T, strict=True))


def _judge(blocks: Floats) -> Floats:
    """From [block, case, start, (r, a)]: [case, (r, a, their error, the starts' gap)]."""
    mean, error = mean_and_error(blocks.mean(axis=2))
    gap = np.ptp(blocks.mean(axis=0), axis=1).max(axis=1)
    return np.c_[mean, error.max(axis=1), gap]
