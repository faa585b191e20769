"""The DataFrame of `trace`: how it is built, and how its parts are found again."""

from collections.abc import Sequence

import numpy as np
from pandas import DataFrame

from reciprocity.api.results.text import SettingValues
from reciprocity.api.support.groups import CheckedGroups
from reciprocity.measures.sampling import Indices
from reciprocity.mechanisms.columns import flattened
from reciprocity.simulation.traces import Course
from reciprocity.strategies.named import name_of

MEASURES = ("r", "a", "cooperation")
GROUP_PREFIX = "r_of_"
_GROUP_NUMBER = " (group "  # tells apart groups of one strategy, as in `r_of_staying (group 2)`


def course_frame(
    steps: Indices, course: Course, mix: CheckedGroups, settings: SettingValues, notes: list[str]
) -> DataFrame:
    """A row for each step, with the measures, their errors, the settings and the notes."""
    if len(mix.names) == 1:
        (strategy,) = mix.strategies
        measures = list(MEASURES)
        population = {"strategy": strategy.code, "name": name_of(strategy)}
    else:
        measures = [*MEASURES, *_columns_for(mix.names)]
        groups = [f"{name}:{size}" for name, size in zip(mix.names, mix.sizes, strict=True)]
        population = {"strategy": " ".join(groups), "name": None}
    means = dict(zip(measures, [*course.mean.values(), *course.group_mean.T], strict=True))
    all_errors = [*course.error.values(), *course.group_error.T]
    errors = {f"{name}_se": error for name, error in zip(measures, all_errors, strict=True)}
    settings = flattened(settings)
    frame = DataFrame(
        {"step": steps, **means, **errors, **population, **settings, "notes": " ".join(notes)}
    )
    frame.attrs["notes"] = notes
    return frame


def _columns_for(names: Sequence[str]) -> list[str]:
    columns = []
    for number, name in enumerate(names, start=1):
        column = f"{GROUP_PREFIX}{name}"
        if names.count(name) > 1:
            column += f"{_GROUP_NUMBER}{number})"
        columns.append(column)
    return columns


def group_columns(course: DataFrame) -> list[str]:
    """The columns that hold a group's reputation. Part of a joined frame may have empty ones."""
    named = [name for name in course if name.startswith(GROUP_PREFIX) and not name.endswith("_se")]
    return [name for name in named if course[name].notna().any()]


def strategy_of_group(column: str) -> str:
    """The strategy, as it was typed, whose reputation a column holds."""
    strategy, _, _ = column.removeprefix(GROUP_PREFIX).partition(_GROUP_NUMBER)
    return strategy


def measure_columns(course: DataFrame) -> list[str]:
    """The columns that hold a mean over the runs."""
    return [*MEASURES, *group_columns(course)]


def spread_evenly(count: int, among: int) -> Indices:
    """Choose up to `count` of so many rows at even distances, with the first and the last."""
    return np.unique(np.linspace(0, among - 1, count).round().astype(np.int64))


def is_mix(strategy_text: str) -> bool:
    """Whether an entry of the column `strategy` lists groups, such as `staying:30 ALLD:70`."""
    return ":" in strategy_text
