"""Whether runs of a fixed length have reached one steady state."""

from collections.abc import Iterable
from dataclasses import astuple, dataclass

import numpy as np

from reciprocity.measures.sampling import Floats, mean_and_error


@dataclass(frozen=True)
class Steadiness:
    """The largest signs of the contrary. The first two are 0 unless they are beyond noise."""

    drift: float
    start_gap: float
    r_range: float

    @classmethod
    def worst(cls, several: Iterable["Steadiness"]) -> "Steadiness":
        return cls(*np.max([astuple(one) for one in several], axis=0).tolist())


def clear_drift(changes: Floats) -> float:
    """From [run, …], second half minus first: the largest beyond 0.01 and 5 standard errors."""
    change, error = mean_and_error(changes)
    return float(abs(change)[abs(change) > 0.01 + 5 * error].max(initial=0))


def clear_gap(runs: Floats, again: Floats) -> float:
    """How far the first of [run, …] moves when it begins otherwise, as in again[start, …].

    It counts beyond 0.02 and 6 standard deviations of the runs, since many entries are compared.
    """
    gap = abs(again - runs[0]).max(axis=0)
    return float(gap[gap > 0.02 + 6 * np.std(runs, axis=0, ddof=1)].max(initial=0))
