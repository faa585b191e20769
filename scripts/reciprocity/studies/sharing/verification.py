"""Fresh results against stored ones, value by value.

Simulations repeat bit for bit, but linear algebra may round differently on another processor. So
numbers may differ by TOLERANCE, or by one unit of the last digit that a table keeps. All else must
be equal. Figures are not compared, since they show the same values.

`python -m` with this module, two folders and some files compares those files in both folders.
"""

import csv
import math
import re
import sys
from collections.abc import Iterable, Iterator
from decimal import Decimal
from itertools import zip_longest
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq
from pandas import DataFrame

from reciprocity.analysis.comparison import CASE
from reciprocity.conditions import PAPER_SETTINGS, STANDARD
from reciprocity.errors import FileError
from reciprocity.mechanisms.columns import mechanism_settings
from reciprocity.storage.files import read_bytes, write_text

TOLERANCE = 1e-9
TOLERANCE_IN_WORDS = "within 1e-9, or one unit of the last digit that a table keeps"
COMPARED_SUFFIXES = (".parquet", ".csv", ".md", ".tex", ".txt", ".json")
_DATA_DIGITS = 6  # significant ones, to which the workflow rounds its tables
_MOST_SHOWN = 20
_NUMBER = re.compile(r"(-?\d+(?:\.\d+)?(?:e[-+]?\d+)?)")
_PADDING = re.compile(r"\s+|-{3,}")  # whose length in a Markdown table depends on other rows


def file_differences(fresh: Path, stored: Path, source: str = "published") -> list[str]:
    """A line for each stored value that is not met. `source` is the word for the stored file."""
    try:
        if fresh.suffix != ".parquet":
            return table_differences(fresh, stored, source)
        lines = differences(_frame_of(fresh), _frame_of(stored), source)
    except FileError as error:
        return [str(error)]
    return [f"{stored}, {line}" for line in lines]


def _frame_of(path: Path) -> DataFrame:
    """A parquet file as plain Python values, with a column for each level of its index."""
    try:
        table = pq.ParquetFile(pa.BufferReader(read_bytes(path))).read(use_threads=False)
    except (pa.ArrowException, OSError) as error:
        raise FileError(f"{path} is damaged or is not a parquet file ({error})") from None
    columns = table.to_pydict()
    for level in (table.schema.pandas_metadata or {}).get("index_columns", ()):
        if isinstance(level, dict):  # of a range, pandas stores only the ends
            columns["(index)"] = list(range(level["start"], level["stop"], level["step"]))
    return DataFrame(columns, dtype=object)


def fail_on(mismatches: list[str], heading: str, list_file: Path) -> None:
    """Raise an error with the first differences, if there are any. The file gets them all."""
    list_file.unlink(missing_ok=True)
    if not mismatches:
        return
    write_text(list_file, "".join(f"{line}\n" for line in mismatches))
    lines = [f"{heading}: {len(mismatches)}", *mismatches[:_MOST_SHOWN]]
    if len(mismatches) > _MOST_SHOWN:
        lines.append(f"… {list_file} lists them all.")
    raise FileError("\n".join(lines))


def differences(fresh: DataFrame, stored: DataFrame, source: str = "published") -> list[str]:
    """A line for each row that only one table has, and for each stored value that is not met.

    Rows are matched by their case where each has its own, and otherwise by their place.
    """
    fresh, stored = _labelled(fresh), _labelled(stored)
    lines = []
    for table, other, side in ((fresh, stored, "fresh"), (stored, fresh, source)):
        lines += [
            f"column {name} is only in the {side} file" for name in table if name not in other
        ]
        lines += [
            f"{row}: only in the {side} results" for row in table.index.difference(other.index)
        ]

    fresh, stored = fresh.align(stored, join="inner")
    for name in stored:
        for row, fresh_value, stored_value in fresh[name].compare(stored[name]).itertuples():
            if not _is_rounding(fresh_value, stored_value):
                lines.append(f"{row}: {name} is {fresh_value}, {source} {stored_value}")
    return lines


def _labelled(table: DataFrame) -> DataFrame:
    """The table with each row under the words that name it in a message."""
    if {"r_sim", *CASE} <= set(table):
        cases = table[[*CASE, *mechanism_settings(table)]]
        if not cases.astype(str).duplicated().any():
            return table.set_axis([_label(case) for case in cases.to_dict("records")])
    return table.set_axis([f"row {number}" for number in range(1, len(table) + 1)])


def _label(case: dict[str, Any]) -> str:
    """Of a case's further settings, the label names those in use."""
    label = "{strategy} at ε={epsilon}, μ={mu}, ψ={observation}, N={population}".format(**case)
    for name, value in case.items():
        is_named = name in ("strategy", "observation", *PAPER_SETTINGS)
        if not is_named and value != getattr(STANDARD, name, None):
            label += f", {name}={value}"
    return label


