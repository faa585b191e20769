"""The result of `predict`."""

from collections.abc import Iterable, Sequence
from typing import Any

from reciprocity.api.results.base import Result, Table
from reciprocity.models.ar.equilibria import Equilibrium
from reciprocity.strategies.named import name_of
from reciprocity.strategies.table import Strategy


class Prediction(Result, list[Equilibrium]):
    """A list of equilibria by rising r, which also knows its strategy, settings and notes."""

    def __init__(
        self,
        states: Iterable[Equilibrium],
        strategy: Strategy,
        settings: dict[str, Any],
        notes: list[str],
    ) -> None:
        super().__init__(states)
        self.strategy, self.name = strategy.code, name_of(strategy)
        self.settings, self.notes = settings, notes

    def _strategies(self) -> Sequence[str]:
        return [self.strategy]

    def _tables(self) -> list[Table]:
        def place(value: float, span: tuple[float, float] | None) -> str:
            return f"{span[0]:g} to {span[1]:g}" if span else f"{value:.6f}"

        rows = [
            (
                place(s.r, s.r_span),
                place(s.a, s.a_span),
                "yes" if s.stable else "no",
                s.kind,
                f"{s.cooperation:.6f}",
            )
            for s in self
        ]
        return [Table(["r", "a", "stable", "kind", "cooperation"], rows)]

    def _columns(self) -> Any:
        names = ("r", "a", "cooperation", "stable", "kind")
        about = {"strategy": self.strategy, "name": self.name}
        return [about | {name: getattr(state, name) for name in names} for state in self]
