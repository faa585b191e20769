"""Compare the fresh results with the published ones, case by case."""

from pathlib import Path

from reciprocity.errors import FileError
from reciprocity.pipeline.job import Job, run
from reciprocity.pipeline.sources import ROOT
from reciprocity.storage.files import write_text
from reciprocity.storage.parquet import read_frame
from reciprocity.studies.sharing.verification import differences, table_differences

PUBLISHED = Path("results/published")


def main(job: Job) -> None:
    published = PUBLISHED if PUBLISHED.exists() else ROOT / PUBLISHED
    comparison, *tables = job.inputs
    cases = read_frame(comparison)
    found = differences(cases, read_frame(published / comparison.name))
    for table in tables:
        found += table_differences(table, published / "tables" / table.name)
    if found:
        heading = f"differences from {published}: {len(found)}"
        raise FileError("\n".join([heading, *found[:20], *["…"] * (len(found) > 20)]))
    verdict = f"All {len(cases)} cases and {len(tables)} tables match the published ones."
    write_text(job.outputs[0], verdict + "\n")
    print(verdict)


if __name__ == "__main__":
    run(main)
