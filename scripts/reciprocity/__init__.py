"""Indirect reciprocity under private assessment.

To study one strategy, start with `simulate` or `predict`, and use `sweep` to vary the settings. To
set strategies against each other, use `compete`, `invade`, `evolve`, `coevolve`, `replicator` or
`search`. `reproduce` runs the whole workflow. Each function has an example in its help, such as
``help(reciprocity.simulate)``.

The names in `__all__` are the public interface, and the submodules may change. The names load on
first use, so that the command line and the workflow's scripts start quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from reciprocity.api.plotting import plot_sweep
    from reciprocity.api.portrait import portrait
    from reciprocity.api.strategies import named_strategies
    from reciprocity.api.trace_plots import plot_trace
    from reciprocity.api.workflow import reproduce
    from reciprocity.errors import InputError, ModelError, ReciprocityError, ReciprocityWarning
    from reciprocity.evolution.invasion import Stretch
    from reciprocity.evolution.simplex import LineStretch, RestPoint
    from reciprocity.mechanisms.definition import mechanism
    from reciprocity.models.ar.equilibria import Equilibrium
    from reciprocity.questions.coevolve import Coevolution, coevolve
    from reciprocity.questions.compete import Competition, compete
    from reciprocity.questions.evolve import Evolution, evolve
    from reciprocity.questions.invade import Invasion, invade
    from reciprocity.questions.predict import Prediction, predict
    from reciprocity.questions.replicator import Replicator, replicator
    from reciprocity.questions.search import Search, Survivor, search
    from reciprocity.questions.simulate import Simulation, State, simulate
    from reciprocity.questions.sweep import sweep
    from reciprocity.questions.trace import trace

# The module that defines each public name. The imports above say the same to type checkers.
_NAMES_BY_MODULE = {
    "api.plotting": ("plot_sweep",),
    "api.portrait": ("portrait",),
    "api.strategies": ("named_strategies",),
    "api.trace_plots": ("plot_trace",),
    "api.workflow": ("reproduce",),
    "errors": ("InputError", "ModelError", "ReciprocityError", "ReciprocityWarning"),
    "evolution.invasion": ("Stretch",),
    "evolution.simplex": ("LineStretch", "RestPoint"),
    "mechanisms.definition": ("mechanism",),
    "models.ar.equilibria": ("Equilibrium",),
    "questions.coevolve": ("Coevolution", "coevolve"),
    "questions.compete": ("Competition", "compete"),
    "questions.evolve": ("Evolution", "evolve"),
    "questions.invade": ("Invasion", "invade"),
    "questions.predict": ("Prediction", "predict"),
    "questions.replicator": ("Replicator", "replicator"),
    "questions.search": ("Search", "Survivor", "search"),
    "questions.simulate": ("Simulation", "State", "simulate"),
    "questions.sweep": ("sweep",),
    "questions.trace": ("trace",),
}

__all__ = [
    "Coevolution",
    "Competition",
    "Equilibrium",
    "Evolution",
    "InputError",
    "Invasion",
    "LineStretch",
    "ModelError",
    "Prediction",
    "ReciprocityError",
    "ReciprocityWarning",
    "Replicator",
    "RestPoint",
    "Search",
    "Simulation",
    "State",
    "Stretch",
    "Survivor",
    "coevolve",
    "compete",
    "evolve",
    "invade",
    "mechanism",
    "named_strategies",
    "plot_sweep",
    "plot_trace",
    "portrait",
    "predict",
    "replicator",
    "reproduce",
    "search",
    "simulate",
    "sweep",
    "trace",
]


def __dir__() -> list[str]:
    return __all__


# Hidden from type checkers, which would otherwise accept any misspelt name.
if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """Import a public name when it is asked for. Python calls this for `reciprocity.NAME`."""
        for module, names in _NAMES_BY_MODULE.items():
            if name in names:
                return getattr(import_module(f"reciprocity.{module}"), name)
        raise AttributeError(f"module 'reciprocity' has no attribute {name!r}")
