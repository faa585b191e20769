"""Draw the replicator dynamics of each of the leading eight, at one observation rate."""

from reciprocity.conditions import ERRORS, Condition, Game, describe
from reciprocity.figures.style import rate_title, save_figure, stating
from reciprocity.pipeline.job import Job, run
from reciprocity.questions import replicator
from reciprocity.strategies.named import BY_NAME, LEADING_EIGHT
from reciprocity.studies.evolution.maps import simplices


def main(job: Job) -> None:
    condition = Condition(**job["condition"])
    benefit, cost = job["game"]
    rivals = [BY_NAME["ALLC"], BY_NAME["ALLD"]]
    by_norm = {}
    for name, norm in LEADING_EIGHT.items():
        case = replicator.LatticeCase(
            strategies=[norm, *rivals], condition=condition, divisions=job["divisions"]
        )
        by_norm[name] = replicator.simplex_in(case, replicator.measure(case), Game(benefit, cost))
    errors = {key: getattr(condition, key) for key in ERRORS}
    setting = describe(errors | {"benefit": benefit, "cost": cost})
    figure = stating(simplices(by_norm), f"{rate_title(condition.observation)}, {setting}")
    save_figure(figure, job.outputs, fineness=0.8, compact=True)


if __name__ == "__main__":
    run(main)
