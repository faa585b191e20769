"""Write the resolved settings, as a file that --configfile takes."""

from reciprocity.pipeline.job import Job, run
from reciprocity.storage.files import config_text, write_text


def main(job: Job) -> None:
    write_text(job.output_file, config_text(job.recipe["parameters"]))


if __name__ == "__main__":
    run(main)
