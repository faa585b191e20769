"""Pack the source and the results into one file."""

from reciprocity.pipeline.job import Job, run
from reciprocity.studies.sharing.archive import write_archive


def main(job: Job) -> None:
    write_archive(job.output_file, job.input_files("results"), job["about"], job["study"])


if __name__ == "__main__":
    run(main)
