"""Write how much each stated number varies over seeds."""

from pandas import concat

from reciprocity.pipeline.job import Job, run
from reciprocity.storage.parquet import read_frame
from reciprocity.storage.tables import save_table
from reciprocity.studies.paper.claims.verdicts import spread_table


def main(job: Job) -> None:
    path_by_seed = dict(zip(job["seeds"], job.input_files("replicates"), strict=True))
    values = concat(read_frame(path).assign(seed=seed) for seed, path in path_by_seed.items())
    save_table(spread_table(values), job.outputs)


if __name__ == "__main__":
    run(main)
