"""A law on [0, 1] as weights on nodes, and how a mass between the nodes is shared out to them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial.chebyshev import chebvander

from reciprocity.measures.sampling import Floats


@dataclass(frozen=True)
class Nodes:
    """The `degree` + 1 Chebyshev points of [0, 1], both ends among them.

    Signed weights keep every moment up to the degree. `positive` ones keep only the mean, and go
    to the two nearest nodes.
    """

    degree: int
    positive: bool = False

    @cached_property
    def places(self) -> Floats:
        return (1 - np.cos(np.linspace(0, np.pi, self.degree + 1))) / 2

    @cached_property
    def _from_moments(self) -> Floats:
        return np.asarray(np.linalg.inv(chebvander(2 * self.places - 1, self.degree)))

    def share_out(self, x: Floats) -> Floats:
        """[…, node]: the weights that stand for a unit mass at each x."""
        if self.positive:
            position = np.interp(x, self.places, np.arange(self.degree + 1))
            return np.asarray(
                np.maximum(1 - abs(position[..., None] - np.arange(self.degree + 1)), 0)
            )
        moments = chebvander(2 * x.ravel() - 1, self.degree)
        return np.asarray(moments @ self._from_moments).reshape(*x.shape, -1)


def product_weights(each: list[Floats]) -> Floats:
    """From [..., node] on each axis, [..., state] on their product."""
    weights = each[0]
    for more in each[1:]:
        weights = (weights[..., :, None] * more[..., None, :]).reshape(*weights.shape[:-1], -1)
    return weights


def contract(values: Floats, factors: list[Floats]) -> Floats:
    """Σ_p values[…, p] · Π_axes factor[…, p, i, j] as […, i, j], where p, i and j are states.

    Taking one axis at a time never forms the product of the factors.
    """
    front, sizes = values.shape[:-1], [factor.shape[-1] for factor in factors]
    for factor, size in zip(factors, sizes, strict=True):
        values = values.reshape(*front, size, -1).swapaxes(-1, -2)
        values = values @ factor.reshape(*factor.shape[:-2], -1)
    values = values.reshape(-1, *np.repeat(sizes, 2))
    order = [0, *range(1, values.ndim, 2), *range(2, values.ndim, 2)]
    return values.transpose(order).reshape(*front, int(np.prod(sizes)), -1)
