"""Draw Figure 4 or one of its kin in the supplement."""

from reciprocity.pipeline.lean import hide

hide("scipy")

from reciprocity.analysis.portrait import portrait_of
from reciprocity.conditions import Condition
from reciprocity.figures.portraits import portraits
from reciprocity.figures.style import save_figure
from reciprocity.pipeline.job import Job, run
from reciprocity.storage.parquet import read_frame
from reciprocity.strategies.parsing import parse_strategy


def main(job: Job) -> None:
    panels = []
    for name, code, label, values in job["panels"]:
        condition = Condition(**values)
        runs = read_frame(*job.inputs_named(label))
        own = runs[runs.strategy == code]
        panels.append(portrait_of(f"{name}: {code}", parse_strategy(code), condition, own))
    save_figure(portraits(panels), job.outputs)


if __name__ == "__main__":
    run(main)
