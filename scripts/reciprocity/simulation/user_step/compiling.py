"""A user's step in a form that the loop can call: compiled by numba, or as ordinary Python."""

import threading
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

import numba
from numba.core.errors import NumbaError
from numba.extending import is_jitted, register_jitable
from numpy.random import Generator

from reciprocity.errors import InputError, ReciprocityError
from reciprocity.mechanisms.condition import MechanismCondition
from reciprocity.mechanisms.definition import Mechanism, UserFunction
from reciprocity.mechanisms.helpers import copy_with_helpers, outside_values, with_helpers
from reciprocity.mechanisms.state import fingerprint
from reciprocity.simulation.user_step import loop
from reciprocity.simulation.user_step.messages import (
    RIGHT_RETURN,
    at_definition,
    compilation_problem,
    return_problem,
    signature_note,
)
from reciprocity.simulation.user_step.watching import watched
from reciprocity.steps.world import World

_compiled_loop = numba.njit(loop.play, nogil=True)
# A helper stays a plain function, but numba may compile it into a step that calls it.
_allow_in_a_step = register_jitable(boundscheck=True, forceinline=True)
# The options of `@njit` that can change a result. The others, such as `parallel`, are about speed.
_OPTIONS_THAT_MATTER = ("error_model", "fastmath")

_COMPILED: dict[Hashable, UserFunction] = {}  # by the fingerprint of each
_LOOKING_UP = threading.RLock()


@dataclass(frozen=True)
class Program:
    """A step, and the form of `loop.play` that can call it."""

    step: Any
    play: UserFunction
    is_compiled: bool


class _Decoration(NamedTuple):
    """What a helper's own `@njit` says about its results."""

    signatures: tuple[Any, ...]
    options: dict[str, Any]


def uncompiled(condition: MechanismCondition) -> Program:
    """The mechanism as ordinary Python, watched, and with a check of each value that it returns."""
    mechanism = condition.mechanism

    def dress(copy: UserFunction, original: Any) -> UserFunction:
        """A helper with a signature or options stays compiled, since it relies on them."""
        if _decoration_of(original) is None:
            return copy

        def decorated_if_possible(*arguments: object, **keywords: object) -> object:
            try:
                return compiled_helper()(*arguments, **keywords)
            except (TypeError, NumbaError):
                condition.record.add_fault("signature", signature_note(mechanism))
                return copy(*arguments, **keywords)

        compiled_helper = cache(lambda: _compiled(original, keeps_decorations=True))
        return decorated_if_possible

    step = copy_with_helpers(mechanism.step, dress)

    def checked_step(world: World, random: Generator, *parameters: float) -> object:
        with watched(world, condition.record) as watched_world:
            returned = step(watched_world, random, *parameters)
        if problem := return_problem(returned, world.population):
            raise InputError(at_definition(mechanism, problem))
        return returned

    return Program(step=checked_step, play=loop.play, is_compiled=False)


def compiled(mechanism: Mechanism, keeps_decorations: bool) -> Program:
    """The mechanism as numba compiles it, with or without its helpers' signatures and options."""
    if numba.config.BOUNDSCHECK == 0:  # which overrides what a function asks for
        raise ReciprocityError(
            "NUMBA_BOUNDSCHECK is 0, so a wrong index in a mechanism would go unnoticed; unset it"
        )
    step = _compiled(mechanism.step, keeps_decorations)
    return Program(step=step, play=_compiled_loop, is_compiled=True)


def has_decorated_helper(mechanism: Mechanism) -> bool:
    """Whether a helper has a signature of its own, or an option that can change its result."""
    functions = with_helpers(mechanism.step)
    values = [value for function in functions for value in outside_values(function)]
    return any(_decoration_of(value) for value in values)


def _compiled(original: Any, keeps_decorations: bool) -> UserFunction:
    """A compiled copy of a step or a helper. The same code and constants give the same copy."""

    def decoration_of(value: object) -> _Decoration | None:
        return _decoration_of(value) if keeps_decorations else None

    def dress(copy: UserFunction, helper: object) -> UserFunction:
        _allow_in_a_step(copy)
        decoration = decoration_of(helper)
        return _jitted(copy, decoration) if decoration else copy

    function, decoration = getattr(original, "py_func", original), decoration_of(original)
    key = (fingerprint(function, lambda helper: repr(decoration_of(helper))), repr(decoration))
    with _LOOKING_UP:
        if key not in _COMPILED:
            copy = copy_with_helpers(function, dress)
            _COMPILED[key] = _jitted(copy, decoration or _Decoration(signatures=(), options={}))
        return _COMPILED[key]


def _jitted(function: UserFunction, decoration: _Decoration) -> UserFunction:
    """With signatures, this compiles the function at once."""
    signatures = list(decoration.signatures) or None
    jitted: UserFunction = numba.njit(
        signatures, boundscheck=True, nogil=True, **decoration.options
    )(function)
    return jitted


def _decoration_of(helper: Any) -> _Decoration | None:
    """None for anything but a function under an `@njit` that can change its results."""
    if not is_jitted(helper):
        return None
    given = helper.targetoptions
    options = {name: given[name] for name in _OPTIONS_THAT_MATTER if given.get(name)}
    if helper.locals:
        options["locals"] = helper.locals
    signatures = tuple(helper.nopython_signatures) if _has_fixed_signatures(helper) else ()
    return _Decoration(signatures, options) if signatures or options else None


def _has_fixed_signatures(helper: Any) -> bool:
    """A helper that was given signatures refuses to compile, even for one that it has."""
    try:
        for signature in helper.signatures[:1]:
            helper.compile(signature)
    except RuntimeError:
        return True
    return False


def compile_now(program: Program, mechanism: Mechanism, arguments: Sequence[object]) -> None:
    """Compile the step for arguments like these, unless that is done, and check what it returns."""
    argument_types = tuple(numba.typeof(argument) for argument in arguments)
    try:
        program.step.compile(argument_types)
    except Exception as error:  # numba's refusals have no common class
        raise InputError(
            f"numba cannot compile the mechanism {mechanism.name}\n"
            f"{compilation_problem(error, mechanism)}"
        ) from None
    for signature in program.step.nopython_signatures:
        if signature.args == argument_types and not _is_a_meeting(signature.return_type):
            may_be_none = isinstance(signature.return_type, numba.types.Optional)
            returned = "nothing" if may_be_none else signature.return_type
            problem = f"it may return {returned}, but {RIGHT_RETURN}"
            raise InputError(
                f"the mechanism {mechanism.name} failed\n{at_definition(mechanism, problem)}"
            )


def _is_a_meeting(return_type: Any) -> bool:
    """Whether a type of numba is that of two whole numbers and a boolean."""
    if not isinstance(return_type, numba.types.BaseTuple) or len(return_type) != 3:
        return False
    kinds = (numba.types.Integer, numba.types.Integer, numba.types.Boolean)
    return all(isinstance(part, kind) for part, kind in zip(return_type, kinds, strict=True))
