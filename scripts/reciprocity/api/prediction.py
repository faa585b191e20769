"""What the models say, and which strategies have names."""

from dataclasses import replace
from typing import TYPE_CHECKING, Literal, Unpack

from reciprocity.api.noting import noted
from reciprocity.api.settings import ConditionSettings, resolve
from reciprocity.errors import ModelError
from reciprocity.models.ar.equilibria import Equilibrium
from reciprocity.models.catalogue import MODELS
from reciprocity.notes.predictions import idle_in_models, prediction_notes
from reciprocity.notes.settings import strategy_notes
from reciprocity.settings.keys import ONE_CASE
from reciprocity.settings.values import Choice, checked
from reciprocity.strategies.named import NAMED
from reciprocity.strategies.parsing import parse_strategy

if TYPE_CHECKING:
    from pandas import DataFrame


def predict(
    strategy: str,
    *,
    model: Literal["ar", "r", "finite", "finite-skewed"] = "ar",
    **settings: Unpack[ConditionSettings],
) -> list[Equilibrium]:
    """A model's equilibria for a population that follows one strategy, by rising r."""
    parsed, (config, condition) = parse_strategy(strategy), resolve(settings, ConditionSettings)
    model = checked("model", Choice(tuple(MODELS)), model)
    (states,) = MODELS[model]([parsed], condition)
    if not states:
        raise ModelError(f"the search for equilibria of the model `{model}` did not converge here")
    (doubts,) = prediction_notes(model, [parsed], condition)
    idle = idle_in_models(condition, config.seed != ONE_CASE["seed"])
    notes = noted(idle, strategy_notes([parsed], condition), doubts)
    return [replace(state, notes=list(notes)) for state in states]


def named_strategies() -> "DataFrame":
    """Columns: name, aliases, strategy (its notation) and source."""
    from pandas import DataFrame

    rows = [(n.name, list(n.aliases), n.strategy.code, n.source) for n in NAMED]
    return DataFrame(rows, columns=["name", "aliases", "strategy", "source"])
