"""Polynomials in (r, d) on the unit square, for many strategies at once."""

from functools import cache
from math import comb
from typing import Any

import numpy as np

from reciprocity.measures.sampling import Floats


@cache
def binomials(degree: int) -> Floats:
    return np.array([comb(degree, k) for k in range(degree + 1)], float)


@cache
def elevation(degree: int, higher: int) -> Floats:
    """The matrix that multiplies by (x + (1 − x))^(higher − degree)."""
    matrix = np.zeros((higher + 1, degree + 1))
    for column in range(degree + 1):
        matrix[column : column + higher - degree + 1, column] = binomials(higher - degree)
    return matrix


class Polynomial:
    """Σ terms[i, j] · rⁱ(1 − r)ᵐ⁻ⁱ · dʲ(1 − d)ⁿ⁻ʲ; the last axis of `terms` is the strategy.

    Products of probabilities have no negative terms in this basis, so high degrees stay accurate.
    """

    __array_ufunc__ = None  # so that array × polynomial comes here

    def __init__(self, terms: Floats) -> None:
        self.terms = terms

    @classmethod
    def variables(cls) -> tuple["Polynomial", "Polynomial"]:
        line = np.array([0.0, 1.0])
        return cls(line.reshape(2, 1, 1)), cls(line.reshape(1, 2, 1))

    def elevated(self, rows: int, columns: int) -> Floats:
        terms = self.terms
        if columns > terms.shape[1]:
            terms = elevation(terms.shape[1] - 1, columns - 1) @ terms
        if rows > len(terms):
            flat = elevation(len(terms) - 1, rows - 1) @ terms.reshape(len(terms), -1)
            terms = flat.reshape(rows, columns, -1)
        return terms

    def __add__(self, other: Any) -> "Polynomial":
        if not isinstance(other, Polynomial):
            other = Polynomial(np.reshape(other, (1, 1, -1)))
        shape = list(map(max, self.terms.shape[:2], other.terms.shape[:2]))
        return Polynomial(self.elevated(*shape) + other.elevated(*shape))

    def __mul__(self, other: Any) -> "Polynomial":
        if not isinstance(other, Polynomial):
            return Polynomial(self.terms * other)
        small, large = sorted((self.terms, other.terms), key=lambda terms: terms[..., 0].size)
        rows, columns = large.shape[:2]
        strategies = max(small.shape[2], large.shape[2])
        product = np.zeros((rows + len(small) - 1, columns + small.shape[1] - 1, strategies))
        for i, j in np.ndindex(small.shape[:2]):
            product[i : i + rows, j : j + columns] += small[i, j] * large
        return Polynomial(product)

    def __pow__(self, exponent: int) -> "Polynomial":
        power = Polynomial(np.ones((1, 1, 1)))
        for _ in range(exponent):
            power = power * self
        return power

    def __sub__(self, other: Any) -> "Polynomial":
        return self + other * -1.0

    def __rsub__(self, other: Any) -> "Polynomial":
        return self * -1.0 + other

    __radd__ = __add__
    __rmul__ = __mul__


def bernstein_system(first: Polynomial, second: Polynomial) -> Floats:
    """[strategy, equation, i, j]: Bernstein coefficients, between which each polynomial lies."""
    rows, columns = map(max, first.terms.shape[:2], second.terms.shape[:2])
    terms = np.stack(np.broadcast_arrays(*(p.elevated(rows, columns) for p in (first, second))))
    return np.moveaxis(terms, -1, 0) / np.outer(binomials(rows - 1), binomials(columns - 1))


def evaluate(systems: Floats, r: Floats, d: Floats) -> Floats:
    """[point, equation]: each system at its own point."""

    def basis(x: Floats, size: int) -> Floats:
        powers = np.arange(size)
        return binomials(size - 1) * x[:, None] ** powers * (1 - x[:, None]) ** powers[::-1]

    in_r, in_d = basis(r, systems.shape[2]), basis(d, systems.shape[3])
    return np.asarray(np.einsum("peij,pi,pj->pe", systems, in_r, in_d))


def jacobian(systems: Floats, r: Floats, d: Floats) -> Floats:
    """[point, equation, variable], by r and by d². By d it would be singular on the edge d = 0."""
    d = np.maximum(d, 1e-7)
    by_r = (systems.shape[2] - 1) * evaluate(np.diff(systems, axis=2), r, d)
    by_d = (systems.shape[3] - 1) * evaluate(np.diff(systems, axis=3), r, d)
    return np.stack([by_r, by_d / (2 * d[:, None])], axis=-1)
