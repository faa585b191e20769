"""Who competes, and under which conditions. Self-images are kept throughout."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass, replace
from typing import Any

from reciprocity.conditions import ERRORS, SINGLE, Condition, Rate, describe
from reciprocity.errors import ModelError
from reciprocity.settings.config import Config
from reciprocity.settings.keys import (
    DEFAULTS,
    MAX_POPULATION,
    Extensions,
    Mixing,
    Payoffs,
    Population,
    Precision,
    keys_of,
)
from reciprocity.simulation.protocols import DEFAULT_PRECISION
from reciprocity.strategies.named import BY_NAME, LEADING_EIGHT, name_or_code

READS = keys_of(Population, Extensions, Payoffs, Precision, Mixing)
READS += ["strategies", "exclude_range", "additional_agreement"]
PUBLIC = "public"
# The error rates that the map has beside the study's own.
MAP_ERRORS = (
    {"epsilon": 0.0, "mu": 0.02, "execution_error": 0.02},
    {"epsilon": 0.05, "mu": 0.05, "execution_error": 0.05},
)
LARGE = 5  # the thresholds are simulated with so many times the players
_MOST_NAMED = 10  # a note names this many strategies, and counts any others


@dataclass(frozen=True)
class Extent:
    """How finely the study covers the observation rates and the simplex."""

    map_rates: tuple[Rate | str, ...]
    closing_step: float  # simple standing's window is followed down from ψ = 1 in these steps
    closing_precision: float  # of the rate at which that window closes
    simplex_rates: tuple[Rate, ...]
    simplex_divisions: int | None  # of the lattice; None is as in the command `replicator`


FULL = Extent(
    map_rates=(SINGLE, 0.2, 0.4, 0.6, 0.8, 0.9, 1.0, PUBLIC),
    closing_step=0.05,
    closing_precision=0.001,
    simplex_rates=(SINGLE, 0.5, 1.0),
    simplex_divisions=None,
)
DRAFT = Extent(
    map_rates=(PUBLIC,),
    closing_step=0.5,
    closing_precision=0.5,
    simplex_rates=(0.5,),
    simplex_divisions=6,
)


def extent_of(config: Config) -> Extent:
    return DRAFT if config.draft else FULL


def _conditions(config: Config, psi: Rate) -> list[Condition]:
    if config.mechanism:
        raise ModelError(
            "the target evolution rests on the infinite model, which does not cover the mechanism "
            f"{config.mechanism.name}; use the command `evolve` with --mechanism instead"
        )
    conditions = config.but(psi=psi, **config.errors).conditions.values()
    return [
        replace(condition, participants_observe=not condition.public) for condition in conditions
    ]


def _first(config: Config) -> Condition:
    return _conditions(config, config.psi[0])[0]


def _norms(config: Config) -> list[str]:
    cocos = [strategy for strategy in config.strategy_list if strategy.action_rule == "Coco"]
    return sorted({norm.code for norm in (*cocos, *LEADING_EIGHT.values())})


def _game(config: Config) -> list[float]:
    return [config.benefit, config.cost, config.selection]


def departures(config: Config) -> Iterator[str]:
    """A sentence for each way in which the study does not follow the settings that it reads."""
    first = _first(config)
    left_out = _left_out(config)
    if left_out and config.strategies != DEFAULTS["strategies"]:
        names = "; ".join(left_out[:_MOST_NAMED])
        if len(left_out) > _MOST_NAMED:
            names += f" and {len(left_out) - _MOST_NAMED} more"
        yield (
            f"The target evolution leaves out {names}, since it takes only the leading eight and "
            "the strategies that help exactly the good recipients; for others, use the command "
            "`evolve`."
        )
    if first.participants_observe and not config.participants_observe:
        yield (
            "The target evolution turns participants_observe on, so that players have self-images; "
            "to do without, use the command `evolve`."
        )

    mechanisms = [
        key
        for key in keys_of(Extensions)
        if key not in (*ERRORS, "participants_observe") and getattr(config, key) != DEFAULTS[key]
    ]
    if mechanisms:
        yield (
            "In the target evolution, the searches for stable norms, their simulated thresholds "
            f"and the simplices do not use {', '.join(mechanisms)}."
        )
    one_rate = config.but(psi=config.psi[0], **config.errors)
    if one_rate.varied:
        chosen = describe({key: getattr(first, key) for key in one_rate.varied}, everything=True)
        yield (
            f"In the target evolution, the figure of abundance against b/c shows only {chosen}. "
            "The searches and the simplices take only the first of your error rates, and the "
            "simulated thresholds only the last of your populations."
        )


def _left_out(config: Config) -> list[str]:
    """The config's strategies that take part neither as norms nor as their two rivals."""
    taking_part = {*_norms(config), BY_NAME["ALLC"].code, BY_NAME["ALLD"].code}
    strategies = config.strategy_list
    return [name_or_code(strategy) for strategy in strategies if strategy.code not in taking_part]


