"""The models by name."""

from reciprocity.conditions import Condition
from reciprocity.models.ar.equations import inexpressible
from reciprocity.models.ar.equilibria import PAPER_MODELS, Model
from reciprocity.models.finite.equations import FINITE_MODELS, beyond_finite_model
from reciprocity.models.infinite.mixes import beyond_infinite_model
from reciprocity.models.infinite.states import infinite_equilibria
from reciprocity.strategies.table import Strategy

FURTHER_MODELS: dict[str, Model] = FINITE_MODELS | {"infinite": infinite_equilibria}
MODELS = PAPER_MODELS | FURTHER_MODELS


def refusal(model: str, strategy: Strategy, condition: Condition) -> str | None:
    """Why a model has no answer for a case, if it has none."""
    if model == "infinite":
        return beyond_infinite_model(condition, [strategy])
    reason = beyond_finite_model(condition) if model in FINITE_MODELS else None
    return reason or inexpressible(strategy, condition)
