"""The paper's stopping rule, and a run's segments played until it holds."""

from functools import cache
from types import FunctionType
from typing import Any

import numpy as np

from reciprocity.measures.sampling import Floats
from reciprocity.simulation.kernel.events import CHUNK
from reciprocity.simulation.kernel.jit import kernel
from reciprocity.simulation.kernel.lanes import WIDTH, Words
from reciprocity.simulation.kernel.populations import Populations, add_means
from reciprocity.simulation.protocols import MEASURES, PaperProtocol

AT_ONCE = 5_000_000  # steps times words between two returns to Python, which hears Ctrl-C
_draw: Any = None  # each copy of `_segments` has its own two kernels
_play: Any = None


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


class Estimates:
    """Both levels of the rule: a case ends when its last `window` estimates vary little."""

    def __init__(self, cases: int, protocol: PaperProtocol, cap: int, last_half: bool) -> None:
        self.ended = np.zeros(cases, np.int64)  # after how many values; 0 while open
        self._recent = np.zeros((cases, protocol.window, len(MEASURES)))
        cumulative = np.zeros((cap + 1, cases, len(MEASURES)))
        self.arguments = (last_half, protocol.tolerance, cumulative, self._recent, self.ended)

    def add(self, values: Floats, cases: Words, count: int) -> int:
        return int(_record(values, cases, count, *self.arguments))

    def after(self, cases: Words, counts: Words) -> Floats:
        return self._recent[cases, counts % self._recent.shape[1]]


def _segments(
    drawing: Any,
    playing: Any,
    adding: Any,
    recording: Any,
    steps: int,
    count: int,
    last: int,
    few: int,
) -> tuple[int, int]:
    """`advance` and `add` in turn, up to segment `last` or until only a `few` cases are open."""
    sums, population, means, cases = adding
    while True:
        for done in range(0, steps, CHUNK):
            _draw(*drawing, min(CHUNK, steps - done))
            _play(*playing, min(CHUNK, steps - done))
            add_means(sums, population, done, steps, means)
        count += 1
        remaining = _record(means, cases, count, *recording)
        if remaining <= few or count == last:
            return count, remaining


@cache
def _segments_for(draw: Any, play: Any) -> Any:
    """The kernels are globals of a copy, since numba cannot cache a closure over them."""
    copy = FunctionType(_segments.__code__, globals() | {"_draw": draw, "_play": play})
    return kernel(copy, variant=draw.__name__ + play.py_func.__qualname__.rpartition(".")[2])


def settle(
    populations: Populations, estimates: Estimates, steps: int, cap: int, fused: bool
) -> None:
    """Play segments of so many steps, until every case has ended or `cap` are played.

    `fused` asks for a compiled loop over the segments, which gives the same values sooner.
    """
    estimates.ended[:] = 0
    count, remaining = 0, len(populations.cases)
    while remaining and count < cap:
        few = WIDTH * (populations.tiles - 1)
        at_once = AT_ONCE // (steps * populations.tiles * populations.events.span)
        if not fused or populations.extended or at_once < 2:
            count += 1
            remaining = estimates.add(populations.advance(steps), populations.cases, count)
        else:
            draw, play, before = populations.events.drawing, populations.playing, count
            adding = (populations.sums, populations.condition.population, populations.means)
            count, remaining = _segments_for(draw.func, play.func)(
                *(draw.args, play.args, (*adding, populations.cases), estimates.arguments),
                *(steps, count, min(count + at_once, cap), few),
            )
            if populations.progress:
                populations.progress((count - before) * steps)
        if 0 < remaining <= few:
            populations.drop(estimates.ended[populations.cases] > 0)
