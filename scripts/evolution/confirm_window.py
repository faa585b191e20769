"""Simulate the two mutants that bound simple standing's window against all strategies."""

from reciprocity.conditions import Condition
from reciprocity.pipeline.job import Job, run
from reciprocity.simulation.protocols import ConvergedProtocol
from reciprocity.storage.parquet import write_table
from reciprocity.studies.evolution.thresholds import simulated_window


def main(job: Job) -> None:
    condition, protocol = Condition(**job["condition"]), ConvergedProtocol(**job["mixing"])
    write_table(job.output_file, simulated_window(condition, protocol, job["seed"]), job.recipe)


if __name__ == "__main__":
    run(main)
