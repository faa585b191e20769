"""Progress on stderr, once the work has taken two seconds."""

import mmap
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import Any

from reciprocity.simulation.protocols import Progress


class _Bar:
    """Forked workers count in shared memory, and only the process that made the bar draws it."""

    def __init__(self, bar: Any) -> None:
        self._bar, self._owner = bar, os.getpid()
        self._done = memoryview(mmap.mmap(-1, 8)).cast("q")

    def __call__(self, done: int) -> None:
        self._done[0] += done
        if os.getpid() == self._owner:
            self._bar.update(self._done[0] - self._bar.n)

    def expect(self, more: int) -> None:
        self._bar.total = (self._bar.total or 0) + more


def _telling_of_compiler(bar: Any) -> Any:
    from numba.core import event

    class Listener(event.Listener):
        told = mmap.mmap(-1, 1)  # shared with forked workers

        def on_start(self, _: Any) -> None:
            if not self.told[0]:
                self.told[0] = True
                text = "compiling the simulator, which is kept for the next time"
                bar.write(text, sys.stderr, nolock=True)

        def on_end(self, _: Any) -> None:
            pass

    return event.install_listener("numba:compile", Listener())


@contextmanager
def progress_bar(
    shown: bool, unit: str = "steps", simulates: bool = True
) -> Iterator[Progress | None]:
    if not shown:
        yield None
        return
    from tqdm import tqdm

    looks = {"desc": "simulating" if simulates else "solving", "unit": f" {unit}", "leave": False}
    pause = 0.2 if sys.stderr.isatty() else 5
    with (
        tqdm(delay=2, mininterval=pause, unit_scale=unit == "steps", **looks) as bar,
        _telling_of_compiler(bar) if simulates else nullcontext(),
    ):
        yield _Bar(bar)
