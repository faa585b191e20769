"""Every deterministic strategy against its other action rules, and one against everything."""

from functools import cache

import numpy as np
from pandas import DataFrame, Series, concat

from reciprocity.analysis.rivals import collapses, leads_over, probabilistic_windows
from reciprocity.conditions import Condition, Start
from reciprocity.evolution.invasion import exact_leads
from reciprocity.evolution.stability import overlap, resisted_range
from reciprocity.measures.ties import exceeds, rising_order, tied, within
from reciprocity.models.infinite.degrees import DOUBTFUL
from reciprocity.models.infinite.mutants import Encounters, among_action_rules
from reciprocity.models.infinite.process import rounding
from reciprocity.strategies.named import name_of, naming_order
from reciprocity.strategies.table import (
    ACTION_RULES,
    Strategy,
    deterministic_strategies,
    third_order_strategies,
)

COOPERATIVE = 0.5  # a strategy that exceeds this helps its own more often than not
_MIRRORED: dict[Start, Start] = {"good": "bad", "bad": "good", "random": "random"}
ACTIONS = np.array(["".join("DC"[int(p)] for p in act) for act in ACTION_RULES])


def full_letters(strategy: Strategy) -> str:
    """Such as `GBGGGBGB/CDCC`, also where α could say it more briefly."""
    assess = "".join("BG"[int(p)] for p in strategy.assess)
    return f"{assess}/{ACTIONS[ACTION_RULES.index(strategy.act)]}"


def letters_or_none(strategy: Strategy | None) -> str | None:
    return None if strategy is None else full_letters(strategy)


def strategies_in(table: DataFrame) -> list[Strategy]:
    """The strategies of some rows of `search_table`."""
    strategies, _ = _catalogue()
    return [strategies[index] for index in table.index]


def search_table(condition: Condition) -> DataFrame:
    """A row for each of the 4,096: its r, a and cooperation, and the b/c at which it is stable.

    A mirror image behaves as its twin does from the opposite start, so only one of each `pair` is
    solved. Generosity in assessment tells good from bad, and then each is solved by itself.
    """
    strategies, catalogue = _catalogue()
    if condition.assessment_generosity:
        (encounters,) = among_action_rules(strategies, condition, [condition.start])
        windows = _windows(strategies, encounters, condition)
        return catalogue.assign(pair=catalogue.index).join(windows)

    is_first = catalogue.pair == catalogue.index
    residents = strategies_in(catalogue[is_first])
    starts = list(dict.fromkeys([condition.start, _MIRRORED[condition.start]]))
    from_start = {
        start: _windows(residents, encounters, condition).set_index(catalogue.index[is_first])
        for start, encounters in zip(
            starts, among_action_rules(residents, condition, starts), strict=True
        )
    }
    mirror_images = _mirrored(from_start[_MIRRORED[condition.start]], catalogue.pair[~is_first])
    return catalogue.join(concat([from_start[condition.start], mirror_images]))


def stable_at(table: DataFrame, ratio: float | None, min_cooperation: float) -> DataFrame:
    """The strategies that are stable at this b/c, or at any, from the most cooperative down.

    If two mirror images are both stable, it keeps the one that gives the pair its name. Should the
    start lead them to different states, it keeps the more cooperative one.
    """
    is_stable = table.low.notna() if ratio is None else within(ratio, table.low, table.high)
    stable = table[is_stable & exceeds(table.cooperation, min_cooperation)]
    # Mirror images are solved from opposite starts, so they agree only to the solver's error.
    most_in_pair = stable.groupby("pair").cooperation.transform("max")
    stable = stable[tied(stable.cooperation, most_in_pair, DOUBTFUL)]
    strategies, _ = _catalogue()
    by_name = sorted(stable.index, key=lambda row: naming_order(strategies[row]))
    distinct = stable.loc[by_name].drop_duplicates("pair")
    return distinct.iloc[rising_order(-distinct.cooperation, keys=distinct.index)]


def with_probabilistic_mutants(stable: DataFrame, condition: Condition) -> DataFrame:
    """Add what slightly probabilistic action rules leave of each window, and if it `collapses`."""
    low, high = stable.low.to_numpy(), stable.high.to_numpy()
    left_low, left_high = overlap(
        (low, high), probabilistic_windows(strategies_in(stable), condition)
    )
    return stable.assign(
        probabilistic_low=left_low,
        probabilistic_high=left_high,
        collapses=collapses((low, high), (left_low, left_high)),
    )


def rivals_table(resident: Strategy, condition: Condition, ratio: float) -> DataFrame:
    """`leads_over` every other strategy, from the fittest down.

    `lead` is how much more the resident earns at this b/c, in units of the cost. It is exactly 0
    for a rival that ties.
    """
    rivals = leads_over(resident, third_order_strategies(), condition)
    received = ratio * rivals.gain
    lead = (received - rivals.loss).mask(tied(received, rivals.loss), 0.0)
    rivals = rivals.assign(strategy=rivals.mutant.map(full_letters), lead=lead)
    return rivals.iloc[rising_order(rivals.lead, keys=rivals.index)]


@cache
def _catalogue() -> tuple[list[Strategy], DataFrame]:
    """All strategies, and a table of their names. Mirror images share a `pair`, the first's row."""
    strategies = deterministic_strategies()
    row_of = {strategy: row for row, strategy in enumerate(strategies)}
    columns = {
        "strategy": [full_letters(strategy) for strategy in strategies],
        "name": [name_of(strategy) for strategy in strategies],
        "pair": [min(row_of[strategy], row_of[strategy.mirror()]) for strategy in strategies],
    }
    return strategies, DataFrame(columns)


def _windows(residents: list[Strategy], encounters: Encounters, condition: Condition) -> DataFrame:
    """A row for each resident, with its window against its other action rules."""
    is_other = np.array([[act != resident.act for act in ACTION_RULES] for resident in residents])
    gain, loss = exact_leads(encounters.cooperation, rounding(condition)) * is_other
    low, high = resisted_range(gain, loss)
    among_residents = encounters.cooperation[:, :, 0, 0, 0].mean(axis=0)
    table = DataFrame(
        {
            "r": encounters.r,
            "a": encounters.a,
            "cooperation": among_residents,
            "low": low,
            "high": high,
        }
    )
    table.loc[~encounters.solved] = np.nan
    is_neutral = is_other & (gain == 0) & (loss == 0)
    neutral = [" ".join(ACTIONS[flags]) for flags in is_neutral]
    return table.assign(neutral=neutral, solved=encounters.solved)


def _mirrored(windows: DataFrame, twins: Series) -> DataFrame:
    """The rows of the mirror images. `twins` maps each of their rows to one of `windows`."""
    images = windows.loc[twins].set_index(twins.index)
    neutral = [" ".join(sorted(act[::-1] for act in acts.split())) for acts in images.neutral]
    return images.assign(r=1 - images.r, neutral=neutral)
