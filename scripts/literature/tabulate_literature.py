"""Write the overview, and every value beside ours."""

from pandas import concat

from reciprocity.pipeline.job import Job, run
from reciprocity.storage.parquet import read_frame
from reciprocity.storage.tables import save_table
from reciprocity.studies.literature.values import METHOD, overview


def main(job: Job) -> None:
    values = concat(map(read_frame, job.inputs), ignore_index=True)
    save_table(overview(values), job.outputs_named("literature"), note=METHOD)
    columns = ["paper", "quantity", "case", "theirs", "ours", "our_se", "tolerance", "verdict"]
    table = values[columns].sort_values("verdict", ascending=False, kind="stable")
    save_table(table, job.outputs_named("literature_values"), note="Those that differ come first.")


if __name__ == "__main__":
    run(main)
