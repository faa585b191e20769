"""Let each norm compete with ALLC and ALLD at one observation rate."""

from reciprocity.conditions import Condition
from reciprocity.evolution.payoffs import Game
from reciprocity.pipeline.job import Job, run
from reciprocity.simulation.protocols import MixedProtocol
from reciprocity.storage.parquet import write_table
from reciprocity.strategies.parsing import parse_strategies
from reciprocity.studies.evolution.survival import survival


def main(job: Job) -> None:
    condition, protocol = Condition(**job["condition"]), MixedProtocol(**job["mixing"])
    game = Game(*job["game"])
    norms = survival(parse_strategies(job["norms"]), condition, protocol, job["seed"], game)
    write_table(job.outputs[0], norms, job.recipe, condition)


if __name__ == "__main__":
    run(main)
