"""Simulate every strategy in one condition."""

from reciprocity.pipeline.lean import hide

hide("pandas", "scipy")

from reciprocity.conditions import Condition
from reciprocity.pipeline.job import Job, run
from reciprocity.simulation.protocols import PROTOCOLS
from reciprocity.simulation.runs import checked_runs
from reciprocity.storage.parquet import read_strategies, write_table


def main(job: Job) -> None:
    condition, protocol = (
        Condition(**job["condition"]),
        PROTOCOLS[job["protocol"]](**job["stopping"]),
    )
    runs = checked_runs(read_strategies(job.inputs[0]), condition, protocol, job["seed"])
    write_table(job.outputs[0], runs, job.recipe, condition)


if __name__ == "__main__":
    run(main, stay_warm=True)
