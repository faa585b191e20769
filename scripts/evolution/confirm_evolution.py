"""Gather the simulated abundances of the leading eight at one observation rate."""

from pandas import concat

from reciprocity.pipeline.job import Job, run
from reciprocity.storage.parquet import read_frame, write_table
from reciprocity.studies.evolution.confirmation import simulated_abundances


def main(job: Job) -> None:
    answers = concat(map(read_frame, job.input_files("answers")))
    abundances = simulated_abundances(answers, job["condition"]["psi"])
    write_table(job.output_file, abundances, job.recipe)


if __name__ == "__main__":
    run(main)
