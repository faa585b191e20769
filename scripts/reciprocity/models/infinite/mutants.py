"""Residents against very many rare mutants at once."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from reciprocity.conditions import Condition, Start
from reciprocity.errors import ModelError
from reciprocity.measures.sampling import Floats
from reciprocity.models.infinite.batches import Batch, Flags, Rests
from reciprocity.models.infinite.degrees import DOUBTFUL, solve
from reciprocity.models.infinite.mixes import beyond_infinite_model, tables_under
from reciprocity.strategies.table import ACTION_RULES, Strategy, third_order_strategies


@dataclass(frozen=True)
class Encounters:
    """Each resident, or each assessment rule of the mutants, with the 16 action rules."""

    r: Floats
    a: Floats
    # [bound, case, action rule, donor, recipient], the resident first; the two bounds lie the
    # numerical error apart.
    cooperation: Floats
    solved: Flags


def _encounters(rests: Rests) -> Encounters:
    mutants = np.arange(1, len(ACTION_RULES) + 1)
    pair = np.c_[0 * mutants, mutants]
    value, change = (
        x[:, pair[:, :, None], pair[:, None, :]] for x in (rests.cooperation, rests.change)
    )
    solved = (rests.error <= DOUBTFUL) & rests.stable
    return Encounters(
        rests.image[:, 0, 0], rests.a, np.array([value + change, value - change]), solved
    )


def _batch(
    residents: Sequence[Strategy], rules: Sequence[Strategy] | None, condition: Condition
) -> Batch:
    if reason := beyond_infinite_model(condition):
        raise ModelError(reason)
    tables = [tables_under([resident], condition)[0] for resident in residents]
    actions = [Strategy(residents[0].assess, act).under(condition).act for act in ACTION_RULES]
    assess = np.array([[table.assess] for table in tables])
    if rules:
        assess = np.concatenate(
            [assess, [[tables_under([rule], condition)[0].assess] for rule in rules]], axis=1
        )
    act = np.array([[table.act, *actions] for table in tables])
    shares = np.tile(np.eye(1 + len(actions))[0], (len(tables), 1))
    return Batch(
        assess, act, shares, (0, *[int(bool(rules))] * len(actions)), True, int(bool(rules))
    )


def among_action_rules(
    residents: Sequence[Strategy], condition: Condition, starts: Sequence[Start]
) -> list[Encounters]:
    """For each start. The mutants keep the resident's assessment rule."""
    return [_encounters(x) for x in solve(_batch(residents, None, condition), condition, starts)]


def among_all(resident: Strategy, condition: Condition) -> Encounters:
    """The mutants in the order of `deterministic_strategies`."""
    rules = third_order_strategies()
    (rests,) = solve(
        _batch([resident] * len(rules), rules, condition), condition, [condition.start]
    )
    return _encounters(rests)
