"""Write the tables of the study of evolution."""

from collections.abc import Callable
from functools import partial

from pandas import DataFrame

from reciprocity.analysis.by_setting import at_each
from reciprocity.pipeline.job import Job, run
from reciprocity.storage.parquet import read_frame
from reciprocity.storage.tables import denoised, save_table
from reciprocity.studies.evolution.tables import (
    SETTINGS,
    leading_eight,
    stability_table,
    summary,
    with_exclusion,
)


def main(job: Job) -> None:
    norms = with_exclusion(read_frame(*job.input_files("norms")), job["exclude_range"])

    def save(name: str, table_of: Callable[[DataFrame], DataFrame], note: str) -> None:
        table = denoised(at_each(norms, SETTINGS, table_of))
        save_table(table, job.outputs_named(name), note=note, settings=SETTINGS)

    def without_settings(rows: DataFrame) -> DataFrame:
        return rows.drop(columns=[*SETTINGS, "excluded"])

    summary_of = partial(summary, threshold=job["threshold"])
    save("evolution", summary_of, "Agreement, cooperation and stability.")
    save("stability", stability_table, "By ψ: stable range of b/c (own cooperation).")
    save("leading_eight", leading_eight, "Abundances beside ALLC and ALLD.")
    save("norms", without_settings, "Every norm at every rate.")


if __name__ == "__main__":
    run(main)
