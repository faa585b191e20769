"""Notes on the solutions of the infinite-population model."""

import math
from collections.abc import Iterator, Sequence

from reciprocity.conditions import SINGLE, Condition, Start
from reciprocity.models.infinite.degrees import DOUBTFUL
from reciprocity.models.infinite.states import Found, distinct


def solution_notes(found: Sequence[Found], start: Start | None) -> Iterator[str]:
    """On some mixes, of which the result follows this start, or else lists every state."""
    used = [[one[start]] if start else list(one.values()) for one in found]
    errors = [max(rest.error for rest in rests) for rests in used]

    def where(count: int) -> str:
        return f" in {count} of {len(found)} mixes" if len(found) > 1 else ""

    if lost := sum(map(math.isinf, errors)):
        yield (
            f"From some start the model comes to no rest{where(lost)}, so a value is missing; "
            "simulate it."
        )
    if vague := [error for error in errors if DOUBTFUL < error < math.inf]:
        yield (
            f"The model's degrees never agree{where(len(vague))}, so its values are not exact and "
            f"may be off by {max(vague):.1g} or more; simulate it."
        )
    if unstable := sum(any(not r.stable and r.error <= DOUBTFUL for r in rests) for rests in used):
        yield (
            f"A state of the model is unstable{where(unstable)}, so real players would leave it or "
            "never rest; give a higher --mu, or simulate it."
        )
    if several := sum(len(distinct(one)) > 1 for one in found):
        chosen = (
            f"this result follows the {start} start"
            if start
            else "these are those that the three starts reach"
        )
        yield (
            f"The model has several states{where(several)}, and {chosen}; compare --start good and "
            "--start bad, and note that few players may pass between them."
        )


def limit_notes(condition: Condition) -> Iterator[str]:
    if condition.psi == SINGLE and condition.participants_observe:
        yield (
            "The model keeps self-images, but takes a single observer for the limit ψ → 0, "
            "in which "
            "donor and recipient are no part of the observers; simulate it to count them."
        )
