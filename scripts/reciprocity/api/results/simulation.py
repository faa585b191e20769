"""The result of `simulate`."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray
from pandas import DataFrame

from reciprocity.api.results.base import Result, Table, condition_text, estimate
from reciprocity.conditions import Condition
from reciprocity.settings.config import Config
from reciprocity.simulation.runs import trace_run
from reciprocity.strategies.named import title_of
from reciprocity.strategies.parsing import parse_strategy

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class State:
    """Means over the runs that ended in one state. A single run has no standard errors.

    `a` is the paper's estimator; `a_distinct` is the agreement of two different observers.
    """

    r: float
    a: float
    a_distinct: float
    cooperation: float
    r_se: float | None
    a_se: float | None
    r_interval: tuple[float, float] | None  # 95%
    a_interval: tuple[float, float] | None
    runs: int
    starts: tuple[str, ...]


@dataclass(frozen=True, eq=False, repr=False)
class Simulation(Result):
    """The result of `simulate`. If it is multistable, r and a are None: see `states`."""

    strategy: str
    r: float | None
    a: float | None
    a_distinct: float | None
    cooperation: float | None
    r_se: float | None
    a_se: float | None
    r_range: float
    multistable: bool
    capped: bool
    states: tuple[State, ...]
    runs: DataFrame = field(repr=False)
    _config: Config = field(repr=False)
    _condition: Condition = field(repr=False)
    notes: list[str] = field(default_factory=list)
    name: str | None = None
    settings: dict[str, Any] = field(default_factory=dict)

    @cached_property
    def _trace(self) -> tuple[dict[str, NDArray[Any]], NDArray[np.bool_]]:
        strategy, steps = parse_strategy(self.strategy), int(self.runs.steps.median())
        return trace_run(strategy, self._condition, steps, self._config.seed)

    def time_course(self) -> np.recarray:
        """One further run in 200 stretches, with the fields step, r, a and cooperation."""
        return DataFrame(self._trace[0]).to_records(index=False)

    def image_matrix(self) -> NDArray[np.bool_]:
        """The opinions at the end of that run: [who judges, who is judged], true for good."""
        return self._trace[1].copy()

    def plot(self) -> "Figure":
        """The time course of that run, and its last image matrix."""
        from reciprocity.figures.runs import time_course
        from reciprocity.figures.style import stating

        figure = time_course(title_of(parse_strategy(self.strategy)), *self._trace)
        return stating(figure, condition_text(self.settings))

    def _strategies(self) -> Sequence[str]:
        return [self.strategy]

    def _tables(self) -> list[Table]:
        rows = [
            (
                *(estimate(s.r, s.r_se), estimate(s.a, s.a_se)),
                *(f"{s.a_distinct:.4f}", f"{s.cooperation:.4f}", s.runs, ", ".join(s.starts)),
            )
            for s in self.states
        ]
        return [Table(["r", "a", "a (distinct)", "cooperation", "runs", "starts"], rows)]

    def _columns(self) -> Any:
        """A row for each state."""
        names = ("r", "a", "a_distinct", "cooperation", "r_se", "a_se", "runs")
        about = {"strategy": self.strategy, "name": self.name}
        return [about | {name: getattr(state, name) for name in names} for state in self.states]
