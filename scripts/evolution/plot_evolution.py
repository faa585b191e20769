"""Draw the study of evolution."""

from reciprocity.pipeline.lean import hide

hide("scipy")

from reciprocity.figures.style import save_figure
from reciprocity.pipeline.job import Job, run
from reciprocity.storage.parquet import read_frame
from reciprocity.studies.evolution.figures import (
    abundances,
    agreement_and_survival,
    stability_ranges,
)
from reciprocity.studies.evolution.tables import leading_eight, with_exclusion


def main(job: Job) -> None:
    norms = with_exclusion(read_frame(*job.inputs), job["exclude_range"])
    save_figure(agreement_and_survival(norms), job.outputs_named("agreement_and_survival"))
    save_figure(stability_ranges(norms), job.outputs_named("stability_ranges"))
    save_figure(abundances(leading_eight(norms)), job.outputs_named("abundances"))


if __name__ == "__main__":
    run(main)
