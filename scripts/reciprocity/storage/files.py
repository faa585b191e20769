"""Reading and writing bytes, atomically and with errors that name the file."""

import hashlib
import json
import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from reciprocity.errors import FileError

PARTIAL = ".partial"  # ends the name of a file that is still being written


def read_bytes(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise FileError(f"cannot read {path}: {error.strerror}") from None


def write_bytes(path: Path, content: bytes) -> None:
    """Write a temporary file and then rename it, so that the file appears whole or not at all.

    If writing fails, an older file at this path stays as it was.
    """
    partial = path.with_name(f".{path.name}.{os.getpid()}{PARTIAL}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        partial.write_bytes(content)
        partial.replace(path)
    except OSError as error:
        raise FileError(f"cannot write {path}: {error.strerror}") from None
    finally:
        with suppress(OSError):  # after a successful rename there is nothing to remove
            partial.unlink()


def write_text(path: Path, text: str) -> None:
    write_bytes(path, text.encode())


def config_text(settings: Mapping[str, object]) -> str:
    """Settings as a file that --configfile takes. JSON's values are valid YAML."""
    return "".join(f"{key}: {json.dumps(value)}\n" for key, value in settings.items())


def checksum(path: Path) -> str | None:
    """The SHA-256 of a file, or None if the file cannot be read."""
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return None