def evolution_settings(config: Config, psi: Rate) -> dict[str, Any]:
    """The config's Cocos and the leading eight, in each of its conditions at this rate."""
    conditions = [asdict(condition) for condition in _conditions(config, psi)]
    return {"norms": _norms(config), "condition": conditions, "game": _game(config)}


def confirmation_questions(config: Config) -> dict[str, dict[str, Any]]:
    """For each of the leading eight: its simulated evolution beside ALLC and ALLD."""
    settings = config.but(**config.errors).settings()
    keys = keys_of(Population, Extensions, Payoffs, Precision, Mixing)
    shared = {key: settings[key] for key in keys if key != "preset"}
    shared["participants_observe"] = _first(config).participants_observe
    return {
        norm: {"ask": "evolve", "strategies": [norm, "ALLC", "ALLD"], **shared}
        for norm in LEADING_EIGHT
    }


def evolution_time(config: Config, psi: Rate) -> float:
    return sum(0.003 * len(_norms(config)) * c.population for c in _conditions(config, psi))


def map_settings(config: Config, rate: str) -> dict[str, Any]:
    """The searches at one rate. They have the study's first error rates and no other mechanism."""
    observation: dict[str, Any] = {"public": True}
    if rate != PUBLIC:
        observation = {"psi": rate if rate == SINGLE else float(rate), "participants_observe": True}
    study_errors = {key: getattr(_first(config), key) for key in MAP_ERRORS[0]}
    all_errors = [study_errors, *(errors for errors in MAP_ERRORS if errors != study_errors)]
    conditions = [Condition(**observation, **errors, start="good") for errors in all_errors]
    return {"condition": [asdict(condition) for condition in conditions]}


def closing_settings(config: Config) -> dict[str, Any]:
    """The map's conditions at ψ = 1, and how the rate is lowered from there."""
    extent = extent_of(config)
    lowering = {"step": extent.closing_step, "precision": extent.closing_precision}
    return map_settings(config, "1") | lowering


def simplex_settings(config: Config, rate: str) -> dict[str, Any]:
    first = _first(config)
    psi: Rate = SINGLE if rate == SINGLE else float(rate)
    condition = Condition(
        first.epsilon,
        first.mu,
        psi,
        execution_error=first.execution_error,
        participants_observe=True,
    )
    return {
        "condition": asdict(condition),
        "game": _game(config)[:2],
        "divisions": extent_of(config).simplex_divisions,
    }


def threshold_settings(config: Config) -> dict[str, Any]:
    """At full observation, with the first of the map's further error rates."""
    errors: dict[str, Any] = MAP_ERRORS[0]
    size = min(LARGE * config.population[-1], MAX_POPULATION)
    condition = Condition(**errors, population=size, participants_observe=True, start="good")
    return {"condition": asdict(condition), "mixing": asdict(config.mixing), "seed": config.seed}


def window_settings(config: Config) -> dict[str, Any]:
    """As for the thresholds, but with the study's own first error rates and with longer runs."""
    settings = threshold_settings(config)
    settings["condition"] |= {key: getattr(_first(config), key) for key in MAP_ERRORS[0]}
    usual_error = config.mixing.standard_error or DEFAULT_PRECISION["invade"].standard_error
    settings["mixing"]["standard_error"] = usual_error / 3  # about 1% of the ends
    return settings
