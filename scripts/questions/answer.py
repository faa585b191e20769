"""Write a question's table, from its measurements."""

from reciprocity.pipeline.job import Job, run
from reciprocity.storage.csv_files import write_csv
from reciprocity.storage.parquet import write_table
from reciprocity.studies.questions.stages import answer_of, table_of


def main(job: Job) -> None:
    table = table_of(answer_of(job))
    parquet_file, csv_file = job.outputs
    write_table(parquet_file, table, job.recipe)
    write_csv(csv_file, table)


if __name__ == "__main__":
    run(main)
