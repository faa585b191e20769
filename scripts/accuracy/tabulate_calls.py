"""Write how often default calls get no value, a wrong value, or an interval that misses."""

from pandas import concat

from reciprocity.pipeline.job import Job, run
from reciprocity.storage.parquet import read_frame
from reciprocity.storage.tables import save_table
from reciprocity.studies.accuracy.call_trial import calls_table

NOTE = (
    "Random calls with default lengths. A value is wrong if it is off by both 0.01 and four "
    "standard errors. `covered` is the percentage of 95% intervals that hold the truth."
)


def main(job: Job) -> None:
    values = concat(map(read_frame, job.input_files("calls")), ignore_index=True)
    save_table(calls_table(values), job.outputs, note=NOTE)


if __name__ == "__main__":
    run(main)
