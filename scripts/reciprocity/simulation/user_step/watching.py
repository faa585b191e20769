"""Watching a step while it is played.

A watched world notes which of its attributes uncompiled code reads, and any value that its arrays
cannot hold as written. A watchdog tells the user of a compiled step that does not end.
"""

import sys
import threading
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reciprocity.mechanisms.definition import Record
from reciprocity.steps import World

_WHOLE_KINDS = "biu"  # NumPy's letters for booleans and whole numbers
_FOLDED_IN = ("epsilon", "mu", "psi", "chance_to_approve")  # the world's thresholds hold these
_RECORD: ContextVar[Record | None] = ContextVar("record", default=None)


@contextmanager
def watched(world: World, record: Record) -> Iterator[World]:
    """The same world with the same arrays. Inside this block, it reports to the record."""
    memory = type(world.memory)(*(array.view(_WatchedArray) for array in world.memory))
    token = _RECORD.set(record)
    try:
        yield _WatchedWorld(*world._replace(image=world.image.view(_WatchedArray), memory=memory))
    finally:
        _RECORD.reset(token)


class _WatchedWorld(World):
    __slots__ = ()

    def __getattribute__(self, name: str) -> Any:
        if record := _RECORD.get():
            record.attributes_read.update(_FOLDED_IN if name == "thresholds" else [name])
        return tuple.__getattribute__(self, name)


_WatchedWorld.__name__ = "World"  # as errors name it


class _WatchedArray(np.ndarray):
    def __setitem__(self, index: Any, value: Any) -> None:
        super().__setitem__(index, value)
        if not isinstance(value, bool | np.bool_):
            self._check_written(value)

    def fill(self, value: Any) -> None:
        super().fill(value)
        self._check_written(value)

    def __array_wrap__(self, array: Any, context: Any = None, return_scalar: bool = False) -> Any:
        """What is computed from this array is a plain array or number again."""
        return array[()] if return_scalar else array.view(np.ndarray)

    def __repr__(self) -> str:
        return repr(self.view(np.ndarray))

    def _check_written(self, value: Any) -> None:
        record = _RECORD.get()
        if record is None or self.dtype.kind not in _WHOLE_KINDS:
            return
        written = np.asarray(value)
        changed = written[written.astype(self.dtype) != written]
        if changed.size and "value" not in record.faults:
            writer, _, _ = traceback.extract_stack(limit=3)  # which called the method above
            place = f"{Path(writer.filename).name}, line {writer.lineno}"
            record.add_fault("value", f"{place} {_what_became_of(changed[:1], self.dtype)}")


def _what_became_of(value: NDArray[Any], dtype: np.dtype[Any]) -> str:
    if dtype.kind == "b":
        return (
            f"writes {value.item():g} into an array of booleans such as world.image, where any "
            "number but 0 counts as True, which is good; write True or False, and keep numbers in "
            "an array of the memory."
        )
    return (
        f"writes {value.item():g} into an array of whole numbers, where it becomes "
        f"{value.astype(dtype).item()}; make that array one of floats, or round with int()."
    )


# The watchdog. Compiled code cannot be asked where it stands, but its clock can be read.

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
