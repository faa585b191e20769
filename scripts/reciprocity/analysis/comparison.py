"""Simulations beside predictions, with the paper's two exclusions.

A case is one strategy in one condition. It is excluded if its simulated runs do not end in one
state, or if the A-R-model does not predict one state.
"""

import numpy as np
from pandas import DataFrame, Series

from reciprocity.analysis.summary import summarise
from reciprocity.conditions import START_SHARE
from reciprocity.measures.agreement import distinct_agreement
from reciprocity.measures.sampling import CHECK, runs_disagree
from reciprocity.mechanisms.columns import mechanism_columns
from reciprocity.notes import Note, sentences
from reciprocity.notes.cases import comparison_notes
from reciprocity.notes.simulations import case_notes
from reciprocity.settings.wording import for_shell
from reciprocity.storage.parquet import ALPHA_COLUMNS, BETA_COLUMNS, CONDITION_COLUMNS

CASE = ["strategy", *CONDITION_COLUMNS]  # the columns that identify a case
_DECIMALS = 9  # distances from the start that agree this far count as equal


def compare(
    strategies: DataFrame,
    runs: DataFrame,
    equilibria: DataFrame,
    exclude_range: float,
    exclude_distance: float,
) -> DataFrame:
    """A row for each simulated case, with both models' predictions, its exclusions and its notes.

    `exclude_range` is the most that the runs of a case may differ in r, and `exclude_distance` is
    the most that its equilibria may lie apart in (r, a).
    """
    descriptions = strategies[["strategy", "name", "action_rule", *ALPHA_COLUMNS, *BETA_COLUMNS]]
    ar_model = predictions(equilibria[equilibria.model == "ar"])
    r_model = predictions(equilibria[equilibria.model == "r"])
    cases = (
        descriptions.merge(_simulated_cases(runs, exclude_range), on="strategy", how="right")
        .merge(ar_model.rename(columns={"r": "r_ar", "a": "a_ar"}), on=CASE, how="left")
        .merge(r_model[[*CASE, "r"]].rename(columns={"r": "r_rmodel"}), on=CASE, how="left")
    )
    cases["equilibria"] = cases.equilibria.fillna(0).astype(int)

    if "state" in runs:  # only the converged protocol sorts its runs into states
        cases["protocol"] = "converged"
        measured_a = cases.a_distinct
        runs_differ = cases.states != 1
    else:
        cases["protocol"] = "paper"
        measured_a = cases.a_sim
        runs_differ = runs_disagree(cases.r_range, exclude_range)
    cases["distance"] = np.hypot(cases.r_ar - cases.r_sim, cases.a_ar - measured_a)
    cases["excluded_simulation"] = runs_differ
    # A case without an equilibrium has a spread of NaN, and so is excluded too.
    has_one_prediction = cases.pop("spread") <= exclude_distance
    cases["excluded_model"] = ~has_one_prediction
    return _with_notes(cases)


def _simulated_cases(runs: DataFrame, exclude_range: float) -> DataFrame:
    """A row for each case, with the means of its runs and the notes on its simulation."""
    # Only the runs of a user's mechanism have notes. Those are the same for all runs of a case.
    runs = runs.assign(notes=runs.get("notes", ""))
    cases = summarise(runs, [*CASE, *mechanism_columns(runs), "notes"])
    cases["simulation_notes"] = [
        list(case_notes(case, exclude_range)) for case in cases.itertuples()
    ]
    cases = cases.drop(columns=[*CHECK, "start_matters"]).rename(
        columns={"r": "r_sim", "a": "a_sim"}
    )
    means = ["r_sim", "a_sim", "cooperation", "r_se", "a_se", "cooperation_se"]
    cases.loc[cases.states != 1, means] = np.nan  # a mean over several states describes none
    cases["a_distinct"] = distinct_agreement(cases.a_sim, cases.population)
    cases["r_range"] = cases.pop("r_max") - cases.pop("r_min")
    return cases


def _with_notes(cases: DataFrame) -> DataFrame:
    """Join all notes on each case into two texts: their sentences, and their kinds.

    The remedies are worded for the commands, with which a reader can follow a case up.
    """
    texts, kinds = [], []
    for case in cases.itertuples():
        on_mechanism = [Note("mechanism", case.notes.removesuffix("."))] if case.notes else []
        notes = [*on_mechanism, *case.simulation_notes, *comparison_notes(case)]
        texts.append(for_shell(" ".join(sentences(notes))))
        kinds.append(", ".join(dict.fromkeys(note.kind for note in notes)))
    return cases.drop(columns=["simulation_notes", "notes"]).assign(notes=texts, note_kinds=kinds)


def predictions(equilibria: DataFrame) -> DataFrame:
    """For each case, the r and a that one model predicts, chosen from that model's equilibria.

    The column `equilibria` counts them, and `spread` says how far apart they lie.
    """
    numbered = equilibria.assign(case=equilibria.groupby(CASE, sort=False).ngroup())
    predicted = _as_the_paper_iterates(numbered)[[*CASE, "r", "a"]]
    return predicted.assign(equilibria=numbered.case.value_counts(), spread=_spread(numbered))


def _as_the_paper_iterates(equilibria: DataFrame) -> DataFrame:
    """The equilibrium of each case at which the paper's iteration ends, indexed by case number.

    That is an equilibrium at the start's own r, if there is one. Otherwise it is the next
    equilibrium above or below that r: a stable one before an unstable one, then the nearer.

    This is no prediction where there are several. For M1 it is the unstable r = 0.5, which any
    real population leaves. Such a case is excluded, and `sweep` and cases.csv give it no value.
    """
    start_r = equilibria.start.map(START_SHARE).astype(float)
    offset = (equilibria.r - start_r).round(_DECIMALS)
    gap = offset.abs()
    smallest_gap_on_side = gap.groupby([equilibria.case, offset > 0]).transform("min")
    # False sorts before True, so the best equilibrium of each case comes first.
    ranked = equilibria.assign(
        off_start=gap > 0,
        behind_another=gap > smallest_gap_on_side,
        unstable=~equilibria.stable,
        gap=gap,
    ).sort_values(["case", "off_start", "behind_another", "unstable", "gap", "r"])
    return ranked.drop_duplicates("case").set_index("case")


def _spread(equilibria: DataFrame) -> Series:
    """For each case, the largest distance in (r, a) between two of its equilibria.

    An equilibrium may be a whole line. So each is also paired with itself, which gives its length.
    """
    extents = equilibria[["case", "r_min", "r_max", "a_min", "a_max"]]
    pairs = extents.merge(extents, on="case", suffixes=("_1", "_2"))
    r_span = np.maximum(pairs.r_max_1 - pairs.r_min_2, pairs.r_max_2 - pairs.r_min_1)
    a_span = np.maximum(pairs.a_max_1 - pairs.a_min_2, pairs.a_max_2 - pairs.a_min_1)
    return np.hypot(r_span, a_span).groupby(pairs.case).max()
