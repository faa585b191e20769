"""From who helps whom to payoffs."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from reciprocity.measures.sampling import Floats


class Game(NamedTuple):
    """The donation game, and how strongly payoffs decide whom players imitate."""

    benefit: float
    cost: float
    selection: float


def help_rates(
    cooperation: Floats, sizes: ArrayLike, infinite: bool = False
) -> tuple[Floats, Floats]:
    """P(receive) and P(give) for a member of each group, from cooperation[…, donor, recipient].

    Players never meet themselves, which counts unless the sizes are shares of `infinite`ly many.
    """
    sizes = np.asarray(sizes, float)
    partners = sizes[..., None, :] - np.eye(sizes.shape[-1]) * (
        not infinite
    )  # [own group, partner's]
    weights = partners / partners.sum(axis=-1, keepdims=True)
    received, given = (
        np.where(partners > 0, matrix * weights, 0).sum(axis=-1)
        for matrix in (np.swapaxes(cooperation, -1, -2), cooperation)
    )
    return received, given


def payoffs(
    cooperation: Floats, sizes: ArrayLike, benefit: float, cost: float, infinite: bool = False
) -> Floats:
    """π = b·P(receive) − c·P(give)."""
    received, given = help_rates(cooperation, sizes, infinite)
    return benefit * received - cost * given
