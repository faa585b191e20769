"""The A-R-model, one function an equation.

The functions use only +, − and ×, so r and d may be numbers, arrays or polynomials, and a table
entry may be a number or an array with a value for each of several strategies.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from math import comb
from typing import Any, TypeAlias

import numpy as np

from reciprocity.conditions import SINGLE, Condition
from reciprocity.errors import ModelError
from reciprocity.measures.agreement import minimal_agreement
from reciprocity.models.coverage import IN_EVERY_MODEL, SMALLEST_MU, unimplemented
from reciprocity.strategies.table import Strategy

Value: TypeAlias = Any  # a number, an array or a polynomial, which the formulas mix freely

_EDGE_MARGIN = 1e-12  # keeps r away from 0 and 1, where d is undefined
IMPLEMENTED = IN_EVERY_MODEL | {
    "pleasing",
    "gossip",
    "witnesses",
    "participants_observe",
    "public",
    "empathy",
}


@dataclass(frozen=True)
class StrategyTables:
    """The rules of several strategies, as arrays [entry, strategy].

    `assess` is P(good) for the eight `ASSESS_ENTRIES`, in which help and refusal alternate. `beta`
    is P(help) for a recipient whom the donor likes, and then for one whom it dislikes.
    """

    assess: Value
    beta: Value

    @classmethod
    def of(cls, strategies: Sequence[Strategy], condition: Condition) -> "StrategyTables":
        """The tables as played under the condition. A case that the model lacks is an error."""
        for strategy in strategies:
            if reason := inexpressible(strategy, condition):
                raise ModelError(reason)
        played = [strategy.under(condition) for strategy in strategies]
        return cls(
            assess=np.array([strategy.assess for strategy in played]).T,
            beta=np.array([strategy.beta for strategy in played]).T,
        )

    def take(self, which: Value) -> "StrategyTables":
        """The tables of the strategies with these indices."""
        return StrategyTables(assess=self.assess[:, which], beta=self.beta[:, which])


def inexpressible(strategy: Strategy, condition: Condition) -> str | None:
    """Why this model, and the finite ones built on it, have no prediction for a case."""
    if reason := unimplemented("A-R-model", IMPLEMENTED, condition):
        return reason
    if strategy.recipient:
        return 'this model has no rule for judging the recipient; use `model="infinite"`'
    if strategy.beta is None:
        return (
            "this model has no self-images, but the strategy's action rule depends on the "
            'self-image; use `model="infinite"`, or the strategy '
            f"{strategy.with_good_self_image().code}, which acts as if its self-image were always "
            "good"
        )
    if condition.participants_observe and (condition.psi == SINGLE or condition.witnesses):
        return (
            "this model leaves out the judgements of donor and recipient, but these matter when "
            "the only other observers are a single observer or a few witnesses; simulate the "
            "case, or leave out `participants_observe`"
        )
    if 0 < min(condition.mu, 1 - condition.mu) < SMALLEST_MU:
        return (
            f"mu: {condition.mu!r} is too close to {round(condition.mu)} to tell equilibria from "
            f"rounding errors; give exactly {round(condition.mu)}, or a value at least "
            f"{SMALLEST_MU:g} away from it"
        )
    return None


def mix(chance: Value, if_so: Value, if_not: Value) -> Value:
    """The expected value of `if_so` with this chance, and `if_not` otherwise."""
    return chance * if_so + (1 - chance) * if_not


def groups(r: Value, d: Value) -> tuple[tuple[Value, Value], tuple[Value, Value]]:
    """(q_L, r_L) and (q_U, r_U): the size and reputation of the lucky and the unlucky."""
    return (r, r + d * (1 - r)), (1 - r, r - d * r)


def agreement(r: Value, d: Value) -> Value:
    """a = q_L·â(r_L) + q_U·â(r_U), which is â + 2r(1 − r)d²."""
    return minimal_agreement(r) + 2 * r * (1 - r) * d * d


def separation(r: Value, a: Value) -> Value:
    """d = √(1 − (1 − a) / (2r(1 − r))), for 0 < r < 1."""
    return np.sqrt(np.clip(1 - (1 - a) / (2 * r * (1 - r)), 0, 1))


def cooperation(r_k: Value, tables: StrategyTables, condition: Condition) -> Value:
    """p_Ck / q_k: the chance that the donor helps a recipient of reputation r_k."""
    return mix(majority(r_k, condition.pleasing), tables.beta[0], tables.beta[1])


def cooperation_rate(r: Value, a: Value, tables: StrategyTables, condition: Condition) -> Value:
    """Σ_k p_Ck: the share of donors who help."""
    d = separation(np.clip(r, _EDGE_MARGIN, 1 - _EDGE_MARGIN), a)
    return sum(q_k * cooperation(r_k, tables, condition) for q_k, r_k in groups(r, d))


def after_errors(helped: bool, tables: StrategyTables, condition: Condition) -> Value:
    """P(good) after ε and μ, by the opinions of donor and recipient: GG, GB, BG, BB."""
    sees_help = 1 - condition.epsilon if helped else condition.epsilon
    good = mix(sees_help, tables.assess[0::2], tables.assess[1::2])
    return mix(condition.mu, 1 - good, good)


def verdict(
    r_i: Value, r_k: Value, helped: bool, tables: StrategyTables, condition: Condition
) -> Value:
    """Σ_mn G*_i,mn · O_jk,mn at ψ = 1: the chance that an observer ends up liking the donor."""
    gg, gb, bg, bb = after_errors(helped, tables, condition)
    return mix(r_i, mix(r_k, gg, gb), mix(r_k, bg, bb))


def interactions(
    r: Value, d: Value, tables: StrategyTables, condition: Condition
) -> Iterator[tuple[Value, Value, Value]]:
    """(Π_ijk, r_i, verdict) for each donor group i, action j and recipient group k."""
    for q_k, r_k in groups(r, d):
        helps = cooperation(r_k, tables, condition)
        for helped, p_jk in ((True, q_k * helps), (False, q_k * (1 - helps))):
            for q_i, r_i in groups(r, d):
                yield q_i * p_jk, r_i, verdict(r_i, r_k, helped, tables, condition)


def changes(
    r: Value, d: Value, tables: StrategyTables, condition: Condition
) -> tuple[Value, Value]:
    """Δr = Σ Π·Γ − r and Δa = Σ Π·â(Γ) − a, where Γ = r_i + ψ·(verdict − r_i).

    The sums are taken over Γ − r_i, which loses no digits when ψ is small.
    """
    delta_r, delta_a = 0.0, gossip_gain(agreement(r, d), condition)
    all_interactions = with_empathy if condition.empathy else interactions
    for chance, r_i, good in all_interactions(r, d, tables, condition):
        shift = condition.update_rate * (good - r_i)
        delta_r = delta_r + chance * shift
        gain = 2 * shift * (2 * r_i - 1 + shift) + witness_gain(good, condition)
        delta_a = delta_a + chance * gain
    return delta_r, delta_a


# The extensions. Each is neutral in the paper's conditions.


def majority(r_k: Value, asked: int) -> Value:
    """Pleasing: the chance that most of those asked like the recipient, the donor breaking ties."""
    voters = asked if asked % 2 else asked + 1  # a tie-breaker is one more voter
    chance = 0.0
    for good in range(voters // 2 + 1, voters + 1):
        chance = chance + float(comb(voters, good)) * r_k**good * (1 - r_k) ** (voters - good)
    return chance


def follows(likes: bool, r_k: Value, asked: int) -> Value:
    """Pleasing: the chance that the donor acts as if it liked the recipient.

    The donor follows the majority of those asked. Its own opinion, `likes`, decides a tie.
    """
    if not asked:
        return float(likes)
    if asked % 2:
        return majority(r_k, asked)
    tie = comb(asked, asked // 2) * (r_k * (1 - r_k)) ** (asked // 2)
    # With one voter fewer, the majority is as if a coin decided the ties.
    return majority(r_k, asked - 1) + (likes - 0.5) * tie


def with_empathy(
    r: Value, d: Value, tables: StrategyTables, condition: Condition
) -> Iterator[tuple[Value, Value, Value]]:
    """`interactions`, split by the donor's opinion, which some observers take for their own."""
    for (q_k, r_k), likes in product(groups(r, d), (True, False)):
        opinion = r_k if likes else 1 - r_k
        helps = mix(follows(likes, r_k, condition.pleasing), tables.beta[0], tables.beta[1])
        seen = empathic(likes, r_k, condition)
        for (helped, p_j), (q_i, r_i) in product(((True, helps), (False, 1 - helps)), groups(r, d)):
            yield q_i * q_k * opinion * p_j, r_i, verdict(r_i, seen, helped, tables, condition)


def empathic(likes: bool, r_k: Value, condition: Condition) -> Value:
    """The share of the observers who judge as if they liked the recipient."""
    return mix(condition.empathy, float(likes), r_k)


def gossip_gain(a: Value, condition: Condition) -> Value:
    """RATE · P² · (1 − a): two players who both adopt the teller's opinion agree."""
    return condition.gossip * condition.reach**2 * (1 - a)


def witness_gain(good: Value, condition: Condition) -> Value:
    """Two players who hold the same witness's verdict agree, whatever it is.

    Had they judged apart, they would disagree with chance 2·good·(1 − good). Under public
    assessment, all players hold the same verdict.
    """
    witnesses, others = condition.witnesses, condition.population - 1
    if not witnesses:
        return 2 * good * (1 - good) if condition.public else 0.0
    listeners, reach = others - witnesses, condition.reach
    # Ordered pairs of two listeners, or of a witness and a listener, in which the listeners are
    # reached. One in `witnesses` of these pairs shares its source.
    pairs = listeners * (listeners - 1) * reach**2 + 2 * witnesses * listeners * reach
    same_source = pairs / (witnesses * others * (others - 1))
    return 2 * same_source * good * (1 - good)