def _is_rounding(fresh: object, stored: object) -> bool:
    """Whether two cells are equal but for TOLERANCE in their floats, however these are nested."""
    if isinstance(fresh, dict) and isinstance(stored, dict):
        return _is_rounding(list(fresh.items()), list(stored.items()))
    if isinstance(fresh, list | tuple) and isinstance(stored, list | tuple):
        return len(fresh) == len(stored) and all(map(_is_rounding, fresh, stored))
    if isinstance(fresh, float) and isinstance(stored, float):
        are_missing = math.isnan(fresh) and math.isnan(stored)
        return are_missing or math.isclose(fresh, stored, rel_tol=0, abs_tol=TOLERANCE)
    return fresh == stored


def table_differences(fresh: Path, stored: Path, source: str = "published") -> list[str]:
    """A line for each cell of a CSV file that differs, or for each line of another text file."""
    lines = _lines_of(fresh), _lines_of(stored)
    if fresh.suffix == ".csv":
        differing = _differing_cells(*lines)
    else:
        differing = _differing_lines(*lines, is_data=fresh.suffix == ".json")
    return [
        f"{stored}, {place}: is {fresh_text!r}, {source} {stored_text!r}"
        for place, fresh_text, stored_text in differing
    ]


_Difference = tuple[str, str | None, str | None]  # the place, the fresh text and the stored text


def _differing_lines(fresh: list[str], stored: list[str], is_data: bool) -> Iterator[_Difference]:
    for number, (fresh_line, stored_line) in enumerate(zip_longest(fresh, stored), start=1):
        if None in (fresh_line, stored_line) or not _text_matches(fresh_line, stored_line, is_data):
            yield f"line {number}", fresh_line, stored_line


def _differing_cells(fresh: list[str], stored: list[str]) -> Iterator[_Difference]:
    """The first line holds the names of the columns."""
    names = next(csv.reader(stored), [])
    for number, (fresh_line, stored_line) in enumerate(zip_longest(fresh, stored), start=1):
        if fresh_line == stored_line:
            continue
        fresh_cells, stored_cells = csv.reader([fresh_line or "", stored_line or ""])
        if not len(fresh_cells) == len(stored_cells) == len(names):
            yield f"line {number}", fresh_line, stored_line
            continue
        for name, fresh_cell, stored_cell in zip(names, fresh_cells, stored_cells, strict=True):
            if not _cell_matches(fresh_cell, stored_cell):
                yield f"line {number}, column {name}", fresh_cell, stored_cell


def _cell_matches(fresh: str, stored: str) -> bool:
    if _NUMBER.fullmatch(fresh) and _NUMBER.fullmatch(stored):
        return _numbers_match(fresh, stored, is_data=True)
    is_prose = " " in stored
    return _text_matches(fresh, stored, is_data=False) if is_prose else fresh == stored


def _text_matches(fresh: str, stored: str, is_data: bool) -> bool:
    """Whether two texts are the same but for their padding and the rounding of their numbers."""
    fresh_parts, stored_parts = (_NUMBER.split(_PADDING.sub(" ", text)) for text in (fresh, stored))
    if fresh_parts[::2] != stored_parts[::2]:  # the words between the numbers
        return False
    pairs = zip(fresh_parts[1::2], stored_parts[1::2], strict=True)
    return all(_numbers_match(*pair, is_data=is_data) for pair in pairs)


def _numbers_match(fresh: str, stored: str, is_data: bool) -> bool:
    """Whether two numbers differ by at most one unit of the last digit that either of them has.

    Data leaves out the zeros at a number's end, so there it counts as having at least
    _DATA_DIGITS. Two whole numbers may be counts, and so must be equal.
    """
    numbers = Decimal(fresh), Decimal(stored)
    gap = abs(numbers[0] - numbers[1])
    if fresh.lstrip("-").isdecimal() and stored.lstrip("-").isdecimal():
        return gap == 0
    last_digit = min(int(number.as_tuple().exponent) for number in numbers)  # −2 for 0.25
    if is_data:
        last_digit = min(last_digit, max(map(abs, numbers)).adjusted() + 1 - _DATA_DIGITS)
    return gap <= max(Decimal(str(TOLERANCE)), Decimal(10) ** last_digit)


def _lines_of(path: Path) -> list[str]:
    return read_bytes(path).decode(errors="replace").splitlines()


def compare_folders(fresh: Path, received: Path, names: Iterable[str]) -> str:
    """Compare the results of these names, and raise an error or return the verdict."""
    compared = [name for name in names if name.endswith(COMPARED_SUFFIXES)]
    mismatches = [
        line
        for name in compared
        for line in file_differences(fresh / name, received / name, source="received")
    ]
    fail_on(mismatches, "differences from the received results", fresh / "differences.txt")
    return f"All values in {len(compared)} files match the received ones, {TOLERANCE_IN_WORDS}."


if __name__ == "__main__":
    try:
        print(compare_folders(Path(sys.argv[1]), Path(sys.argv[2]), sys.argv[3:]))
    except FileError as error:
        sys.exit(f"error: {error}")
