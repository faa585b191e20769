"""Notes on a user's mechanism. Whatever could make its results wrong is refused instead."""

from collections.abc import Iterator

from reciprocity.conditions import Condition
from reciprocity.mechanisms.columns import RESULT_COLUMNS
from reciprocity.mechanisms.coverage import idle_settings
from reciprocity.mechanisms.definition import MechanismCondition
from reciprocity.notes import Note

# Beside the results and the condition, tables may have these columns.
_FURTHER_COLUMNS = ("mechanism", "parameters", "protocol", "seed", "benefit", "cost", "selection")


def mechanism_notes(condition: Condition) -> Iterator[Note]:
    """The notes on a condition's mechanism, which are known before any work."""
    if isinstance(condition, MechanismCondition):
        yield from _notes_on_errors(condition)
        yield from _notes_on_names(condition)


def _notes_on_errors(condition: MechanismCondition) -> Iterator[Note]:
    """The errors are on by default, and results state them, even if the step never makes them."""
    if errors := [key for key in idle_settings(condition) if key in ("epsilon", "mu")]:
        yield Note(
            "mechanism",
            f"The mechanism {condition.mechanism.name} never uses {' or '.join(errors)}, so its "
            "observers do not make that error",
            f"call `judge` or `observe` in the step, or set {' and '.join(errors)} to 0",
        )


def _notes_on_names(condition: MechanismCondition) -> Iterator[Note]:
    columns = {*RESULT_COLUMNS, *_FURTHER_COLUMNS, *condition.built_in_settings}
    for name in condition.mechanism.defaults:
        for column in sorted(columns):
            if column != name and column.casefold() == name.casefold():
                yield Note(
                    "mechanism",
                    f"The parameter {name} differs from the column {column} only in case, so "
                    "programs such as DuckDB and SQLite confuse the two",
                    "rename it in the step",
                )
        columns.add(name)
