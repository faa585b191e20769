"""Draw how far our values lie from one paper's."""

from reciprocity.figures.style import save_figure
from reciprocity.pipeline.job import Job, run
from reciprocity.storage.parquet import read_frame
from reciprocity.studies.literature.figures import differences
from reciprocity.studies.literature.plan import PAPERS


def main(job: Job) -> None:
    values_file = job.input_file("values")
    figure = differences(PAPERS[values_file.stem].title, read_frame(values_file))
    save_figure(figure, job.outputs, fineness=0.8, compact=True)


if __name__ == "__main__":
    run(main)
