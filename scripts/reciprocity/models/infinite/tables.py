"""Strategies as the model sees them: two tables, with the condition's settings folded in.

Nothing here needs NumPy, so that the cost of a mix can be estimated while a workflow is planned.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from reciprocity.conditions import Condition
from reciprocity.errors import ModelError
from reciprocity.strategies.table import ASSESS_ENTRIES, Probabilities, Strategy, as_played

MOST_HEAVY_RULES = 3  # `degrees.DEGREES` has an entry for each number up to this one


class PlayedTables(NamedTuple):
    """A strategy's chances of a good verdict and of help, as it plays under some condition."""

    assess: Probabilities  # 8 entries for the donor, then 8 for the recipient if anyone judges it
    act: Probabilities  # 2 entries for a good self-image, then 2 for a bad one

    @property
    def reads_opinions(self) -> bool:
        """Whether the action depends on any opinion, of the recipient or of the player itself."""
        return len(set(self.act)) > 1

    @property
    def reads_self(self) -> bool:
        """Whether the action depends on the self-image."""
        return self.act[:2] != self.act[2:]


def judges_recipients(strategies: Sequence[Strategy], condition: Condition) -> bool:
    """Whether a step can change opinions of the recipient, by a strategy's rule or by error."""
    return bool(condition.recipient_mu) or any(
        strategy.recipient for strategy in as_played(strategies, condition)
    )


def tables_under(strategies: Sequence[Strategy], condition: Condition) -> list[PlayedTables]:
    """The tables of each strategy of one mix. All their assessment rules have the same length."""
    with_recipient_rule = judges_recipients(strategies, condition)
    tables = []
    for strategy in as_played(strategies, condition):
        if not condition.self_images:
            strategy = strategy.with_good_self_image()
        played = strategy.under(condition)
        assess = played.assess
        if with_recipient_rule:
            assess += played.recipient_rule
        tables.append(PlayedTables(assess=assess, act=played.act))
    return tables


def has_fixed_opinions(table: PlayedTables, condition: Condition) -> bool:
    """Whether a strategy's opinions depend on nothing that its followers see or hear."""
    hears_others = condition.gossip or condition.witnesses
    judges_only_donors = len(table.assess) == len(ASSESS_ENTRIES)
    has_one_verdict = len(set(table.assess)) == 1
    return has_one_verdict and judges_only_donors and not hears_others


def fixed_opinion(table: PlayedTables, condition: Condition) -> float:
    """The share of good opinions held by a strategy with fixed opinions: its verdict, after μ."""
    verdict = table.assess[0]
    return verdict + condition.mu * (1 - 2 * verdict)


def heavy_rules(
    tables: Sequence[PlayedTables], shares: Iterable[float], condition: Condition
) -> list[Probabilities]:
    """The assessment rules that residents act on, or the first resident's if there are none.

    Where opinions are asked for, told or shared, the rules of all residents count.
    """
    opinions_spread = (
        condition.pleasing or condition.gossip or condition.witnesses or condition.empathy
    )
    residents = [table for table, share in zip(tables, shares, strict=True) if share]
    rules = distinct_rules(table for table in residents if opinions_spread or table.reads_opinions)
    if len(rules) > MOST_HEAVY_RULES:
        raise ModelError(
            f"the infinite model takes up to {MOST_HEAVY_RULES} assessment rules that affect whom "
            f"the residents help, and this mix has {len(rules)}; leave out `model` to simulate it"
        )
    return rules or [residents[0].assess]


def distinct_rules(tables: Iterable[PlayedTables]) -> list[Probabilities]:
    """Each assessment rule once, in the order of first appearance."""
    return list(dict.fromkeys(table.assess for table in tables))
