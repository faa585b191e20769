"""Several cases of `compete`, `invade` or `evolve`: checking, computing and joining them.

A point is one combination of the settings that affect the rates of help. Each point is simulated or
solved once, and then serves every game, which is a combination of benefit, cost and selection.
"""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeVar

from reciprocity.api.results.base import Result
from reciprocity.api.results.text import SettingValues
from reciprocity.api.support.grids import grid
from reciprocity.api.support.note_warnings import announce, noted
from reciprocity.api.support.progress import progress_bar
from reciprocity.api.support.settings import MixedSettings, refuse_unknown, resolve
from reciprocity.api.support.sources import Source, remedy_for, source_of
from reciprocity.conditions import Condition, describe
from reciprocity.errors import InputError, ModelError
from reciprocity.mechanisms.columns import flattened
from reciprocity.settings.config import Config
from reciprocity.settings.grid import MAX_CONDITIONS
from reciprocity.settings.values import is_several

if TYPE_CHECKING:
    from pandas import DataFrame

_MOST_CASES_NAMED = 3  # before one note; any others are counted
_MOST_CASE_NOTES = 6  # of those on only some cases; any others are left to the column `notes`

AnyResult = TypeVar("AnyResult", bound=Result)


@dataclass(frozen=True)
class Point:
    """One checked combination of the settings, with the games to be played there.

    `varied` holds this point's values of the built-in settings that differ between points.
    """

    config: Config
    condition: Condition
    varied: SettingValues
    games: list[SettingValues]


def points_of(
    settings: Mapping[str, object], game_arguments: Mapping[str, object], **defaults: object
) -> list[Point]:
    """Check every combination of the settings. `defaults` stand in for any that are not given.

    A game argument that is None takes the config's value, which is the preset's or the default.
    """
    refuse_unknown(settings, MixedSettings)
    combinations = grid(settings)
    given_games = grid({key: typed for key, typed in game_arguments.items() if typed is not None})
    case_count = len(combinations) * len(given_games)
    if case_count > MAX_CONDITIONS:
        raise InputError(
            f"these lists make {case_count} combinations of settings, "
            f"and the limit is {MAX_CONDITIONS}; use fewer values"
        )

    varied_keys = [key for key in _varied_keys(combinations) if key != "parameters"]
    points = []
    for combination in combinations:
        config, condition = resolve(defaults | combination, MixedSettings)
        default_game = {key: getattr(config, key) for key in game_arguments}
        points.append(
            Point(
                config=config,
                condition=condition,
                varied={key: combination[key] for key in varied_keys if key in combination},
                games=[default_game | game for game in given_games],
            )
        )
    return points


def _varied_keys(combinations: Sequence[SettingValues]) -> list[str]:
    """The keys whose value is not the same in all combinations."""
    keys = dict.fromkeys(key for combination in combinations for key in combination)
    first = combinations[0]
    return [key for key in keys if any(other.get(key) != first.get(key) for other in combinations)]


def asks_for_several(points: Sequence[Point], game_arguments: Mapping[str, object]) -> bool:
    """Whether the caller expects a frame. A game argument asks for one even by a list of one."""
    return len(points) > 1 or any(is_several(typed) for typed in game_arguments.values())


def results_at(
    points: Sequence[Point],
    *,
    model: str | None,
    progress: bool,
    seconds_of: Callable[[Point, Source], float],
    results_of: Callable[[Point, Source], list[AnyResult]],
) -> list[AnyResult]:
    """The results of all points, with one warning if they will take long, and one progress bar.

    The bar counts the points, or the steps of the simulation if there is only one point.
    """
    seconds = sum(
        seconds_of(point, source_of(model, point.config, point.condition)) for point in points
    )
    announce(seconds, remedy_for(model))

    if len(points) == 1:
        (point,) = points
        with progress_bar(progress, simulates=not model) as bar:
            return results_of(point, source_of(model, point.config, point.condition, bar))

    results = []
    with progress_bar(progress, "conditions", simulates=not model) as bar:
        if bar:
            bar.expect(len(points))
        for point in points:
            results += results_of(point, source_of(model, point.config, point.condition))
            if bar:
                bar(1)
    return results


class Refusals:
    """The model's reasons for not solving cases. They become notes, unless no case was solved."""

    def __init__(self) -> None:
        self._errors: list[ModelError] = []

    def note_for(self, error: ModelError, cases: int = 1) -> str:
        """Remember that so many cases were lost to this error, and return their note."""
        self._errors += [error] * cases
        return f"No prediction: {error}."

    def raise_if_all(self, results: Sequence[Result]) -> None:
        """Raise the first error if every one of the results is empty."""
        if len(self._errors) == len(results):
            raise self._errors[0]


def only_result(results: Sequence[AnyResult]) -> AnyResult:
    """The result of a call about one case. Its notes are issued as warnings."""
    (result,) = results
    noted(result.notes)
    return result


def joined_frame(results: Sequence[Result]) -> "DataFrame":
    """The results' frames below each other, with their notes in `attrs["notes"]`."""
    from pandas import concat

    frame = concat([result.to_frame() for result in results], ignore_index=True)
    frame.attrs["notes"] = noted(notes_on(results, case_names(results)))
    return frame


def case_names(results: Sequence[Result]) -> list[str]:
    """For each result the settings that tell it from the others, such as `N = 20, b = 5`."""
    all_settings = [flattened(result.settings) for result in results]
    varied_keys = _varied_keys(all_settings)
    names = []
    for settings in all_settings:
        varied = {key: settings[key] for key in varied_keys if key in settings}
        names.append(describe(varied, everything=True))
    return names


def notes_on(results: Sequence[Result], names: Sequence[str]) -> list[str]:
    """Each note once. A note on only some of the cases begins with their `names`."""
    cases_by_note: dict[str, list[str]] = defaultdict(list)
    for result, name in zip(results, names, strict=True):
        for note in result.notes:
            cases_by_note[note].append(name)

    on_all, on_some = [], []
    for note, cases in cases_by_note.items():
        if len(cases) == len(results):
            on_all.append(note)
        else:
            on_some.append(f"For {_listed(cases)}: {note}")

    notes = on_all + on_some[:_MOST_CASE_NOTES]
    if len(on_some) > _MOST_CASE_NOTES:
        notes.append(
            f"Only {_MOST_CASE_NOTES} of the {len(on_some)} notes on single cases are shown. "
            "The column `notes`, which --csv writes, has them all."
        )
    return notes


def _listed(cases: Sequence[str]) -> str:
    """Such as `N = 10; N = 20; N = 30 and 2 more`."""
    text = "; ".join(cases[:_MOST_CASES_NAMED])
    unnamed = len(cases) - _MOST_CASES_NAMED
    if unnamed > 0:
        text += f" and {unnamed} more"
    return text
