"""Write the stable norms of the map, and the simulations that check the model."""

from reciprocity.pipeline.job import Job, run
from reciprocity.storage.parquet import CONDITION_COLUMNS, read_frame
from reciprocity.storage.tables import denoised, readable, save_table
from reciprocity.studies.evolution.stable_tables import PROBABILISTIC_ENDS, on_map
from reciprocity.studies.evolution.tables import confirmation_table


def save_stable_norms(job: Job) -> None:
    stable = denoised(on_map(read_frame(*job.input_files("searches"))))
    note = (
        "Cooperative strategies that no other action rule invades from low to high, for some b/c "
        "below 10. A window collapses if slightly probabilistic action rules leave less than a "
        "tenth of it. From all low to all high no deterministic strategy invades. That is not "
        "tested with a single observer."
    )
    shown = readable(stable.drop(columns=PROBABILISTIC_ENDS))
    save_table(stable, job.outputs_named("stable_norms"), shown, note)


def main(job: Job) -> None:
    save_stable_norms(job)
    norms = read_frame(*job.input_files("norms"))
    table = denoised(confirmation_table(norms, read_frame(*job.input_files("simulated"))))
    fixed = [name for name in CONDITION_COLUMNS if name != "observation"]
    note = "The leading eight beside ALLC and ALLD, in the model and simulated."
    save_table(table, job.outputs_named("confirmation"), note=note, settings=fixed)
    table = denoised(read_frame(job.input_file("thresholds"))).rename(
        columns={"observation": "psi"}
    )
    note = "Where the stable ranges end, and the simulation's verdicts 10% below and above."
    save_table(table, job.outputs_named("thresholds"), note=note, settings=["psi", *fixed])


if __name__ == "__main__":
    run(main)
