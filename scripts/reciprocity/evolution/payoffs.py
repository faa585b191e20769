"""From who helps whom to payoffs."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from reciprocity.conditions import Game
from reciprocity.measures.sampling import Floats


class HelpRates(NamedTuple):
    """For a member of each group, as […, group]: the chance of help in a meeting.

    `extra_payoff` is what a user's mechanism adds to the member's payoff in a sweep.
    """

    received: Floats  # when the member is the recipient
    given: Floats  # when the member is the donor
    extra_payoff: Floats | float = 0.0


def help_rates(
    cooperation: Floats,
    sizes: ArrayLike,
    infinite: bool = False,
    extra_payoff: Floats | float = 0.0,
) -> HelpRates:
    """How often a member of each group receives and gives help, with a random partner.

    `cooperation` is […, donor's group, recipient's group]. `sizes` is […, group], and holds
    numbers of players or, if the population is `infinite`, relative shares.
    """
    sizes = np.asarray(sizes, float)
    groups = sizes.shape[-1]
    # Players never meet themselves, so in a finite population their own group has one partner less.
    oneself = np.zeros((groups, groups)) if infinite else np.eye(groups)
    partners = sizes[..., None, :] - oneself  # […, member's group, partner's group]
    return HelpRates(
        received=_mean_over_partners(np.swapaxes(cooperation, -1, -2), partners),
        given=_mean_over_partners(cooperation, partners),
        extra_payoff=extra_payoff,
    )


def _mean_over_partners(rates: Floats, partners: Floats) -> Floats:
    """Weight each rate by its number of partners. A rate with no partners may be NaN."""
    weights = partners / partners.sum(axis=-1, keepdims=True)
    return np.asarray(np.where(partners > 0, rates * weights, 0).sum(axis=-1))


def payoffs(rates: HelpRates, game: Game) -> Floats:
    """The payoff π = b·P(receive) − c·P(give) of each group, plus any extra payoff."""
    return game.benefit * rates.received - game.cost * rates.given + rates.extra_payoff
