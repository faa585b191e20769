"""Animate the first run of a trace."""

from reciprocity.figures import runs  # noqa: F401  (so that its code counts for the recipe)
from reciprocity.mechanisms.reading import reads_of_runs_limited
from reciprocity.pipeline.job import Job, run
from reciprocity.questions.trace import write_animation
from reciprocity.studies.questions.stages import question_of


def main(job: Job) -> None:
    question = question_of(job)
    (case,) = question.plan.cases
    with reads_of_runs_limited(question.mechanism, job.input_files("files")):
        notes = write_animation(case, job.output_file)
    for note in notes:
        print(f"note: {note}")


if __name__ == "__main__":
    run(main)
