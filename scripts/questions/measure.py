"""Simulate or solve one case of a question."""

from reciprocity.pipeline.job import Job, run
from reciprocity.questions import mixes  # noqa: F401
from reciprocity.simulation.runs import load_compiler
from reciprocity.storage.parquet import load_libraries
from reciprocity.studies.questions.stages import store_measurement


def main(job: Job) -> None:
    store_measurement(job)


def preload() -> None:
    load_libraries()
    load_compiler()


if __name__ == "__main__":
    run(main, preload=preload)
