"""What the models say, and which strategies have names."""

from __future__ import annotations

from collections.abc import Container
from dataclasses import replace
from typing import TYPE_CHECKING, Literal, Unpack

from reciprocity.api.results.prediction import Prediction
from reciprocity.api.support.note_warnings import noted
from reciprocity.api.support.settings import ConditionSettings, listing, resolve, settings_of
from reciprocity.errors import ModelError
from reciprocity.models.catalogue import MODELS, refusal
from reciprocity.notes.predictions import idle_in_lists, idle_in_models, noted_equilibria
from reciprocity.notes.settings import notation_notes, strategy_notes
from reciprocity.settings.config import Config
from reciprocity.settings.keys import ONE_CASE
from reciprocity.settings.ranges import range_notes
from reciprocity.settings.values import Choice, checked
from reciprocity.strategies.named import NAMED
from reciprocity.strategies.parsing import StrategyLike, parse_strategy

if TYPE_CHECKING:
    from pandas import DataFrame


@listing(ConditionSettings)
def predict(
    strategy: StrategyLike,
    *,
    model: Literal["ar", "r", "finite", "finite-skewed", "infinite"] | None = None,
    **settings: Unpack[ConditionSettings],
) -> Prediction:
    """Find a model's equilibria for a population in which everyone follows the same strategy.

    An equilibrium is a pair of reputation r and agreement a that the model expects to stay as it
    is. A model is usually much quicker than a simulation, but most models are approximations.

    Parameters
    ----------
    strategy : str or tables
        A name such as ``"staying"``, letters such as ``"GBKK/CD"``, or the assessment rule and
        the action rule as numbers, such as ``([1, -1, 0, 0], [1, 0])``.
    model : {"ar", "r", "finite", "finite-skewed", "infinite"}, optional
        The model to solve. The default is ``"ar"``. With ``public=True`` the default is
        ``"infinite"``, which is exact under public assessment.

        - ``"ar"`` is the paper's A-R-model, which follows both agreement and reputation.
        - ``"r"`` is the paper's R-model, which assumes that opinions are independent.
        - ``"finite"`` corrects the A-R-model for a population of N players.
        - ``"finite-skewed"`` is a variant of ``"finite"`` that suits `psi` above 0.75 better.
        - ``"infinite"`` follows the whole distribution of reputations among infinitely many
          players.
    **settings
        Any of the further keywords below, each with a single value.

    Returns
    -------
    Prediction
        A list of the equilibria, from the lowest reputation to the highest.

    Raises
    ------
    InputError
        If a strategy or a setting is not valid.
    ModelError
        If the model cannot express this strategy or these settings, or if its solver finds no
        equilibrium.

    See Also
    --------
    simulate : Measure the same values in a simulated population.

    Examples
    --------
    Under staying, the R-model predicts a far lower reputation than the A-R-model:

    >>> import reciprocity
    >>> round(reciprocity.predict("staying")[0].r, 2)
    0.75
    >>> round(reciprocity.predict("staying", model="r")[0].r, 2)
    0.5
    """
    parsed = parse_strategy(strategy)
    config, condition = resolve(settings, ConditionSettings)
    default_model = "infinite" if condition.public else "ar"
    model_name = checked("model", Choice(tuple(MODELS)), model or default_model)
    reason = refusal(model_name, parsed, condition)
    if reason:
        raise ModelError(reason)

    (equilibria,) = noted_equilibria(model_name, [parsed], condition)
    if not equilibria:
        raise ModelError(
            f"the solver of the model `{model_name}` did not converge on any equilibrium for this "
            "case; try another model, or simulate the case"
        )

    notes = noted(
        notation_notes([strategy]),
        range_notes(settings),
        idle_in_lists(_changed_without_effect(settings, config), model_name),
        idle_in_models(model_name, condition),
        strategy_notes([parsed], condition),
        equilibria[0].notes,  # all of a strategy's equilibria have the same notes
    )
    return Prediction(
        states=[replace(equilibrium, notes=list(notes)) for equilibrium in equilibria],
        strategy=parsed,
        settings=settings_of(config, ConditionSettings) | {"model": model_name},
        notes=notes,
        condition=condition,
    )


def _changed_without_effect(given: Container[str], config: Config) -> list[str]:
    """The keys that the user moved off their defaults, although no equilibrium depends on them."""
    return [
        key for key in ("seed", "start") if key in given and getattr(config, key) != ONE_CASE[key]
    ]


def named_strategies() -> DataFrame:
    """List the strategies that can be given by name.

    Returns
    -------
    pandas.DataFrame
        A row for each strategy. The columns are its `name`, a list of its other names
        (`aliases`), its notation as tables (`strategy`), and the `source` that describes it.

    Examples
    --------
    >>> import reciprocity
    >>> strategies = reciprocity.named_strategies()
    >>> strategies["name"].head(3).tolist()
    ['staying', 'image-scoring', 'standing']
    """
    from pandas import DataFrame

    rows = [
        {
            "name": named.name,
            "aliases": list(named.aliases),
            "strategy": named.strategy.code,
            "source": named.source,
        }
        for named in NAMED
    ]
    return DataFrame(rows)
