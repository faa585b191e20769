"""A fresh comparison against a stored one, case by case."""

from itertools import zip_longest
from pathlib import Path

import numpy as np
from pandas import DataFrame
from pandas.api.types import is_float_dtype

from reciprocity.analysis.comparison import CASE
from reciprocity.storage.files import read_bytes

# Simulations repeat bit for bit. Linear algebra may round differently on another processor.
TOLERANCE = 1e-9


def differences(fresh: DataFrame, stored: DataFrame) -> list[str]:
    """A line for each case that only one has, and for each stored value that is not met."""
    lines = [f"column {name} is only in the published file" for name in stored if name not in fresh]
    both = fresh.merge(stored, "outer", CASE, suffixes=("", "_stored"), indicator="where")
    where = both.strategy + " at ε=" + both.epsilon.astype(str) + ", μ=" + both.mu.astype(str)
    where += ", ψ=" + both.observation + ", N=" + both.population.astype(str)
    for side, file in (("left_only", "fresh"), ("right_only", "published")):
        lines += [f"{case}: only in the {file} results" for case in where[both["where"] == side]]
    lines += [f"{case}: listed twice" for case in where[both.duplicated(CASE)]]
    both = both[both["where"] == "both"]
    for name in (name for name in stored if name in fresh and name not in CASE):
        ours, theirs = both[name], both[f"{name}_stored"]
        if is_float_dtype(ours) and is_float_dtype(theirs):
            same = np.isclose(ours, theirs, rtol=0, atol=TOLERANCE, equal_nan=True)
        else:
            same = (ours == theirs) | (ours.isna() & theirs.isna())
        lines += [
            f"{where[row]}: {name} is {ours[row]}, published {theirs[row]}"
            for row in both.index[~same]
        ]
    return lines


def table_differences(fresh: Path, stored: Path) -> list[str]:
    """A line for each row of a CSV file that differs."""
    ours, theirs = (
        read_bytes(path).decode(errors="replace").splitlines() for path in (fresh, stored)
    )
    return [
        f"{stored.name}, line {number}: is {mine!r}, published {other!r}"
        for number, (mine, other) in enumerate(zip_longest(ours, theirs), 1)
        if mine != other
    ]
