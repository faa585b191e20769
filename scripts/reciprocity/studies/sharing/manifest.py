"""An archive's manifest. This needs Python alone, so that anyone can check an archive."""

import json
import shlex
import shutil
import sys
from dataclasses import dataclass
from pathlib import Path

from reciprocity.errors import FileError
from reciprocity.storage.files import checksum, read_bytes

MANIFEST = "MANIFEST.json"
ARCHIVE_VERSION = 1


@dataclass(frozen=True)
class Manifest:
    """What is needed to check an archive, and to compute it again."""

    files: dict[str, str]  # the checksum of each, by its name
    results: list[str]  # the files that were asked for, as opposed to those they were made from
    further_files: list[str]  # those among them that belong to no target
    config: str
    mechanism: str | None
    versions: dict[str, str]
    uses_conda: bool

    @classmethod
    def read(cls, folder: Path) -> "Manifest":
        """Older archives lack some entries. Each gets the value that it always had in those."""
        path = folder / MANIFEST
        try:
            entries = json.loads(read_bytes(path))
            version = int(entries["format_version"])
            files = dict(entries["files"])
        except (ValueError, KeyError, TypeError) as error:
            raise FileError(f"{path} is damaged: {error}") from None
        if version > ARCHIVE_VERSION:
            raise FileError(f"{path} has format version {version}; check it with its own script")
        return cls(
            files=files,
            results=entries.get("results") or list(filter(_is_a_final_result, files)),
            further_files=entries.get("further_files", []),
            config=entries.get("config", "results/config.yaml"),
            mechanism=entries.get("mechanism"),
            versions=entries.get("versions", {}),
            uses_conda=entries.get("environment") == "conda",
        )

    def options(self, config: str) -> list[str]:
        """Snakemake's options for the archive's environment, with its settings in this file."""
        options = ["--sdm", "conda"] if self.uses_conda else []
        options += ["--configfile", config]
        if self.mechanism:  # the config may name it by a path on its author's machine
            options += ["--config", f"mechanism={self.mechanism}"]
        return options

    def choice_of_python(self) -> list[str]:
        """The argument of `make` that asks for the archive's Python, if that is here but not ours.

        Any other Python that fits the lock gives the same values.
        """
        version = ".".join(self.versions.get("python", "").split(".")[:2])
        is_this_python = version in ("", "{}.{}".format(*sys.version_info))
        if is_this_python or not shutil.which(f"python{version}"):
            return []
        return [f"PYTHON=python{version}"]


def _is_a_final_result(name: str) -> bool:
    path = Path(name)
    is_own = name.startswith("results/") and {"published", "provenance"}.isdisjoint(path.parts)
    return is_own and (path.parent.name in ("tables", "figures") or path.stem == "comparison")


def check_folder(folder: Path) -> int:
    """Check an unpacked archive against its manifest, and return the number of its files.

    Raises an error that names each damaged or missing file.
    """
    files = Manifest.read(folder).files
    problems = []
    for name, expected in files.items():
        actual = checksum(folder / name)
        if actual != expected:
            problems.append(f"missing: {name}" if actual is None else f"damaged: {name}")
    if problems:
        raise FileError("\n".join([f"{len(problems)} of {len(files)} files fail", *problems]))
    return len(files)


def rerun_command(folder: Path) -> str:
    """The command that makes a checked archive again, from inside its unpacked folder."""
    manifest = Manifest.read(folder)
    targets = ["archive", *manifest.further_files]
    arguments = shlex.join([*targets, "--forceall", *manifest.options(manifest.config)])
    if manifest.uses_conda:
        return f"snakemake --cores all {arguments}"
    return " ".join(["make reproduce", *manifest.choice_of_python(), f'ARGS="{arguments}"'])
