"""Who competes, and under which conditions."""

from dataclasses import asdict
from typing import Any

from reciprocity.conditions import Condition, Rate
from reciprocity.settings.config import Config
from reciprocity.simulation.cost import mixed_seconds
from reciprocity.strategies.named import LEADING_EIGHT


def evolution_settings(config: Config, psi: Rate) -> dict[str, Any]:
    """The config's Cocos and the leading eight, at the paper's standard error rates."""
    cocos = [strategy for strategy in config.strategy_list if strategy.action_rule == "Coco"]
    return {
        "norms": sorted({norm.code for norm in (*cocos, *LEADING_EIGHT.values())}),
        "condition": asdict(Condition(psi=psi, population=config.population)),
        "mixing": asdict(config.mixing),
        "game": [config.benefit, config.cost, config.selection],
        "seed": config.seed,
    }


def evolution_time(config: Config, psi: Rate) -> float:
    """In seconds. Each norm meets two rivals in every mix."""
    settings = evolution_settings(config, psi)
    mixes = 2 * len(settings["norms"]) * (config.population + 10)
    return mixed_seconds(Condition(**settings["condition"]), config.mixing, mixes)
