"""Agreement, and distances in the plane of reputation r and agreement a.

The formulas use only arithmetic, so they also take a table's columns, and polynomials.
"""

import math
from collections.abc import Sequence
from typing import TypeAlias

from reciprocity.measures.sampling import Numbers

NEAR, FAR = 0.01, 0.05  # the distances in (r, a) that the paper's Table 1 counts

Point: TypeAlias = Sequence[float]  # (r, a)


def minimal_agreement(r: Numbers) -> Numbers:
    """â = r² + (1 − r)²: the agreement of observers whose opinions are independent."""
    return r * r + (1 - r) * (1 - r)


def excess(r: Numbers, a: Numbers) -> Numbers:
    """Additional agreement, a − â."""
    return a - minimal_agreement(r)


def distinct_agreement(a: Numbers, population: int) -> Numbers:
    """The agreement of two different observers. The paper's a also pairs each with itself."""
    return ((population - 1) * a - 1) / (population - 2)


def distinct_agreement_error(a_error: Numbers, population: Numbers) -> Numbers:
    """The standard error of `distinct_agreement`, from that of a."""
    return a_error * (population - 1) / (population - 2)


def distance(first: Sequence[Point], second: Sequence[Point]) -> float:
    """The Hausdorff distance between two sets of states; infinite if either set is empty.

    It is the furthest that a state of either set lies from the nearest state of the other set.
    """
    if not first or not second:
        return math.inf
    gaps = [_distance_to_nearest(point, second) for point in first]
    gaps += [_distance_to_nearest(point, first) for point in second]
    return max(gaps)


def _distance_to_nearest(point: Point, candidates: Sequence[Point]) -> float:
    return min(math.dist(point, candidate) for candidate in candidates)
