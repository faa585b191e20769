"""Fresh results against stored ones, value by value.

Simulations repeat bit for bit, but linear algebra may round differently on another processor. So
numbers may differ by TOLERANCE, or by one unit of the last digit that a table keeps. All else must
be equal. Figures are not compared, since they show the same values.

`python -m` with this module, two folders and some files compares those files in both folders.
"""

import csv
import re
import sys
from collections.abc import Iterable, Iterator
from decimal import Decimal
from itertools import zip_longest
from pathlib import Path
from typing import Any

import numpy as np
from pandas import DataFrame, Series, read_parquet
from pandas.api.types import is_float_dtype

from reciprocity.analysis.comparison import CASE
from reciprocity.conditions import PAPER_SETTINGS, STANDARD
from reciprocity.errors import FileError
from reciprocity.mechanisms.columns import mechanism_settings
from reciprocity.storage.files import read_bytes, write_text
from reciprocity.storage.parquet import read_frame

TOLERANCE = 1e-9
TOLERANCE_IN_WORDS = "within 1e-9, or one unit of the last digit that a table keeps"
COMPARED_SUFFIXES = (".parquet", ".csv", ".md", ".tex", ".txt", ".json")
_CSV_DIGITS = 6  # significant ones, of which a file leaves out the zeros at the end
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
    """A parquet file of the workflow, or one that a user's script wrote in its own way."""
    if "scripts" in path.parent.parts and path.exists():
        return read_parquet(path)
    return read_frame(path)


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

    The rows of a comparison are matched by their case, and those of other tables by their place.
    """
    lines = [f"column {name} is only in the {source} file" for name in stored if name not in fresh]
    if "r_sim" in stored:
        keys = [*CASE, *(name for name in mechanism_settings(stored) if name in fresh)]
    else:
        keys = ["row"]
        fresh, stored = (table.assign(row=range(1, len(table) + 1)) for table in (fresh, stored))

    # The column `_merge` says which tables have the row: "left_only", "right_only" or "both".
    rows = fresh.merge(stored, how="outer", on=keys, suffixes=("", " stored"), indicator=True)
    labels = Series([_label(row) for row in rows[keys].to_dict("records")], index=rows.index)
    for side, file in (("left_only", "fresh"), ("right_only", source)):
        lines += [f"{label}: only in the {file} results" for label in labels[rows._merge == side]]
    lines += [f"{label}: listed twice" for label in labels[rows.duplicated(keys)]]

    shared_rows = rows[rows._merge == "both"]
    for name in [name for name in stored if name in fresh and name not in keys]:
        fresh_values, stored_values = shared_rows[name], shared_rows[f"{name} stored"]
        for row in shared_rows.index[~_match(fresh_values, stored_values)]:
            lines.append(
                f"{labels[row]}: {name} is {fresh_values[row]}, {source} {stored_values[row]}"
            )
    return lines


def _label(keys: dict[str, Any]) -> str:
    """Words that name a row in a message. Of a case's further settings they name those in use."""
    if "row" in keys:
        return f"row {keys['row']}"
    label = "{strategy} at ε={epsilon}, μ={mu}, ψ={observation}, N={population}".format(**keys)
    for name, value in keys.items():
        is_named = name in ("strategy", "observation", *PAPER_SETTINGS)
        if not is_named and value != getattr(STANDARD, name, None):
            label += f", {name}={value}"
    return label


def _match(fresh: Series, stored: Series) -> Series:
    """Whether each pair of values is equal, up to TOLERANCE for floats, or is missing in both."""
    if is_float_dtype(fresh) and is_float_dtype(stored):
        close = np.isclose(fresh, stored, rtol=0, atol=TOLERANCE, equal_nan=True)
        return Series(close, index=fresh.index)
    return (fresh == stored) | (fresh.isna() & stored.isna())


def table_differences(fresh: Path, stored: Path, source: str = "published") -> list[str]:
    """A line for each cell of a CSV file that differs, or for each line of another text file."""
    differing = _differing_cells if fresh.suffix == ".csv" else _differing_lines
    return [
        f"{stored}, {place}: is {fresh_text!r}, {source} {stored_text!r}"
        for place, fresh_text, stored_text in differing(_lines_of(fresh), _lines_of(stored))
    ]


_Difference = tuple[str, str | None, str | None]  # the place, the fresh text and the stored text


def _differing_lines(fresh: list[str], stored: list[str]) -> Iterator[_Difference]:
    for number, (fresh_line, stored_line) in enumerate(zip_longest(fresh, stored), start=1):
        if None in (fresh_line, stored_line) or not _prose_matches(fresh_line, stored_line):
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
        first_digit = max(abs(Decimal(fresh)), abs(Decimal(stored))).adjusted()
        return _numbers_match(fresh, stored, last_digit=first_digit + 1 - _CSV_DIGITS)
    is_prose = " " in stored
    return _prose_matches(fresh, stored) if is_prose else fresh == stored


def _prose_matches(fresh: str, stored: str) -> bool:
    """Whether two texts are the same but for their padding and the rounding of their numbers."""
    fresh_parts, stored_parts = (_NUMBER.split(_PADDING.sub(" ", text)) for text in (fresh, stored))
    if fresh_parts[::2] != stored_parts[::2]:  # the words between the numbers
        return False
    return all(
        _numbers_match(*pair, last_digit=min(_last_digit(number) for number in pair))
        for pair in zip(fresh_parts[1::2], stored_parts[1::2], strict=True)
    )


def _last_digit(number: str) -> int:
    """The power of ten for which the last digit stands: −2 for 0.25."""
    return int(Decimal(number).as_tuple().exponent)


def _numbers_match(fresh: str, stored: str, last_digit: int) -> bool:
    """Two whole numbers may be counts, and so must be equal."""
    gap = abs(Decimal(fresh) - Decimal(stored))
    if fresh.lstrip("-").isdecimal() and stored.lstrip("-").isdecimal():
        return gap == 0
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
