"""Write Table 1, with the paper's values beside ours if the study is the paper's."""

from reciprocity.analysis.fit import fit_table
from reciprocity.pipeline.job import Job, run
from reciprocity.storage.parquet import read_frame
from reciprocity.storage.tables import readable, save_table
from reciprocity.studies.paper.claims.numbers import COLUMNS, TABLE_1


def main(job: Job) -> None:
    table = fit_table(read_frame(job.input_file("comparison")))
    note = "How far the predictions lie from the simulations."
    printed_columns = {}
    if job["is_paper"]:
        note += " The paper's values are in brackets."
        for column in COLUMNS:
            printed_columns[column] = [TABLE_1[rate][column] for rate in table.observation]
    save_table(table, job.outputs, shown=readable(table, beside=printed_columns), note=note)


if __name__ == "__main__":
    run(main)
