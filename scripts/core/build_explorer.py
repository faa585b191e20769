"""Write the interactive page of all cases."""

from reciprocity.figures.explorer import explorer_page
from reciprocity.pipeline.job import Job, run
from reciprocity.storage.files import write_text
from reciprocity.storage.parquet import read_frame
from reciprocity.strategies.named import NAMED


def main(job: Job) -> None:
    cases = read_frame(job.input_file("comparison"))
    names = {named.strategy.code: ", ".join((named.name, *named.aliases)) for named in NAMED}
    present = set(cases.strategy)
    # The paper's list holds ALLD only as its mirror image.
    absent = [named for named in NAMED if named.strategy.code not in present]
    mirrors = {named.strategy.mirror().code: f"{named.name} (mirror image)" for named in absent}
    if "mechanism" not in cases:  # a user's step may treat mirror images differently
        names = mirrors | names
    write_text(job.output_file, explorer_page(cases, names))


if __name__ == "__main__":
    run(main)
