"""The project's source files, and the commit that they come from.

The source may be a git checkout, an installed package or an unpacked archive. Each records its
files and its commit in another place.
"""

import base64
import hashlib
import json
import os
import subprocess
from importlib import metadata
from pathlib import Path

from reciprocity.errors import FileError
from reciprocity.pipeline.receipts import read_receipt
from reciprocity.pipeline.sources import LOCK, ROOT, digest
from reciprocity.storage.files import checksum, read_bytes
from reciprocity.studies.sharing.manifest import MANIFEST

_SOFTWARE = (
    "config",
    "docs",
    "envs",
    "scripts",
    "workflow",
    ".gitattributes",
    ".gitignore",
    "CITATION.cff",
    "LICENSE",
    "Makefile",
    "pyproject.toml",
)
# These present or test our own results, which are no part of a user's study.
_PAPER = ("README.md", "results/published", "tests", ".ci")
_INSTALLED_ROOT = ("reciprocity", "project")  # where an installation has the source


def source_names(with_paper: bool) -> list[str]:
    """The project's files, without whatever else the user keeps in its folders."""
    parts = (*_SOFTWARE, *_PAPER) if with_paper else _SOFTWARE
    names = {
        name
        for name in {*_recorded_files(), *_code_of_targets()}
        if any(f"{name}/".startswith(f"{part}/") for part in parts)
    }
    return sorted(name for name in names if (ROOT / name).is_file())


def _recorded_files() -> list[str]:
    """The files that git tracks or an archive lists. Any other copy is taken as it stands."""
    if (ROOT / ".git").exists():
        return _git("ls-files", "-z").split("\0")
    if manifest := read_receipt(ROOT / MANIFEST):
        return list(manifest["files"].keys() - set(manifest.get("study_files", ())))
    names = [*_SOFTWARE, *_PAPER]
    for folder in (*_SOFTWARE, *_PAPER):
        for path in (ROOT / folder).rglob("*"):
            parts = path.relative_to(ROOT / folder).parts
            if not any(part.startswith(".") or part == "__pycache__" for part in parts):
                names.append(path.relative_to(ROOT).as_posix())
    return names


def _code_of_targets() -> list[str]:
    """The library, the rules and their scripts. A new target needs them before it is committed."""
    patterns = ["scripts/reciprocity/**/*.py", "workflow/rules/*/*.smk"]
    patterns += ["workflow/rules/*/captions/*.rst"]
    patterns += [
        f"scripts/{rules.parent.name}/*.py" for rules in ROOT.glob("workflow/rules/*/rules.smk")
    ]
    return [path.relative_to(ROOT).as_posix() for glob in patterns for path in ROOT.glob(glob)]


def source_contents(with_paper: bool, lock: str | None = None) -> dict[str, bytes]:
    """The project's files by name. The text of a `lock` takes the place of the project's own."""
    files = {name: read_bytes(ROOT / name) for name in source_names(with_paper)}
    return files | {LOCK: lock.encode()} if lock else files


def describe_source(with_paper: bool, lock: str | None = None) -> dict[str, str | bool | None]:
    """The commit, whether the source differs from it, and a hash of the source with this lock."""
    files = source_contents(with_paper, lock)
    checksums = {name: hashlib.sha256(content).hexdigest() for name, content in files.items()}
    source_hash = digest([json.dumps(checksums, sort_keys=True).encode()])
    package = _installed_package()
    if (ROOT / ".git").exists():
        commit = _git("rev-list", "--max-count=1", "--ignore-missing", "HEAD").strip() or None
        changes = _git("status", "--porcelain", "--untracked-files=no", "--", *_SOFTWARE, *_PAPER)
        modified = bool(changes or files.keys() - set(_recorded_files()))
    elif package is not None:
        commit = _recorded_commit(package)
        modified = _edited_since_install(package)
    else:  # an unpacked archive knows where it came from
        manifest = read_receipt(ROOT / MANIFEST)
        commit = manifest.get("commit")
        edited_since_packing = manifest.get("source", source_hash) != source_hash
        modified = manifest.get("modified", False) or edited_since_packing
    return {"commit": commit, "modified": modified, "source": source_hash}


def _installed_package() -> metadata.Distribution | None:
    """The installation that holds this source, as `<site-packages>/reciprocity/project/`."""
    if ROOT.parts[-2:] != _INSTALLED_ROOT:
        return None
    site_packages = ROOT.parents[1]
    packages = list(metadata.distributions(name="reciprocity", path=[str(site_packages)]))
    return packages[0] if packages else None


def _recorded_commit(package: metadata.Distribution) -> str | None:
    """The commit that the installer noted. There is none unless it installed from git."""
    try:
        return json.loads(package.read_text("direct_url.json") or "")["vcs_info"]["commit_id"]
    except (ValueError, KeyError, TypeError):
        return None


def _edited_since_install(package: metadata.Distribution) -> bool:
    """Whether a source file differs from the checksum that the installer noted."""
    for file in package.files or ():
        if file.parts[:2] == _INSTALLED_ROOT and file.hash:
            # The installer writes it in base 64, and leaves out the padding that Python needs.
            noted = base64.urlsafe_b64decode(file.hash.value + "==").hex()
            if file.hash.mode == "sha256" and checksum(Path(file.locate())) != noted:
                return True
    return False


def _git(*arguments: str) -> str:
    """What a git command prints. Without git, no one can tell the project's files from others."""
    try:
        process = subprocess.run(["git", "-C", ROOT, *arguments], capture_output=True, check=False)
    except OSError as error:
        raise FileError(f"the archive of a checkout needs git: {error.strerror}") from None
    if process.returncode:
        raise FileError(f"git cannot list the project's files: {os.fsdecode(process.stderr)}")
    return os.fsdecode(process.stdout)
