"""Draw each paper's values against ours."""

from reciprocity.pipeline.lean import hide

hide("scipy")

from reciprocity.figures.style import save_figure
from reciprocity.pipeline.job import Job, run
from reciprocity.storage.parquet import read_frame
from reciprocity.studies.literature.figures import side_by_side
from reciprocity.studies.literature.plan import PAPERS


def main(job: Job) -> None:
    figure = side_by_side(PAPERS[job.inputs[0].stem], read_frame(job.inputs[0]))
    save_figure(figure, job.outputs, fineness=0.6)


if __name__ == "__main__":
    run(main)
