"""A study's comparison, rewritten with the columns that the function `sweep` returns."""

from pathlib import Path

import numpy as np
from pandas import DataFrame

from reciprocity.conditions import SINGLE, Condition
from reciprocity.mechanisms.columns import mechanism_columns
from reciprocity.models.ar.equations import StrategyTables, cooperation_rate
from reciprocity.notes.cases import without_the_note_on_models
from reciprocity.storage.csv_files import read_own_csv
from reciprocity.storage.parquet import CONDITION_COLUMNS
from reciprocity.strategies.parsing import parse_strategy

# The comparison's columns that have another name in a sweep.
_SWEEP_NAMES = {
    "observation": "psi",
    "r_sim": "r",
    "a_sim": "a",
    "r_ar": "r_model",
    "a_ar": "a_model",
}
_SETTINGS = [_SWEEP_NAMES.get(name, name) for name in CONDITION_COLUMNS]
_MEASURED = ["r", "a", "a_distinct", "cooperation", "r_se", "a_se", "cooperation_se", "states"]
_PREDICTED = ["r_model", "a_model", "cooperation_model", "distance"]
_WARNINGS = ["excluded_simulation", "excluded_model", "notes"]
_RESULTS = ["protocol", "model", *_MEASURED, *_PREDICTED, *_WARNINGS]


def case_table(comparison: DataFrame) -> DataFrame:
    """A row for each case, with the cooperation rate that the A-R-model predicts added.

    The model's values are left empty where it has several equilibria.
    """
    cases = comparison.rename(columns=_SWEEP_NAMES).assign(model="ar", cooperation_model=np.nan)
    cases.loc[cases.excluded_model, ["r_model", "a_model"]] = np.nan

    strategies = {code: parse_strategy(code) for code in cases.strategy.unique()}
    for values, group in cases[~cases.excluded_model].groupby(_SETTINGS):
        settings = dict(zip(_SETTINGS, values, strict=True))
        psi = settings.pop("psi")  # which tables hold as text
        condition = Condition(psi=psi if psi == SINGLE else float(psi), **settings)
        tables = StrategyTables.of([strategies[code] for code in group.strategy], condition)
        cases.loc[group.index, "cooperation_model"] = cooperation_rate(
            group.r_model.to_numpy(), group.a_model.to_numpy(), tables, condition
        )
    return cases[["strategy", "name", *_SETTINGS, *mechanism_columns(cases), *_RESULTS]]


def read_for_plots(path: Path) -> DataFrame:
    """Read a file that holds a `case_table`.

    If no model covers the study's mechanism, the figures need not mark that in every case. So the
    model's columns and that note are left out.
    """
    cases = read_own_csv(path, dtype={"psi": str})
    if "mechanism" not in cases:
        return cases
    other_notes = without_the_note_on_models(cases.notes)
    return cases.drop(columns=["model", *_PREDICTED]).assign(notes=other_notes)
