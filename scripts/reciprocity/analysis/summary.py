"""The statistics of each case, from a table with a row for each simulated run."""

from collections.abc import Sequence

import numpy as np
from pandas import DataFrame

from reciprocity.measures.sampling import CHECK, NO_STATE, standard_error


def summarise(runs: DataFrame, keys: Sequence[str], tallies: Sequence[str] = ()) -> DataFrame:
    """A row for each group of runs with the same `keys`: means, standard errors and counts."""
    # Each protocol has only some of these columns.
    optional = {name: runs.get(name, np.nan) for name in ("segments", *CHECK)}
    runs = runs.assign(**optional, state=runs.get("state", 0))
    runs = runs.assign(
        settled_state=runs.state.where(runs.state != NO_STATE),
        start_matters=runs.get("start_matters", False),
    )
    cases = (
        runs.groupby(list(keys), sort=False)
        .agg(
            r=("r", "mean"),
            a=("a", "mean"),
            cooperation=("cooperation", "mean"),
            # These three hold variances until they become standard errors below.
            r_se=("r", "var"),
            a_se=("a", "var"),
            cooperation_se=("cooperation", "var"),
            r_min=("r", "min"),
            r_max=("r", "max"),
            runs=("r", "size"),
            mean_segments=("segments", "mean"),
            steps=("steps", "sum"),
            states=("settled_state", "nunique"),
            start_matters=("start_matters", "any"),
            capped=("capped", "any"),
            **{name: (name, "mean") for name in tallies},
            **{f"{name}_se": (name, "var") for name in tallies},
            # A case has one check, so the first value that its runs hold is taken.
            **{name: (name, "first") for name in CHECK},
        )
        .reset_index()
    )
    for column in ("r_se", "a_se", "cooperation_se", *(f"{name}_se" for name in tallies)):
        cases[column] = standard_error(variance=cases[column], runs=cases.runs)
    return cases
