"""Hold each claim of the paper against our results."""

from pandas import read_csv

from reciprocity.pipeline.job import Job, run
from reciprocity.pipeline.sources import ROOT
from reciprocity.storage.parquet import read_frame
from reciprocity.storage.tables import save_table
from reciprocity.studies.paper.claims import facts, numbers
from reciprocity.studies.paper.claims.verdicts import METHOD, for_readers, judge


def main(job: Job) -> None:
    cases, threshold = read_frame(job.inputs[0]), job["threshold"]
    claims = [
        *numbers.framework_numbers(cases),
        *numbers.result_numbers(cases, threshold),
        *facts.general_facts(cases, threshold),
        *facts.strategy_facts(cases, threshold),
        *facts.multistability_facts(cases),
    ]
    spread = read_csv(ROOT / "config/seed_spread.csv", index_col="claim").standard_deviation
    verdicts = judge(claims, spread.to_dict())
    count = f"{(verdicts.verdict == 'reproduced').sum()} of {len(verdicts)} claims are reproduced."
    save_table(verdicts, job.outputs, for_readers(claims, verdicts), f"{count}\n\n{METHOD}")


if __name__ == "__main__":
    run(main)
