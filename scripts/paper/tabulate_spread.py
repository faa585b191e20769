"""Write how much each stated number varies over seeds."""

from pandas import concat

from reciprocity.pipeline.job import Job, run
from reciprocity.storage.parquet import read_frame
from reciprocity.storage.tables import save_table
from reciprocity.studies.paper.claims.spread import spread_table


def main(job: Job) -> None:
    seeds = zip(job.inputs, job["seeds"], strict=True)
    values = concat(read_frame(path).assign(seed=seed) for path, seed in seeds)
    save_table(spread_table(values), job.outputs)


if __name__ == "__main__":
    run(main)
