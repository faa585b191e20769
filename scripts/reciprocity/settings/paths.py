"""The places where a config names a file of the user's: a mechanism, a start, a script or data."""

from collections.abc import Callable, Mapping
from os import PathLike, fspath
from typing import Any

from reciprocity.conditions import STARTS
from reciprocity.errors import InputError
from reciprocity.mechanisms.definition import Mechanism
from reciprocity.settings.ranges import as_list
from reciprocity.settings.values import is_nothing


def with_paths(settings: Mapping[str, Any], change: Callable[[str], str]) -> dict[str, Any]:
    """The settings as they were typed, with each path of a file replaced by `change(path)`."""

    def changed(value: object) -> object:
        if isinstance(value, Mechanism):
            value = file_of(value)
        if not isinstance(value, str | PathLike) or is_nothing(value):
            return value
        text = fspath(value).strip()
        return value if text.casefold() in STARTS else change(text)

    result = dict(settings)
    for key, value in settings.items():
        if key in ("mechanism", "start"):
            result[key] = changed(value)
        elif key in ("scripts", "files") and not is_nothing(value):
            result[key] = [changed(path) for path in as_list(value)]
        elif key == "questions" and isinstance(value, Mapping):
            result[key] = {
                name: with_paths(keys, change) if isinstance(keys, Mapping) else keys
                for name, keys in value.items()
            }
    return result


def file_of(mechanism: Mechanism) -> str:
    """The path by which a study names this mechanism."""
    if mechanism.file is None:
        raise InputError(
            f"mechanism: a study needs a file, so that its archive can hold the step; save "
            f"{mechanism.name} in a file that ends in .py, and give that file's path"
        )
    return mechanism.file
