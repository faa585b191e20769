"""Indirect reciprocity under private assessment.

The names in `__all__` are the public interface; docs/python.md introduces them. They load on
first use, so that the command line and the workflow's scripts start quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from reciprocity.api.homogeneous import Simulation, State, portrait, simulate
    from reciprocity.api.mixtures import Competition, compete, evolve, invade
    from reciprocity.api.prediction import named_strategies, predict
    from reciprocity.api.workflow import reproduce
    from reciprocity.errors import InputError, ModelError, ReciprocityError, ReciprocityWarning
    from reciprocity.evolution.fixation import Evolution
    from reciprocity.evolution.invasion import Invasion, Stretch
    from reciprocity.models.ar.equilibria import Equilibrium

_HOMES = {
    "api.homogeneous": ("Simulation", "State", "portrait", "simulate"),
    "api.mixtures": ("Competition", "compete", "evolve", "invade"),
    "api.prediction": ("named_strategies", "predict"),
    "api.workflow": ("reproduce",),
    "evolution.fixation": ("Evolution",),
    "evolution.invasion": ("Invasion", "Stretch"),
    "errors": ("InputError", "ModelError", "ReciprocityError", "ReciprocityWarning"),
    "models.ar.equilibria": ("Equilibrium",),
}

__all__ = [
    "Competition",
    "Equilibrium",
    "Evolution",
    "InputError",
    "Invasion",
    "ModelError",
    "ReciprocityError",
    "ReciprocityWarning",
    "Simulation",
    "State",
    "Stretch",
    "compete",
    "evolve",
    "invade",
    "named_strategies",
    "portrait",
    "predict",
    "reproduce",
    "simulate",
]


def __dir__() -> list[str]:
    return __all__


if not TYPE_CHECKING:  # a type checker would take any misspelt name for this function's result

    def __getattr__(name: str) -> Any:
        for module, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f"reciprocity.{module}"), name)
        raise AttributeError(f"module 'reciprocity' has no attribute {name!r}")
