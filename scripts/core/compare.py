"""Put simulations and predictions side by side, and flag the excluded cases."""

from reciprocity.analysis.comparison import compare
from reciprocity.pipeline.job import Job, run
from reciprocity.storage.parquet import read_frame, write_table


def main(job: Job) -> None:
    cases = compare(
        read_frame(*job.inputs_named("strategies")),
        read_frame(*job.inputs_in("simulations")),
        read_frame(*job.inputs_in("equilibria")),
        job["exclude_range"],
        job["exclude_distance"],
    )
    write_table(job.outputs[0], cases, job.recipe)


if __name__ == "__main__":
    run(main)
