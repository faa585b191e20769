"""A world that records what uncompiled code does with it.

It notes which of its attributes are read, and any value that its arrays cannot hold as written.
"""

import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reciprocity.mechanisms.condition import Record
from reciprocity.steps.world import World

_WHOLE_KINDS = "biu"  # NumPy's letters for booleans and whole numbers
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
            record.attributes_read.add(name)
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
