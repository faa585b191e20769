"""What an archive holds of a user's own study, and where."""

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import count
from pathlib import Path
from typing import Any

from reciprocity.errors import InputError
from reciprocity.mechanisms.definition import Mechanism
from reciprocity.pipeline.sources import ROOT
from reciprocity.settings.merged import as_yaml, merged_config
from reciprocity.settings.paths import with_paths
from reciprocity.storage.paths import portable
from reciprocity.studies.sharing.manifest import MANIFEST, OWN_CONFIG, README, RECEIVED_CONFIG
from reciprocity.studies.sharing.source import source_names

_READ_BY_WORKFLOW = ("config/config.yaml", "config/seed_spread.csv")
_EXAMPLES = ("config/", "docs/")  # a user's file may take the place of any other file in these
_OUTSIDE = ("../", "~/")  # how the name of a file outside the working folder begins
_GATHERED = "study"  # the folder for files that cannot keep their paths


def describe_study(
    settings: Mapping[str, Any],
    typed: Sequence[Path],
    files: Iterable[Path],
    mechanisms: Iterable[Mechanism],
    questions: Mapping[str, Mapping[str, Any]],
) -> dict[str, Any]:
    """The plain values from which a job packs the study and writes its README.

    `typed` are the config files as the user wrote them, and `files` are all others of the user's.
    Each question has its `ask`, its `purpose` in a sentence, and its `arguments`.
    """
    places = places_in_archive(map(portable, files), map(portable, typed))

    def place_of(file: str | Path) -> str:
        return places.get(portable(file), str(file))

    typed_places = [place_of(file) for file in typed]
    return {
        "name": settings.get("study"),
        "places": places,
        "typed": typed_places,
        "config": merged_config(with_paths(settings, place_of), typed_places),
        "mechanisms": {place_of(each.sources[0]): each.fingerprint for each in mechanisms},
        "questions": [
            {
                "name": name,
                "purpose": question["purpose"],
                "keys": _for_readers(
                    {"ask": question["ask"], **with_paths(question["arguments"], place_of)}
                ),
            }
            for name, question in questions.items()
        ],
    }


def _for_readers(settings: Mapping[str, Any]) -> str:
    """YAML without quotes around its numbers, which a config holds as text."""
    return re.sub(r"'(-?\d[\d.:]*)'", r"\1", as_yaml(settings, allow_unicode=True))


def places_in_archive(needed: Iterable[str], typed: Iterable[str]) -> dict[str, str]:
    """A place of its own for each of the user's files, by the file's `portable` name.

    The archive's folder stands for the working folder, so a file in there keeps its path. Others
    go to `study/`, and keep their relative paths to each other. Those in the home folder are
    gathered apart from the rest, since a path between the two would name the home folder.
    """
    needed = set(needed)
    names = sorted({*needed, *typed})
    taken = [name for name in names if _is_taken(name)]
    if clashes := sorted(needed.intersection(taken)):
        raise InputError(
            f"the archive has a file {clashes[0]} of its own, and so cannot hold yours; rename it"
        )
    places = {name: name for name in names if name not in taken and not name.startswith(_OUTSIDE)}

    used = {Path(place).parts[0].casefold() for place in places}
    folders = (f"{_GATHERED}{number if number > 1 else ''}" for number in count(1))
    free_folders = (folder for folder in folders if folder not in used)
    paths = {name: _absolute(name) for name in names if name not in places}
    at_home = [name for name, path in paths.items() if path.is_relative_to(Path.home().resolve())]
    for group in filter(None, (at_home, [name for name in paths if name not in at_home])):
        common, folder = (
            os.path.commonpath([paths[name].parent for name in group]),
            next(free_folders),
        )
        places |= {name: f"{folder}/{paths[name].relative_to(common)}" for name in group}
    return places


def _is_taken(name: str) -> bool:
    """Whether the archive needs this name for another file. Some systems ignore a name's case."""
    if name.casefold() in map(str.casefold, (MANIFEST, README, OWN_CONFIG, RECEIVED_CONFIG)):
        return True
    is_example = name.startswith(_EXAMPLES) and name not in _READ_BY_WORKFLOW
    if is_example or Path.cwd() == ROOT:
        return False
    return (ROOT / name).is_file() and name in source_names(with_paper=False)


def _absolute(name: str) -> Path:
    path = Path(name).expanduser()
    return path.parent.resolve() / path.name
