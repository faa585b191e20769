"""The settings of other papers, by name. docs/literature.md gives their sources."""

from collections.abc import Mapping
from typing import Any

_OWN_IMAGES = {"participants_observe": True, "start": "good"}
_GAME = {"population": 50, "benefit": 5, "cost": 1, "selection": 1}
_HILBE = {"epsilon": 0.05, "mu": 0, "psi": 0.9, **_OWN_IMAGES, **_GAME}
_TWO_PERCENT = {"epsilon": 0, "mu": 0.02, "execution_error": 0.02}

PRESETS: dict[str, dict[str, Any]] = {
    "hilbe2018": _HILBE,
    "schmid2021": _HILBE,
    "schmid2023": _HILBE | {"scores": 5},
    "fujimoto2024": {"epsilon": 0, "mu": 0.1, "psi": 1, "population": 800, **_OWN_IMAGES},
    "glynatsi2025": {**_TWO_PERCENT, "psi": 1, "public": True},
    "radzvilavicius2021": {**_TWO_PERCENT, "psi": "single", "population": 50},
    "michel-mata2024": {**_TWO_PERCENT, "psi": "single", "benefit": 1, "cost": 0.2},
    "murase": {
        **_TWO_PERCENT,
        "psi": 1,
        "recipient_mu": 0.02,
        "in_turns": True,
        **_OWN_IMAGES,
        **_GAME,
    },
    "perret2021": {"epsilon": 0.1, "mu": 0.01, "psi": "single"},
}


def preset_of(settings: Mapping[str, Any]) -> dict[str, Any]:
    """What the preset among these settings adds to them. The config refuses an unknown name."""
    preset = PRESETS.get(str(settings.get("preset")).strip().casefold(), {})
    every_start = str(settings.get("protocol")).strip().casefold() == "converged"
    return {
        k: x for k, x in preset.items() if k not in settings and not (k == "start" and every_start)
    }


def layered(*layers: Mapping[str, Any]) -> dict[str, Any]:
    """A later layer wins. A preset lies under the layer that names it, and over those before."""
    merged: dict[str, Any] = {}
    for layer in layers:
        merged |= preset_of(layer) | dict(layer)
    return merged
