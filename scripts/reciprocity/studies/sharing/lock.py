"""The lock of an archive, which must pin the packages that really made its results."""

import tomllib
from collections.abc import Iterable
from importlib import metadata
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from reciprocity.pipeline.sources import ROOT, locked_packages
from reciprocity.syntax import imported_names, parsed

_HEADER = "# The packages that made this archive's results. They differ from the project's lock.\n"


def lock_of_this_python(mechanism_files: Iterable[Path]) -> str | None:
    """A lock for the packages that are installed here, or None if the project's own fits them."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    installed = _installed_versions([*project["dependencies"], *_packages_of(mechanism_files)])
    if set(installed.items()) <= set(locked_packages()):
        return None
    lines = [f"{name}=={version}\n" for name, version in sorted(installed.items())]
    return _HEADER + "".join(lines)


def _packages_of(files: Iterable[Path]) -> list[str]:
    """The installed packages that these files import, apart from ours."""
    code = [parsed(file.read_bytes()) for file in files if file.suffix == ".py"]
    modules = {name for tree in code for name in imported_names(tree, package="")}
    providers = metadata.packages_distributions() if modules else {}
    return [package for name in modules - {"reciprocity"} for package in providers.get(name, [])]


def _installed_versions(requirements: Iterable[str]) -> dict[str, str]:
    """The version of each of these packages, and of all that they need in turn."""
    versions = {}
    to_follow = set(map(Requirement, requirements))
    followed: set[Requirement] = set()
    while to_follow:
        requirement = to_follow.pop()
        followed.add(requirement)
        try:
            package = metadata.distribution(requirement.name)
        except metadata.PackageNotFoundError:  # so it made no result
            continue
        versions[str(canonicalize_name(requirement.name))] = package.version
        for need in map(Requirement, package.requires or []):
            extras = [{"extra": extra} for extra in ("", *requirement.extras)]
            if need not in followed and (not need.marker or any(map(need.marker.evaluate, extras))):
                to_follow.add(need)
    return versions
