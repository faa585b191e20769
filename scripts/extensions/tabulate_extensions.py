"""Write the model's fit in the studies of the extensions, and their effects."""

from reciprocity.pipeline.job import Job, run
from reciprocity.storage.parquet import read_frame
from reciprocity.storage.tables import save_table
from reciprocity.studies.extensions.tables import effects, extension_fit


def main(job: Job) -> None:
    studies = {path.parent.name: read_frame(path) for path in job.inputs}
    fit = "How far the A-R-model lies from converged simulations."
    save_table(extension_fit(studies), job.outputs_named("extension_fit"), note=fit)
    save_table(
        effects(studies), job.outputs_named("effects"), note="Simulated r; n/a if multistable."
    )


if __name__ == "__main__":
    run(main)
