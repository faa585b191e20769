"""Who plays which strategy."""

from collections.abc import Iterable

from reciprocity.conditions import Condition
from reciprocity.strategies.table import Strategy

# Groups of neighbouring players: a strategy and how many play it.
Lineup = tuple[tuple[Strategy, int], ...]


def homogeneous(strategies: Iterable[Strategy], condition: Condition) -> list[Lineup]:
    return [((strategy, condition.population),) for strategy in strategies]
