"""Agreement. The functions take numbers, arrays or polynomials."""

import math
from collections.abc import Sequence
from typing import Any

NEAR, FAR = 0.01, 0.05  # the distances in (r, a) that the paper's Table 1 counts


def minimal_agreement(r: Any) -> Any:
    """â = r² + (1 − r)²."""
    return r * r + (1 - r) * (1 - r)


def excess(r: Any, a: Any) -> Any:
    """Additional agreement, a − â."""
    return a - minimal_agreement(r)


def distinct_agreement(a: Any, population: Any) -> Any:
    """The agreement of two different observers. The paper's a also pairs each with itself."""
    return ((population - 1) * a - 1) / (population - 2)


def distance(one: Sequence[Sequence[float]], other: Sequence[Sequence[float]]) -> float:
    """In (r, a): how far a state of either lies, at most, from the nearest of the other's."""
    if not (one and other):
        return math.inf
    return max(min(math.dist(p, q) for q in y) for x, y in ((one, other), (other, one)) for p in x)
