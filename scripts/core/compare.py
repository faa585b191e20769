"""Put simulations and predictions side by side, and flag the excluded cases."""

from pandas import concat

from reciprocity.analysis.comparison import compare
from reciprocity.pipeline.job import Job, run
from reciprocity.storage.parquet import read_frame, read_frames, write_table

CASES_AT_ONCE = 5000  # their runs are in memory together


def main(job: Job) -> None:
    strategies = read_frame(*job.inputs_named("strategies"))
    files = max(CASES_AT_ONCE // len(strategies), 1)
    parts = zip(
        read_frames(job.inputs_in("simulations"), files),
        read_frames(job.inputs_in("equilibria"), files),
        strict=True,
    )
    limits = job["exclude_range"], job["exclude_distance"]
    cases = concat((compare(strategies, *part, *limits) for part in parts), ignore_index=True)
    write_table(job.outputs[0], cases, job.recipe)


if __name__ == "__main__":
    run(main)
