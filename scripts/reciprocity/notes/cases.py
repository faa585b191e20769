"""The notes of a study's cases, in which simulation and model stand side by side.

Their text is part of the published results.
"""

from collections.abc import Iterator
from functools import cache
from typing import Protocol

from pandas import DataFrame, Series

from reciprocity.conditions import Condition
from reciprocity.measures.agreement import FAR
from reciprocity.notes import Note
from reciprocity.notes.settings import strategy_notes
from reciprocity.strategies.parsing import parse_strategy

NO_MODEL_OF_A_MECHANISM = Note("no prediction", "No model covers a mechanism of your own")


class ComparedCase(Protocol):
    """What the notes read from a row of `analysis.comparison.compare`."""

    strategy: str
    assessment_generosity: float
    action_generosity: float
    equilibria: int  # how many the A-R-model has
    distance: float  # in (r, a), between simulation and model
    excluded_model: bool
    excluded_simulation: bool


def comparison_notes(case: ComparedCase) -> Iterator[Note]:
    """The notes on a case's settings and on its prediction.

    The notes on the simulation itself come from `simulations.case_notes`.
    """
    yield from _setting_notes(case.strategy, case.assessment_generosity, case.action_generosity)
    if hasattr(case, "mechanism"):  # only the study of a user's step has this column
        yield NO_MODEL_OF_A_MECHANISM
    elif not case.equilibria:
        yield Note("no prediction", "The A-R-model cannot express this case", "`predict` says why")
    elif case.excluded_model:
        yield Note(
            "several equilibria", "The A-R-model has several equilibria", "`predict` lists them"
        )
    elif case.distance > FAR and not case.excluded_simulation:
        yield Note(
            "model far off",
            f"The A-R-model misses the simulation by {case.distance:.2f}",
            'try `model="finite"`',
        )


@cache
def _setting_notes(
    strategy_code: str, assessment_generosity: float, action_generosity: float
) -> list[Note]:
    """The `strategy_notes`. This takes only what they depend on, so that cases share them."""
    condition = Condition(
        assessment_generosity=assessment_generosity, action_generosity=action_generosity
    )
    return list(strategy_notes([parse_strategy(strategy_code)], condition))


def notes_summary(cases: DataFrame) -> str:
    """How many cases have a note. A note that every case must have is stated apart."""
    if "mechanism" not in cases:
        return _how_many_have("a note", cases.notes)
    further_notes = without_the_note_on_models(cases.notes)
    return f"{NO_MODEL_OF_A_MECHANISM} {_how_many_have('a further note', further_notes)}"


def without_the_note_on_models(notes: "Series[str]") -> "Series[str]":
    """The notes of a mechanism's cases, apart from the one that all of them have."""
    return notes.str.replace(str(NO_MODEL_OF_A_MECHANISM), "").str.strip()


def _how_many_have(a_note: str, notes: "Series[str]") -> str:
    return (
        f"{(notes != '').sum():,} of {len(notes):,} cases have {a_note} on when not to trust "
        "them, in the column `notes`."
    )


def notes_table(cases: DataFrame) -> DataFrame:
    """How many cases at each observation rate have each kind of note."""
    kinds_of_each_case = cases.note_kinds.replace("", "none").str.split(", ")
    row_per_note = cases.assign(kind=kinds_of_each_case).explode("kind")
    counts = row_per_note.groupby(["kind", "observation"], sort=False).size()
    return counts.reset_index(name="cases").sort_values("kind", kind="stable")
