"""Means over independent runs, and how well they are known."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.int64]
Flags: TypeAlias = NDArray[np.bool_]
# For a formula that returns a number for a number, and an array or a column for one of those.
Numbers = TypeVar("Numbers", float, Floats)

# The columns with the results of the further run that checks a case. See docs/data.md.
CHECK = ("check_r", "check_a", "check_se", "check_gap", "check_steps")

_UPPER_QUANTILE = 0.975  # a 95% interval leaves out 2.5% on each side


def standard_error(variance: Numbers, runs: int) -> Numbers:
    """The standard error of a mean over runs, from the sample variance of these runs."""
    return np.sqrt(variance / runs)


def mean_and_error(runs: Floats) -> tuple[Floats, Floats]:
    """The mean of an array [run, ...] over its runs, and the standard error of that mean."""
    return runs.mean(axis=0), standard_error(runs.var(axis=0, ddof=1), len(runs))


def jackknife(statistic: Callable[..., Floats], *samples: Floats) -> tuple[Floats, Floats]:
    """A statistic of means over runs, and its standard error from leaving out each run in turn.

    Each sample is an array [run, ...]. `statistic` takes the mean of each sample as an argument.
    """
    runs = len(samples[0])
    estimates_without_a_run = []
    for left_out in range(runs):
        means = [np.delete(sample, left_out, axis=0).mean(axis=0) for sample in samples]
        estimates_without_a_run.append(statistic(*means))
    error = np.array(estimates_without_a_run).std(axis=0) * np.sqrt(runs - 1)
    means_of_all_runs = [sample.mean(axis=0) for sample in samples]
    return statistic(*means_of_all_runs), error


def interval(mean: Numbers, error: Numbers, runs: int) -> tuple[Numbers, Numbers]:
    """The lower and upper end of Student's 95% confidence interval for a mean over runs."""
    # SciPy is slow to import, and most users of this module do not need it.
    from scipy.special import stdtrit

    margin = stdtrit(runs - 1, _UPPER_QUANTILE) * error
    return mean - margin, mean + margin


def runs_disagree(r_range: float, exclude_range: float) -> bool:
    """The paper's exclusion: the runs span so much in r that their mean may describe no state.

    For a table's column of ranges, the result is a column too.
    """
    return r_range > exclude_range


# Whether runs of a fixed length have reached one steady state.

# A drift or a gap counts if it exceeds a size that matters plus a margin for noise. The margins
# are wide because many entries are compared, and one of them would pass a narrow margin by chance.
_SMALLEST_DRIFT = 0.01
_DRIFT_STANDARD_ERRORS = 5
_SMALLEST_GAP = 0.02
_GAP_STANDARD_DEVIATIONS = 6


@dataclass(frozen=True)
class Steadiness:
    """Three signs that runs have not reached one steady state. Larger values are worse."""

    drift: float  # from the runs' first half to their second; 0 unless it is beyond noise
    start_gap: float  # between runs from different starts; 0 unless it is beyond noise
    r_range: float  # between the runs with the highest and the lowest r

    @classmethod
    def worst(cls, several: Iterable["Steadiness"]) -> "Steadiness":
        """The largest value of each sign."""
        parts = list(several)
        return cls(
            drift=float(np.max([part.drift for part in parts])),
            start_gap=float(np.max([part.start_gap for part in parts])),
            r_range=float(np.max([part.r_range for part in parts])),
        )


def clear_drift(changes: Floats) -> float:
    """The largest mean change of any entry that is beyond noise, or 0 if there is none.

    `changes[run, ...]` is the second half of each run minus its first half.
    """
    mean_change, error = mean_and_error(changes)
    drift = abs(mean_change)
    is_clear = drift > _SMALLEST_DRIFT + _DRIFT_STANDARD_ERRORS * error
    return float(drift[is_clear].max(initial=0))


def clear_gap(runs: Floats, from_other_starts: Floats) -> float:
    """The largest effect of the start on any entry that is beyond noise, or 0 if there is none.

    `from_other_starts[start, ...]` repeats the first of the `runs[run, ...]` from other starts.
    """
    gap = abs(from_other_starts - runs[0]).max(axis=0)
    is_clear = gap > _SMALLEST_GAP + _GAP_STANDARD_DEVIATIONS * np.std(runs, axis=0, ddof=1)
    return float(gap[is_clear].max(initial=0))
