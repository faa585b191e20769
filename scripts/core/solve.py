"""Find the equilibria of the A-R-model and the R-model in one condition."""

from reciprocity.pipeline.lean import hide

hide("pandas")

from reciprocity.conditions import Condition
from reciprocity.models.ar.equilibria import PAPER_MODELS
from reciprocity.models.solving import solve
from reciprocity.pipeline.job import Job, run
from reciprocity.storage.parquet import equilibrium_table, read_strategies, write_table


def main(job: Job) -> None:
    condition = Condition(**job["condition"])
    found = solve(PAPER_MODELS, read_strategies(job.inputs[0]), condition)
    write_table(job.outputs[0], equilibrium_table(found), job.recipe, condition)


if __name__ == "__main__":
    run(main, stay_warm=True)
