"""Draw Figure 2 or 3, with or without the excluded cases."""

from reciprocity.pipeline.lean import hide

hide("scipy")

from reciprocity.figures.style import save_figure
from reciprocity.pipeline.job import Job, run
from reciprocity.storage.parquet import read_frame
from reciprocity.studies.paper.planes import by_action_rule, by_observation_rate


def main(job: Job) -> None:
    draw = {"action_rule": by_action_rule, "observation": by_observation_rate}[job["rows"]]
    figure = draw(read_frame(job.inputs[0]), job["threshold"], job["show_excluded"])
    save_figure(figure, job.outputs)


if __name__ == "__main__":
    run(main)
