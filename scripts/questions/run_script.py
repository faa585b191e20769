"""Run a user's script, and list the files that it wrote."""

import shutil
import subprocess
import sys

from reciprocity.errors import ReciprocityError
from reciprocity.pipeline.job import Job, run
from reciprocity.storage.files import write_text


def main(job: Job) -> None:
    script, *_ = job.input_files("script")
    listing = job.output_file
    folder = listing.with_suffix("")
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    command = [
        sys.executable,
        "-B",
        "-u",
        *map(str, (script.absolute(), folder.parents[1], folder)),
    ]
    if status := subprocess.run(command, check=False).returncode:
        raise ReciprocityError(f"{script} ended with status {status}; its output is above")

    written = sorted(path for path in folder.rglob("*") if path.is_file())
    if not written:
        print(f"note: {script} wrote nothing into {folder}, its second argument")
    write_text(listing, "".join(f"{path.relative_to(folder)}\n" for path in written))
    job.outputs.extend(written)  # so that the receipt, and with it the archive, has them too


if __name__ == "__main__":
    run(main)
