"""Draw the replicator dynamics of each of the leading eight, at one observation rate."""

from reciprocity.analysis.simplex import simplex_of
from reciprocity.conditions import ERRORS, Condition, describe
from reciprocity.figures.style import save_figure, stating
from reciprocity.pipeline.job import Job, run
from reciprocity.strategies.named import BY_NAME, LEADING_EIGHT
from reciprocity.studies.evolution.maps import simplices


def main(job: Job) -> None:
    condition, rivals = Condition(**job["condition"]), [BY_NAME["ALLC"], BY_NAME["ALLD"]]
    found = {
        name: simplex_of([norm, *rivals], condition, *job["game"])
        for name, norm in LEADING_EIGHT.items()
    }
    setting = {key: getattr(condition, key) for key in ("psi", *ERRORS)}
    setting |= dict(zip(("benefit", "cost"), job["game"], strict=True))
    save_figure(stating(simplices(found), describe(setting)), job.outputs, fineness=0.6)


if __name__ == "__main__":
    run(main)
