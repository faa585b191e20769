"""The image matrix from which a user lets a trace start, in any form in which it can be given.

A file may be NumPy's .npy, or text as spreadsheets, NumPy, pandas, R and MATLAB save it. Nothing in
a text file says how it is laid out. The separator is the one that yields the most numbers. A first
row or column holds labels if it could not hold opinions: see `_are_labels`.
"""

from __future__ import annotations

import csv
import math
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from io import BytesIO
from os import PathLike
from os.path import lexists
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pandas import DataFrame

from reciprocity.conditions import STARTS, Condition
from reciprocity.errors import InputError, shown
from reciprocity.measures.sampling import Flags
from reciprocity.notes import Note
from reciprocity.settings.ranges import NUMBER
from reciprocity.storage.files import read_bytes
from reciprocity.storage.typed_text import numbered_lines
from reciprocity.strategies.parsing import plain_minus

_READ_CSV_HINT = "; if pandas read it from a file, give the file's name instead"


@dataclass(frozen=True)
class StartMatrix:
    """The first opinions, as [who judges, who is judged], and the entries that gave them."""

    opinions: Flags
    entries: Entries

    @property
    def population(self) -> int:
        return len(self.opinions)

    @property
    def name(self) -> str:
        """What the results state as their start: the file's name, or else "matrix"."""
        return self.entries.file_name or "matrix"

    def check_under(self, condition: Condition) -> None:
        """Refuse private opinions under public assessment."""
        differs = self.opinions != self.opinions[0]
        if condition.public and differs.any():
            raise InputError(
                f"start: under public assessment everyone shares one opinion of each player, but "
                f"{self.entries.source} differs from its first row at "
                f"{self.entries.first_place(differs)}; make all rows equal, or leave out public"
            )

    def notes_under(self, condition: Condition) -> Iterator[Note]:
        """Notes on what the condition makes of the matrix."""
        bad_self_images = np.count_nonzero(~self.opinions.diagonal())
        if bad_self_images and not condition.self_images:
            yield Note(
                "start matrix",
                f"The start matrix has bad opinions on its diagonal ({bad_self_images} of "
                f"{self.population}), which were taken as good, because players keep no opinion "
                "of themselves",
                "add `participants_observe=True` if they should",
            )
        if condition.scores:
            yield Note(
                "start matrix",
                "The start matrix gives opinions and not scores, so each good opinion starts at "
                "the score 0, and each bad opinion at −1",
            )


def read_start(start: object) -> StartMatrix:
    """Read the matrix that `start` holds or names."""
    try:
        entries = _entries_of(start)
        return StartMatrix(opinions=as_opinions(entries), entries=entries)
    except InputError as error:
        raise InputError(f"start: {error}") from None


def _entries_of(start: Any) -> Entries:
    if isinstance(start, str | PathLike):
        return read_entries(_existing_file(start))
    if isinstance(start, DataFrame):
        check_same_order("the matrix", start.index, start.columns)
        return Entries(start.to_numpy(), shape_hint=_READ_CSV_HINT)
    if isinstance(start, list | tuple):
        _check_equal_lengths(start)
        values = np.array(start, object)  # so that a stray text does not turn all into text
    else:
        values = np.asarray(start)
    if values.ndim == 0:
        raise InputError(f"{shown(start)} is not {', '.join(STARTS)}, a matrix or a file's name")
    if values.ndim != 2:
        raise InputError(f"an array of shape {values.shape} is not an N × N matrix")
    return Entries(values)


def _existing_file(name: str | PathLike[str]) -> Path:
    path = Path(name).expanduser()
    if not name or not lexists(path):
        raise InputError(f"{shown(str(name))} is not {', '.join(STARTS)} or an existing file")
    return path


def _check_equal_lengths(rows: list[Any] | tuple[Any, ...]) -> None:
    lengths = [len(row) if hasattr(row, "__len__") else 1 for row in rows]
    for index, length in enumerate(lengths):
        if length != lengths[0]:
            raise InputError(
                f"the rows of the matrix differ in length: {length} in row [{index}], "
                f"but {lengths[0]} in row [0]"
            )


# The entries as they were given, and what makes them opinions.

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


# Files.

_SEPARATORS = ("\t", ";", ",", "|", " ")
_LINES_TO_TRY = 5  # on which the separators are compared
# A line that begins with #, the rest of a line after " # ", or Excel's line "sep=;".
# A spreadsheet's error, such as #N/A or #DIV/0!, begins no comment.
_COMMENT = re.compile(r"^\s*#(?!N/A|[A-Z/0]+[!?]).*|\s#\s.*|^sep=.$")
_CONTROL_CHARACTER = re.compile(r"[\x00-\x08]")  # no text has them, and nearly all other files do


@dataclass(frozen=True)
class _Row:
    """A line of the file, split at the separator."""

    line_number: int
    cells: list[str]


