"""Repeat the study with another seed, and keep the numbers that the paper states."""

from pandas import DataFrame, concat

from reciprocity.analysis.comparison import compare
from reciprocity.pipeline.job import Job, run
from reciprocity.settings.config import Config
from reciprocity.simulation.runs import simulate_runs
from reciprocity.storage.parquet import condition_columns, read_frame, write_table
from reciprocity.studies.paper.claims.numbers import result_numbers


def main(job: Job) -> None:
    config = Config.read({"seed": job["replicate"]})
    runs = concat(
        DataFrame(
            simulate_runs(config.strategy_list, condition, config.stopping, config.seed)
        ).assign(**condition_columns(condition))
        for condition in config.conditions.values()
    )
    strategies = read_frame(*job.inputs_named("strategies"))
    equilibria = read_frame(*job.inputs_in("equilibria"))
    cases = compare(strategies, runs, equilibria, config.exclude_range, config.exclude_distance)
    claims = list(result_numbers(cases, config.additional_agreement))
    values = {"claim": [claim.text for claim in claims], "value": [float(c.ours) for c in claims]}
    write_table(job.outputs[0], values, job.recipe)


if __name__ == "__main__":
    run(main)
