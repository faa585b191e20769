"""Write the windows against all other strategies, and where simple standing's closes."""

from reciprocity.pipeline.job import Job, run
from reciprocity.storage.parquet import read_frame
from reciprocity.storage.tables import denoised, readable, save_table
from reciprocity.studies.evolution.stable_tables import against_all, closing_rates


def main(job: Job) -> None:
    windows = denoised(against_all(read_frame(*job.input_files("searches"))))
    note = (
        "Cooperative strategies that none of the 4,095 others invades from all low to all high, "
        "under private assessment with more than a single observer. From robust low to robust "
        "high they also resist slightly probabilistic action rules. One neutral mutant is always "
        "the mirror image."
    )
    save_table(windows, job.outputs_named("against_all"), note=note)

    closing = denoised(closing_rates(read_frame(job.input_file("closing"))))
    note = (
        "Simple standing's window against all 4,095 others at ψ = 1, the mutants that invade "
        "beyond its ends, and the two observation rates between which it closes."
    )
    rates = {column: closing[column].map("{:.4f}".format) for column in ("open_at", "closed_at")}
    save_table(
        closing, job.outputs_named("simple_standing"), readable(closing.assign(**rates)), note
    )


if __name__ == "__main__":
    run(main)
