"""What a portrait like Figure 4 shows: both models' flow, their equilibria, and simulated runs.

A state is given by r and the separation d of the A-R-model's two groups. The separation runs from
0 at minimal agreement, where the A-R-model is the R-model, to 1 at full agreement.
"""

from dataclasses import dataclass, field

import numpy as np
from pandas import DataFrame

from reciprocity.conditions import Condition
from reciprocity.measures.agreement import minimal_agreement
from reciprocity.measures.sampling import NO_STATE, Floats
from reciprocity.models.ar.equations import StrategyTables, agreement, changes, separation
from reciprocity.models.ar.equilibria import Equilibrium, ar_equilibria, r_equilibria
from reciprocity.strategies.table import Strategy

_ARROW_CLEARANCE = 0.015  # in a, which keeps the arrows off the curve of minimal agreement
_DECIMALS = 14  # an effect that vanishes when rounded to these is a rounding error


@dataclass(frozen=True)
class Flow:
    """The expected change at states (r, a)."""

    r: Floats
    a: Floats
    delta_r: Floats
    delta_a: Floats

    @property
    def speed(self) -> Floats:
        return np.hypot(self.delta_r, self.delta_a)


@dataclass(frozen=True)
class Portrait:
    """All the numbers for one strategy's picture."""

    title: str
    condition: Condition
    plane: Flow  # on a fine grid [d, r]; its first row, d = 0, is the R-model
    arrows: Flow  # at the few states that get an arrow
    agreement_sign: int  # whether agreement raises Δr everywhere (1), lowers it (−1), or neither
    equilibria: list[Equilibrium]  # of the A-R-model
    r_equilibria: list[Equilibrium]  # of the R-model
    runs: DataFrame  # r and a of each simulated run
    means: DataFrame  # r and a of each simulated state
    further: dict[str, list[Equilibrium]] = field(default_factory=dict)  # of other models


def flow(strategy: Strategy, condition: Condition, r: Floats, d: Floats) -> Flow:
    """The A-R-model's expected change at the states with reputations r and separations d."""
    delta_r, delta_a = changes(r, d, StrategyTables.of([strategy], condition), condition)
    return Flow(r=r, a=agreement(r, d), delta_r=delta_r, delta_a=delta_a)


def agreement_effect(strategy: Strategy, condition: Condition) -> Floats:
    """Δr at full agreement minus Δr at minimal agreement, over 0 < r < 1."""
    r = np.linspace(0.01, 0.99, 99)
    at_full = flow(strategy, condition, r, d=np.ones_like(r))
    at_minimal = flow(strategy, condition, r, d=np.zeros_like(r))
    return at_full.delta_r - at_minimal.delta_r


def portrait_of(title: str, strategy: Strategy, condition: Condition, runs: DataFrame) -> Portrait:
    """Compute a strategy's flow and equilibria, and put its simulated runs beside them."""
    # Runs of the paper's protocol are not sorted into states, and so have one mean.
    state_of_run = runs.get("state", np.zeros(len(runs)))
    return Portrait(
        title=title,
        condition=condition,
        plane=_flow_on_plane(strategy, condition),
        arrows=_flow_at_arrows(strategy, condition),
        agreement_sign=_agreement_sign(strategy, condition),
        equilibria=ar_equilibria([strategy], condition)[0],
        r_equilibria=r_equilibria([strategy], condition)[0],
        runs=runs[["r", "a"]],
        means=runs[["r", "a"]].groupby(state_of_run).mean().drop(NO_STATE, errors="ignore"),
    )


def _flow_on_plane(strategy: Strategy, condition: Condition) -> Flow:
    """The flow on a fine grid of all possible states. Even steps in d² are even steps in a."""
    r, d_squared = np.meshgrid(np.linspace(0, 1, 161), np.linspace(0, 1, 81))
    return flow(strategy, condition, r, np.sqrt(d_squared))


def _flow_at_arrows(strategy: Strategy, condition: Condition) -> Flow:
    """The flow at the possible states of a square grid, with steps of 0.05 in r and in a."""
    r, a = np.meshgrid(np.linspace(0.05, 0.95, 19), np.linspace(0.525, 0.975, 10))
    possible = a > minimal_agreement(r) + _ARROW_CLEARANCE
    return flow(strategy, condition, r[possible], separation(r[possible], a[possible]))


def _agreement_sign(strategy: Strategy, condition: Condition) -> int:
    """1 if agreement raises Δr at every r, −1 if it lowers Δr at every r, and otherwise 0."""
    signs = set(np.sign(agreement_effect(strategy, condition).round(_DECIMALS)))
    return int(signs.pop()) if len(signs) == 1 else 0
