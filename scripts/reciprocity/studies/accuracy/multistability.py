"""Where M1, M2 and M3 have several equilibria, and what their simulations do there."""

from collections.abc import Sequence
from itertools import product

import numpy as np
from pandas import DataFrame

from reciprocity.analysis.comparison import CASE
from reciprocity.analysis.summary import summarise
from reciprocity.conditions import Condition, Rate
from reciprocity.measures.sampling import NO_STATE
from reciprocity.measures.ties import without_noise
from reciprocity.models.ar.equilibria import ar_equilibria
from reciprocity.strategies.named import BY_NAME

NORMS = {BY_NAME[name].code: name for name in ("M1", "M2", "M3")}
# The grid of the map, even on its axes: they are logarithmic, but for the smallest ε.
_EPSILONS = [0.0, 0.0005, *np.geomspace(0.001, 0.48, 22).tolist()]
_MUS = np.geomspace(0.0006, 0.09, 16).tolist()


def equilibrium_map(rates: Sequence[Rate], population: int) -> DataFrame:
    """The number of the A-R-model's equilibria on a fine grid of ε and μ, at each rate."""
    names = list(NORMS.values())
    rows = []
    for psi, epsilon, mu in product(rates, _EPSILONS, _MUS):
        condition = Condition(epsilon=epsilon, mu=mu, psi=psi, population=population)
        equilibria_by_norm = ar_equilibria([BY_NAME[name] for name in names], condition)
        for name, equilibria in zip(names, equilibria_by_norm, strict=True):
            rows.append((name, condition.observation, epsilon, mu, len(equilibria)))
    return DataFrame(rows, columns=["norm", "observation", "epsilon", "mu", "equilibria"])


def states_table(runs: DataFrame, equilibria: DataFrame) -> DataFrame:
    """Every case with several simulated states or several equilibria, with the r of each."""
    ar_model = equilibria[equilibria.model == "ar"]
    simulated = _list_reputations(
        summarise(runs[runs.state != NO_STATE], [*CASE, "state"]), "simulated"
    )
    stable = _list_reputations(ar_model[ar_model.stable], "stable")
    unstable = _list_reputations(ar_model[~ar_model.stable], "unstable")
    table = simulated.join([stable, unstable])

    has_several = (table.simulated_count > 1) | (table.stable_count + table.unstable_count > 1)
    table = table[has_several].reset_index()
    table["norm"] = table.strategy.map(NORMS).fillna(table.strategy)
    case_columns = ["norm", "observation", "epsilon", "mu"]
    return table[[*case_columns, "stable", "unstable", "simulated"]].sort_values(case_columns)


def _list_reputations(states: DataFrame, column: str) -> DataFrame:
    """For each case, a text with its states' r in rising order, and `<column>_count` of them."""
    as_text = states.assign(r=[f"{r:.3f}" for r in without_noise(states.r)]).sort_values("r")
    return as_text.groupby(CASE).r.agg(**{column: " ".join, f"{column}_count": "size"})
