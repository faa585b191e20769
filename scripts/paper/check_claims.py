"""Hold each claim of the paper against our results."""

from reciprocity.pipeline.job import Job, run
from reciprocity.pipeline.sources import ROOT
from reciprocity.storage.parquet import read_frame
from reciprocity.storage.tables import save_table
from reciprocity.studies.paper.claims import facts, numbers, portrayed, verdicts
from reciprocity.studies.paper.claims.claim import in_both_readings


def main(job: Job) -> None:
    cases = read_frame(job.input_file("comparison"))
    runs = read_frame(*job.input_files("simulations"))
    threshold = job["threshold"]
    results = list(numbers.result_numbers(cases, threshold))
    claims = [
        *facts.framework_numbers(cases),
        *results,
        *facts.general_facts(cases, threshold),
        *portrayed.strategy_facts(cases, threshold),
        *portrayed.multistability_facts(cases, runs),
    ]

    spread = verdicts.read_spread(ROOT / "config/seed_spread.csv")
    misfit_texts = verdicts.misfits(in_both_readings(results), spread, job["seed"])
    judged = verdicts.judge(claims, spread, outdated=bool(misfit_texts))
    first_line = verdicts.tally(judged)  # the summary of a run repeats this line
    if misfit_texts:
        first_line += f" {verdicts.misfit_warning(misfit_texts)}"
        is_misfit = judged.claim.isin(misfit_texts)
        judged.loc[is_misfit, "note"] += " The stored spread does not fit."

    opening = "\n\n".join([first_line, verdicts.METHOD, verdicts.other_reading_summary(judged)])
    save_table(judged, job.outputs, shown=verdicts.for_readers(claims, judged), note=opening)


if __name__ == "__main__":
    run(main)
