"""Run a user's script, and list the files that it wrote."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

from reciprocity.errors import ReciprocityError
from reciprocity.mechanisms.reading import data_files_named, undeclared
from reciprocity.pipeline.job import Job, run
from reciprocity.pipeline.sources import digest
from reciprocity.storage.files import write_text
from reciprocity.studies.questions import script as launcher


def main(job: Job) -> None:
    script, *_ = code = job.input_files("script")
    tables = job.inputs.get("tables", [])
    known = [*code, *tables, *job.input_files("files")]
    for file in sorted(data_files_named(code, script.parent)):
        if not any(map(file.samefile, known)):
            raise undeclared(file)

    listing = job.output_file
    folder = listing.with_suffix("")
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    study = folder.parents[1]
    view = Path(".snakemake/views", digest([bytes(folder)]), study.name)
    _link_study(view, study, tables)
    command = [sys.executable, "-B", "-u", "-P", launcher.__file__, script.absolute(), view, folder]
    readable = json.dumps(list(map(str, [*known, folder])))
    status = subprocess.run(list(map(str, command)), input=readable, text=True).returncode
    shutil.rmtree(view.parent)
    if status:
        raise ReciprocityError(f"{script} ended with status {status}; its output is above")

    written = sorted(path for path in folder.rglob("*") if path.is_file())
    if not written:
        print(f"note: {script} wrote nothing into {folder}, its second argument")
    write_text(listing, "".join(f"{path.relative_to(folder)}\n" for path in written))
    job.outputs.extend(written)  # so that the receipt, and with it the archive, has them too


def _link_study(view: Path, study: Path, tables: list[Path]) -> None:
    """Make a folder of links to the study's files, without the tables of earlier settings."""
    shutil.rmtree(view, ignore_errors=True)
    view.mkdir(parents=True)
    for table in tables:
        link = view / table.relative_to(study)
        link.parent.mkdir(parents=True, exist_ok=True)
        link.symlink_to(table.absolute())
    # A read of anything else is then refused, where a missing folder would only seem empty.
    for entry in study.iterdir():
        if entry.name not in ("questions", "tables") and not (view / entry.name).exists():
            (view / entry.name).symlink_to(entry.absolute())


if __name__ == "__main__":
    run(main)
