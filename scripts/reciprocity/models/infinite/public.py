"""Public assessment, where everyone holds the same opinion of a player.

A player's state is then one bit, good or bad, and one number describes the population:

    G     the share of good players
    A, B  the chances that a good and a bad donor of some strategy end up good; both depend on G
    g     the share of that strategy's followers who are good in the long run, B / (1 − A + B)

At an equilibrium G equals the mean of g over the residents, weighted by their shares. The *drift*
is that mean minus G. There may be several equilibria. The one that a start leads to is the first in
the direction of the drift. A scan in that direction brackets it, and bisection then finds it.
"""

from dataclasses import dataclass

import numpy as np

from reciprocity.conditions import Condition
from reciprocity.measures.sampling import Floats, Indices
from reciprocity.models.ar.equations import mix
from reciprocity.models.infinite.batches import Batch, BatchEquilibria
from reciprocity.models.infinite.equations import decisions, publicly_good
from reciprocity.models.solvers.nodes import Nodes

# The points of the scan, as parts of the way from the start to G = 0 or 1. They lie closest at both
# ends. Two equilibria between neighbouring points would be missed.
_SCAN = Nodes(64).places
_BISECTIONS = 52  # one for each bit of a float's fraction
_DRIFT_DECIMALS = 14  # a drift that rounds to 0 at this many decimals is only rounding
_NO_TURNOVER = 1e-15  # where 1 − A + B is no larger, reputations never change


def public_equilibria(batch: Batch, good_at_start: Floats, condition: Condition) -> BatchEquilibria:
    """For each case, the equilibrium that G reaches from `good_at_start[case]`."""
    population = _Population(batch, good_at_start, condition)
    # +1 where G rises from the start, −1 where it falls, and 0 where it stays.
    direction = np.sign(population.drift(good_at_start).round(_DRIFT_DECIMALS))
    bracket = _bracket_first_equilibrium(population, good_at_start, direction)
    good_share = _bisect(population, bracket, direction)

    reputations = population.reputations(good_share, np.arange(batch.strategy_count))
    cooperation = population.cooperation(reputations)
    return BatchEquilibria(
        image=reputations[:, None],
        cooperation=cooperation,
        a=np.ones(len(batch)),  # everyone agrees
        error=np.zeros(len(batch)),  # no polynomial degree is involved
        change=np.zeros_like(cooperation),
        stable=np.ones(len(batch), bool),
    )


class _Population:
    """The module's equations for the cases of a batch. `good_share[case]` is G."""

    def __init__(self, batch: Batch, good_at_start: Floats, condition: Condition) -> None:
        self._good_at_start = good_at_start
        self._condition = condition
        self._residents = batch.residents
        self._resident_shares = batch.shares[:, batch.residents]
        self._assess = batch.assess[:, 0].T[..., None]  # [entry, case, 1]: one rule judges everyone
        self._act = np.moveaxis(batch.act, -1, 0)  # [entry, case, strategy]

    def reputations(self, good_share: Floats, strategies: Indices) -> Floats:
        """[case, strategy]: g. A strategy whose reputations never change keeps the start's."""
        assess, act, condition = self._assess, self._act[:, :, strategies], self._condition
        recipients = good_share[:, None]
        stays_good = publicly_good(assess, act, True, recipients, condition)  # A
        turns_good = publicly_good(assess, act, False, recipients, condition)  # B
        turnover = 1 - stays_good + turns_good
        reputations = np.broadcast_to(self._good_at_start[:, None], turnover.shape).copy()
        np.divide(turns_good, turnover, out=reputations, where=turnover > _NO_TURNOVER)
        return reputations

    def drift(self, good_share: Floats) -> Floats:
        """[case]: the residents' mean g, minus G."""
        reputations = self.reputations(good_share, self._residents)
        return np.asarray((self._resident_shares * reputations).sum(axis=1) - good_share)

    def cooperation(self, reputations: Floats) -> Floats:
        """[case, donor's strategy, recipient's strategy]: the chance of help, given each g."""
        act = self._act[..., None]
        good_donors, good_recipients = reputations[:, :, None], reputations[:, None, :]

        def help_rate(donor_is_good: bool) -> Floats:
            # k_all serves only pleasing, which has no part in public assessment.
            choices = decisions(
                act, donor_is_good, k_own_rule=good_recipients, k_all=0, condition=self._condition
            )
            return np.asarray(sum(choice.chance for choice in choices if choice.helped))

        return np.asarray(mix(good_donors, help_rate(True), help_rate(False)))


@dataclass(frozen=True)
class _Bracket:
    """For each case, values of G on both sides of its equilibrium, as seen from the start."""

    before: Floats
    beyond: Floats


def _bracket_first_equilibrium(
    population: _Population, good_at_start: Floats, direction: Floats
) -> _Bracket:
    """Scan from the start in the direction of the drift, until the drift stops or turns round."""
    end = np.where(direction > 0, 1.0, 0.0)
    before, beyond = good_at_start.copy(), end.copy()
    scanning = direction != 0
    for part_of_way in _SCAN:
        good_share = mix(part_of_way, end, good_at_start)
        has_turned = scanning & (direction * population.drift(good_share) <= 0)
        beyond[has_turned] = good_share[has_turned]
        scanning &= ~has_turned
        before[scanning] = good_share[scanning]
    return _Bracket(before=before, beyond=beyond)


def _bisect(population: _Population, bracket: _Bracket, direction: Floats) -> Floats:
    """[case]: the G within the bracket at which the drift stops or turns round."""
    before, beyond = bracket.before, bracket.beyond
    for _ in range(_BISECTIONS):
        middle = (before + beyond) / 2
        still_drifting = direction * population.drift(middle) > 0
        before = np.where(still_drifting, middle, before)
        beyond = np.where(still_drifting, beyond, middle)
    return before
