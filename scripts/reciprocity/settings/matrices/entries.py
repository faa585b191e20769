"""The entries of a matrix as they were given, and what makes them opinions."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reciprocity.errors import InputError
from reciprocity.measures.sampling import Flags
from reciprocity.settings.ranges import NUMBER
from reciprocity.settings.values import shown
from reciprocity.strategies.parsing import plain_minus

FEWEST_PLAYERS = 3  # a donor, a recipient and an observer
_HOW_TO_WRITE = "write good and bad as 1 and 0, as 1 and −1, or as true and false"
_TRUTH_VALUES = {"true": 1.0, "false": 0.0}
_DECIMAL_COMMA = re.compile(r",(?=\d)")


def _array_place(row: int, column: int) -> str:
    return f"entry [{row}, {column}]"


@dataclass(frozen=True)
class Entries:
    """Rows of equal length, whose values are not yet checked.

    `place` says where the user finds an entry. `shape_hint` is added to the error if the matrix
    is not square.
    """

    values: NDArray[Any]
    file_name: str | None = None
    place: Callable[[int, int], str] = _array_place
    shape_hint: str = ""

    @property
    def source(self) -> str:
        """What an error calls the matrix."""
        return self.file_name or "the matrix"

    def first_place(self, where: Flags) -> str:
        """The place of the first entry at which `where` is true."""
        return self.place(*_first_index(where))


def _first_index(where: Flags) -> tuple[int, int]:
    row, column = divmod(int(where.argmax()), where.shape[1])
    return row, column


@lru_cache(1024)  # a matrix has many entries, but few different ones
def number_in(text: str) -> float:
    """The number or truth value that a text spells, also with a decimal comma. Otherwise NaN."""
    spelling = _DECIMAL_COMMA.sub(".", plain_minus(text).strip().casefold())
    if NUMBER.fullmatch(spelling):
        return float(spelling)
    return _TRUTH_VALUES.get(spelling, math.nan)


def as_opinions(entries: Entries) -> Flags:
    """Check the shape and the values, and return where the opinion is good."""
    _check_shape(entries)
    numbers = entries.values
    if numbers.dtype.kind not in "biuf":  # boolean, integer, unsigned or float
        numbers = np.array([[number_in(str(value)) for value in row] for row in numbers])
    is_good, is_zero, is_minus_one = numbers == 1, numbers == 0, numbers == -1

    is_other = ~(is_good | is_zero | is_minus_one)
    if is_other.any():
        value = entries.values.item(_first_index(is_other))
        content = "nothing" if isinstance(value, str) and not value else shown(value)
        raise InputError(
            f"{entries.source} has {content} at {entries.first_place(is_other)}; {_HOW_TO_WRITE}"
        )
    if is_zero.any() and is_minus_one.any():
        raise InputError(
            f"{entries.source} has both 0, at {entries.first_place(is_zero)}, and −1, at "
            f"{entries.first_place(is_minus_one)}; every opinion is good or bad, "
            "so use only one of the two numbers for bad"
        )
    return np.asarray(is_good)


def _check_shape(entries: Entries) -> None:
    rows, columns = entries.values.shape
    if rows != columns:
        raise InputError(
            f"{entries.source} is {rows} × {columns} (rows × columns), "
            f"but needs one row and one column for each player{entries.shape_hint}"
        )
    if rows < FEWEST_PLAYERS:
        raise InputError(
            f"{entries.source} is {rows} × {columns}, "
            f"but a population needs at least {FEWEST_PLAYERS} players"
        )


def check_same_order(source: str, row_labels: Sequence[Any], column_labels: Sequence[Any]) -> None:
    """Refuse labels which show that the columns list the players in another order than the rows."""
    if set(row_labels) == set(column_labels) and list(row_labels) != list(column_labels):
        raise InputError(
            f"{source} names the players in one order in its rows and in another in its columns; "
            "sort both alike"
        )
