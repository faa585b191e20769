"""Try the simulation and the models on random norms, at one population size."""

from pandas import DataFrame

from reciprocity.pipeline.job import Job, run
from reciprocity.simulation.protocols import ConvergedProtocol
from reciprocity.storage.parquet import write_table
from reciprocity.studies.accuracy.draws import draw, rates_at
from reciprocity.studies.accuracy.trial import trial


def main(job: Job) -> None:
    long, seed = ConvergedProtocol(**job["stopping"]), job["seed"]
    draws = (draw(seed, job["population"], psi) for psi in rates_at(job["population"]))
    rows = [row for drawn in draws for row in trial(*drawn, long, seed, job["exclude_range"])]
    write_table(job.outputs[0], DataFrame(rows), job.recipe)


if __name__ == "__main__":
    run(main)
