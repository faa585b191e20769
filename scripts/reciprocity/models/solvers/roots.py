"""Every common zero of two polynomials on the unit square, by subdivision.

A polynomial lies between its smallest and largest Bernstein coefficient. A box is discarded only
if that proves that an equation, or a combination of the two, has no zero in it. So no zero is
lost, however close it is to another. What remains is grouped and polished by Newton's method.
"""

from collections import defaultdict
from dataclasses import dataclass
from functools import cache
from itertools import product

import numpy as np
from numpy.typing import NDArray

from reciprocity.measures.sampling import Floats
from reciprocity.models.solvers.polynomials import binomials, evaluate, jacobian

DEPTH = 22  # boxes end 2⁻²² wide
ROUNDING = 1e-14  # how wrong a coefficient may be, the systems being of order 1


@dataclass
class Patch:
    """Touching boxes that may hold zeros of one system."""

    system: int
    centres: Floats  # [box, (r, d)]
    width: float

    @property
    def crowded(self) -> bool:
        """Whether the system had too many boxes to go on, as along a curve of zeros."""
        return self.width > 2.0**-DEPTH


@cache
def _halves(size: int) -> Floats:
    """De Casteljau's matrices for the lower and the upper half of an interval."""
    lower = np.zeros((size, size))
    for row in range(size):
        lower[row, : row + 1] = binomials(row) / 2.0**row
    return np.stack([lower, lower[::-1, ::-1]])


def _may_vanish(coefficients: Floats, margin: Floats | float) -> NDArray[np.bool_]:
    low, high = coefficients.min(axis=(0, 1)), coefficients.max(axis=(0, 1))
    return np.asarray((low <= margin) & (high >= -margin))


def _may_hold_zero(boxes: Floats) -> NDArray[np.bool_]:
    """Test the equations, and their mixtures that are flat in r or d, which part close curves."""
    first, second = boxes[:, :, 0], boxes[:, :, 1]
    possible = _may_vanish(first, ROUNDING) & _may_vanish(second, ROUNDING)
    diagonal, other_diagonal = boxes[-1, -1] - boxes[0, 0], boxes[-1, 0] - boxes[0, -1]
    for slopes in (diagonal + other_diagonal, diagonal - other_diagonal):
        mixture = slopes[1] * first - slopes[0] * second
        possible &= _may_vanish(mixture, ROUNDING * abs(slopes).sum(axis=0))
    return possible


def _split(boxes: Floats, cells: NDArray[np.int64], axis: int) -> tuple[Floats, NDArray[np.int64]]:
    """Halve boxes[i, j, equation, box] along r or d. `cells` holds (r, d, system) of each."""
    rows, columns = boxes.shape[:2]
    flat = boxes.reshape((rows, -1) if axis == 0 else (rows, columns, -1))
    halves = [(half @ flat).reshape(boxes.shape) for half in _halves(boxes.shape[axis])]
    lower, upper = cells.copy(), cells.copy()
    lower[axis] *= 2
    upper[axis] = lower[axis] + 1
    return np.concatenate(halves, axis=-1), np.concatenate([lower, upper], axis=-1)


def enclose(systems: Floats, most_boxes: int) -> list[Patch]:
    """Patches that cover all zeros of systems[system, equation, i, j]."""
    boxes = np.ascontiguousarray(systems.transpose(2, 3, 1, 0))
    cells = np.zeros((3, len(systems)), np.int64)
    cells[2] = np.arange(len(systems))
    patches = []
    for depth in range(1, DEPTH + 1):
        boxes, cells = _split(*_split(boxes, cells, axis=0), axis=1)
        kept = _may_hold_zero(boxes)
        crowded = np.bincount(cells[2, kept], minlength=len(systems)) > most_boxes
        final = kept & (crowded[cells[2]] | (depth == DEPTH))
        patches += _group(cells[:, final], 2.0**-depth)
        kept &= ~final
        boxes, cells = boxes.compress(kept, axis=-1), cells[:, kept]
        if not kept.any():
            break
    return patches


def _group(cells: NDArray[np.int64], width: float) -> list[Patch]:
    unvisited = defaultdict(set)
    for row, column, system in cells.T.tolist():
        unvisited[system].add((row, column))
    patches = []
    for system, rest in unvisited.items():
        while rest:
            found = [rest.pop()]
            for row, column in found:
                near = rest.intersection(
                    product(range(row - 1, row + 2), range(column - 1, column + 2))
                )
                rest -= near
                found += near
            patches.append(Patch(system, (np.array(sorted(found)) + 0.5) * width, width))
    return patches


def polish(systems: Floats, r: Floats, d: Floats) -> tuple[Floats, Floats, Floats]:
    """Newton's method in (r, d²) from each system's own start; returns r, d and the residual."""
    residual = evaluate(systems, r, d)
    for _ in range(30):
        inverse = np.linalg.pinv(jacobian(systems, r, d), rcond=1e-13)
        step = np.einsum("pve,pe->vp", inverse, residual)
        new_r, new_d = np.clip(r - step[0], 0, 1), np.sqrt(np.clip(d * d - step[1], 0, 1))
        new = evaluate(systems, new_r, new_d)
        size = abs(residual).sum(axis=1)
        better = (abs(new).sum(axis=1) < size) & (size > 1e-16) & (abs(step).max(axis=0) > 1e-14)
        if not better.any():
            break
        r, d = np.where(better, new_r, r), np.where(better, new_d, d)
        residual = np.where(better[:, None], new, residual)
    return r, d, abs(residual).max(axis=1)
