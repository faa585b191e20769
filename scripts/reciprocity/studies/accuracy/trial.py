"""Each way to an answer against long converged runs, with whether it carried a note."""

from collections.abc import Iterator, Sequence
from typing import Any

from pandas import DataFrame

from reciprocity.analysis.summary import summarise
from reciprocity.conditions import Condition
from reciprocity.measures.agreement import distance, distinct_agreement
from reciprocity.models.ar.equilibria import stable_points
from reciprocity.models.catalogue import MODELS
from reciprocity.notes.predictions import prediction_notes
from reciprocity.notes.simulations import case_notes
from reciprocity.simulation.protocols import ConvergedProtocol, PaperProtocol
from reciprocity.simulation.runs import checked_runs, simulate_runs
from reciprocity.storage.parquet import condition_columns
from reciprocity.strategies.table import Strategy

TRIED = ("ar", "finite", "finite-skewed")


def trial(
    norms: Sequence[Strategy],
    condition: Condition,
    long: ConvergedProtocol,
    seed: int,
    exclude_range: float,
) -> Iterator[dict[str, Any]]:
    """A row for each norm and method. Where a model finds nothing, its error counts as a note."""

    def points(cases: DataFrame) -> list[tuple[float, float]]:
        return list(zip(cases.r, distinct_agreement(cases.a, condition.population), strict=True))

    truth = summarise(DataFrame(simulate_runs(norms, condition, long, seed)), ["strategy", "state"])
    quick = summarise(
        DataFrame(checked_runs(norms, condition, PaperProtocol(), seed)), ["strategy"]
    )
    doubts = [case_notes(case, exclude_range) for case in quick.itertuples()]
    answers = {"simulate": [([p], bool(d)) for p, d in zip(points(quick), doubts, strict=True)]}
    for model in TRIED:
        found = MODELS[model](norms, condition), prediction_notes(model, norms, condition)
        answers[model] = [
            (stable_points(states), bool(notes or not states))
            for states, notes in zip(*found, strict=True)
        ]
    for method, own in answers.items():
        for norm, (answer, noted) in zip(norms, own, strict=True):
            true = truth[truth.strategy == norm.code]
            yield condition_columns(condition) | {
                "strategy": norm.code,
                "method": method,
                "distance": distance(answer, points(true)),
                "noted": noted,
                "capped": bool(true.capped.any()),
            }
