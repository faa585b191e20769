"""Who plays which strategy, and what is measured between those groups."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from reciprocity.conditions import Condition
from reciprocity.strategies.table import Strategy

if TYPE_CHECKING:  # lineups are also planned where NumPy is not installed
    from reciprocity.measures.sampling import Floats

# Groups of neighbouring players: a strategy and how many play it.
Lineup = tuple[tuple[Strategy, int], ...]


def homogeneous(strategies: Iterable[Strategy], condition: Condition) -> list[Lineup]:
    return [((strategy, condition.population),) for strategy in strategies]


@dataclass(frozen=True)
class GroupMeasures:
    """What an engine measures in mixed populations.

    A matrix is [lane, group that judges or gives, group that is judged or receives].

    `cooperation` divides the acts of help by the meetings that took place. `help_for_payoffs`
    divides them by the meetings that random pairing would give. Payoffs need the latter if a
    user's mechanism lets some groups meet more often than others.

    `ledger` is what such a mechanism added for a player of each group in a sweep, as [lane, group,
    the payoff and then each tally].
    """

    segments: dict[str, Floats]  # [segment, lane]: each measure of the whole population
    image: Floats
    cooperation: Floats
    help_for_payoffs: Floats
    ledger: Floats | float = 0.0
