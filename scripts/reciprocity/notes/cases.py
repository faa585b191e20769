"""The notes of a study's cases, in which simulation and model stand side by side."""

from functools import cache
from typing import Any

from pandas import DataFrame

from reciprocity.conditions import Condition
from reciprocity.measures.agreement import FAR
from reciprocity.notes.settings import strategy_notes
from reciprocity.strategies.parsing import parse_strategy


def comparison_notes(case: Any) -> dict[str, str]:
    """By kind, for a row of the comparison. What a simulation says of itself is not among them."""
    notes = {}
    generosity = (case.assessment_generosity, case.action_generosity)
    if text := _on_settings(case.strategy, *generosity, case.participants_observe or case.public):
        notes["settings"] = text
    if not case.equilibria:
        notes["no prediction"] = "The A-R-model cannot express this case; `predict` says why."
    elif case.excluded_model:
        notes["several equilibria"] = "The A-R-model has several equilibria; `predict` lists them."
    elif case.distance > FAR and not case.excluded_simulation:
        notes["model far off"] = (
            f"The A-R-model misses the simulation by {case.distance:.2f}; try --model finite."
        )
    return notes


@cache
def _on_settings(code: str, in_assessment: float, in_action: float, participants: bool) -> str:
    condition = Condition(
        assessment_generosity=in_assessment,
        action_generosity=in_action,
        participants_observe=participants,
    )
    return " ".join(strategy_notes([parse_strategy(code)], condition))


def notes_table(cases: DataFrame) -> DataFrame:
    """How many cases at each observation rate have each kind of note."""
    kinds = cases.assign(kind=cases.note_kinds.replace("", "none").str.split(", ")).explode("kind")
    return (
        kinds.groupby(["kind", "observation"], sort=False)
        .size()
        .reset_index(name="cases")
        .sort_values("kind", kind="stable")
    )
