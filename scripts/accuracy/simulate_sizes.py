"""Simulate and predict the worst cases at another population size."""

from reciprocity.pipeline.job import Job, run
from reciprocity.simulation.protocols import ConvergedProtocol
from reciprocity.storage.parquet import read_frame, write_table
from reciprocity.studies.accuracy.models import worst_cases
from reciprocity.studies.accuracy.sizes import at_size


def main(job: Job) -> None:
    cases, protocol = worst_cases(read_frame(job.inputs[0])), ConvergedProtocol(**job["stopping"])
    write_table(
        job.outputs[0], at_size(cases, job["population"], protocol, job["seed"]), job.recipe
    )


if __name__ == "__main__":
    run(main)
