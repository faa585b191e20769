"""The paper's stopping rule: a case ends when its last estimates of r and a vary little.

The rule serves at two levels. Within a run, a value is a segment's mean, and the estimate is the
mean over the last half of the segments. Within a case, a value is a run's result, and the estimate
is the mean over all runs.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from reciprocity.measures.sampling import Floats
from reciprocity.simulation.columns import Indices
from reciprocity.simulation.kernel.jit import inline, kernel
from reciprocity.simulation.protocols import R_AND_A, PaperProtocol

_R, _A = range(2)  # their places among the measures of `_Estimates`


class StoppingRule:
    """The running estimates of several cases, with room for `cap` values of each."""

    def __init__(
        self,
        measures: Iterable[str],
        cases: int,
        protocol: PaperProtocol,
        cap: int,
        last_half: bool,
    ) -> None:
        self.counts = np.zeros(cases, np.int64)  # the values that each case has taken so far
        self.steady = np.zeros(cases, bool)  # whether the rule has ended the case
        self._measures = [*R_AND_A, *(name for name in measures if name not in R_AND_A)]
        self._estimates = _Estimates(
            counts=self.counts,
            steady=self.steady,
            cumulative=np.zeros((cap + 1, cases, len(self._measures))),
            recent=np.zeros((cases, protocol.window, len(self._measures))),
            last_half=last_half,
            tolerance=float(protocol.tolerance),
        )

    def add(self, cases: Indices, values: dict[str, Floats]) -> int:
        """Take each measure as [time, place among the cases], and count the cases that stay open.

        A case takes no value after the one that ends it.
        """
        in_order = np.array([values[name] for name in self._measures])
        return _add_values(self._estimates, cases, in_order)

    def latest(self) -> dict[str, Floats]:
        """Each measure's estimate, as [case]."""
        recent = self._estimates.recent
        latest = recent[np.arange(len(recent)), self.counts % recent.shape[1]]
        return dict(zip(self._measures, latest.T, strict=True))


class _Estimates(NamedTuple):
    """The state of a `StoppingRule`, in a form that compiled code can take."""

    counts: Indices
    steady: np.ndarray
    cumulative: Floats  # [n, case, measure]: the sum of the first n values
    recent: Floats  # [case, count modulo the window, measure]
    last_half: bool
    tolerance: float


@inline
def _varies_little(recent: Floats, measure: int, tolerance: float) -> bool:
    """Whether the sample standard deviation of the recent estimates is below the tolerance."""
    window = len(recent)
    mean = squares = 0.0
    for index in range(window):
        mean += recent[index, measure]
    mean /= window
    for index in range(window):
        deviation = recent[index, measure] - mean
        squares += deviation * deviation
    return squares / (window - 1) < tolerance * tolerance


@inline
def _add_value(estimates: _Estimates, case: int, value: Floats) -> None:
    cumulative, recent = estimates.cumulative, estimates.recent[case]
    count = estimates.counts[case] + 1
    skipped = count // 2 if estimates.last_half else 0
    for measure in range(len(value)):
        total = cumulative[count - 1, case, measure] + value[measure]
        cumulative[count, case, measure] = total
        estimate = (total - cumulative[skipped, case, measure]) / (count - skipped)
        recent[count % len(recent), measure] = estimate
    estimates.counts[case] = count
    estimates.steady[case] = (
        count >= len(recent)
        and _varies_little(recent, _R, estimates.tolerance)
        and _varies_little(recent, _A, estimates.tolerance)
    )


@kernel
def _add_values(estimates: _Estimates, cases: Indices, values: Floats) -> int:
    """`StoppingRule.add`, for values[measure, time, place among the cases]."""
    still_open = 0
    for place in range(len(cases)):
        case = cases[place]
        for time in range(values.shape[1]):
            if not estimates.steady[case]:
                _add_value(estimates, case, values[:, time, place])
        still_open += not estimates.steady[case]
    return still_open
