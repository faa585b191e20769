"""Each way to an answer against long converged runs, with whether it carried a note."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from pandas import DataFrame

from reciprocity.analysis.summary import summarise
from reciprocity.conditions import Condition
from reciprocity.measures.agreement import distance, distinct_agreement
from reciprocity.measures.sampling import mean_and_error
from reciprocity.models.ar.equilibria import stable_points
from reciprocity.models.infinite.mixes import rests_of
from reciprocity.notes.infinite import solution_notes
from reciprocity.notes.predictions import noted_equilibria
from reciprocity.notes.simulations import case_notes
from reciprocity.simulation.lineups import Lineup
from reciprocity.simulation.mixed import simulate_mixed
from reciprocity.simulation.protocols import ConvergedProtocol, MixedProtocol, PaperProtocol
from reciprocity.simulation.runs import checked_runs, simulate_runs
from reciprocity.storage.parquet import condition_columns
from reciprocity.strategies.table import Strategy

TRIED = ("ar", "finite", "finite-skewed", "infinite")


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
        answers[model] = [
            (stable_points(states), not states or bool(states[0].notes))
            for states in noted_equilibria(model, norms, condition)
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


def mixed_trial(
    lineups: Sequence[Lineup], condition: Condition, seed: int
) -> Iterator[dict[str, Any]]:
    """A row for each mix: the infinite model's largest miss in the image and cooperation matrices.

    `beyond_noise` is the largest that is left after three standard errors of the simulation.
    """
    runs = simulate_mixed(lineups, condition, MixedProtocol(burn_in=200, sweeps=100, runs=6), seed)
    simulated, errors = mean_and_error(np.stack([runs.image, runs.cooperation], axis=2))
    for index, found in enumerate(rests_of(lineups, condition, opinions=True)):
        rest, used = found[condition.start], slice(len(lineups[index]))
        miss = abs(np.array([rest.image, rest.cooperation]) - simulated[index, :, used, used])
        yield condition_columns(condition) | {
            "mix": " ".join(f"{strategy.code}:{size}" for strategy, size in lineups[index]),
            "distance": miss.max(),
            "beyond_noise": (miss - 3 * errors[index, :, used, used]).max().clip(0),
            "noted": any(solution_notes([found], condition.start)),
        }
