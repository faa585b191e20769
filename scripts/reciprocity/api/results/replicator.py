"""The result of `replicator`."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from pandas import DataFrame

from reciprocity.analysis.simplex import RestPoint, Simplex
from reciprocity.api.results.base import Result, Table, condition_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, repr=False)
class Replicator(Result):
    """The rest points of replicator dynamics. Shares are in the order of the strategies."""

    strategies: tuple[str, ...]
    rest_points: list[RestPoint]
    notes: list[str]
    settings: dict[str, Any]
    _simplex: Simplex = field(repr=False)

    def flow(self) -> DataFrame:
        """On a lattice: each strategy's share `x`, `payoff` and rate of change `dx`, numbered from
        0.
        """
        lattice = self._simplex.lattice
        parts = {"x": lattice.shares, "payoff": lattice.payoffs, "dx": self._simplex.velocity}
        return DataFrame(
            {f"{name}_{i}": column for name, x in parts.items() for i, column in enumerate(x.T)}
        )

    def plot(self) -> "Figure":
        """The simplex with its flow, some paths, and the rest points."""
        from reciprocity.figures.simplex import flow_figure
        from reciprocity.figures.style import stating

        return stating(flow_figure(self.strategies, self._simplex), condition_text(self.settings))

    def _strategies(self) -> Sequence[str]:
        return self.strategies

    def _tables(self) -> list[Table]:
        rows = [
            (
                *(f"{x:.6f}" for x in p.shares),
                p.kind,
                "yes" if p.stable else "no",
                f"{p.cooperation:.6f}",
                f"{p.basin:.3f}",
            )
            for p in self.rest_points
        ]
        return [Table([*self.strategies, "kind", "stable", "cooperation", "basin"], rows)]

    def _columns(self) -> Any:
        """A row for each rest point and strategy."""
        names = ("kind", "stable", "cooperation", "basin")
        return [
            {"rest_point": index, "strategy": strategy, "share": share}
            | {x: getattr(point, x) for x in names}
            for index, point in enumerate(self.rest_points)
            for strategy, share in zip(self.strategies, point.shares, strict=True)
        ]
