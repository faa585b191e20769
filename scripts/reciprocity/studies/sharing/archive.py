"""One zip file with the source and the results. The same inputs give the same bytes."""

import hashlib
import json
import re
import zipfile
from collections import defaultdict
from collections.abc import Container, Iterable, Mapping, Sequence
from io import BytesIO
from pathlib import Path
from typing import Any

from reciprocity.pipeline.receipts import Receipt, read_receipt, receipt_path, results_folder
from reciprocity.storage.files import checksum, read_bytes, write_bytes
from reciprocity.studies.sharing.manifest import ARCHIVE_VERSION, MANIFEST, OWN_CONFIG, README
from reciprocity.studies.sharing.packed_mechanisms import check_mechanisms
from reciprocity.studies.sharing.readme import readme
from reciprocity.studies.sharing.source import source_contents

# Every entry gets the same date and system, so that the bytes depend on neither.
_DATE = (2000, 1, 1, 0, 0, 0)
_UNIX = 3  # its number in the zip format
_SCRIPT_MODE = 0o100755  # a regular file that may be executed
_FILE_MODE = 0o100644
_FOLDER = "reciprocity"  # that holds all files of an archive


def write_archive(
    path: Path,
    results: Iterable[Path],
    about: Mapping[str, Any],
    study: Mapping[str, Any] | None = None,
) -> None:
    """Pack the source, these results with all that they were made from, and a manifest.

    The entries of `about` go into the manifest, but its `lock` goes into the source, and its
    version of `snakemake` among the other versions. `study` is what `describe_study` says of a
    user's own study. Without it, the archive is that of the paper.
    """
    files = source_contents(with_paper=not study, lock=about.get("lock"))
    own_files = {Path(name) for name in study["places"]} if study else set()
    results = _with_origins(list(results), own_files)
    contents = {result.as_posix(): read_bytes(result) for result in results}
    manifest = {
        "format_version": ARCHIVE_VERSION,
        **{key: value for key, value in about.items() if key not in ("snakemake", "lock")},
        "versions": {"snakemake": about["snakemake"], **_versions(results)},
        "data_dictionary": "docs/data.md",
    }
    if study:
        of_study = _files_of_study(study)
        of_study[README] = readme(study, manifest, list(contents)).encode()
        manifest |= {"config": OWN_CONFIG, "study_files": sorted(of_study.keys() - files)}
        files |= of_study
    files |= contents
    if study:
        check_mechanisms(study["mechanisms"], files, originals=own_files)
    manifest["files"] = {name: hashlib.sha256(each).hexdigest() for name, each in files.items()}
    files[MANIFEST] = json.dumps(manifest, indent=1, sort_keys=True).encode() + b"\n"
    write_bytes(path, _zipped(files))


def _files_of_study(study: Mapping[str, Any]) -> dict[str, bytes]:
    """The user's files by their places, and the config that names them so."""
    files = {place: read_bytes(Path(name).expanduser()) for name, place in study["places"].items()}
    home = re.compile(rb"(?<![\w.:/~-])" + re.escape(bytes(Path.home())) + rb"(?=/)")
    for place in study["typed"]:
        files[place] = home.sub(b"~", files[place])  # which means the same, and names no one
    return files | {OWN_CONFIG: study["config"].encode()}


def is_out_of_date(archive: Path, results: Sequence[str]) -> bool:
    """Whether an archive lacks one of these results, or holds another version than is on disk."""
    try:
        with zipfile.ZipFile(archive) as opened:
            manifest = json.loads(opened.read(f"{_FOLDER}/{MANIFEST}"))
    except (zipfile.BadZipFile, KeyError, ValueError):
        return True
    packed = manifest["files"]
    beside = [name for name in packed if Path(name).is_relative_to(archive.parent)]
    return any(
        checksum(Path(name)) != packed.get(name)
        for name in {*results, *beside}
        if not name.startswith(("results/published/", "results/provenance/"))
    )


def _with_origins(results: list[Path], own_files: Container[Path]) -> list[Path]:
    """The results, every result that they were made from or with, and the receipts of them all.

    The user's own files count as given, even where another study has computed them.
    """
    receipt_of = _receipts_by_output(results_folder(results[0]))
    collected = set(results)
    to_follow = list(results)
    while to_follow:
        receipt = receipt_of.get(to_follow.pop(), {})  # a log has none
        for name in [*receipt.get("inputs", ()), *receipt.get("outputs", ())]:
            related = Path(name)
            if related in receipt_of and related not in collected and related not in own_files:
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
            entry = zipfile.ZipInfo(f"{_FOLDER}/{name}", date_time=_DATE)
            entry.create_system = _UNIX
            mode = _SCRIPT_MODE if content.startswith(b"#!") else _FILE_MODE
            entry.external_attr = mode << 16  # the upper 16 bits hold the mode
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()
