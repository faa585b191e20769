"""Agreement. The functions take numbers, arrays or polynomials."""

from typing import Any


def minimal_agreement(r: Any) -> Any:
    """â = r² + (1 − r)²."""
    return r * r + (1 - r) * (1 - r)


def excess(r: Any, a: Any) -> Any:
    """Additional agreement, a − â."""
    return a - minimal_agreement(r)


def distinct_agreement(a: Any, population: Any) -> Any:
    """The agreement of two different observers. The paper's a also pairs each with itself."""
    return ((population - 1) * a - 1) / (population - 2)
