"""Simulate the leading eight beside ALLC and ALLD at one observation rate."""

from pandas import concat

from reciprocity.conditions import Condition, Game
from reciprocity.pipeline.job import Job, run
from reciprocity.simulation.protocols import MixedProtocol
from reciprocity.storage.parquet import write_table
from reciprocity.studies.evolution.confirmation import simulated_abundances


def main(job: Job) -> None:
    protocol, game = MixedProtocol(**job["mixing"]), Game(*job["game"])
    conditions = [Condition(**values) for values in job["condition"]]
    tables = [
        simulated_abundances(condition, protocol, job["seed"], game) for condition in conditions
    ]
    write_table(job.output_file, concat(tables, ignore_index=True), job.recipe)


if __name__ == "__main__":
    run(main)
