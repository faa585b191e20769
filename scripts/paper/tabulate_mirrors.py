"""Write the supplement's table of mirror images."""

from reciprocity.pipeline.job import Job, run
from reciprocity.storage.tables import save_table
from reciprocity.studies.paper.mirrors import mirror_table


def main(job: Job) -> None:
    save_table(mirror_table(), job.outputs, note="Strategies and their mirror images.")


if __name__ == "__main__":
    run(main)
