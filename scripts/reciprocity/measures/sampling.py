"""Means over independent runs, and how well they are known."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]

# What the further run that checks a case has found. docs/data.md describes the columns.
CHECK = ("check_r", "check_a", "check_se", "check_gap", "check_steps")


def standard_error(variance: Any, runs: Any) -> Any:
    """Of a mean, from the sample variance of its runs."""
    return np.sqrt(variance / runs)


def mean_and_error(runs: Floats) -> tuple[Floats, Floats]:
    """Along the first axis."""
    return runs.mean(axis=0), standard_error(runs.var(axis=0, ddof=1), len(runs))


def jackknife(statistic: Callable[..., Floats], *samples: Floats) -> tuple[Floats, Floats]:
    """A function of means over runs, and its standard error from leaving out each run in turn."""
    runs = len(samples[0])
    without = np.array(
        [
            statistic(*(np.delete(s, run, axis=0).mean(axis=0) for s in samples))
            for run in range(runs)
        ]
    )
    return statistic(*(s.mean(axis=0) for s in samples)), without.std(axis=0) * np.sqrt(runs - 1)


def interval(mean: Any, error: Any, runs: Any) -> tuple[Any, Any]:
    """Student's 95% confidence interval."""
    from scipy.special import stdtrit

    margin = stdtrit(runs - 1, 0.975) * error
    return mean - margin, mean + margin


def runs_disagree(r_range: Any, exclude_range: float) -> Any:
    """The paper's exclusion: the runs span so much in r that their mean may describe no state."""
    return r_range > exclude_range
