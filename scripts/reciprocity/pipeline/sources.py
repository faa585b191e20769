"""The hash of the code that a script really uses."""

import hashlib
import re
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path

SCRIPTS = Path(__file__).resolve().parents[2]
ROOT = SCRIPTS.parent


def digest(parts: Iterable[bytes]) -> str:
    return hashlib.sha256(b"".join(hashlib.sha256(part).digest() for part in parts)).hexdigest()[
        :16
    ]


def _imported_names(code: str) -> Iterator[str]:
    """Found by pattern: parsing the files would add a tenth to a short job."""
    code = re.sub(r"(?m)^if TYPE_CHECKING:\n(\n| .*\n)*", "", code)
    pattern = r"(?m)^ *(?:from ([\w.]+) )?import (\([^)]*\)|.*)"
    for package, names in re.findall(pattern, code):
        yield from (f"{package}.{name}".lstrip(".") for name in re.findall(r"[\w.]+", names))


@cache
def _imported_files(source: Path) -> frozenset[Path]:
    names = _imported_names(source.read_text("utf-8", "replace"))
    modules = {
        "/".join(parts[:length])
        for parts in (name.split(".") for name in names)
        for length in range(1, len(parts) + 1)
        if parts[0] == "reciprocity"
    }
    return frozenset(file for file in map(_module_file, modules) if file)


@cache
def _module_file(module: str) -> Path | None:
    files = (SCRIPTS / module / "__init__.py", SCRIPTS / f"{module}.py")
    return next((file for file in files if file.is_file()), None)


def source_files(script: str) -> list[Path]:
    """A script and every file of the project that it imports, directly or not."""
    found = [SCRIPTS / f"{script}.py"]
    for source in found:
        found += _imported_files(source).difference(found)
    return sorted(found)


@cache
def code_hash(script: str) -> str:
    return digest(source.read_bytes() for source in source_files(script))
