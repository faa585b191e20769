"""A case again at other population sizes."""

import numpy as np
from pandas import DataFrame, concat

from reciprocity.analysis.comparison import compare
from reciprocity.conditions import SINGLE, Condition, Rate
from reciprocity.models.catalogue import MODELS
from reciprocity.models.solving import solve
from reciprocity.simulation.protocols import ConvergedProtocol
from reciprocity.simulation.runs import simulate_runs
from reciprocity.storage.parquet import condition_columns, equilibrium_table, strategy_table
from reciprocity.strategies.named import name_of
from reciprocity.strategies.parsing import parse_strategy
from reciprocity.studies.accuracy.models import with_finite_models


def at_size(cases: DataFrame, population: int, protocol: ConvergedProtocol, seed: int) -> DataFrame:
    """Each case simulated and predicted with this many players."""
    rows = []
    for case in cases.itertuples():
        psi: Rate = SINGLE if case.observation == SINGLE else float(case.observation)
        condition = Condition(case.epsilon, case.mu, psi, population)
        strategy, columns = parse_strategy(case.strategy), condition_columns(condition)
        runs = DataFrame(simulate_runs([strategy], condition, protocol, seed)).assign(**columns)
        found = (
            equilibrium_table(solve(MODELS, [strategy], condition)).to_pandas().assign(**columns)
        )
        about = strategy_table([strategy], [name_of(strategy)]).to_pandas()
        rows.append(with_finite_models(compare(about, runs, found, np.inf, np.inf), found, np.inf))
    return concat(rows, ignore_index=True)
