"""Draw a question's picture, from its measurements."""

from reciprocity.api.plotting import draw_answer
from reciprocity.figures.style import save_figure
from reciprocity.pipeline.job import Job, run
from reciprocity.studies.questions.stages import answer_of


def main(job: Job) -> None:
    drawing = draw_answer(answer_of(job), **job["plot"])
    for note in drawing.notes:
        print(f"note: {note}")
    save_figure(drawing.figure, job.outputs)


if __name__ == "__main__":
    run(main)
