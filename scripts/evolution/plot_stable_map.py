"""Draw the map of the windows against all other strategies."""

from reciprocity.figures.style import save_figure
from reciprocity.pipeline.job import Job, run
from reciprocity.storage.parquet import read_frame
from reciprocity.studies.evolution.window_map import window_map


def main(job: Job) -> None:
    searches = read_frame(*job.input_files("searches"))
    closing = read_frame(job.input_file("closing"))
    save_figure(window_map(searches, closing, job["rates"]), job.outputs, compact=True)


if __name__ == "__main__":
    run(main)
