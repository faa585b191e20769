"""The one rule for ties, so that rounding decides no name, verdict or count.

A model often gives two values that are equal in truth, such as the help rates of a strategy and of
its mirror image. As floats they differ in their last digits, and differently on another machine.

- Two numbers are *tied* if they differ by at most TOLERANCE, or by that share of the larger one.
- A number exceeds another only if it is larger and they are not tied.
- Among tied candidates, a key that is not computed decides, such as the name.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from reciprocity.measures.sampling import Flags, Floats, Indices

TOLERANCE = 1e-9  # far above the models' rounding errors, and far below any difference that matters
_RELIABLE_DECIMALS = 10


def tied(first: ArrayLike, second: ArrayLike, tolerance: float = TOLERANCE) -> Flags:
    """Whether the numbers count as equal. NaN ties with nothing, and infinity only with itself."""
    first, second = np.asarray(first, float), np.asarray(second, float)
    with np.errstate(invalid="ignore"):  # ∞ − ∞
        gap = abs(first - second)
    scale = np.maximum(np.maximum(abs(first), abs(second)), 1)
    return np.asarray((first == second) | (np.isfinite(gap) & (gap <= tolerance * scale)))


def exceeds(first: ArrayLike, second: ArrayLike, tolerance: float = TOLERANCE) -> Flags:
    """Whether the first number is larger than the second, and not tied with it."""
    is_larger = np.asarray(first, float) > np.asarray(second, float)
    return np.asarray(is_larger & ~tied(first, second, tolerance))


def within(value: ArrayLike, low: ArrayLike, high: ArrayLike) -> Flags:
    """Whether the value lies between the ends or ties with one. Nothing lies between NaNs."""
    from_low = exceeds(value, low) | tied(value, low)
    up_to_high = exceeds(high, value) | tied(value, high)
    return np.asarray(from_low & up_to_high)


def rising_order(values: ArrayLike, keys: Sequence[Any], tolerance: float = TOLERANCE) -> Indices:
    """The indices that sort the values, with tied values in the order of their keys, and NaN last.

    A chain of values that each tie with the next counts as one tie.
    """
    values = np.asarray(values, float)
    order = np.argsort(values)
    before, after = values[order[:-1]], values[order[1:]]
    rises = ~tied(before, after, tolerance) & ~np.isnan(before)
    rank = np.zeros(len(values), int)
    rank[order[1:]] = np.cumsum(rises)
    return np.array(sorted(order, key=lambda index: (rank[index], keys[index])), int)


def largest(values: ArrayLike, keys: Sequence[Any], tolerance: float = TOLERANCE) -> int:
    """The index of the largest value. Of tied values, that with the lowest key is taken."""
    return int(rising_order(-np.asarray(values, float), keys, tolerance)[0])


def without_noise(values: ArrayLike) -> Floats:
    """The values for printing: without the decimals that are rounding, and 0 if tied with 0."""
    return np.where(tied(values, 0), 0.0, np.round(np.asarray(values, float), _RELIABLE_DECIMALS))
