"""Write the tables of the study of evolution."""

from reciprocity.pipeline.job import Job, run
from reciprocity.storage.parquet import CONDITION_COLUMNS, read_frame
from reciprocity.storage.tables import save_table
from reciprocity.studies.evolution.tables import (
    leading_eight,
    stability_table,
    summary,
    with_exclusion,
)


def main(job: Job) -> None:
    norms = with_exclusion(read_frame(*job.inputs), job["exclude_range"])
    fixed = [name for name in CONDITION_COLUMNS if name != "observation"]
    for name, table, note in (
        ("evolution", summary(norms, job["threshold"]), "Agreement, cooperation and stability."),
        ("stability", stability_table(norms), "By ψ: stable range of b/c (own cooperation)."),
        ("leading_eight", leading_eight(norms), "Abundances beside ALLC and ALLD."),
        ("norms", norms.drop(columns=[*fixed, "excluded"]), "Every norm at every rate."),
    ):
        save_table(table, job.outputs_named(name), note=note)


if __name__ == "__main__":
    run(main)
