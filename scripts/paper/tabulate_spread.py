"""Write how much each stated number varies over seeds."""

from pandas import concat

from reciprocity.pipeline.job import Job, run
from reciprocity.storage.parquet import read_frame
from reciprocity.storage.tables import save_table


def main(job: Job) -> None:
    values = concat(map(read_frame, job.inputs)).groupby("claim", sort=False).value
    table = values.agg(seeds="size", mean="mean", standard_deviation="std", low="min", high="max")
    save_table(table.round(10).reset_index(), job.outputs)


if __name__ == "__main__":
    run(main)
