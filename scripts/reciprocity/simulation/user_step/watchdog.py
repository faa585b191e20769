"""Telling the user of a step that does not end. Compiled code cannot be asked where it stands."""

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

PATIENCE = 10  # seconds for one step
_SECONDS_BETWEEN_LOOKS = 0.5


@dataclass(eq=False)
class _Run:
    clock: NDArray[np.int64]  # whose one entry counts the finished steps
    mechanism_name: str
    last_step: int = -1
    looks_at_that_step: int = 0

    def has_just_become_overdue(self) -> bool:
        """Look at the clock. This is true only once for a step."""
        step = int(self.clock[0])
        self.looks_at_that_step = self.looks_at_that_step + 1 if step == self.last_step else 0
        self.last_step = step
        return self.looks_at_that_step == round(PATIENCE / _SECONDS_BETWEEN_LOOKS)


_playing: set[_Run] = set()
_watchdogs: list[threading.Thread] = []  # one, while there is something to watch
_lock = threading.Lock()


@contextmanager
def clock_watched(clock: NDArray[np.int64], mechanism_name: str) -> Iterator[None]:
    """Print a note if this clock stands still for long, inside this block."""
    run = _Run(clock, mechanism_name)
    with _lock:
        _playing.add(run)
        if not any(watchdog.is_alive() for watchdog in _watchdogs):
            _watchdogs.append(threading.Thread(target=_watch, name="watchdog", daemon=True))
            _watchdogs[-1].start()
    try:
        yield
    finally:
        with _lock:
            _playing.discard(run)


def _watch() -> None:
    """Look at the clocks until none is left."""
    while True:
        time.sleep(_SECONDS_BETWEEN_LOOKS)
        with _lock:
            runs = list(_playing)
            if not runs:
                _watchdogs.clear()
                return
        overdue = [run for run in runs if run.has_just_become_overdue()]
        if overdue:
            print(_note(overdue[0]), file=sys.stderr, flush=True)


def _note(run: _Run) -> str:
    return (
        f"note: The mechanism {run.mechanism_name} has been at world.step = {run.last_step} for "
        f"{PATIENCE} seconds, so it may be in an endless loop. Press Ctrl-C, and check each "
        "`while` in the step. In a notebook, the loop goes on until you restart the kernel."
    )
