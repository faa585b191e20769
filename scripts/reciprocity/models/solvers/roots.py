"""Every common zero of two polynomials on the unit square, by subdivision.

On any box, a polynomial lies between its smallest and its largest Bernstein coefficient for that
box. `enclose` cuts the square into ever smaller boxes, and discards a box only if these bounds
prove that an equation, or a combination of the two, has no zero in it. So no zero is lost, however
close it is to another. The remaining boxes are grouped into patches, and `polish` moves a point of
each patch onto its zero by Newton's method.

Systems are arrays [system, equation, i, j], as `polynomials.bernstein_system` makes them.
"""

from collections import defaultdict, deque
from dataclasses import dataclass
from functools import cache
from itertools import product
from typing import TypeAlias

import numpy as np

from reciprocity.measures.sampling import Flags, Floats, Indices
from reciprocity.models.solvers.polynomials import (
    binomials,
    degrees_of,
    elevation,
    evaluate,
    jacobian,
)

DEPTH = 22  # how often the boxes are halved; the last ones are 2⁻²² ≈ 2·10⁻⁷ wide
ROUNDING = 1e-14  # how far rounding may have moved a coefficient, the systems being of order 1

_MOST_NEWTON_STEPS = 30  # a simple zero needs a few; a multiple zero is approached only slowly
_SINGULAR_BELOW = 1e-13  # a Jacobian's singular values below this share of the largest count as 0
_NEGLIGIBLE_RESIDUAL = 1e-16  # a residual or a step below these is only rounding
_NEGLIGIBLE_STEP = 1e-14

_Cell: TypeAlias = tuple[int, int]  # a box's place in the grid, counted along r and along d


@dataclass(frozen=True)
class Patch:
    """Touching boxes that may hold zeros of one system."""

    system: int
    r: Floats  # the centre of each box
    d: Floats
    width: float  # of each box

    @property
    def crowded(self) -> bool:
        """Whether halving stopped early because of too many boxes, as along a curve of zeros."""
        return self.width > 2.0**-DEPTH

    @property
    def middle(self) -> int:
        """The index of the middle box. The boxes are sorted by r, and then by d."""
        return len(self.r) // 2

    @property
    def area(self) -> float:
        return len(self.r) * self.width**2


@dataclass(frozen=True)
class _Boxes:
    """Boxes of one size. Each belongs to one system, and is one cell of a grid on the square."""

    coefficients: Floats  # [i, j, equation, box]: the system's Bernstein coefficients on the box
    system: Indices
    r_cell: Indices
    d_cell: Indices

    @classmethod
    def whole_squares(cls, systems: Floats) -> "_Boxes":
        """One box for each system, which covers the unit square."""
        return cls(
            coefficients=np.ascontiguousarray(systems.transpose(2, 3, 1, 0)),
            system=np.arange(len(systems)),
            r_cell=np.zeros(len(systems), np.int64),
            d_cell=np.zeros(len(systems), np.int64),
        )

    def select(self, chosen: Flags) -> "_Boxes":
        return _Boxes(
            coefficients=self.coefficients.compress(chosen, axis=-1),
            system=self.system[chosen],
            r_cell=self.r_cell[chosen],
            d_cell=self.d_cell[chosen],
        )

    def halved_in_r(self) -> "_Boxes":
        """Twice as many boxes: first all lower halves in r, then all upper halves."""
        shape = self.coefficients.shape
        flat = self.coefficients.reshape(shape[0], -1)  # so that a matrix acts on i
        halves = [(matrix @ flat).reshape(shape) for matrix in _halving_matrices(shape[0])]
        return _Boxes(
            coefficients=np.concatenate(halves, axis=-1),
            system=np.concatenate([self.system, self.system]),
            r_cell=np.concatenate([2 * self.r_cell, 2 * self.r_cell + 1]),
            d_cell=np.concatenate([self.d_cell, self.d_cell]),
        )

    def halved_in_d(self) -> "_Boxes":
        """Twice as many boxes: first all lower halves in d, then all upper halves."""
        shape = self.coefficients.shape
        flat = self.coefficients.reshape(shape[0], shape[1], -1)  # so that a matrix acts on j
        halves = [(matrix @ flat).reshape(shape) for matrix in _halving_matrices(shape[1])]
        return _Boxes(
            coefficients=np.concatenate(halves, axis=-1),
            system=np.concatenate([self.system, self.system]),
            r_cell=np.concatenate([self.r_cell, self.r_cell]),
            d_cell=np.concatenate([2 * self.d_cell, 2 * self.d_cell + 1]),
        )


