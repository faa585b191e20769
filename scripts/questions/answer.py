"""Write a question's table, from its measurements."""

from reciprocity.pipeline.job import Job, run
from reciprocity.storage.files import write_text
from reciprocity.storage.parquet import write_table
from reciprocity.studies.questions.stages import answer_of, table_of


def main(job: Job) -> None:
    table = table_of(answer_of(job))
    parquet_file, csv_file = job.outputs
    write_table(parquet_file, table, job.recipe)
    write_text(csv_file, table.to_csv(index=False, lineterminator="\n"))


if __name__ == "__main__":
    run(main)
