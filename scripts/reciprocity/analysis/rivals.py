"""A resident against rivals beyond its own 15 other action rules.

These are the deterministic strategies with any assessment rule, and action rules that are slightly
probabilistic. `evolution/stability.py` defines `gain`, `loss` and a window.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from pandas import DataFrame, concat

from reciprocity.conditions import Condition
from reciprocity.evolution.invasion import exact_leads
from reciprocity.evolution.stability import SAME_THRESHOLD, breaks_even, resisted_range
from reciprocity.measures.sampling import Flags, Floats
from reciprocity.measures.ties import exceeds, largest
from reciprocity.models.infinite.mutants import among_action_rules, among_assessment_rules
from reciprocity.models.infinite.process import rounding
from reciprocity.strategies.named import names_its_pair, naming_order
from reciprocity.strategies.table import ACTION_RULES, Strategy, third_order_strategies

DEVIATION = 0.01  # the chance that a slightly probabilistic mutant follows another action rule
COLLAPSED = 0.1  # a window collapses if such mutants leave less than this share of it
# Where the rounds begin among the 256 assessment rules: 9 rules differ from the resident's in at
# most one entry, and 37 in at most two.
_ROUNDS = (0, 9, 37, 256)


@dataclass(frozen=True)
class Window:
    """The b/c at which no solved rival earns more, and the rivals that invade beyond its ends.

    The ends are NaN if there is no such b/c. No rival sets an end at b/c = 1 or at infinity.
    Each of the `unsolved` rivals might narrow the window further.
    """

    low: float
    high: float
    low_mutant: Strategy | None
    high_mutant: Strategy | None
    neutral: list[Strategy]
    unsolved: list[Strategy]

    @property
    def is_open(self) -> bool:
        return not math.isnan(self.low)


def leads_over(resident: Strategy, rules: Sequence[Strategy], condition: Condition) -> DataFrame:
    """A row for each other strategy, or `mutant`, that assesses as one of `rules` does.

    `gain` and `loss` are NaN where the encounter is unsolved. `changes` counts the entries in which
    the two assessment rules differ.
    """
    encounters = among_assessment_rules([resident] * len(rules), rules, condition)
    leads = exact_leads(encounters.cooperation, rounding(condition))
    gain, loss = np.where(encounters.solved[:, None], leads, np.nan)
    mutants = [Strategy(rule.assess, act) for rule in rules for act in ACTION_RULES]
    return lead_table(resident, mutants, gain.ravel(), loss.ravel())


def lead_table(
    resident: Strategy, mutants: Sequence[Strategy], gain: Floats, loss: Floats
) -> DataFrame:
    """The table of `leads_over`, for any mutants whose `gain` and `loss` are known."""
    changes = [_changes(resident, mutant) for mutant in mutants]
    table = DataFrame({"mutant": mutants, "changes": changes, "gain": gain, "loss": loss})
    return table[[mutant != resident for mutant in mutants]]


def window_among(leads: DataFrame) -> Window:
    """The window that the rows of `leads_over` leave."""
    solved = leads.dropna(subset=["gain", "loss"])
    low, high = map(float, resisted_range(solved.gain.to_numpy(), solved.loss.to_numpy()))
    return Window(
        low=low,
        high=high,
        low_mutant=_setter_of(low, solved[solved.gain > 0]),
        high_mutant=_setter_of(high, solved[solved.gain < 0]),
        neutral=solved.mutant[(solved.gain == 0) & (solved.loss == 0)].tolist(),
        unsolved=leads.mutant.drop(solved.index).tolist(),
    )


def window_against_all(resident: Strategy, condition: Condition) -> Window:
    """The window against all 4,095 others. It stops as soon as some of them have closed it.

    The lists of a closed window are therefore incomplete.
    """
    tried = []
    for rules in _rounds_of_rules(resident, condition):
        tried.append(leads_over(resident, rules, condition))
        window = window_among(concat(tried, ignore_index=True))
        if not window.is_open:
            break
    return window


def _rounds_of_rules(resident: Strategy, condition: Condition) -> list[list[Strategy]]:
    """All assessment rules, the most similar first, since those close nearly every window."""
    if condition.public:
        return [[resident]]  # a mutant's own assessment rule plays no part
    rules = sorted(third_order_strategies(), key=lambda rule: _changes(resident, rule))
    return [rules[first:last] for first, last in pairwise(_ROUNDS)]


def probabilistic_windows(
    residents: Sequence[Strategy], condition: Condition
) -> tuple[Floats, Floats]:
    """The ends of each resident's window against its slightly probabilistic action rules alone.

    The residents must be solved; they reach the same equilibrium as in the search.
    """
    if not residents:
        return np.empty(0), np.empty(0)
    (encounters,) = among_action_rules(residents, condition, [condition.start], DEVIATION)
    # The leads shrink with the deviation, so the least one that counts must shrink too.
    gain, loss = exact_leads(encounters.cooperation, rounding(condition) * DEVIATION)
    return resisted_range(gain, loss)


def collapses(window: tuple[Floats, Floats], remainder: tuple[Floats, Floats]) -> Flags:
    """Whether next to nothing remains of each window. Ends that are NaN mean that there is none.

    Widths are taken in c/b, in which a window without an upper end has a width too.
    """
    whole, left = (np.nan_to_num(1 / low - 1 / high) for low, high in (window, remainder))
    share_left = np.divide(left, whole, np.ones_like(whole), where=whole > 0)
    return exceeds(COLLAPSED, share_left)


def _changes(resident: Strategy, rule: Strategy) -> int:
    return sum(ours != theirs for ours, theirs in zip(resident.assess, rule.assess, strict=True))


def _setter_of(end: float, leads: DataFrame) -> Strategy | None:
    """The rival that breaks even at this end of a window.

    Often several do, such as unconditional helpers with any assessment rule. Of those that profit
    most from passing the end, this is the one that assesses most like the resident. A pair of
    mirror images goes by its usual name.
    """
    tied = leads[breaks_even(leads.gain.to_numpy(), leads.loss.to_numpy(), end)]
    if tied.empty:
        return None
    mutants: list[Strategy] = tied.mutant.tolist()
    listed = set(mutants)
    keys = [
        (mutant.mirror() in listed and not names_its_pair(mutant), changes, naming_order(mutant))
        for mutant, changes in zip(mutants, tied.changes, strict=True)
    ]
    steepness = tied.gain.abs()
    return mutants[largest(steepness / steepness.max(), keys, SAME_THRESHOLD)]
