"""The ways to divide a population among strategies. Listing them needs no slow import of SciPy."""

from itertools import product
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

# Numbers of players, as [composition, strategy].
Counts: TypeAlias = NDArray[np.int64]


def compositions(total: int, strategies: int) -> Counts:
    """Every way to split `total` players among the strategies.

    The rows are sorted by the count of the first strategy, then by that of the second, and so on.
    """
    rows = []
    for all_but_last in product(range(total + 1), repeat=strategies - 1):
        last = total - sum(all_but_last)
        if last >= 0:
            rows.append((*all_but_last, last))
    return np.array(rows)
