"""The cases on which the models are tried."""

from typing import Any

from reciprocity.settings.config import Config

GRIDS = ("grid", "unseen")
SIZES = [25, 50, 100, 200, 400, 1000]


def grid(config: Config, name: str) -> Config:
    if name == "grid":
        keys = ("strategies", "epsilon", "mu", "psi")
        return config.derived(**{key: getattr(config, key) for key in keys})
    # No condition here, nor this N, had a part in choosing the finite model's closure.
    return config.derived(
        strategies=config.strategies,
        population=max(config.population * 3 // 5, 3),
        epsilon=[0.02, 0.15, 0.3],
        mu=[0.003, 0.02],
        psi=[0.9, 0.6, 0.1, "single"],
    )


def size_settings(config: Config, population: int) -> dict[str, Any]:
    """A step's cost grows with N, so larger populations get fewer steps."""
    steps = max(config.max_steps * 100 // max(population, 200), 1000)
    stopping = {"standard_error": config.standard_error, "max_steps": steps}
    return {"population": population, "stopping": stopping, "seed": config.seed}


def finite_time(config: Config) -> float:
    """The seconds that the finite models take for one condition."""
    return len(config.strategy_list) * (config.population + 100) / 30_000
