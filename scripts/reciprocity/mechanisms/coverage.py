"""Which settings act in a mechanism's step.

A setting acts if the step, or a building block that it calls, reads the attribute of the world that
carries the setting. If the code does not even hold that attribute's name, the setting is refused
before anything runs. Whether the step really reads it is known only once the step has been played.
"""

from collections.abc import Iterable
from typing import NamedTuple

from reciprocity.conditions import EXTENSIONS, SINGLE, STANDARD, Condition, number_text
from reciprocity.mechanisms.declaration import UserFunction
from reciprocity.mechanisms.definition import Mechanism, MechanismCondition
from reciprocity.mechanisms.helpers import names_in, reads_argument, uses_in, with_helpers
from reciprocity.strategies.named import label_of
from reciprocity.strategies.table import Strategy


class Route(NamedTuple):
    """How a setting reaches a step."""

    attribute: str  # of the world
    blocks: str  # that read this attribute, as a message names them
    off: float  # the value at which the setting does nothing


_ROUTES = {
    "epsilon": Route("epsilon", "observe or judge", off=0),
    "mu": Route("mu", "observe or judge", off=0),
    "psi": Route("psi", "observe or observers", off=1),
    "assessment_generosity": Route("chance_to_approve", "observe or judge", off=0),
    "action_generosity": Route("chance_to_help", "decide", off=0),
    "execution_error": Route("chance_to_help", "decide", off=0),
    "participants_observe": Route("participants_observe", "observe or observers", off=False),
}
_ROUTE_OF_A_SINGLE_OBSERVER = _ROUTES["psi"]._replace(attribute="single_observer")
_NEED_A_PLAIN_IMAGE = {"ravel", "reshape", "view", "flags", "strides", "ctypes", "frombuffer"}
_NEED_A_PLAIN_IMAGE |= {"_replace", "chance_to_approve"}

# The settings beyond the paper that can act in a mechanism. The start is set before the first step.
IMPLEMENTED = frozenset({"start", *_ROUTES}) & frozenset(EXTENSIONS)


def refusal(condition: MechanismCondition, strategies: Iterable[Strategy]) -> str | None:
    """Why these settings and strategies cannot be simulated with their mechanism, if so."""
    name = condition.mechanism.name
    for key in condition.beyond(IMPLEMENTED):
        if key in EXTENSIONS:
            return (
                f"{key}: this setting is part of the built-in step, which the mechanism {name} "
                f"replaces; leave {key} out, or write it into the step"
            )
    for key, route in _idle_settings(condition, _attributes_named(condition.mechanism)).items():
        if getattr(condition, key) != getattr(STANDARD, key):  # the others get a note
            return (
                f"{key}: this setting would have no effect, since the mechanism {name} does not "
                f"call {route.blocks}; call that, or set {key} to {number_text(route.off)}"
            )
    for strategy in strategies:
        if reason := trait_refusal(strategy, condition.mechanism):
            return reason
        if strategy.recipient:
            return (
                f"the strategy {strategy.letters} has a rule for judging the recipient, which the "
                f"mechanism {name} cannot use; leave that rule out, or write it into the step"
            )
    return None


def trait_refusal(strategy: Strategy, mechanism: Mechanism | None) -> str | None:
    """Why a strategy cannot have its traits under this mechanism, or without one, if so."""
    for name, value in strategy.traits:
        has_trait = f"the strategy {label_of(strategy)} has the trait {name}"
        if mechanism is None:
            return f"{has_trait}, which only a mechanism can read; name the `mechanism` too"
        defaults = dict(mechanism.traits)
        if name not in defaults:
            known = f"its traits are {', '.join(defaults)}" if defaults else "it has no traits"
            return f"{has_trait}, which the mechanism {mechanism.name} does not declare; {known}"
        if isinstance(defaults[name], int) and not (value.is_integer() and abs(value) <= 2**53):
            return (
                f"{has_trait}, which takes whole numbers as its default does; to allow any number, "
                f"declare its default as {defaults[name]:.1f}"
            )
    return None


