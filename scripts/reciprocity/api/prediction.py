"""What the models say, and which strategies have names."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Literal, Unpack

from reciprocity.api.noting import noted
from reciprocity.api.results.prediction import Prediction
from reciprocity.api.settings import ConditionSettings, listing, resolve, settings_of
from reciprocity.conditions import Condition
from reciprocity.errors import ModelError
from reciprocity.models.ar.equations import Tables, cooperation_rate
from reciprocity.models.ar.equilibria import Equilibrium
from reciprocity.models.catalogue import MODELS
from reciprocity.notes.predictions import idle_in_lists, idle_in_models, prediction_notes
from reciprocity.notes.settings import notation_notes, strategy_notes
from reciprocity.settings.keys import ONE_CASE
from reciprocity.settings.values import Choice, checked
from reciprocity.strategies.named import NAMED
from reciprocity.strategies.parsing import StrategyLike, parse_strategy
from reciprocity.strategies.table import Strategy

if TYPE_CHECKING:
    from pandas import DataFrame


@listing(ConditionSettings)
def predict(
    strategy: StrategyLike,
    *,
    model: Literal["ar", "r", "finite", "finite-skewed"] = "ar",
    **settings: Unpack[ConditionSettings],
) -> Prediction:
    """A model's equilibria for a population that follows one strategy, by rising r."""
    parsed, (config, condition) = parse_strategy(strategy), resolve(settings, ConditionSettings)
    model = checked("model", Choice(tuple(MODELS)), model)
    (states,) = noted_equilibria(model, [parsed], condition)
    if not states:
        raise ModelError(f"the search for equilibria of the model `{model}` did not converge here")
    idle = [*idle_in_lists(condition, config.seed != ONE_CASE["seed"]), *idle_in_models(condition)]
    notes = noted(
        notation_notes([strategy]), idle, strategy_notes([parsed], condition), states[0].notes
    )
    states = [replace(state, notes=list(notes)) for state in states]
    return Prediction(
        states, parsed, settings_of(config, ConditionSettings) | {"model": model}, notes
    )


def noted_equilibria(
    model: str, strategies: Sequence[Strategy], condition: Condition
) -> list[list[Equilibrium]]:
    """For each strategy, with their cooperation and the doubts about them."""
    found = MODELS[model](strategies, condition)
    doubts = prediction_notes(model, strategies, condition)

    def helping(state: Equilibrium, strategy: Strategy) -> float:
        return cooperation_rate(
            state.r, state.a, Tables.of([strategy], condition), condition
        ).item()

    return [
        [replace(state, notes=notes, cooperation=helping(state, strategy)) for state in states]
        for strategy, states, notes in zip(strategies, found, doubts, strict=True)
    ]


def named_strategies() -> "DataFrame":
    """Columns: name, aliases, strategy (its notation) and source."""
    from pandas import DataFrame

    rows = [(n.name, list(n.aliases), n.strategy.code, n.source) for n in NAMED]
    return DataFrame(rows, columns=["name", "aliases", "strategy", "source"])
