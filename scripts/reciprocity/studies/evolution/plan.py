"""Who competes, and under which conditions."""

from dataclasses import asdict
from typing import Any

from reciprocity.conditions import Condition, Rate
from reciprocity.settings.config import Config
from reciprocity.settings.keys import Extensions, Mixing, Payoffs, World, keys_of
from reciprocity.simulation.cost import mixed_seconds
from reciprocity.strategies.named import LEADING_EIGHT

READS = keys_of(World, Extensions, Payoffs, Mixing)
READS += ["strategies", "exclude_range", "additional_agreement"]


def _conditions(config: Config, psi: Rate) -> list[Condition]:
    return list(config.but(psi=psi, **config.errors).conditions.values())


def _norms(config: Config) -> list[str]:
    cocos = [strategy for strategy in config.strategy_list if strategy.action_rule == "Coco"]
    return sorted({norm.code for norm in (*cocos, *LEADING_EIGHT.values())})


def evolution_settings(config: Config, psi: Rate) -> dict[str, Any]:
    """The config's Cocos and the leading eight, in each of its conditions at this rate."""
    return {
        "norms": _norms(config),
        "condition": [asdict(condition) for condition in _conditions(config, psi)],
        "mixing": asdict(config.mixing),
        "game": [config.benefit, config.cost, config.selection],
        "seed": config.seed,
        "exclude_range": config.exclude_range,
    }


def evolution_time(config: Config, psi: Rate) -> float:
    """In seconds. Each norm meets two rivals in every mix."""
    mixes = 2 * len(_norms(config)) * (max(config.population) + 10)
    return sum(mixed_seconds(c, config.mixing, mixes) for c in _conditions(config, psi))
