"""The packages that a rule's environment pins, and those that a job really has."""

import json
import platform
import re
import sys
from functools import cache

from reciprocity.errors import ReciprocityError
from reciprocity.pipeline.sources import ROOT, digest

LOCK = "envs/requirements.txt"
# A package's name and version: "  - numpy==2.1" in a conda file, and "numpy==2.1" in the lock.
_CONDA_PIN = re.compile(r"^\s*- ([\w-]+) ?==?([\w.]+)", re.MULTILINE)
_LOCKED_PIN = re.compile(r"^([\w-]+)==(\S+)", re.MULTILINE)
_NOT_IMPORTED = ("libopenblas", "pip")  # which conda installs, but no script uses as a package


def _conda_file(environment: str) -> str:
    """The text of envs/<environment>.yaml."""
    return (ROOT / "envs" / f"{environment}.yaml").read_text("utf-8")


def pinned_packages(environment: str) -> dict[str, str]:
    """The pinned version of Python and of each package in an environment, by pip's name for it."""
    pins = _CONDA_PIN.findall(_conda_file(environment))
    return {name.removesuffix("-base"): pin for name, pin in pins if name not in _NOT_IMPORTED}


def locked_packages() -> list[tuple[str, str]]:
    """Each name and version in the pip lock. A name may have a version for each kind of system."""
    return _LOCKED_PIN.findall((ROOT / LOCK).read_text("utf-8"))


@cache
def installed_version(package: str) -> str | None:
    """The version of a package or of "python", or None if the package is missing."""
    from importlib import metadata

    if package == "python":
        return platform.python_version()
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return None


@cache
def pins_hash(environment: str, uses_conda: bool) -> str:
    """A hash that changes when the software of an environment changes.

    Under conda, the environment's file says it all. Without conda the jobs run in this Python, so
    the locked and the installed versions of the file's packages count too.
    """
    import yaml  # which Snakemake has, and a job's environment may lack

    parts = [json.dumps(yaml.safe_load(_conda_file(environment)))]  # without its comments
    if not uses_conda:
        packages = [name for name in pinned_packages(environment) if name != "python"]
        parts += [f"{name}=={version}" for name, version in locked_packages() if name in packages]
        parts.append(str(sys.version_info[:2]))
        parts += [str(installed_version(name)) for name in packages]
    return digest(part.encode() for part in parts)


def versions_in_use(environment: str, pinned: bool) -> dict[str, str]:
    """The version that this process has of each package in an environment.

    With `pinned`, a version other than the environment's is an error.
    """
    pins = pinned_packages(environment)
    versions = {name: _version_in_use(name) for name in pins}
    mismatches = [
        f"{name} {versions[name] or 'missing'} in place of {pin}"
        for name, pin in pins.items()
        if not _meets_pin(name, versions[name], pin)
    ]
    if pinned and mismatches:
        raise ReciprocityError(
            f"{sys.executable} does not have the package versions that envs/{environment}.yaml "
            f"pins: {', '.join(mismatches)}. Delete that environment, and Snakemake builds it "
            "again"
        )
    return {name: version for name, version in versions.items() if version}


def _version_in_use(package: str) -> str | None:
    """A loaded module's own version comes first, since it may shadow the installed package."""
    loaded_version = getattr(sys.modules.get(package), "__version__", None)
    return loaded_version or installed_version(package)


def _meets_pin(package: str, version: str | None, pin: str) -> bool:
    """A package must have the pinned version exactly. Python may have any patch release of it."""
    if version == pin:
        return True
    is_python = package == "python"
    return is_python and version is not None and version.split(".")[:2] == pin.split(".")[:2]
