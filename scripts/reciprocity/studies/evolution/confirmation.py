"""The model's findings, simulated."""

import math
from collections.abc import Sequence

import numpy as np
from pandas import DataFrame

from reciprocity.analysis.search import full_letters
from reciprocity.conditions import Condition
from reciprocity.evolution.fixation import evolution_of
from reciprocity.evolution.invasion import exact_leads, invasion_among
from reciprocity.evolution.payoffs import Game
from reciprocity.evolution.stability import resisted_range
from reciprocity.models.infinite.mutants import among_action_rules
from reciprocity.models.infinite.process import rounding
from reciprocity.simulation.contests import simulate_attacks, simulate_contests
from reciprocity.simulation.protocols import MixedProtocol
from reciprocity.storage.parquet import condition_columns
from reciprocity.strategies.named import BY_NAME, LEADING_EIGHT, label_of
from reciprocity.strategies.table import ACTION_RULES, Strategy, as_played

MARGIN = 0.1  # the verdicts are tried this far, relatively, on both sides of a threshold


def simulated_abundances(
    condition: Condition, protocol: MixedProtocol, seed: int, game: Game
) -> DataFrame:
    """Each of the leading eight beside ALLC and ALLD."""
    sets = [
        as_played([norm, BY_NAME["ALLC"], BY_NAME["ALLD"]], condition)
        for norm in LEADING_EIGHT.values()
    ]
    rows = []
    for members, found in zip(
        sets, simulate_contests(sets, condition, protocol, seed), strict=True
    ):
        result = evolution_of(members, found.cooperation, found.self_cooperation, game, True)
        values = {
            "strategy": members[0].code,
            "simulated_self_cooperation": result.self_cooperation[0],
            "simulated_abundance": result.abundance[0],
            "simulated_abundance_se": result.abundance_se[0],
        }
        rows.append(condition_columns(condition) | values)
    return DataFrame(rows)


def binding_mutants(
    residents: Sequence[Strategy], condition: Condition
) -> list[tuple[Strategy, Strategy, float, str]]:
    """For each finite end of each resident's stable range: the mutant that sets it, and where."""
    (found,) = among_action_rules(residents, condition, [condition.start])
    gains, losses = exact_leads(found.cooperation, rounding(condition))
    ends = []
    for resident, gain, loss, *bounds in zip(
        residents, gains, losses, *resisted_range(gains, losses), strict=True
    ):
        for end, ratio, side in zip(("low", "high"), bounds, (1, -1), strict=True):
            if 1 < ratio < math.inf:
                closest = np.where(side * gain > 0, abs(ratio * gain - loss), np.inf).argmin()
                ends.append(
                    (resident, Strategy(resident.assess, ACTION_RULES[closest]), ratio, end)
                )
    return ends


def simulated_thresholds(condition: Condition, protocol: MixedProtocol, seed: int) -> DataFrame:
    """The ends of the leading eight's stable ranges, with one mutant among N simulated players."""
    ends = binding_mutants(list(LEADING_EIGHT.values()), condition)
    attacks = simulate_attacks([end[:2] for end in ends], condition, protocol, seed) if ends else []
    rows = []
    for (resident, mutant, ratio, end), attack in zip(ends, attacks, strict=True):
        result = invasion_among(attack.cooperation, attack.sizes, False, True)
        verdicts = [result.verdict_at(max(ratio * (1 + side * MARGIN), 1)) for side in (-1, 1)]
        expected = ["is invaded", "resists"][:: 1 if end == "low" else -1]
        rows.append(
            (
                label_of(resident),
                full_letters(mutant),
                end,
                ratio,
                result.threshold,
                *verdicts,
                verdicts == expected,
            )
        )
    columns = [
        "norm",
        "mutant",
        "end",
        "model",
        "simulated",
        "just_below",
        "just_above",
        "confirmed",
    ]
    return DataFrame(rows, columns=columns).assign(**condition_columns(condition))
