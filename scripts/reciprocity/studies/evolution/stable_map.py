"""Which norms are stable at which observation rate and b/c."""

from pandas import DataFrame, concat

from reciprocity.analysis.search import full_letters, search_table, stable_at
from reciprocity.conditions import ERRORS, Condition
from reciprocity.strategies.named import LEADING_EIGHT

COOPERATIVE = 0.5
LARGEST_RATIO = 10  # beyond it lie norms that nearly always help, whatever they think
EIGHT = {full_letters(norm): name for name, norm in LEADING_EIGHT.items()}


def kept_of_search(condition: Condition) -> DataFrame:
    """The cooperative strategies that are stable at some b/c, and the unsolved ones."""
    table = search_table(condition)
    kept = concat([stable_at(table, None, COOPERATIVE), table[~table.solved]]).drop(columns="pair")
    errors = {key: getattr(condition, key) for key in ERRORS}
    rate = "public" if condition.public else condition.observation
    return kept.assign(
        name=kept.strategy.map(EIGHT).fillna(kept.name).astype("str"), rate=rate, **errors
    )


def on_map(searches: DataFrame) -> DataFrame:
    """Those stable at a b/c on the map, and the unsolved ones."""
    kept = searches[(searches.low < LARGEST_RATIO) | ~searches.solved]
    return kept[
        [
            *ERRORS,
            "rate",
            "strategy",
            "name",
            "cooperation",
            "r",
            "a",
            "low",
            "high",
            "neutral",
            "solved",
        ]
    ]
