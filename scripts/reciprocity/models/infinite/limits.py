"""The settings that the infinite model implements, and its reasons for refusing others."""

from collections.abc import Sequence

from reciprocity.conditions import SINGLE, Condition
from reciprocity.models.coverage import IN_EVERY_MODEL, SMALLEST_MU, unimplemented
from reciprocity.models.infinite.tables import judges_recipients
from reciprocity.strategies.table import Strategy

IMPLEMENTED = IN_EVERY_MODEL | {
    "pleasing",
    "gossip",
    "witnesses",
    "participants_observe",
    "public",
    "empathy",
    "recipient_mu",
}
MOST_WITNESSES = 100  # each possible number of approving witnesses needs matrices of its own
_NOT_WITH_JUDGED_RECIPIENTS = ("public", "witnesses", "empathy")  # `recipients.py` lacks these


def beyond_infinite_model(condition: Condition, strategies: Sequence[Strategy] = ()) -> str | None:
    """Why the model cannot solve these strategies under this condition, or None if it can."""
    if reason := unimplemented("infinite model", IMPLEMENTED, condition):
        return reason
    if judges_recipients(strategies, condition):
        for setting in _NOT_WITH_JUDGED_RECIPIENTS:
            if getattr(condition, setting):
                return (
                    f"the infinite model does not combine {setting} with judging the recipient; "
                    f"leave out {setting}, or simulate the case"
                )
    if condition.witnesses > MOST_WITNESSES or (condition.witnesses and not condition.reach):
        return (
            f"the infinite model takes up to {MOST_WITNESSES} witnesses, and needs a reach above "
            "0; simulate the case or, if nobody should adopt a witness's opinion, "
            'replace `witnesses` and `reach` by `psi="single"`'
        )
    if condition.gossip and condition.psi == SINGLE:
        return (
            "gossip drowns out a single observer among infinitely many players; give `psi` a "
            "number, or simulate the case"
        )
    if 0 < min(condition.mu, 1 - condition.mu) < SMALLEST_MU:
        return (
            f"mu: {condition.mu!r} is within {SMALLEST_MU:g} of {round(condition.mu)}, where "
            f"rounding errors would decide the answer; give exactly {round(condition.mu)}, or a "
            "value further from it"
        )
    return None
