"""Running the packaged workflow."""

import os
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from reciprocity.errors import FileError, InputError, ReciprocityError
from reciprocity.settings.files import read_settings
from reciprocity.storage.files import read_bytes


def _check_config_files(arguments: Sequence[str]) -> None:
    """Snakemake opens them before the workflow can, and has a traceback if they are not UTF-8."""
    option = ""
    for argument in arguments:
        if argument.startswith("-"):
            option, _, argument = argument.partition("=")
        if argument and option in ("--configfile", "--configfiles"):
            try:
                read_bytes(Path(argument)).decode()
            except UnicodeDecodeError:
                raise InputError(f"{argument} is not UTF-8 text; save it as UTF-8") from None
            read_settings(Path(argument))


def snakemake_command(folder: str | os.PathLike[str], *arguments: str) -> list[str]:
    """A wheel carries the project inside the package; in a checkout it lies around it."""
    _check_config_files(arguments)
    package = Path(__file__).resolve().parents[1]
    root = package / "project" if (package / "project").is_dir() else package.parents[1]
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise FileError(f"cannot make the folder {folder}: {error.strerror}") from None
    where = ["--snakefile", str(root / "workflow/Snakefile"), "--directory", os.fspath(folder)]
    return [sys.executable, "-m", "snakemake", *where, "--cores", "all", *arguments]


def reproduce(folder: str | os.PathLike[str] = ".", *arguments: str) -> Path:
    """Run the workflow in a folder, with further arguments for Snakemake; return its results/."""
    status = subprocess.run(snakemake_command(folder, *arguments), check=False).returncode
    if status:
        raise ReciprocityError(
            f"the workflow ended with status {status}; its output gives the cause"
        )
    return Path(folder, "results")
