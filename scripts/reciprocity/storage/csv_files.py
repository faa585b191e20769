"""CSV files in which text stays text.

A spreadsheet takes a cell that begins with =, + or @ for a formula, even in quotes. So such a text
is written after an apostrophe, which reading removes again.
"""

import re
from pathlib import Path
from typing import Any

from pandas import DataFrame, Series, read_csv

from reciprocity.storage.files import write_text

# A text that begins with apostrophes and such a sign gets one more, so that it reads back alike.
_NEEDS_APOSTROPHE = re.compile(r"^(?='*[=+@])")
_ADDED_APOSTROPHE = re.compile(r"^'(?='*[=+@])")


def write_csv(path: Path, table: DataFrame, float_format: str | None = None) -> None:
    """Write a table without its index."""
    marked = _with_texts_replaced(table, _NEEDS_APOSTROPHE, "'")
    write_text(path, marked.to_csv(index=False, float_format=float_format, lineterminator="\n"))


def read_own_csv(path: Path, **options: Any) -> DataFrame:
    """Read a file that `write_csv` wrote. The options are those of pandas' `read_csv`."""
    return _with_texts_replaced(read_csv(path, **options), _ADDED_APOSTROPHE, "")


def _with_texts_replaced(table: DataFrame, pattern: re.Pattern[str], replacement: str) -> DataFrame:
    """A copy of the table, with the pattern replaced in every heading and every cell of text."""

    def replaced(value: object) -> object:
        return pattern.sub(replacement, value) if isinstance(value, str) else value

    copy = table.copy()
    for name, column in table.select_dtypes(exclude=["number", "bool"]).items():
        if any(isinstance(cell, str) and pattern.match(cell) for cell in column):
            copy[name] = Series(map(replaced, column), table.index, dtype=object)
    return copy.rename(columns=replaced)
