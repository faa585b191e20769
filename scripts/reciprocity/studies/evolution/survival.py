"""Each norm against ALLC and ALLD in one condition, from the infinite model."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
from pandas import DataFrame

from reciprocity.conditions import Condition, Start
from reciprocity.evolution.fixation import evolution_of
from reciprocity.evolution.invasion import InvasionOutcome, exact_invasion
from reciprocity.evolution.payoffs import Game
from reciprocity.evolution.stability import has_width
from reciprocity.measures.agreement import excess
from reciprocity.models.infinite.mixes import MixEquilibrium, solve_mixes
from reciprocity.models.infinite.process import rounding
from reciprocity.models.infinite.states import alone, both_ways, contests_of
from reciprocity.notes.infinite import solution_notes
from reciprocity.notes.settings import mixture_notes
from reciprocity.storage.parquet import condition_columns
from reciprocity.strategies.named import BY_NAME, LEADING_EIGHT, name_or_code
from reciprocity.strategies.table import Strategy, as_played

RIVALS = {"allc": BY_NAME["ALLC"], "alld": BY_NAME["ALLD"]}
RATIOS = (1.1, 1.3, 1.5, 1.75, 2, 2.5, 3, 4, 5, 6, 7, 8, 10, 14, 20)  # of benefit to cost
_NORM = 0  # the norm's index in the arrays of an outcome; the RIVALS follow it


def common_range(invasions: Sequence[InvasionOutcome]) -> tuple[float, float]:
    """The lowest and the highest b/c at which all these mutants are resisted, or NaN if none is."""
    no_range = (math.nan, math.nan)
    resisted = []
    for invasion in invasions:
        stretches = [stretch for stretch in invasion.stretches if stretch.verdict == "resists"]
        if not stretches:
            return no_range
        resisted.append(stretches[0])  # the model gives at most one such stretch
    low = max(stretch.low for stretch in resisted)
    high = min(stretch.high for stretch in resisted)
    return (low, high) if has_width(low, high) else no_range


def always_invaded(invasions: Sequence[InvasionOutcome]) -> bool:
    """Whether at every b/c one of these mutants invades."""
    # The model gives each mutant at most one stretch in which it does not invade.
    low, high = 1.0, math.inf
    for invasion in invasions:
        safe = [stretch for stretch in invasion.stretches if stretch.verdict != "is invaded"]
        if not safe:
            return True
        low, high = max(low, safe[0].low), min(high, safe[0].high)
    # Where two such stretches only touch, both mutants break even, and so neither invades.
    return bool(has_width(high, low))


def survival(norms: Sequence[Strategy], condition: Condition, game: Game) -> DataFrame:
    """A row for each norm: how it fares alone, in evolution with the RIVALS, and against each."""
    rows = []
    for norm, by_start in zip(norms, alone(norms, condition), strict=True):
        rows.append(
            condition_columns(condition)
            | _columns_alone(norm, by_start, condition)
            | _columns_with_rivals(norm, condition, game)
        )
    return DataFrame(rows)


def _columns_alone(
    norm: Strategy, by_start: Mapping[Start, MixEquilibrium], condition: Condition
) -> dict[str, object]:
    """Describe a norm, and the equilibrium that a population of its players alone reaches."""
    equilibrium = by_start[condition.start]
    r = equilibrium.image.item()
    in_papers_framework = norm.alpha is not None and not norm.recipient
    return {
        "strategy": norm.code,
        "norm": name_or_code(norm),
        "is_coco": norm.action_rule == "Coco" and in_papers_framework,
        "r": r,
        "r_range": np.ptp([state.image.item() for state in by_start.values()]),
        "additional_agreement": excess(r, equilibrium.a),
        "self_cooperation": equilibrium.cooperation.item(),
    }


def _columns_with_rivals(norm: Strategy, condition: Condition, game: Game) -> dict[str, object]:
    """Describe how a norm evolves with the RIVALS, and whether a rare rival invades it.

    Evolution among N players uses the infinite model's help rates at the shares j/N.
    """
    members = as_played([norm, *RIVALS.values()], condition)
    cooperation, self_cooperation, solutions = contests_of(members, condition)
    solver_notes = list(solution_notes(solutions, condition.start))
    evolution = evolution_of(members, cooperation, self_cooperation, game, settled=not solver_notes)
    invasions = _invasions(norm, members[1:], condition)
    resists_from, resists_to = common_range(invasions)

    columns: dict[str, object] = {
        "abundance": evolution.abundance[_NORM],
        "abundance_se": evolution.abundance_se[_NORM],
        "cooperation": evolution.cooperation,
        "cooperation_se": evolution.cooperation_se,
        "resists_from": resists_from,
        "resists_to": resists_to,
        "always_invaded": always_invaded(invasions),
        "settled": evolution.settled,
    }
    ratio = game.benefit / game.cost if game.cost else math.inf
    for rival, (name, invasion) in enumerate(zip(RIVALS, invasions, strict=True), start=1):
        columns[f"abundance_{name}"] = evolution.abundance[rival]
        columns[f"log10_fixation_{name}"] = evolution.log10_fixation[rival, _NORM]
        columns[f"against_{name}"] = invasion.verdict_at(ratio)
    notes = [*mixture_notes([norm, *RIVALS.values()], condition), *solver_notes]
    return columns | game._asdict() | {"notes": " ".join(notes)}


def _invasions(
    resident: Strategy, mutants: Sequence[Strategy], condition: Condition
) -> list[InvasionOutcome]:
    """How each mutant fares when it is so rare that its share is 0."""
    solutions = solve_mixes([[(resident, 1), (mutant, 0)] for mutant in mutants], condition)
    return [
        exact_invasion(both_ways(by_start[condition.start]), rounding(condition), settled=True)
        for by_start in solutions
    ]


def against_benefit(condition: Condition, game: Game) -> DataFrame:
    """Each of the leading eight's abundance beside the RIVALS, at each b/c in RATIOS."""
    rows = []
    for name, norm in LEADING_EIGHT.items():
        members = as_played([norm, *RIVALS.values()], condition)
        cooperation, self_cooperation, _ = contests_of(members, condition)
        for ratio in RATIOS:
            game_at_ratio = game._replace(benefit=ratio * game.cost)
            evolution = evolution_of(
                members, cooperation, self_cooperation, game_at_ratio, settled=True
            )
            rows.append(
                {
                    **condition_columns(condition),
                    "norm": name,
                    "ratio": ratio,
                    "abundance": evolution.abundance[_NORM],
                    "cooperation": evolution.cooperation,
                }
            )
    return DataFrame(rows)
