"""Draw the error against N, and the map of several equilibria."""

from reciprocity.pipeline.lean import hide

hide("scipy")

from pandas import concat

from reciprocity.figures.style import save_figure
from reciprocity.pipeline.job import Job, run
from reciprocity.storage.parquet import read_frame
from reciprocity.studies.accuracy.figures import error_against_size, several_equilibria


def main(job: Job) -> None:
    sizes = concat(map(read_frame, job.inputs_in("sizes")), ignore_index=True)
    save_figure(error_against_size(sizes), job.outputs_named("error_against_size"))
    model, cases = (read_frame(*job.inputs_named(name)) for name in ("map", "comparison"))
    save_figure(several_equilibria(model, cases), job.outputs_named("several_equilibria"))


if __name__ == "__main__":
    run(main)
