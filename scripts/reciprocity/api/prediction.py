"""What the models say, and which strategies have names."""

from typing import TYPE_CHECKING, Literal, Unpack

from reciprocity.api.settings import ConditionSettings, resolve
from reciprocity.errors import ModelError
from reciprocity.models.ar.equilibria import PAPER_MODELS, Equilibrium
from reciprocity.models.finite.equations import FINITE_MODELS
from reciprocity.settings.values import Choice, checked
from reciprocity.strategies.named import NAMED
from reciprocity.strategies.parsing import parse_strategy

if TYPE_CHECKING:
    from pandas import DataFrame

_MODELS = PAPER_MODELS | FINITE_MODELS


def predict(
    strategy: str,
    *,
    model: Literal["ar", "r", "finite", "finite-skewed"] = "ar",
    **settings: Unpack[ConditionSettings],
) -> list[Equilibrium]:
    """A model's equilibria for a population that follows one strategy, by rising r."""
    parsed, (_, condition) = parse_strategy(strategy), resolve(settings, ConditionSettings)
    (states,) = _MODELS[checked("model", Choice(tuple(_MODELS)), model)]([parsed], condition)
    if not states:
        raise ModelError(f"the search for equilibria of the model `{model}` did not converge here")
    return states


def named_strategies() -> "DataFrame":
    """Columns: name, aliases, strategy (its notation) and source."""
    from pandas import DataFrame

    rows = [(n.name, list(n.aliases), n.strategy.code, n.source) for n in NAMED]
    return DataFrame(rows, columns=["name", "aliases", "strategy", "source"])
