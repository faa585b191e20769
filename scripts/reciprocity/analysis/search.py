"""Every deterministic strategy against its other action rules, and one against everything."""

from functools import cache

import numpy as np
from pandas import DataFrame, concat

from reciprocity.conditions import Condition, Start
from reciprocity.evolution.invasion import exact_leads
from reciprocity.evolution.stability import resisted_range
from reciprocity.models.infinite.mutants import Encounters, among_action_rules, among_all
from reciprocity.models.infinite.process import rounding
from reciprocity.strategies.named import name_of
from reciprocity.strategies.table import ACTION_RULES, Strategy, deterministic_strategies

_MIRRORED: dict[Start, Start] = {"good": "bad", "bad": "good", "random": "random"}
ACTIONS = np.array(["".join("DC"[int(p)] for p in act) for act in ACTION_RULES])


def full_letters(strategy: Strategy) -> str:
    """Such as `GBGGGBGB/CDCC`, also where α could say it more briefly."""
    assess = "".join("BG"[int(p)] for p in strategy.assess)
    return f"{assess}/{ACTIONS[ACTION_RULES.index(strategy.act)]}"


@cache
def _strategies() -> tuple[list[Strategy], DataFrame]:
    every = deterministic_strategies()
    place = {strategy: index for index, strategy in enumerate(every)}
    columns = {
        "strategy": [full_letters(strategy) for strategy in every],
        "name": [name_of(strategy) for strategy in every],
        "pair": [min(index, place[strategy.mirror()]) for index, strategy in enumerate(every)],
    }
    return every, DataFrame(columns)


def _judged(residents: list[Strategy], found: Encounters, condition: Condition) -> DataFrame:
    gain, loss = exact_leads(found.cooperation, rounding(condition))
    other = np.array(ACTION_RULES)[None] != np.array([s.act for s in residents])[:, None]
    other = other.any(axis=2)
    gain, loss = gain * other, loss * other
    low, high = resisted_range(gain, loss)
    cooperation = found.cooperation[:, :, 0, 0, 0].mean(axis=0)
    values = {"r": found.r, "a": found.a, "cooperation": cooperation, "low": low, "high": high}
    neutral = [" ".join(ACTIONS[own]) for own in other & (gain == 0) & (loss == 0)]
    return (
        DataFrame(values)
        .mask(~found.solved[:, None] & np.ones(5, bool))
        .assign(neutral=neutral, solved=found.solved)
    )


def search_table(condition: Condition) -> DataFrame:
    """A row for each of the 4,096: its r, a and cooperation, and the b/c at which it is stable.

    A mirror image is its twin from the opposite start. Generosity in assessment alone tells good
    from bad, and then each is solved by itself.
    """
    every, about = _strategies()
    if condition.assessment_generosity:
        (found,) = among_action_rules(every, condition, [condition.start])
        return about.assign(pair=about.index).join(_judged(every, found, condition))
    first = about.index[about.pair == about.index]
    residents = [every[index] for index in first]
    starts = list(dict.fromkeys([condition.start, _MIRRORED[condition.start]]))
    tables = [
        _judged(residents, x, condition).set_index(first)
        for x in among_action_rules(residents, condition, starts)
    ]
    twins = about.pair[about.pair != about.index]
    images = tables[-1].loc[twins].set_index(twins.index)
    images["r"] = 1 - images.r
    images["neutral"] = [
        " ".join(sorted(act[::-1] for act in own.split())) for own in images.neutral
    ]
    return about.join(concat([tables[0], images]))


def stable_at(table: DataFrame, ratio: float | None, min_cooperation: float) -> DataFrame:
    """Those stable at this b/c, or at any, from the most cooperative down.

    Of two mirror images it keeps the one that calls more players good.
    """
    stable = table.low.notna() if ratio is None else (table.low <= ratio) & (ratio <= table.high)
    kept = table[stable & (table.cooperation > min_cooperation)]
    kept = kept.iloc[np.argsort(-kept.r.round(6), kind="stable")].drop_duplicates("pair")
    return kept.iloc[np.argsort(-kept.cooperation.round(9), kind="stable")]


def rivals_table(resident: Strategy, condition: Condition, ratio: float) -> DataFrame:
    """A row for each other strategy, with the resident's `lead` over it in units of the cost."""
    every, about = _strategies()
    found = among_all(resident, condition)
    gain, loss = exact_leads(found.cooperation, rounding(condition)).reshape(2, -1)
    solved = np.repeat(found.solved, len(ACTION_RULES))
    table = about.assign(gain=gain, loss=loss, lead=np.where(solved, ratio * gain - loss, np.nan))
    return table.drop(index=every.index(resident)).sort_values("lead", kind="stable")
