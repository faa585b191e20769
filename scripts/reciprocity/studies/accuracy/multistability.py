"""Where M1, M2 and M3 have several equilibria, and what their simulations do there."""

from collections.abc import Sequence
from itertools import product

import numpy as np
from pandas import DataFrame

from reciprocity.analysis.comparison import CASE
from reciprocity.analysis.summary import summarise
from reciprocity.conditions import Condition, Rate
from reciprocity.models.ar.equilibria import ar_equilibria
from reciprocity.strategies.named import BY_NAME

NORMS = {BY_NAME[name].code: name for name in ("M1", "M2", "M3")}


def equilibrium_map(rates: Sequence[Rate], population: int) -> DataFrame:
    """The number of the A-R-model's equilibria on a fine grid of ε and μ."""
    epsilons = [0.0, 0.0005, *np.geomspace(0.001, 0.48, 22).tolist()]
    rows = []
    for psi, epsilon, mu in product(rates, epsilons, np.geomspace(0.0006, 0.09, 16).tolist()):
        condition = Condition(epsilon, mu, psi, population)
        found = ar_equilibria([BY_NAME[name] for name in NORMS.values()], condition)
        rows += [
            (name, condition.observation, epsilon, mu, len(states))
            for name, states in zip(NORMS.values(), found, strict=True)
        ]
    return DataFrame(rows, columns=["norm", "observation", "epsilon", "mu", "equilibria"])


def states_table(runs: DataFrame, equilibria: DataFrame) -> DataFrame:
    """Every case with several simulated states or several equilibria, with the r of each."""

    def listed(frame: DataFrame, name: str) -> DataFrame:
        text = frame.assign(r=frame.r.map("{:.3f}".format)).sort_values("r", kind="stable")
        return text.groupby(CASE).r.agg(**{name: " ".join, f"{name}_count": "size"})

    model = equilibria[equilibria.model == "ar"]
    table = listed(summarise(runs, [*CASE, "state"]), "simulated").join(
        [listed(model[model.stable], "stable"), listed(model[~model.stable], "unstable")]
    )
    several = (table.simulated_count > 1) | (table.stable_count + table.unstable_count > 1)
    table = table[several].reset_index()
    table["norm"] = table.strategy.map(NORMS).fillna(table.strategy)
    columns = ["norm", "observation", "epsilon", "mu", "stable", "unstable", "simulated"]
    return table[columns].sort_values(columns[:4])
