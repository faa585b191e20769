"""Write the model's fit in the studies of the extensions, and their effects."""

from pandas import concat

from reciprocity.analysis.by_setting import at_each
from reciprocity.pipeline.job import Job, run
from reciprocity.storage.parquet import read_frame
from reciprocity.storage.tables import denoised, save_table
from reciprocity.studies.extensions.tables import SETTINGS, effects, extension_fit


def main(job: Job) -> None:
    comparisons = job.input_files("comparisons")
    cases = concat(read_frame(path).assign(study=path.parent.name) for path in comparisons)

    fit = denoised(at_each(cases, SETTINGS, extension_fit))
    note = "How far the A-R-model lies from converged simulations."
    save_table(fit, job.outputs_named("extension_fit"), note=note, settings=SETTINGS)

    reputations = at_each(cases, SETTINGS, effects)
    note = "Simulated r; n/a if multistable."
    as_released = reputations.rename(columns={"one_witness": "public"})  # programs read this name
    for path in job.outputs_named("effects"):
        table = as_released if path.suffix == ".csv" else reputations
        save_table(table, [path], note=note, settings=SETTINGS)


if __name__ == "__main__":
    run(main)
