"""Hold a batch of random default calls against their truths."""

from pandas import DataFrame

from reciprocity.pipeline.job import Job, run
from reciprocity.storage.parquet import write_table
from reciprocity.studies.accuracy.call_trial import tried
from reciprocity.studies.accuracy.calls import draw_call


def main(job: Job) -> None:
    rows = []
    for number in range(*job["numbers"]):
        rows += [{"number": number} | row for row in tried(draw_call(job["seed"], number))]
    write_table(job.output_file, DataFrame(rows), job.recipe)


if __name__ == "__main__":
    run(main)
