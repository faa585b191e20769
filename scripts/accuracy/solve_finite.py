"""Find the equilibria of the finite and the infinite models in one condition."""

from reciprocity.conditions import Condition
from reciprocity.models.ar.equilibria import solve
from reciprocity.models.catalogue import FURTHER_MODELS
from reciprocity.pipeline.job import Job, run
from reciprocity.storage.parquet import equilibrium_table, read_strategies, write_table


def main(job: Job) -> None:
    strategies = read_strategies(job.input_file("strategies"))
    condition = Condition(**job["condition"])
    equilibria = solve(FURTHER_MODELS, strategies, condition)
    write_table(job.output_file, equilibrium_table(equilibria), job.recipe, condition)


if __name__ == "__main__":
    run(main)