def adds_payoffs(condition: Condition) -> bool:
    """Whether a user's step may add to `world.payoff`."""
    if not isinstance(condition, MechanismCondition):
        return False
    return any(
        "payoff" in names_in(step.__code__) for step in with_helpers(condition.mechanism.step)
    )


def idle_traits(mechanism: Mechanism) -> list[str]:
    """The traits and tallies whose names the code does not hold."""
    named = _attributes_named(mechanism)
    return [name for name in (*dict(mechanism.traits), *mechanism.tallies) if name not in named]


def needs_plain_image(mechanism: Mechanism) -> bool:
    """Whether the step may rely on what the quick form of `observe` changes.

    That form needs the image stored by subject, where `ravel` would give a copy and not a view.
    And it keeps to the errors and rules with which the run began.
    """
    own = [f for role in mechanism.functions for f in with_helpers(role, also_installed=False)]
    names = {
        name for f in own if f.__module__ != "reciprocity.steps" for name in names_in(f.__code__)
    }
    return not names.isdisjoint(_NEED_A_PLAIN_IMAGE)


def idle_settings(condition: MechanismCondition) -> dict[str, Route]:
    """The settings that are on, but that the step does not read."""
    return _idle_settings(condition, attributes_read(condition))


def idle_parameters(condition: MechanismCondition) -> list[str]:
    """The parameters that the step does not read, nor a setup that has an effect on the run."""
    mechanism = condition.mechanism
    readers = [mechanism.step]
    if mechanism.setup and _setup_may_act(condition, mechanism.setup):
        readers.append(mechanism.setup)
    return [
        name
        for name in mechanism.defaults
        if not any(reads_argument(reader.__code__, name) for reader in readers)
    ]


def attributes_read(condition: MechanismCondition) -> set[str]:
    """The attributes of the world that the mechanism reads. Before it was played: may read.

    A trial can miss a branch that is seldom taken, so `world.NAME` in the code counts too.
    """
    if not condition.record.was_played:
        return _attributes_named(condition.mechanism)
    attributes = set(condition.record.attributes_read)
    for role in condition.mechanism.functions:
        names_of_world = {"world", role.__code__.co_varnames[0]}
        for function in with_helpers(role, also_installed=False):
            for use in uses_in(function.__code__):
                if use.path[0] in names_of_world and not use.is_global:
                    attributes.update(use.path[1:2])
    return attributes


def _setup_may_act(condition: MechanismCondition, setup: UserFunction) -> bool:
    """False for a setup that only checks values: it leaves no memory, and ignores the world."""
    if not condition.record.was_played or condition.record.has_memory:
        return True
    code = setup.__code__
    paths = [use.path for use in uses_in(code) if use.path[0] == code.co_varnames[0]]
    return any(path[1:2] in ((), ("image",)) for path in paths)


def _idle_settings(condition: MechanismCondition, attributes: set[str]) -> dict[str, Route]:
    """The settings that are on, but are carried by none of these attributes."""
    routes = dict(_ROUTES)
    if condition.psi == SINGLE:
        routes["psi"] = _ROUTE_OF_A_SINGLE_OBSERVER
    return {
        key: route
        for key, route in routes.items()
        if getattr(condition, key) != route.off and route.attribute not in attributes
    }


def _attributes_named(mechanism: Mechanism) -> set[str]:
    """Every name in the mechanism's code, and in any building block whose name is among those."""
    from reciprocity import steps  # which needs NumPy, as a run without a mechanism may not

    functions = with_helpers(mechanism.step)
    for role in filter(None, (mechanism.setup, mechanism.role_model)):
        functions += with_helpers(role, also_installed=False)
    names = {name for function in functions for name in names_in(function.__code__)}
    for block in names.intersection(steps.__all__):
        for function in with_helpers(getattr(steps, block)):
            names |= names_in(function.__code__)
    return names
