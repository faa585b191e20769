"""The infinite-population model, one function an equation.

A player's state is r: for each assessment rule s, the share r_s of its followers who like the
player. With self-images it has one more bit, σ. A donor in state r meets a recipient in state k.
As in the A-R-model, the functions use only +, − and ×, so their arguments may be arrays.
"""

from collections.abc import Iterator
from math import comb

from reciprocity.conditions import Condition
from reciprocity.models.ar.equations import Value, follows, mix


def judges_good(assess: Value, r: Value, k: Value, helped: bool, condition: Condition) -> Value:
    """v_s(r_s, k_s, action): the share of a rule's observers who end up liking the donor."""
    sees_help = 1 - condition.epsilon if helped else condition.epsilon
    gg, gb, bg, bb = (mix(sees_help, assess[entry], assess[entry + 1]) for entry in (0, 2, 4, 6))
    good = mix(r, mix(k, gg, gb), mix(k, bg, bb))
    return mix(condition.mu, 1 - good, good)


def moved(r: Value, verdict: Value, psi: float) -> Value:
    """r_s′ = r_s + ψ·(v_s − r_s): a share ψ of the followers observe."""
    return r + psi * (verdict - r)


def acts(
    act: Value, likes_self: bool, k_own: Value, k_all: Value, condition: Condition
) -> Iterator[tuple[bool, bool, Value]]:
    """(opinion of the recipient, action, their chance). The donor likes it with chance k_t."""
    for likes, chance in ((True, k_own), (False, 1 - k_own)):
        row = 2 * (not likes_self)
        helps = mix(follows(likes, k_all, condition.pleasing), act[row], act[row + 1])
        yield likes, True, chance * helps
        yield likes, False, chance * (1 - helps)


def self_image(
    assess: Value, likes_self: bool, likes: bool, helped: bool, condition: Condition
) -> Value:
    """P(σ′ is good): donors judge themselves by their own opinion of the recipient."""
    return judges_good(assess, float(likes_self), float(likes), helped, condition)


def public_reputation(
    assess: Value, act: Value, good: Value, condition: Condition
) -> tuple[Value, Value]:
    """The two terms of g = B / (1 − A + B), among recipients of whom a share G is good.

    A and B are the chances that a good and a bad donor end up good. Reputation is self-image.
    """
    stays, turns = (
        sum(
            chance * self_image(assess, likes_self, likes, helped, condition)
            for likes, helped, chance in acts(act, likes_self, good, good, condition)
        )
        for likes_self in (True, False)
    )
    return turns, 1 - stays + turns


# The extensions. k_all and r_all are means over the rules, weighted by their followers.


def judges_recipient_good(
    rules: Value, r: Value, k: Value, helped: bool, condition: Condition
) -> Value:
    """The share who end up liking the recipient. `rules` are the donor's 8 entries, then its 8."""
    good = 0.0
    for saw_help, seen in ((helped, 1 - condition.epsilon), (not helped, condition.epsilon)):
        for dislikes, opinion in ((False, k), (True, 1 - k)):
            entry = 2 * dislikes + (not saw_help)
            verdict = mix(r, rules[entry], rules[4 + entry])
            likes_donor = mix(condition.mu, 1 - verdict, verdict)
            good = good + seen * opinion * mix(likes_donor, rules[8 + entry], rules[12 + entry])
    return mix(condition.recipient_mu, 1 - good, good)


def gossip_outcomes(r_all: Value) -> list[tuple[Value, float]]:
    """(chance, what is told). A share `reach` of every rule's followers adopts it."""
    return [(r_all, 1.0), (1 - r_all, 0.0)]


def witness_outcomes(v_all: Value, witnesses: int) -> Iterator[tuple[Value, float]]:
    """(chance, the share of the witnesses who approve). A share `reach` follows one of them."""
    for good in range(witnesses + 1):
        chance = float(comb(witnesses, good)) * v_all**good * (1 - v_all) ** (witnesses - good)
        yield chance, good / witnesses
