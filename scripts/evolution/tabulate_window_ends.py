"""Write the ends of simple standing's window, from the model and from the simulation."""

from reciprocity.pipeline.job import Job, run
from reciprocity.storage.parquet import CONDITION_COLUMNS, read_frame
from reciprocity.storage.tables import denoised, save_table

NOTE = (
    "Where simple standing's window against all other strategies ends. The simulated end has a "
    "95% interval. The verdicts are the simulation's, 5% below and above the model's end."
)


def main(job: Job) -> None:
    ends = denoised(read_frame(job.input_file("ends"))).rename(columns={"observation": "psi"})
    settings = ["psi" if name == "observation" else name for name in CONDITION_COLUMNS]
    save_table(ends, job.outputs, note=NOTE, settings=settings)


if __name__ == "__main__":
    run(main)
