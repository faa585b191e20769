"""Compare the fresh results with the published ones, value by value."""

from pathlib import Path

from reciprocity.errors import FileError
from reciprocity.pipeline.job import Job, run
from reciprocity.pipeline.sources import ROOT
from reciprocity.storage.files import read_bytes, write_text
from reciprocity.storage.parquet import read_frame
from reciprocity.studies.sharing.verification import COMPARED_SUFFIXES, fail_on, file_differences

PUBLISHED = Path("results/published")
FOR_OWN_STUDY = (
    "To verify a study of your own, make its `archive`, unpack that, and run "
    "`python3 scripts/check_archive.py --recompute` there"
)


def main(job: Job) -> None:
    published = PUBLISHED if PUBLISHED.exists() else ROOT / PUBLISHED
    if not published.exists():
        raise FileError(f"cannot read {PUBLISHED}, which only a checkout has. {FOR_OWN_STUDY}")
    folder = job.output_file.parent
    files = [file for file in job.input_files("results") if file.suffix in COMPARED_SUFFIXES]
    mismatches = [
        line
        for file in files
        for line in file_differences(file, published / file.relative_to(folder))
    ]
    if mismatches and (keys := differing_settings(folder, published)):
        raise FileError(
            f"{published} holds the results of other settings ({', '.join(keys)}), so it says "
            f"nothing about these. {FOR_OWN_STUDY}"
        )
    fail_on(mismatches, f"differences from {published}", folder / "differences.txt")

    cases = len(read_frame(folder / "comparison.parquet"))
    tables = sum(file.suffix == ".csv" for file in files)
    verdict = f"All {cases} cases and {tables} tables match the published ones.\n"
    verdict += f"Targets checked: {', '.join(['the default', *job['further_targets']])}.\n"
    write_text(job.output_file, verdict)
    print(verdict, end="")


def differing_settings(*folders: Path) -> list[str]:
    """The keys in which the saved configs of two folders differ, apart from the study's name."""
    fresh, stored = (
        dict(line.partition(": ")[::2] for line in read_bytes(file).decode().splitlines())
        for file in (folder / "config.yaml" for folder in folders)
    )
    return [key for key in fresh if key != "study" and fresh[key] != stored.get(key)]


if __name__ == "__main__":
    run(main)
