"""Compute one paper's published values."""

from reciprocity.pipeline.job import Job, run
from reciprocity.settings.config import Config
from reciprocity.storage.parquet import write_table
from reciprocity.studies.literature import simulated, solved
from reciprocity.studies.literature.values import judged


def main(job: Job) -> None:
    paper = job["settings"]["preset"]
    compute = (vars(simulated) | vars(solved))[paper.replace("-", "_")]
    write_table(job.outputs[0], judged(paper, compute(Config.read(job["settings"]))), job.recipe)


if __name__ == "__main__":
    run(main)
