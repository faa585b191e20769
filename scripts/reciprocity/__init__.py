"""Indirect reciprocity under private assessment.

The names in `__all__` are the public interface; docs/python.md introduces them. They load on
first use, so that the command line and the workflow's scripts start quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from reciprocity.api.homogeneous import portrait, simulate
    from reciprocity.api.mixtures import compete, evolve, invade
    from reciprocity.api.prediction import named_strategies, predict
    from reciprocity.api.results.mixtures import Competition, Evolution, Invasion
    from reciprocity.api.results.prediction import Prediction
    from reciprocity.api.results.simulation import Simulation, State
    from reciprocity.api.sweeping import plot_sweep, sweep
    from reciprocity.api.workflow import reproduce
    from reciprocity.errors import InputError, ModelError, ReciprocityError, ReciprocityWarning
    from reciprocity.evolution.invasion import Stretch
    from reciprocity.models.ar.equilibria import Equilibrium

_HOMES = {
    "api.homogeneous": ("portrait", "simulate"),
    "api.mixtures": ("compete", "evolve", "invade"),
    "api.prediction": ("named_strategies", "predict"),
    "api.results.mixtures": ("Competition", "Evolution", "Invasion"),
    "api.results.prediction": ("Prediction",),
    "api.results.simulation": ("Simulation", "State"),
    "api.sweeping": ("plot_sweep", "sweep"),
    "api.workflow": ("reproduce",),
    "errors": ("InputError", "ModelError", "ReciprocityError", "ReciprocityWarning"),
    "evolution.invasion": ("Stretch",),
    "models.ar.equilibria": ("Equilibrium",),
}

__all__ = [
    "Competition",
    "Equilibrium",
    "Evolution",
    "InputError",
    "Invasion",
    "ModelError",
    "Prediction",
    "ReciprocityError",
    "ReciprocityWarning",
    "Simulation",
    "State",
    "Stretch",
    "compete",
    "evolve",
    "invade",
    "named_strategies",
    "plot_sweep",
    "portrait",
    "predict",
    "reproduce",
    "simulate",
    "sweep",
]


def __dir__() -> list[str]:
    return __all__


if not TYPE_CHECKING:  # a type checker would take any misspelt name for this function's result

    def __getattr__(name: str) -> Any:
        for module, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f"reciprocity.{module}"), name)
        raise AttributeError(f"module 'reciprocity' has no attribute {name!r}")
