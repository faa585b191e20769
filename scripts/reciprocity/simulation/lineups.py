"""Who plays which strategy, and what is measured between those groups."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from reciprocity.conditions import Condition
from reciprocity.strategies.table import Strategy

if TYPE_CHECKING:  # lineups are also planned where NumPy is not installed
    from reciprocity.measures.sampling import Floats, Indices

# Groups of neighbouring players: a strategy and how many play it.
Lineup = tuple[tuple[Strategy, int], ...]


def homogeneous(strategies: Iterable[Strategy], condition: Condition) -> list[Lineup]:
    return [((strategy, condition.population),) for strategy in strategies]


def group_sizes(lineups: Sequence[Lineup], groups: int = 0) -> Indices:
    """The players as [lineup, group], with empty groups up to the longest lineup or to `groups`."""
    import numpy as np

    sizes = np.zeros((len(lineups), max(groups, *map(len, lineups))), np.int64)
    for row, lineup in zip(sizes, lineups, strict=True):
        row[: len(lineup)] = [size for _, size in lineup]
    return sizes


@dataclass(frozen=True)
class GroupMeasures:
    """What an engine measures in mixed populations.

    A matrix is [lane, group that judges or gives, group that is judged or receives].

    Payoffs divide the acts of help by the `pairings`. These are the meetings, unless a user's
    mechanism may let some groups meet more often than others. Then they are the meetings that
    random pairing would give.

    `ledger` is what such a mechanism added for a player of each group in a sweep, as [lane, group,
    the payoff and then each tally].
    """

    overall: dict[str, Floats]  # [lane]: each measure of the whole population
    image: Floats  # the share of good opinions
    help_given: Floats
    meetings: Floats
    pairings: Floats
    ledger: Floats