@cache
def _halving_matrices(size: int) -> Floats:
    """De Casteljau's two matrices, for `size` Bernstein coefficients on an interval.

    The first gives the coefficients on the interval's lower half, the second on its upper half.
    """
    lower = np.zeros((size, size))
    for row in range(size):
        lower[row, : row + 1] = binomials(row) / 2.0**row
    upper = lower[::-1, ::-1]
    return np.stack([lower, upper])


def enclose(systems: Floats, most_boxes: int) -> list[Patch]:
    """Patches that cover all zeros of the systems.

    A system that needs more than `most_boxes` boxes is not subdivided further, and its patches are
    `crowded`.
    """
    boxes = _Boxes.whole_squares(systems)
    patches = []
    for depth in range(1, DEPTH + 1):
        boxes = boxes.halved_in_r().halved_in_d()
        possible = _may_hold_zero(boxes.coefficients)
        box_counts = np.bincount(boxes.system[possible], minlength=len(systems))
        finished = (box_counts[boxes.system] > most_boxes) | (depth == DEPTH)
        patches += _group_into_patches(boxes.select(possible & finished), width=2.0**-depth)
        boxes = boxes.select(possible & ~finished)
        if len(boxes.system) == 0:
            break
    return patches


def _may_hold_zero(coefficients: Floats) -> Flags:
    """For each box of coefficients[i, j, equation, box], whether a common zero may lie in it.

    Where the zero curves of the two equations run close together, both pass through many boxes
    without crossing. But a common zero is also a zero of every linear combination of the equations.
    So two combinations are tested too: one whose slopes in r cancel, and one whose slopes in d do.
    """
    first, second = coefficients[:, :, 0], coefficients[:, :, 1]
    possible = _may_vanish(first, ROUNDING) & _may_vanish(second, ROUNDING)

    # The coefficients at the corners are the polynomials' values there.
    change_along_diagonal = coefficients[-1, -1] - coefficients[0, 0]  # r and d rise
    change_across_diagonal = coefficients[-1, 0] - coefficients[0, -1]  # r rises, d falls
    slopes_in_r = change_along_diagonal + change_across_diagonal
    slopes_in_d = change_along_diagonal - change_across_diagonal
    for first_slope, second_slope in (slopes_in_r, slopes_in_d):
        combination = second_slope * first - first_slope * second
        possible &= _may_vanish(combination, ROUNDING * (abs(first_slope) + abs(second_slope)))
    return possible


def _may_vanish(coefficients: Floats, margin: Floats | float) -> Flags:
    """For each box, whether the range of coefficients[i, j, box] comes within `margin` of 0."""
    lowest = coefficients.min(axis=(0, 1))
    highest = coefficients.max(axis=(0, 1))
    return np.asarray((lowest <= margin) & (highest >= -margin))


def _group_into_patches(boxes: _Boxes, width: float) -> list[Patch]:
    """Join the boxes of each system that touch at a side or a corner."""
    cells_by_system: dict[int, set[_Cell]] = defaultdict(set)
    for system, r_cell, d_cell in zip(
        boxes.system.tolist(), boxes.r_cell.tolist(), boxes.d_cell.tolist(), strict=True
    ):
        cells_by_system[system].add((r_cell, d_cell))

    patches = []
    for system, ungrouped in cells_by_system.items():
        while ungrouped:
            cells = np.array(sorted(_pop_connected_cells(ungrouped)))
            centres = (cells + 0.5) * width
            patches.append(Patch(system=system, r=centres[:, 0], d=centres[:, 1], width=width))
    return patches


