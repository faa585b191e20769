"""Hold each claim of the paper against our results."""

from reciprocity.pipeline.job import Job, run
from reciprocity.pipeline.sources import ROOT
from reciprocity.storage.parquet import read_frame
from reciprocity.storage.tables import save_table
from reciprocity.studies.paper.claims import facts, numbers
from reciprocity.studies.paper.claims.spread import misfits, read_spread, warning
from reciprocity.studies.paper.claims.verdicts import METHOD, for_readers, judge, tally


def main(job: Job) -> None:
    cases, threshold = read_frame(job.inputs[0]), job["threshold"]
    results = list(numbers.result_numbers(cases, threshold))
    claims = [
        *numbers.framework_numbers(cases),
        *results,
        *facts.general_facts(cases, threshold),
        *facts.strategy_facts(cases, threshold),
        *facts.multistability_facts(cases, read_frame(*job.inputs_in("simulations"))),
    ]
    spread = read_spread(ROOT / "config/seed_spread.csv")
    outdated = misfits(results, spread, job["seed"])
    verdicts = judge(claims, spread, bool(outdated))
    verdicts.loc[verdicts.claim.isin(outdated), "note"] += " The stored spread does not fit."
    count = f"{tally(verdicts)} {warning(outdated)}" if outdated else tally(verdicts)
    save_table(verdicts, job.outputs, for_readers(claims, verdicts), f"{count}\n\n{METHOD}")


if __name__ == "__main__":
    run(main)
