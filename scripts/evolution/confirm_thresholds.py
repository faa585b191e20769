"""Simulate the mutants that bound the leading eight's stable ranges."""

from reciprocity.conditions import Condition
from reciprocity.pipeline.job import Job, run
from reciprocity.simulation.protocols import ConvergedProtocol
from reciprocity.storage.parquet import write_table
from reciprocity.studies.evolution.thresholds import simulated_thresholds


def main(job: Job) -> None:
    condition, protocol = Condition(**job["condition"]), ConvergedProtocol(**job["mixing"])
    write_table(job.output_file, simulated_thresholds(condition, protocol, job["seed"]), job.recipe)


if __name__ == "__main__":
    run(main)
