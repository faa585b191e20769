"""Notes on a user's mechanism that runs, but may not do what its author meant."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from reciprocity.conditions import Condition, number_text
from reciprocity.mechanisms.columns import RESULT_COLUMNS
from reciprocity.mechanisms.coverage import (
    attributes_read,
    idle_parameters,
    idle_settings,
    idle_traits,
)
from reciprocity.mechanisms.definition import Mechanism, MechanismCondition
from reciprocity.notes import Note

# Beside the results and the condition, tables may have these columns.
_FURTHER_COLUMNS = ("mechanism", "parameters", "protocol", "seed", "benefit", "cost", "selection")


def mechanism_notes(condition: Condition) -> Iterator[Note]:
    """The notes on a condition's mechanism. Some are known only after it has been simulated."""
    if isinstance(condition, MechanismCondition):
        yield from _notes_on_what_is_unread(condition)
        yield from _notes_on_randomness(condition.mechanism)
        for _, fault in sorted(condition.record.faults.items()):
            text, _, remedy = fault.removesuffix(".").partition("; ")
            yield Note("mechanism", text, remedy)
        yield from _notes_on_names(condition)


def role_model_notes(condition: Condition) -> Iterator[Note]:
    """For `evolve`: a note if the mechanism chooses role models."""
    if isinstance(condition, MechanismCondition) and condition.mechanism.role_model:
        yield Note(
            "idle setting",
            "In `evolve` players imitate anyone, so the mechanism's role_model has no effect",
            "use `coevolve` if it should",
        )


def unwatched_file_notes(files_read: Iterable[Path], sources: Iterable[Path]) -> Iterator[Note]:
    """For a study: a note on each file that a run has read, but that is none of the `sources`."""
    watched = {source.resolve() for source in sources}
    for file in sorted(files_read):
        if file.resolve() not in watched:
            yield Note(
                "mechanism",
                f"The mechanism reads {file.name} only while it runs, so the study neither reruns "
                "when that file changes nor archives it",
                "read it at the top of the mechanism's file",
            )


def _notes_on_what_is_unread(condition: MechanismCondition) -> Iterator[Note]:
    the_mechanism = f"The mechanism {condition.mechanism.name}"
    idle = idle_settings(condition)
    if errors := [key for key in ("epsilon", "mu") if idle.pop(key, None)]:
        yield Note(
            "mechanism",
            f"{the_mechanism} never uses {' or '.join(errors)}, so its observers do not make that "
            "error",
            f"call `judge` or `observe` in the step, or set {' and '.join(errors)} to 0",
        )
    for key, route in idle.items():
        yield Note(
            "mechanism",
            f"{the_mechanism} never uses {key}, so that setting has no effect",
            f"call {route.blocks} in the step, or set {key} to {number_text(route.off)}",
        )

    attributes = attributes_read(condition)
    has_own_norm = any(isinstance(value, str) for _, value in condition.parameters)
    if "chance_to_approve" not in attributes and not has_own_norm:
        yield Note(
            "mechanism",
            f"{the_mechanism} never reads the strategies' norms, so they make no difference",
            "if they should, call `judge` or `observe` in the step",
        )
    if "chance_to_help" not in attributes:
        yield Note(
            "mechanism",
            f"{the_mechanism} never reads the strategies' action rules, so they make no difference",
            "if they should, call `decide` in the step",
        )
    for name in idle_traits(condition.mechanism):
        yield Note(
            "mechanism",
            f"{the_mechanism} never uses its trait or tally {name}",
            "use it in the step, or take it out of the decorator",
        )
    for name in idle_parameters(condition):
        yield Note(
            "mechanism",
            f"{the_mechanism} never uses the value of its parameter {name}, so that has no effect",
            "use it in the step, or take it out of the step's arguments",
        )


def _notes_on_randomness(mechanism: Mechanism) -> Iterator[Note]:
    from reciprocity.mechanisms.state import foreign_draw  # which needs NumPy

    consequence = (
        "The seed does not govern such numbers, and the standard errors may leave out what "
        "another draw would change"
    )
    if mechanism.draws_when_loaded:
        yield Note(
            "mechanism",
            f"{mechanism.sources[0].name} draws random numbers when it is loaded, so all runs "
            f"share one draw. {consequence}",
            "draw them in a setup from its argument `random`, or read them from a file if one "
            "fixed draw is meant",
        )
    elif place := foreign_draw(mechanism):
        file, line = place
        yield Note(
            "mechanism",
            f"{Path(file).name}, line {line} uses random numbers that do not come from the "
            f"argument `random`. {consequence}",
            "draw them from `random`",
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
