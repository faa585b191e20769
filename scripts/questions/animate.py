"""Animate the first run of a trace."""

from reciprocity.figures import runs  # noqa: F401  (so that its code counts for the recipe)
from reciprocity.pipeline.job import Job, run
from reciprocity.questions.trace import write_animation
from reciprocity.studies.questions.stages import question_of


def main(job: Job) -> None:
    (case,) = question_of(job).plan.cases
    for note in write_animation(case, job.output_file):
        print(f"note: {note}")


if __name__ == "__main__":
    run(main)
