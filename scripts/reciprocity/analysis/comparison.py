"""Simulations beside predictions, a row a case, with the paper's two exclusions."""

import numpy as np
from pandas import DataFrame, Series

from reciprocity.analysis.summary import summarise
from reciprocity.conditions import START_SHARE
from reciprocity.measures.agreement import distinct_agreement
from reciprocity.measures.sampling import CHECK, runs_disagree
from reciprocity.notes.cases import comparison_notes
from reciprocity.notes.simulations import case_notes
from reciprocity.storage.parquet import ALPHA_COLUMNS, BETA_COLUMNS, CONDITION_COLUMNS

CASE = ["strategy", *CONDITION_COLUMNS]


def compare(
    strategies: DataFrame,
    runs: DataFrame,
    equilibria: DataFrame,
    exclude_range: float,
    exclude_distance: float,
) -> DataFrame:
    converged = "state" in runs
    about = strategies[["strategy", "name", "action_rule", *ALPHA_COLUMNS, *BETA_COLUMNS]]
    ar, r_model = (predictions(equilibria[equilibria.model == name]) for name in ("ar", "r"))
    cases = (
        about.merge(_simulated(runs, exclude_range), on="strategy", how="right")
        .merge(ar.rename(columns={"r": "r_ar", "a": "a_ar"}), on=CASE, how="left")
        .merge(r_model[[*CASE, "r"]].rename(columns={"r": "r_rmodel"}), on=CASE, how="left")
    )
    cases["equilibria"] = cases.equilibria.fillna(0).astype(int)
    cases["protocol"] = "converged" if converged else "paper"
    a = cases.a_distinct if converged else cases.a_sim
    cases["distance"] = np.hypot(cases.r_ar - cases.r_sim, cases.a_ar - a)
    apart = runs_disagree(cases.r_range, exclude_range)
    cases["excluded_simulation"] = cases.states > 1 if converged else apart
    cases["excluded_model"] = ~(cases.pop("spread") <= exclude_distance)
    notes = [case.doubts | comparison_notes(case) for case in cases.itertuples()]
    return cases.drop(columns="doubts").assign(
        notes=[" ".join(own.values()) for own in notes], note_kinds=list(map(", ".join, notes))
    )


def _simulated(runs: DataFrame, exclude_range: float) -> DataFrame:
    cases = summarise(runs, CASE)
    cases["doubts"] = [case_notes(case, exclude_range) for case in cases.itertuples()]
    cases = cases.drop(columns=list(CHECK)).rename(columns={"r": "r_sim", "a": "a_sim"})
    means = ["r_sim", "a_sim", "cooperation", "r_se", "a_se", "cooperation_se"]
    cases.loc[cases.states > 1, means] = np.nan  # a mean over several states describes none
    cases["a_distinct"] = distinct_agreement(cases.a_sim, cases.population)
    cases["r_range"] = cases.pop("r_max") - cases.pop("r_min")
    return cases


def predictions(equilibria: DataFrame) -> DataFrame:
    """For each case: its number of equilibria, how far apart they lie, and the one predicted.

    That is the start itself if it is an equilibrium in r. Otherwise it is a neighbour of the
    start in r: a stable one before an unstable one, then the nearer.
    """
    states = equilibria.assign(case=equilibria.groupby(CASE, sort=False).ngroup())
    offset = (states.r - states.start.map(START_SHARE).astype(float)).round(9)
    gap = offset.abs()
    beyond = gap > gap.groupby([states.case, offset > 0]).transform("min")
    ranked = states.assign(away=gap > 0, beyond=beyond, unstable=~states.stable, gap=gap)
    chosen = ranked.sort_values(["case", "away", "beyond", "unstable", "gap", "r"])
    chosen = chosen.drop_duplicates("case").set_index("case")
    counts = states.case.value_counts()
    return chosen[[*CASE, "r", "a"]].assign(equilibria=counts, spread=_spread(states))


def _spread(states: DataFrame) -> Series:
    """The largest distance in (r, a) between two equilibria of a case."""
    extents = states[["case", "r_min", "r_max", "a_min", "a_max"]]
    pairs = extents.merge(extents, on="case")
    r, a = (
        np.maximum(
            pairs[f"{x}_max_x"] - pairs[f"{x}_min_y"], pairs[f"{x}_max_y"] - pairs[f"{x}_min_x"]
        )
        for x in "ra"
    )
    return np.hypot(r, a).groupby(pairs.case).max()