def read_entries(path: Path) -> Entries:
    """The entries of a matrix file, without its comments and labels."""
    content = read_bytes(path)
    if content.startswith(np.lib.format.MAGIC_PREFIX):
        return _read_npy(path, content)
    rows = _read_rows(path)
    if not rows:
        raise InputError(f"{path} holds no matrix")
    return _without_labels(path, rows)


def _read_npy(path: Path, content: bytes) -> Entries:
    try:
        values = np.load(BytesIO(content), allow_pickle=False)
    except ValueError:
        raise InputError(
            f"{path} is damaged, or holds Python objects in place of numbers; "
            "save it again with numpy.save(file, matrix.astype(int))"
        ) from None
    if values.ndim != 2:
        raise InputError(f"{path} holds an array of shape {values.shape}, and not an N × N matrix")
    return Entries(values, file_name=str(path))


def _read_rows(path: Path) -> list[_Row]:
    """Split the lines into cells. Leave out comments, empty rows and a title."""
    lines = [line for _, line in numbered_lines(path)]
    if any(_CONTROL_CHARACTER.search(line) for line in lines):
        raise InputError(f"{path} is neither text nor a .npy file; save the matrix as CSV")
    lines = [_COMMENT.sub("", line) for line in lines]
    separator = _separator_of(lines)
    rows: list[_Row] = []
    for line_number, line in enumerate(lines, start=1):
        cells = _split(line, separator)
        is_title = not rows and len(cells) < FEWEST_PLAYERS and not _count_numbers(cells)
        if cells and not is_title:
            rows.append(_Row(line_number, cells))
    return rows


def _separator_of(lines: Sequence[str]) -> str:
    """The separator that yields the most numbers, or else the most cells."""
    sample = [line for line in lines if any(map(str.isalnum, line))][-_LINES_TO_TRY:]

    def numbers_and_cells(separator: str) -> tuple[int, int]:
        cells = [cell for line in sample for cell in _split(line, separator)]
        return _count_numbers(cells), len(cells)

    return max(_SEPARATORS, key=numbers_and_cells)


def _split(line: str, separator: str) -> list[str]:
    """A line's cells, without quotes, without padding, and without empty cells at its end."""
    if separator == " ":
        line = " ".join(line.split())  # any run of any white space separates
    try:
        (quoted_cells,) = csv.reader([line], delimiter=separator, skipinitialspace=True)
    except csv.Error:  # a very long line in which this separator does not occur
        return [line]
    cells = [cell.strip() for cell in quoted_cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _count_numbers(cells: Sequence[str]) -> int:
    return sum(not math.isnan(number_in(cell)) for cell in cells)


def _are_labels(cells: Sequence[str]) -> bool:
    """Whether the cells all differ, and are all words or all whole numbers from 0 up.

    Opinions cannot pass for labels, since among three or more opinions two are equal.
    """
    all_differ = len(set(cells)) == len(cells) >= FEWEST_PLAYERS
    return all_differ and (not _count_numbers(cells) or all(map(str.isdigit, cells)))


def _without_labels(path: Path, rows: list[_Row]) -> Entries:
    """Leave out a first row and a first column of labels, and any empty columns before them."""
    header: list[str] = []
    first_cells = rows[0].cells
    cells_after_margin = first_cells[_empty_columns(rows) :]
    # The header's first cell may be the corner above the rows' labels.
    if len(rows) > 1 and (_are_labels(cells_after_margin) or _are_labels(cells_after_margin[1:])):
        header, rows = first_cells, rows[1:]
    _check_equal_lines(path, rows)

    first_column = _empty_columns(rows)
    row_labels = [row.cells[first_column] for row in rows]
    has_row_labels = _are_labels(row_labels) and len(rows[0].cells) > first_column + 1
    if has_row_labels:
        first_column += 1
        check_same_order(str(path), row_labels, header[-len(rows) :])

    def place(row: int, column: int) -> str:
        return f"line {rows[row].line_number}, column {first_column + column + 1}"

    return Entries(
        values=np.array([row.cells[first_column:] for row in rows], object),
        file_name=str(path),
        place=place,
        shape_hint="; its labels were not counted" if header or has_row_labels else "",
    )


def _empty_columns(rows: Sequence[_Row]) -> int:
    """How many columns at the left are empty in every row."""
    count = 0
    while not any(row.cells[count] for row in rows):  # a row's last cell is never empty
        count += 1
    return count


def _check_equal_lines(path: Path, rows: Sequence[_Row]) -> None:
    """Refuse the first row whose length is not the usual one."""
    ((usual_length, _),) = Counter(len(row.cells) for row in rows).most_common(1)
    usual_row = next(row for row in rows if len(row.cells) == usual_length)
    for row in rows:
        if len(row.cells) != usual_length:
            raise InputError(
                f"the rows of {path} differ in length: {len(row.cells)} in line "
                f"{row.line_number}, but {usual_length} in line {usual_row.line_number}"
            )
