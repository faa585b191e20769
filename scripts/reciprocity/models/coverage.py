"""Each model lists the settings beyond the paper that it implements, and refuses all others."""

from collections.abc import Container

from reciprocity.conditions import Condition

MODEL_NAMES = ("ar", "r", "finite", "finite-skewed", "infinite")  # the keys of `catalogue.MODELS`
SMALLEST_MU = 1e-6  # closer to 0 or 1, equilibria cannot be told from rounding errors
# Every model has these. The first three only change a strategy's tables. The start decides only
# which of a model's states is reached, and the reach matters only with gossip or witnesses.
IN_EVERY_MODEL = frozenset(
    {"assessment_generosity", "action_generosity", "execution_error", "start", "reach"}
)

_ADVICE = {
    "scores": "the models have no scores; simulate the case instead",
    "in_turns": (
        "the models draw each pair at random, so players cannot take turns; simulate the case, or "
        "leave out `in_turns`"
    ),
    "recipient_mu": 'this model has no recipient_mu; use `model="infinite"`',
}


def unimplemented(model: str, implemented: Container[str], condition: Condition) -> str | None:
    """The refusal of the condition's first setting that a model does not implement, if any."""
    missing = condition.beyond(implemented)
    if not missing:
        return None
    if "mechanism" in missing:
        return (
            f"no model covers the mechanism {condition.extensions['mechanism']}, since a step "
            "that is written in Python has no equations; simulate it instead"
        )
    general = f"the {model} does not cover {missing[0]}; simulate it, or try another `model`"
    return _ADVICE.get(missing[0], general)
