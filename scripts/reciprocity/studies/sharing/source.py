"""The project's source files, and the commit that they come from.

The source may be a git checkout, an installed package or an unpacked archive. Each records its
commit in another place.
"""

import base64
import hashlib
import json
import subprocess
from importlib import metadata
from pathlib import Path

from reciprocity.pipeline.receipts import read_receipt
from reciprocity.pipeline.sources import LOCK, ROOT, digest
from reciprocity.storage.files import checksum, read_bytes
from reciprocity.studies.sharing.manifest import MANIFEST

_FOLDERS = (".ci", "config", "docs", "envs", "results/published", "scripts", "tests", "workflow")
_FILES = (
    ".gitattributes",
    ".gitignore",
    "CITATION.cff",
    "LICENSE",
    "Makefile",
    "README.md",
    "pyproject.toml",
)
_INSTALLED_ROOT = ("reciprocity", "project")  # where an installation has the source


def source_paths() -> list[Path]:
    """The project's files, without the caches and the hidden files inside its folders."""
    paths = [ROOT / name for name in _FILES]
    for name in _FOLDERS:
        folder = ROOT / name
        for path in folder.rglob("*"):
            parts = path.relative_to(folder).parts
            if not any(part.startswith(".") or part == "__pycache__" for part in parts):
                paths.append(path)
    return sorted(path for path in paths if path.is_file())


def source_contents(lock: str | None = None) -> dict[str, bytes]:
    """The project's files by name. The text of a `lock` takes the place of the project's own."""
    files = {path.relative_to(ROOT).as_posix(): read_bytes(path) for path in source_paths()}
    return files | {LOCK: lock.encode()} if lock else files


def describe_source(lock: str | None = None) -> dict[str, str | bool | None]:
    """The commit, whether the source differs from it, and a hash of the source with this lock."""
    checksums = {
        name: hashlib.sha256(content).hexdigest() for name, content in source_contents(lock).items()
    }
    source_hash = digest([json.dumps(checksums, sort_keys=True).encode()])
    package = _installed_package()
    if (ROOT / ".git").exists():
        commit = _git("rev-parse", "HEAD") or None
        modified = bool(_git("status", "--porcelain", "--", *_FOLDERS, *_FILES))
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
    """What a git command prints, or an empty text if it fails or git is missing."""
    try:
        process = subprocess.run(["git", "-C", ROOT, *arguments], capture_output=True, check=False)
    except OSError:
        return ""
    return process.stdout.decode(errors="replace").strip() if process.returncode == 0 else ""
