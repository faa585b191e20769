"""The model's abundances of the leading eight, simulated."""

from pandas import DataFrame

from reciprocity.conditions import number_text
from reciprocity.storage.parquet import CONDITION_COLUMNS
from reciprocity.strategies.named import LEADING_EIGHT

_VALUES = ["self_cooperation", "abundance", "abundance_se"]


def simulated_abundances(answers: DataFrame, rate: str) -> DataFrame:
    """The norms' rows at one observation rate, from the frames of `evolve`."""
    rows = answers.assign(observation=answers.psi.map(number_text))
    rows = rows[rows.strategy.isin(LEADING_EIGHT) & (rows.observation == rate)]
    rows = rows.assign(strategy=[LEADING_EIGHT[norm].code for norm in rows.strategy])
    kept = rows[[*CONDITION_COLUMNS, "strategy", *_VALUES]].reset_index(drop=True)
    return kept.rename(columns={value: f"simulated_{value}" for value in _VALUES})
