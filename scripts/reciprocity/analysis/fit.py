"""How well predictions fit simulations: the statistics of Table 1."""

import numpy as np
from pandas import DataFrame, Series

from reciprocity.conditions import SINGLE
from reciprocity.measures.agreement import FAR, NEAR


def included(cases: DataFrame) -> DataFrame:
    return cases[~(cases.excluded_simulation | cases.excluded_model)]


def observation_rates(cases: DataFrame) -> list[str]:
    """From the highest down to the single observer."""
    return sorted(cases.observation.unique(), key=lambda x: 0 if x == SINGLE else -float(x))


def measured_agreement(cases: DataFrame) -> Series:
    """What predictions are held against: the paper's a, or `a_distinct` in converged runs."""
    return cases.a_distinct.where(cases.protocol == "converged", cases.a_sim)


def advantage(cases: DataFrame) -> Series:
    """The A-R-model's error in r minus the R-model's: below zero, the A-R-model is better."""
    return (cases.r_ar - cases.r_sim).abs() - (cases.r_rmodel - cases.r_sim).abs()


def deviations(cases: DataFrame) -> DataFrame:
    """Prediction minus simulation, for the cases that are not excluded."""
    cases = included(cases)
    return DataFrame(
        {
            "r": cases.r_ar - cases.r_sim,
            "a": cases.a_ar - measured_agreement(cases),
            "advantage": advantage(cases),
        }
    )


def closeness(distance: Series) -> dict[str, float]:
    """The median Δ, and the percentages below 0.01 and 0.05."""
    return {
        "median": distance.median(),
        "within_0.01": 100 * (distance < NEAR).mean(),
        "within_0.05": 100 * (distance < FAR).mean(),
    }


def fit_row(cases: DataFrame) -> dict[str, float]:
    kept = included(cases)
    difference = advantage(kept)
    return {
        "cases": len(kept),
        "excluded": len(cases) - len(kept),
        **closeness(kept.distance),
        "ar_better": 100 * (difference < -NEAR).mean(),
        "ar_worse": 100 * (difference > NEAR).mean(),
        "range_low": difference.min(),
        "range_high": difference.max(),
    }


def fit_table(cases: DataFrame) -> DataFrame:
    """Table 1: a row for each observation rate."""
    return DataFrame(
        {"observation": rate, **fit_row(cases[cases.observation == rate])}
        for rate in observation_rates(cases)
    )


def advantage_histogram(cases: DataFrame) -> DataFrame:
    """Percentages in bins of 0.02, the middle one being |difference| < 0.01."""
    difference = advantage(included(cases))
    bins = np.rint(difference / (2 * NEAR)).value_counts(normalize=True).sort_index()
    return DataFrame({"difference": bins.index * 2 * NEAR, "percent": 100 * bins.to_numpy()})
