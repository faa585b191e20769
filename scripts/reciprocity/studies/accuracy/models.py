"""All models against converged simulations.

A model's Δ is the distance in (r, a) between its prediction and the simulation of a case.
"""

import numpy as np
from pandas import DataFrame

from reciprocity.analysis.comparison import CASE, predictions
from reciprocity.analysis.fit import closeness, observation_rates
from reciprocity.measures.agreement import NEAR, minimal_agreement

# The suffix of a model's columns, and its name.
MODELS = {
    "rmodel": "R",
    "ar": "A-R",
    "finite": "finite",
    "skewed": "finite-skewed",
    "infinite": "infinite",
}
_FURTHER_MODELS = ("finite", "skewed", "infinite")  # the suffixes that a comparison still lacks
_TWIN_DECIMALS = 7  # predictions that agree this far are taken to be the same


def with_finite_models(cases: DataFrame, finite: DataFrame, exclude_distance: float) -> DataFrame:
    """Add to a comparison the predictions from the equilibria in `finite`, and each model's Δ.

    A case is `left_out` for all models or for none. Where a model found no equilibrium, its Δ is
    infinite: a miss, not an exclusion.
    """
    cases = cases.assign(
        a_rmodel=minimal_agreement(cases.r_rmodel),
        left_out=cases.excluded_simulation | cases.excluded_model,
    )
    for suffix in _FURTHER_MODELS:
        predicted = predictions(finite[finite.model == MODELS[suffix]]).drop(columns="equilibria")
        predicted = predicted.rename(columns={"r": f"r_{suffix}", "a": f"a_{suffix}"})
        cases = cases.merge(predicted, how="left", on=CASE)
        has_several_equilibria = cases.pop("spread") > exclude_distance
        # The infinite model shows where the start leads, so it has one answer even then.
        if suffix != "infinite":
            cases["left_out"] |= has_several_equilibria
    for suffix in MODELS:
        distance = np.hypot(
            cases[f"r_{suffix}"] - cases.r_sim, cases[f"a_{suffix}"] - cases.a_distinct
        )
        cases[f"distance_{suffix}"] = distance.fillna(np.inf).where(~cases.left_out)
    return cases


def accuracy_table(cases: DataFrame) -> DataFrame:
    """How close each model comes at each observation rate, for all strategies and for the Cocos."""
    selections = {"all": cases, "Cocos": cases[cases.action_rule == "Coco"]}
    rows = []
    for selection_name, selection in selections.items():
        for rate in observation_rates(selection):
            at_rate = selection[selection.observation == rate]
            kept = at_rate[~at_rate.left_out]
            for suffix, model_name in MODELS.items():
                rows.append(
                    {
                        "strategies": selection_name,
                        "observation": rate,
                        "model": model_name,
                        "cases": len(kept),
                        "left_out": len(at_rate) - len(kept),
                        "capped": kept.capped.sum(),
                        **closeness(kept[f"distance_{suffix}"]),
                    }
                )
    return DataFrame(rows)


def side_by_side(table: DataFrame) -> DataFrame:
    """`accuracy_table` with a column for each model: % within 0.01, % within 0.05, median Δ."""
    cells = [
        f"{row['within_0.01']:.1f} / {row['within_0.05']:.1f} / {row['median']:.4f}"
        for _, row in table.iterrows()
    ]
    wide = table.assign(cell=cells).pivot_table(
        values="cell",
        index=["strategies", "observation", "cases", "left_out", "capped"],
        columns="model",
        aggfunc="first",
        sort=False,
    )
    return wide.reset_index().rename_axis(columns=None)


def misses(cases: DataFrame) -> DataFrame:
    """A row for each strategy and rate at which a finite model misses a case by 0.01 or more.

    It counts the cases that each model but the R-model misses, and gives the finite model's
    `largest` Δ.
    """
    models = {suffix: name for suffix, name in MODELS.items() if suffix != "rmodel"}
    rows = []
    for (strategy, rate), group in cases[~cases.left_out].groupby(["strategy", "observation"]):
        missed = {
            name: (group[f"distance_{suffix}"] >= NEAR).sum() for suffix, name in models.items()
        }
        if missed["finite"] or missed["finite-skewed"]:
            largest = group.distance_finite.max()
            rows.append({"strategy": strategy, "observation": rate, **missed, "largest": largest})
    columns = ["strategy", "observation", *models.values(), "largest"]
    return DataFrame(rows, columns=columns).sort_values("finite", ascending=False, kind="stable")


def worst_cases(cases: DataFrame, each: int = 3) -> DataFrame:
    """The `each` worst cases of the A-R-model, then as many of the finite model.

    All are at the highest observation rate, and no two have the same strategy or are twins.
    """
    highest_rate = observation_rates(cases)[0]
    cases = cases[~cases.left_out & (cases.observation == highest_rate)]
    chosen = cases[:0]
    for model in ("ar", "finite"):
        worst_first = cases.sort_values(f"distance_{model}", ascending=False, kind="stable")
        candidates = worst_first.drop_duplicates("strategy")
        candidates = candidates[~candidates.strategy.isin(chosen.strategy)]
        candidates = _without_twins(candidates, chosen)
        chosen = cases.loc[[*chosen.index, *candidates.index[:each]]]
    return chosen


def _without_twins(candidates: DataFrame, chosen: DataFrame) -> DataFrame:
    """Drop each candidate that is the twin of an earlier candidate or of a chosen case.

    Twins are strategies that differ only by a symmetry. They have the same predicted a.
    """
    predicted_a = candidates[["a_ar", "a_finite"]].round(_TWIN_DECIMALS)
    twin_of_earlier = predicted_a.duplicated()
    twin_of_chosen = predicted_a.a_finite.isin(chosen.a_finite.round(_TWIN_DECIMALS))
    return candidates[~twin_of_earlier & ~twin_of_chosen]
