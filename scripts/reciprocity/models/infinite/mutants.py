"""Residents against very many rare mutants at once.

A *case* is one resident and one assessment rule for the mutants. Each case has 16 mutants, one for
each action rule. Rare mutants do not affect each other, so they are all solved together.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from reciprocity.conditions import Condition, Start
from reciprocity.errors import ModelError
from reciprocity.measures.sampling import Flags, Floats
from reciprocity.models.infinite.batches import Batch, BatchEquilibria
from reciprocity.models.infinite.degrees import DOUBTFUL, solve
from reciprocity.models.infinite.limits import beyond_infinite_model
from reciprocity.models.infinite.tables import tables_under
from reciprocity.strategies.table import ACTION_RULES, Strategy, third_order_strategies


@dataclass(frozen=True)
class Encounters:
    """For each case: the residents' r and a, and the help between them and each of the mutants."""

    r: Floats
    a: Floats
    # [bound, case, action rule, donor, recipient], the resident first; the two bounds lie the
    # numerical error apart.
    cooperation: Floats
    solved: Flags


def among_action_rules(
    residents: Sequence[Strategy],
    condition: Condition,
    starts: Sequence[Start],
    deviation: float = 1.0,
) -> list[Encounters]:
    """For each start, the residents against mutants that keep their assessment rule.

    A mutant follows its own action rule with the chance `deviation`, and otherwise the resident's.
    """
    batch = _with_shared_assessment(residents, condition, deviation)
    return [_encounters(equilibria) for equilibria in solve(batch, condition, starts)]


def among_assessment_rules(
    residents: Sequence[Strategy], rivals: Sequence[Strategy], condition: Condition
) -> Encounters:
    """Each resident against the mutants that assess as the rival in the same place does."""
    shared = _with_shared_assessment(residents, condition, deviation=1.0)
    rival_rules = np.array([[tables_under([rival], condition)[0].assess] for rival in rivals])
    batch = Batch(
        assess=np.concatenate([shared.assess, rival_rules], axis=1),
        act=shared.act,
        shares=shared.shares,
        rule_of_strategy=(0, *[1] * len(ACTION_RULES)),
        keeps_self_images=True,
        light=1,
    )
    (equilibria,) = solve(batch, condition, [condition.start])
    return _encounters(equilibria)


def among_all(resident: Strategy, condition: Condition) -> Encounters:
    """One resident against all mutants, in the order of `deterministic_strategies`."""
    rivals = third_order_strategies()
    return among_assessment_rules([resident] * len(rivals), rivals, condition)


def _with_shared_assessment(
    residents: Sequence[Strategy], condition: Condition, deviation: float
) -> Batch:
    """A case for each resident, who is strategy 0 and makes up the whole population."""
    if reason := beyond_infinite_model(condition):
        raise ModelError(reason)
    tables = [tables_under([resident], condition)[0] for resident in residents]
    resident_acts = np.array([[table.act] for table in tables])
    other_acts = np.array(
        [Strategy(residents[0].assess, act).under(condition).act for act in ACTION_RULES]
    )
    mutant_acts = deviation * other_acts + (1 - deviation) * resident_acts
    shares = np.zeros((len(residents), 1 + len(ACTION_RULES)))
    shares[:, 0] = 1
    return Batch(
        assess=np.array([[table.assess] for table in tables]),
        act=np.concatenate([resident_acts, mutant_acts], axis=1),
        shares=shares,
        rule_of_strategy=(0,) * shares.shape[1],
        keeps_self_images=True,
    )


def _encounters(equilibria: BatchEquilibria) -> Encounters:
    """Cut the help among all 17 strategies into a 2 × 2 matrix for each mutant."""
    pairs = np.array([(0, 1 + mutant) for mutant in range(len(ACTION_RULES))])
    donors, recipients = pairs[:, :, None], pairs[:, None, :]
    cooperation = equilibria.cooperation[:, donors, recipients]
    error = equilibria.change[:, donors, recipients]
    return Encounters(
        r=equilibria.image[:, 0, 0],
        a=equilibria.a,
        cooperation=np.array([cooperation + error, cooperation - error]),
        solved=(equilibria.error <= DOUBTFUL) & equilibria.stable,
    )
