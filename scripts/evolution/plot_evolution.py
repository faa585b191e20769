"""Draw the study of evolution."""

from reciprocity.pipeline.lean import hide

hide("scipy")

from reciprocity.analysis.settings import at_first
from reciprocity.figures.style import save_figure, stating
from reciprocity.pipeline.job import Job, run
from reciprocity.storage.parquet import read_frame
from reciprocity.studies.evolution.figures import (
    abundances,
    agreement_and_survival,
    stability_ranges,
)
from reciprocity.studies.evolution.tables import SETTINGS, leading_eight, with_exclusion


def main(job: Job) -> None:
    norms = with_exclusion(read_frame(*job.inputs), job["exclude_range"])
    norms, setting = at_first(norms, SETTINGS)
    for name, figure in {
        "agreement_and_survival": agreement_and_survival(norms),
        "stability_ranges": stability_ranges(norms),
        "abundances": abundances(leading_eight(norms)),
    }.items():
        save_figure(stating(figure, setting), job.outputs_named(name))


if __name__ == "__main__":
    run(main)