def _pop_connected_cells(cells: set[_Cell]) -> list[_Cell]:
    """Remove one cell from the set, with all cells that are connected to it, and return them."""
    connected = []
    to_visit = deque([cells.pop()])
    while to_visit:
        r_cell, d_cell = to_visit.popleft()
        connected.append((r_cell, d_cell))
        surroundings = product(range(r_cell - 1, r_cell + 2), range(d_cell - 1, d_cell + 2))
        neighbours = cells.intersection(surroundings)
        cells -= neighbours
        to_visit.extend(neighbours)
    return connected


@dataclass(frozen=True)
class Polished:
    """Where Newton's method ended for each system."""

    r: Floats
    d: Floats
    residual: Floats  # the larger of the two equations' absolute values there; 0 at a true zero


def polish(systems: Floats, r: Floats, d: Floats) -> Polished:
    """Run Newton's method in (r, d²) for each system, from its own start and within the square.

    A step is taken only if it brings the system's equations closer to 0.
    """
    values = evaluate(systems, r, d)
    for _ in range(_MOST_NEWTON_STEPS):
        inverse = np.linalg.pinv(jacobian(systems, r, d), rcond=_SINGULAR_BELOW)
        # s: system, v: variable (r or d²), e: equation
        r_step, d_squared_step = np.einsum("sve,se->vs", inverse, values)
        new_r = np.clip(r - r_step, 0, 1)
        new_d = np.sqrt(np.clip(d * d - d_squared_step, 0, 1))
        new_values = evaluate(systems, new_r, new_d)

        residual = abs(values).sum(axis=1)
        new_residual = abs(new_values).sum(axis=1)
        step_length = np.maximum(abs(r_step), abs(d_squared_step))
        beyond_rounding = (residual > _NEGLIGIBLE_RESIDUAL) & (step_length > _NEGLIGIBLE_STEP)
        improves = (new_residual < residual) & beyond_rounding
        if not improves.any():
            break
        r = np.where(improves, new_r, r)
        d = np.where(improves, new_d, d)
        values = np.where(improves[:, None], new_values, values)
    return Polished(r=r, d=d, residual=abs(values).max(axis=1))


# Polynomials that are zero on the whole edge r = 0 or r = 1 of the unit square.
#
# Subdivision would cover such an edge with boxes, so the factors r and 1 − r are divided out first.
# Systems are arrays [system, equation, i, j], as `polynomials.bernstein_system` makes them.


def vanishes_on_edge(systems: Floats, edge: int) -> Flags:
    """[system, equation]: whether the polynomial is zero at r = `edge` (0 or 1) for every d."""
    coefficients_on_edge = systems[:, :, 0] if edge == 0 else systems[:, :, -1]
    return abs(coefficients_on_edge).max(axis=-1) <= ROUNDING


def divide_out_edges(systems: Floats) -> Floats:
    """Divide each polynomial by r and by 1 − r, as often as they divide it."""
    without_lower_edge = _divide_by_r(systems)
    return _mirrored(_divide_by_r(_mirrored(without_lower_edge)))


def _mirrored(systems: Floats) -> Floats:
    """The systems with 1 − r in place of r."""
    return systems[:, :, ::-1]


def _divide_by_r(systems: Floats) -> Floats:
    """Divide each polynomial by the highest power of r that divides it, keeping the degree."""
    degree, _ = degrees_of(systems)
    # Dividing by r drops the coefficient i = 0, which is zero. This matrix turns the remaining
    # coefficients into terms, raises their degree again, and turns them back into coefficients.
    division = elevation(degree - 1, degree) * binomials(degree)[1:] / binomials(degree)[:, None]
    quotients = systems.copy()
    for _ in range(degree):
        is_nonzero = abs(quotients).max(axis=(2, 3)) > ROUNDING
        divisible = vanishes_on_edge(quotients, edge=0) & is_nonzero
        if not divisible.any():
            break
        quotients[divisible] = division @ quotients[divisible][:, 1:]
    return quotients
