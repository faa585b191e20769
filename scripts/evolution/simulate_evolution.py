"""Let each norm compete with ALLC and ALLD at one observation rate."""

from pandas import concat

from reciprocity.conditions import Condition
from reciprocity.evolution.payoffs import Game
from reciprocity.pipeline.job import Job, run
from reciprocity.simulation.protocols import MixedProtocol
from reciprocity.storage.parquet import write_table
from reciprocity.strategies.parsing import parse_strategies
from reciprocity.studies.evolution.survival import survival


def main(job: Job) -> None:
    norms, protocol = parse_strategies(job["norms"]), MixedProtocol(**job["mixing"])
    settings = (protocol, job["seed"], Game(*job["game"]), job["exclude_range"])
    tables = [survival(norms, Condition(**values), *settings) for values in job["condition"]]
    write_table(job.outputs[0], concat(tables, ignore_index=True), job.recipe)


if __name__ == "__main__":
    run(main)
