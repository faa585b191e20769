"""Draw the study of evolution."""

from reciprocity.analysis.by_setting import at_first
from reciprocity.conditions import Game
from reciprocity.figures.style import save_figure, stating
from reciprocity.pipeline.job import Job, run
from reciprocity.storage.parquet import read_frame
from reciprocity.studies.evolution.figures import (
    abundances,
    agreement_and_survival,
    stability_ranges,
)
from reciprocity.studies.evolution.tables import SETTINGS, leading_eight, with_exclusion

# Agreement and stability are those of an infinite population, and hold for any game.
STABILITY_SETTINGS = [key for key in SETTINGS if key not in ("population", *Game._fields)]


def main(job: Job) -> None:
    all_norms = with_exclusion(read_frame(*job.input_files("norms")), job["exclude_range"])
    norms, setting = at_first(all_norms, SETTINGS)
    _, stability_setting = at_first(all_norms, STABILITY_SETTINGS)
    figures = {
        "agreement_and_survival": stating(agreement_and_survival(norms), stability_setting),
        "stability_ranges": stating(stability_ranges(norms), stability_setting),
        "abundances": stating(abundances(leading_eight(norms)), setting),
    }
    for name, figure in figures.items():
        save_figure(figure, job.outputs_named(name), compact=True)


if __name__ == "__main__":
    run(main)
