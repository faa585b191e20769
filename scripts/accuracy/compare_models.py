"""Add the finite-population models to a comparison."""

from reciprocity.pipeline.job import Job, run
from reciprocity.storage.parquet import read_frame, write_table
from reciprocity.studies.accuracy.models import with_finite_models


def main(job: Job) -> None:
    cases, finite = read_frame(job.inputs[0]), read_frame(*job.inputs_in("finite"))
    write_table(
        job.outputs[0], with_finite_models(cases, finite, job["exclude_distance"]), job.recipe
    )


if __name__ == "__main__":
    run(main)
