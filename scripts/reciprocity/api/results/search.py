"""The result of `search`."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from pandas import DataFrame

from reciprocity.api.results.base import Result, Table


@dataclass(frozen=True)
class Survivor:
    """A strategy that none of its other action rules invades while `low` ≤ b/c ≤ `high`.

    `neutral` are the action rules that earn the same at every b/c. The last three are strategies
    with any assessment rule, if those were tried; the invaders come from the fittest down.
    """

    strategy: str
    name: str | None
    r: float
    a: float
    cooperation: float
    low: float
    high: float
    neutral: list[str]
    invaders: list[str] | None = None
    neutral_others: list[str] | None = None
    unsolved: list[str] | None = None


def _some(names: Sequence[str], most: int) -> str:
    return " ".join(names[:most]) + f" and {len(names) - most} more" * (len(names) > most) or "none"


@dataclass(frozen=True, eq=False, repr=False)
class Search(Result):
    """`stable` has one of each pair of mirror images. `to_frame` has all 4,096 strategies."""

    stable: list[Survivor]
    unsolved: list[str]
    _cases: DataFrame = field(repr=False)
    notes: list[str]
    settings: dict[str, Any]

    def _strategies(self) -> Sequence[str]:
        return []

    def _tables(self) -> list[Table]:
        rows = [
            (
                s.strategy,
                s.name or "",
                *(f"{x:.5f}" for x in (s.cooperation, s.low, s.high)),
                _some(s.neutral, 3),
            )
            for s in self.stable
        ]
        title = (
            f"{len(rows)} stable with cooperation above {self.settings['min_cooperation']:g}, "
            "mirror images aside"
        )
        tables = [
            Table(
                ["strategy", "name", "cooperation", "b/c from", "to", "neutral action rules"],
                rows,
                title,
            )
        ]
        against = [
            (s.strategy, _some(s.invaders, 3), _some(s.neutral_others or [], 2))
            for s in self.stable
            if s.invaders is not None
        ]
        if against:
            tables.append(
                Table(
                    ["strategy", "invaded by", "neutral"], against, "Against every other strategy"
                )
            )
        if self.unsolved:
            tables.append(
                Table(
                    [],
                    [self.unsolved[i : i + 6] for i in range(0, len(self.unsolved), 6)],
                    f"{len(self.unsolved)} unsolved",
                )
            )
        return tables

    def _columns(self) -> Any:
        ratio = self.settings["benefit"] / self.settings["cost"]
        return self._cases.assign(stable=(self._cases.low <= ratio) & (ratio <= self._cases.high))
