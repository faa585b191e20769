"""Does agreement go with cooperation and stability, and what changes with the observation rate?"""

import numpy as np
from pandas import DataFrame, Series

from reciprocity.analysis.fit import observation_rates
from reciprocity.evolution.payoffs import Game
from reciprocity.measures.agreement import NEAR
from reciprocity.measures.sampling import runs_disagree
from reciprocity.storage.parquet import CONDITION_COLUMNS
from reciprocity.strategies.named import LEADING_EIGHT

SETTINGS = [*(name for name in CONDITION_COLUMNS if name != "observation"), *Game._fields]
COOPERATIVE = 0.5  # a norm that helps its own more often than not


def with_exclusion(norms: DataFrame, exclude_range: float) -> DataFrame:
    """Flag the norms whose starts lead to different states, as the functions below need."""
    return norms.assign(excluded=runs_disagree(norms.r_range, exclude_range))


def cocos(norms: DataFrame) -> DataFrame:
    """The paper's Cocos that have one state."""
    return norms[norms.is_coco & ~norms.excluded]


def is_stable(norms: DataFrame) -> Series:
    """Cooperative, and resisting both ALLC and ALLD at some b/c."""
    return norms.resists_from.notna() & (norms.self_cooperation > COOPERATIVE)


def _rank_correlation(one: Series, other: Series) -> float:
    varied = one.nunique() > 1 and other.nunique() > 1
    return float(one.rank().corr(other.rank())) if varied else np.nan


def summary(norms: DataFrame, threshold: float) -> DataFrame:
    """A row a rate. Each `rho` is Spearman's, with additional agreement, over the Cocos.

    `help_more` and `help_less` compare a norm's own cooperation with that at the lowest rate.
    `rho_at_lowest` takes the abundance at that rate, and `rho_within` its change from there.
    """
    rows, rates = [], observation_rates(norms)
    baseline = norms[norms.observation == rates[-1]].set_index("strategy")
    for rate in rates:
        group = cocos(norms[norms.observation == rate])
        extra, stable = group.additional_agreement, is_stable(group)
        change = group.self_cooperation - group.strategy.map(baseline.self_cooperation)
        before = group.strategy.map(baseline.abundance)
        measures = ("self_cooperation", "abundance", "cooperation")
        rows.append(
            {
                "observation": rate,
                "cocos": len(group),
                "agreeing": (extra > threshold).sum(),
                "help_more": (change > NEAR).sum(),
                "help_less": (change < -NEAR).sum(),
                "stable": stable.sum(),
                "stable_and_agreeing": (stable & (extra > threshold)).sum(),
                **{f"rho_{name}": _rank_correlation(extra, group[name]) for name in measures},
                "best_norm": group.norm[group.cooperation.idxmax()] if len(group) else None,
                "its_cooperation": group.cooperation.max(),
                "unsettled": (~group.settled).sum(),
                "rho_at_lowest": _rank_correlation(extra, before),
                "rho_within": _rank_correlation(extra, group.abundance - before),
            }
        )
    return DataFrame(rows)


def stable_norms(norms: DataFrame) -> DataFrame:
    """Every rate of the Cocos that are stable at any rate."""
    kept = cocos(norms)
    return kept[kept.strategy.isin(kept.strategy[is_stable(kept)])]


def stability_table(norms: DataFrame) -> DataFrame:
    """For those Cocos, by rate: the b/c at which they resist both, and their own cooperation."""
    kept = stable_norms(norms)
    words = np.where(kept.resists_from.isna() & ~kept.always_invaded, "unclear", "none")
    cells = [
        (f"{row.resists_from:.2f} to {row.resists_to:.2f}" if stable else otherwise)
        + f" ({row.self_cooperation:.2f})"
        for row, stable, otherwise in zip(kept.itertuples(), is_stable(kept), words, strict=True)
    ]
    wide = kept.assign(cell=cells).pivot(index="norm", columns="observation", values="cell")
    return wide.reindex(columns=observation_rates(norms)).reset_index().rename_axis(columns=None)


def leading_eight(norms: DataFrame) -> DataFrame:
    names = {strategy.code: name for name, strategy in LEADING_EIGHT.items()}
    kept = norms.assign(norm=norms.strategy.map(names)).dropna(subset="norm")
    columns = ["abundance", "abundance_se", "abundance_allc", "abundance_alld", "cooperation"]
    return kept.sort_values("norm", kind="stable")[["norm", "observation", *columns]]


def confirmation_table(norms: DataFrame, simulated: DataFrame) -> DataFrame:
    names = {strategy.code: name for name, strategy in LEADING_EIGHT.items()}
    both = simulated.merge(norms, on=["strategy", *CONDITION_COLUMNS])
    both = both.assign(norm=both.strategy.map(names)).sort_values("norm", kind="stable")
    values = [
        "self_cooperation",
        "simulated_self_cooperation",
        "abundance",
        "simulated_abundance",
        "simulated_abundance_se",
    ]
    return both[["norm", "observation", *values, *SETTINGS[: -len(Game._fields)]]]
