"""Computing a received archive again, beside its results. This needs Python alone.

The archive's source is copied into a folder of its own and run there, so nothing that was received
is overwritten. The comparison needs pandas, and so runs in the environment of that run.
"""

import os
import platform
import shutil
import subprocess
import sys
from collections.abc import Iterable, Sequence
from importlib import metadata
from pathlib import Path

from reciprocity.errors import FileError, ReciprocityError
from reciprocity.storage.files import read_bytes, write_bytes
from reciprocity.studies.sharing.manifest import MANIFEST, Manifest

RECOMPUTED = "recomputed"
_RECEIVED_CONFIG = "received_config.yaml"
_SCRIPTS = Path(__file__).resolve().parents[3]
_COMPARER = "reciprocity.studies.sharing.verification"


def recompute(folder: Path) -> bool:
    """Compute the results of an intact archive, print how they compare, and say if they match."""
    manifest = Manifest.read(folder)
    work = folder / RECOMPUTED
    for name in [MANIFEST, *manifest.files]:
        if not name.startswith("results/"):
            write_bytes(work / name, read_bytes(folder / name))
    write_bytes(work / _RECEIVED_CONFIG, read_bytes(folder / manifest.config))

    arguments = [*manifest.results, "--cores", "all", *manifest.options(_RECEIVED_CONFIG)]
    run_workflow = _run_under_conda if manifest.uses_conda else _run_with_pip_packages
    python = run_workflow(arguments, manifest, work)
    comparison = _run_python(python, "-m", _COMPARER, str(work), str(folder), *manifest.results)
    return comparison.returncode == 0


def _run_under_conda(arguments: Sequence[str], manifest: Manifest, work: Path) -> Path:
    """Run Snakemake, and return the Python of an environment that can compare the results."""
    if not (shutil.which("snakemake") and shutil.which("conda")):
        raise FileError(
            "this archive was made under conda, so it needs conda and Snakemake "
            f"{manifest.versions['snakemake']} on the PATH"
        )
    environments = Path(os.environ.get("SNAKEMAKE_CONDA_PREFIX") or work / ".snakemake/conda")
    environments = environments.expanduser().absolute()
    _run(["snakemake", *arguments, "--conda-prefix", str(environments)], work)
    return _with_pandas(sorted(environments.glob("*/bin/python")))


def _run_with_pip_packages(arguments: Sequence[str], manifest: Manifest, work: Path) -> Path:
    """Run Snakemake, and return its Python. That is this one if it has the archive's versions."""
    python = Path(sys.executable)
    if any(_version_here(name) != version for name, version in manifest.versions.items()):
        print("Installing the archive's packages.", flush=True)
        _run(["make", "install", *manifest.choice_of_python()], work)
        python = work.absolute() / ".venv/bin/python"
    _run([str(python), "-m", "snakemake", *arguments], work)
    return python


def _version_here(package: str) -> str | None:
    try:
        return platform.python_version() if package == "python" else metadata.version(package)
    except metadata.PackageNotFoundError:
        return None


def _run(command: Sequence[str], folder: Path) -> None:
    try:
        status = subprocess.run(command, cwd=folder, check=False).returncode
    except OSError as error:
        raise ReciprocityError(f"cannot run {command[0]}: {error.strerror}") from None
    if status != 0:
        raise ReciprocityError("the results could not be computed; the messages above say why")


def _with_pandas(pythons: Iterable[Path]) -> Path:
    """The first Python that can compare results. That of the rule `compare` always can."""
    for python in pythons:
        if _run_python(python, "-c", f"import {_COMPARER}", quietly=True).returncode == 0:
            return python
    raise ReciprocityError("none of the run's environments has pandas, pyarrow and scipy")


def _run_python(
    python: Path, *arguments: str, quietly: bool = False
) -> subprocess.CompletedProcess[bytes]:
    """Run with the library beside this file, which may be newer than the archive's."""
    variables = os.environ | {"PYTHONPATH": str(_SCRIPTS), "PYTHONIOENCODING": ":backslashreplace"}
    command = [str(python), "-P", *arguments]
    return subprocess.run(command, env=variables, capture_output=quietly, check=False)
