"""A workflow's settings as they were typed, with notes on what may not be meant."""

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from reciprocity.errors import InputError
from reciprocity.notes import Note
from reciprocity.settings.characters import character_hints
from reciprocity.settings.config import Config
from reciprocity.settings.files import numbered_lines, read_settings
from reciprocity.settings.presets import layered
from reciprocity.settings.ranges import range_notes


@dataclass(frozen=True)
class TypedSettings:
    """The three sources of a workflow's settings. A later source wins over an earlier one.

    `base_file` is the project's own config file, `files` are those that the user named with
    `--configfile`, and `entries` are the single settings given with `--config`.
    """

    base_file: Path
    files: Sequence[Path]
    entries: Mapping[str, Any]

    def given(self) -> dict[str, Any]:
        """What the user set on top of the base file, as it was typed."""
        merged: dict[str, Any] = {}
        for source in [*map(read_settings, self.files), self.entries]:
            earlier, later = merged.get("parameters"), source.get("parameters")
            merged |= source
            if isinstance(earlier, dict) and isinstance(later, dict):
                merged["parameters"] = earlier | later  # each parameter is a setting of its own
        return merged

    def config(self) -> Config:
        """The checked settings. A refusal names the look-alike characters that may cause it."""
        settings = layered(read_settings(self.base_file), self.given())
        try:
            config = Config.read(settings)
        except InputError as error:
            hints = character_hints(self._lines_with_places())
            raise InputError("\n".join([str(error), *hints])) from None
        _check_folder_name(config.study)
        return config

    def notes(self) -> Iterator[Note]:
        """Notes on the user's files and entries: an empty file, or a range that may be mistyped."""
        for path in self.files:
            if not read_settings(path):
                yield Note(
                    "empty config",
                    f"{path} holds no settings, so it changes nothing. Whatever is not set "
                    "elsewhere is as in the paper's full study",
                )
        yield from range_notes(self.given())

    def base_notes(self) -> Iterator[Note]:
        """Notes on the part of the base file that is in use."""
        base = read_settings(self.base_file)
        given = self.given()
        if not base and not given:
            yield Note(
                "empty config",
                f"{self.base_file} holds no settings, so this is the paper's full study",
            )
        not_overridden = {key: value for key, value in base.items() if key not in given}
        yield from range_notes(not_overridden)

    def _lines_with_places(self) -> Iterator[tuple[str, str]]:
        """Yield all that was typed as (place, line). An entry is written as a line of a file."""
        for path in (self.base_file, *self.files):
            yield from numbered_lines(path)
        for key, value in self.entries.items():
            items = value if isinstance(value, list) else [value]
            for item in items:
                yield f"the setting {key}", f"{key}: {item}"


def _check_folder_name(study: str) -> None:
    """Refuse a study whose folder cannot be named in the encoding of this locale."""
    try:
        os.fsencode(study)
    except UnicodeEncodeError as error:
        raise InputError(
            f"study: {study!r} cannot name a folder while file names are in {error.encoding}; "
            "set the environment variable PYTHONUTF8=1, or choose a name in plain letters"
        ) from None
