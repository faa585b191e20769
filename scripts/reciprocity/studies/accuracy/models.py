"""All models against converged simulations."""

import numpy as np
from pandas import DataFrame

from reciprocity.analysis.comparison import CASE, predictions
from reciprocity.analysis.fit import closeness, observation_rates
from reciprocity.measures.agreement import NEAR, minimal_agreement
from reciprocity.measures.sampling import interval

# The suffix of a model's columns, and its name.
MODELS = {
    "rmodel": "R",
    "ar": "A-R",
    "finite": "finite",
    "skewed": "finite-skewed",
    "infinite": "infinite",
}


def with_finite_models(cases: DataFrame, finite: DataFrame, exclude_distance: float) -> DataFrame:
    """The comparison with each model's Δ. A case is `left_out` for all models or for none.

    Where a model found no equilibrium, its Δ is infinite: a miss, not an exclusion.
    """
    cases = cases.assign(
        a_rmodel=minimal_agreement(cases.r_rmodel),
        left_out=cases.excluded_simulation | cases.excluded_model,
    )
    for suffix in ("finite", "skewed", "infinite"):
        own = predictions(finite[finite.model == MODELS[suffix]]).drop(columns="equilibria")
        cases = cases.merge(own.rename(columns={x: f"{x}_{suffix}" for x in "ra"}), "left", CASE)
        several = cases.pop("spread") > exclude_distance
        cases["left_out"] |= several & (suffix != "infinite")  # which shows where the start leads
    for suffix in MODELS:
        distance = np.hypot(
            cases[f"r_{suffix}"] - cases.r_sim, cases[f"a_{suffix}"] - cases.a_distinct
        )
        cases[f"distance_{suffix}"] = distance.fillna(np.inf).where(~cases.left_out)
    return cases


def accuracy_table(cases: DataFrame) -> DataFrame:
    rows = []
    for who, chosen in (("all", cases), ("Cocos", cases[cases.action_rule == "Coco"])):
        for rate in observation_rates(chosen):
            group = chosen[chosen.observation == rate]
            kept = group[~group.left_out]
            counts = {
                "cases": len(kept),
                "left_out": len(group) - len(kept),
                "capped": kept.capped.sum(),
            }
            rows += [
                {"strategies": who, "observation": rate, "model": name, **counts}
                | closeness(kept[f"distance_{suffix}"])
                for suffix, name in MODELS.items()
            ]
    return DataFrame(rows)


def side_by_side(table: DataFrame) -> DataFrame:
    """`accuracy_table` with a column for each model: % within 0.01, % within 0.05, median Δ."""
    cells = [
        f"{row['within_0.01']:.1f} / {row['within_0.05']:.1f} / {row['median']:.4f}"
        for _, row in table.iterrows()
    ]
    keys = ["strategies", "observation", "cases", "left_out", "capped"]
    wide = table.assign(cell=cells).pivot_table("cell", keys, "model", "first", sort=False)
    return wide.reset_index().rename_axis(columns=None)


def coverage(cases: DataFrame) -> DataFrame:
    """How often the 95% interval of r holds the exact value, for AllC and AllD; slow at small μ."""
    exact = cases[cases.action_rule.isin(["AllC", "AllD"]) & ~cases.left_out]
    low, high = interval(exact.r_sim, exact.r_se, exact.runs)
    exact = exact.assign(covered=100.0 * ((low <= exact.r_finite) & (exact.r_finite <= high)))
    groups = {"all": exact, "capped": exact[exact.capped]}
    groups |= {f"μ = {mu:g}": group for mu, group in exact.groupby("mu")}
    groups |= {f"ψ = {rate}": exact[exact.observation == rate] for rate in observation_rates(exact)}
    rows = [(name, len(group), group.covered.mean()) for name, group in groups.items()]
    return DataFrame(rows, columns=["group", "cases", "covered"])


def misses(cases: DataFrame) -> DataFrame:
    """For each strategy that a finite model misses by 0.01 or more: how often, and how far."""
    rows = []
    for (strategy, rate), group in cases[~cases.left_out].groupby(["strategy", "observation"]):
        counts = {
            name: (group[f"distance_{s}"] >= NEAR).sum() for s, name in list(MODELS.items())[1:]
        }
        if counts["finite"] or counts["finite-skewed"]:
            worst = group.distance_finite.max()
            rows.append({"strategy": strategy, "observation": rate, **counts, "largest": worst})
    columns = ["strategy", "observation", *list(MODELS.values())[1:], "largest"]
    return DataFrame(rows, columns=columns).sort_values("finite", ascending=False, kind="stable")


def worst_cases(cases: DataFrame, each: int = 3) -> DataFrame:
    """At the highest observation rate: the A-R-model's worst cases, then the finite model's.

    Strategies that differ only by a symmetry have the same predicted a, and count once.
    """
    cases = cases[~cases.left_out & (cases.observation == observation_rates(cases)[0])]
    chosen = cases[:0]
    for model in ("ar", "finite"):
        ranked = cases.sort_values(f"distance_{model}", ascending=False, kind="stable")
        ranked = ranked.drop_duplicates("strategy")
        ranked = ranked[~ranked.strategy.isin(chosen.strategy)]
        twins = ranked.assign(a_ar=ranked.a_ar.round(7), a_finite=ranked.a_finite.round(7))
        known = twins.a_finite.isin(chosen.a_finite.round(7))
        fresh = ranked[~twins.duplicated(["a_ar", "a_finite"]) & ~known]
        chosen = cases.loc[[*chosen.index, *fresh.index[:each]]]
    return chosen
