"""From runs to cases."""

from collections.abc import Sequence

import numpy as np
from pandas import DataFrame

from reciprocity.measures.sampling import CHECK, standard_error


def summarise(runs: DataFrame, keys: Sequence[str]) -> DataFrame:
    """Means over the runs of each group, and their standard errors."""
    optional = {name: runs.get(name, np.nan) for name in ("segments", *CHECK)}
    runs = runs.assign(**optional, state=runs.get("state", 0))
    cases = (
        runs.groupby(list(keys), sort=False)
        .agg(
            r=("r", "mean"),
            a=("a", "mean"),
            cooperation=("cooperation", "mean"),
            r_se=("r", "var"),
            a_se=("a", "var"),
            cooperation_se=("cooperation", "var"),
            r_min=("r", "min"),
            r_max=("r", "max"),
            runs=("r", "size"),
            mean_segments=("segments", "mean"),
            steps=("steps", "sum"),
            states=("state", "nunique"),
            capped=("capped", "any"),
            **{name: (name, "first") for name in CHECK},
        )
        .reset_index()
    )
    errors = ("r_se", "a_se", "cooperation_se")
    return cases.assign(**{name: standard_error(cases[name], cases.runs) for name in errors})
