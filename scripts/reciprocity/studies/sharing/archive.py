"""One zip file with the source and the results. The same inputs give the same bytes."""

import base64
import hashlib
import json
import subprocess
import zipfile
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from importlib import metadata
from io import BytesIO
from pathlib import Path
from typing import Any

from reciprocity.pipeline.receipts import Receipt, read_receipt, receipt_path, results_folder
from reciprocity.pipeline.sources import LOCK, ROOT, digest
from reciprocity.settings.paths import with_paths
from reciprocity.storage.files import checksum, config_text, read_bytes, write_bytes
from reciprocity.studies.sharing.manifest import ARCHIVE_VERSION, MANIFEST

# Every entry gets the same date and system, so that the bytes depend on neither.
_DATE = (2000, 1, 1, 0, 0, 0)
_UNIX = 3  # its number in the zip format
_SCRIPT_MODE = 0o100755  # a regular file that may be executed
_FILE_MODE = 0o100644
_OWN_CONFIG = "archived_config.yaml"


def write_archive(path: Path, results: Iterable[Path], about: Mapping[str, Any]) -> None:
    """Pack the source, these results with all that they were made from, and a manifest.

    The entries of `about` go into the manifest, apart from these:

    - `lock` goes into the source, and the version of `snakemake` among the other versions.
    - `own_files` has lists of the user's files, each led by a file that the config names.
    - `settings` is the config of a study with questions or scripts. The archive gets a copy that
      names the user's files by their places in the archive.
    """
    about = dict(about)
    files = source_contents(about.get("lock"))
    results = _with_origins(list(results))
    files |= {result.as_posix(): read_bytes(result) for result in results}
    places = _places_in_archive(about.pop("own_files", []))
    files |= {place: read_bytes(file) for file, place in places.items()}
    if settings := about.pop("settings", None):
        moved = with_paths(settings, lambda typed: places.get(Path(typed).expanduser(), typed))
        files[_OWN_CONFIG] = config_text(moved).encode()
        about["config"] = _OWN_CONFIG
    elif places:
        about["mechanism"] = next(iter(places.values()))
    manifest = {
        "format_version": ARCHIVE_VERSION,
        **{key: value for key, value in about.items() if key not in ("snakemake", "lock")},
        "versions": {"snakemake": about["snakemake"], **_versions(results)},
        "data_dictionary": "docs/data.md",
        "files": {name: hashlib.sha256(content).hexdigest() for name, content in files.items()},
    }
    files[MANIFEST] = json.dumps(manifest, indent=1, sort_keys=True).encode() + b"\n"
    write_bytes(path, _zipped(files))


def _places_in_archive(own_files: Sequence[Sequence[str]]) -> dict[Path, str]:
    """Where each of the user's files goes. Those of different folders are kept apart."""
    places: dict[Path, str] = {}
    folders = []
    for names in own_files:
        folder = Path(names[0]).parent
        if folder not in folders:
            folders.append(folder)
        number = folders.index(folder) + 1
        home = "mechanisms" if number == 1 else f"mechanisms{number}"
        places |= {file: name_in_archive(file, folder, home) for file in map(Path, names)}
    return places


def name_in_archive(file: Path, folder: Path, home: str = "mechanisms") -> str:
    """The path of a user's file. If it lies outside the working folder, `folder` becomes `home`."""
    if file.is_absolute() or ".." in file.parts:
        return f"{home}/{file.relative_to(folder).as_posix()}"
    return file.as_posix()


def _with_origins(results: list[Path]) -> list[Path]:
    """The results, every result that they were made from or with, and the receipts of them all."""
    receipt_of = _receipts_by_output(results_folder(results[0]))
    collected = set(results)
    to_follow = list(results)
    while to_follow:
        receipt = receipt_of.get(to_follow.pop(), {})  # a log has none
        for name in [*receipt.get("inputs", ()), *receipt.get("outputs", ())]:
            related = Path(name)
            if related in receipt_of and related not in collected:
                collected.add(related)
                to_follow.append(related)
    # A job's receipt is named after its first output only.
    receipts = [receipt_path(result) for result in collected if receipt_path(result).exists()]
    return sorted([*collected, *receipts])


def _receipts_by_output(folder: Path) -> dict[Path, Receipt]:
    """For each file that a job has written to this results folder, that job's receipt."""
    receipt_of = {}
    for path in folder.glob("provenance/**/*.json"):
        receipt = read_receipt(path)
        for name in receipt.get("outputs", {}):
            receipt_of[Path(name)] = receipt
    return receipt_of


def _versions(results: Iterable[Path]) -> dict[str, str]:
    """Each package's version, by the jobs' receipts. Where jobs differ, all versions are listed."""
    versions_of = defaultdict(set)
    for result in results:
        receipt = read_receipt(receipt_path(result))
        for package, version in receipt.get("versions", {}).items():
            versions_of[package].add(version)
    return {package: ", ".join(sorted(versions)) for package, versions in versions_of.items()}


def _zipped(files: Mapping[str, bytes]) -> bytes:
    """A zip file that has these contents under their names, in the one folder `reciprocity`."""
    buffer = BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in sorted(files.items()):
            entry = zipfile.ZipInfo(f"reciprocity/{name}", date_time=_DATE)
            entry.create_system = _UNIX
            mode = _SCRIPT_MODE if content.startswith(b"#!") else _FILE_MODE
            entry.external_attr = mode << 16  # the upper 16 bits hold the mode
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


# The project's source files, and the commit that they come from.
#
# The source may be a git checkout, an installed package or an unpacked archive. Each records its
# commit in another place.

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
