"""The present state of a mechanism's code and constants, as keys that can be compared."""

import hashlib
from collections.abc import Callable, Hashable, Mapping, Set
from numbers import Number

import numpy as np

from reciprocity.mechanisms.definition import Mechanism, UserFunction
from reciprocity.mechanisms.helpers import as_helper, outside_values, with_helpers


def fingerprint(step: UserFunction, options_of: Callable[[object], Hashable]) -> Hashable:
    """All that numba builds into a compiled step: the functions, and their outer variables.

    It stays the same if the code only runs again. `options_of` tells a helper's decorators apart.
    """
    functions = with_helpers(step)

    def identity(value: object) -> Hashable:
        if (helper := as_helper(value)) in functions:
            return functions.index(helper), options_of(value)
        return value if isinstance(value, Hashable) else id(value)

    return tuple(
        (
            function.__code__,
            function.__code__.co_filename,  # which errors name
            _frozen([function.__defaults__, function.__kwdefaults__], identity),
            _frozen(outside_values(function), identity),
        )
        for function in functions
    )


def constants_of(mechanism: Mechanism) -> Hashable:
    """The numbers, texts and arrays that the step and the setup take from outside."""
    values = [
        [function.__defaults__, outside_values(function)]
        for role in mechanism.functions
        for function in with_helpers(role, also_installed=False)
    ]
    return _frozen(values, identity=lambda value: None)


def _frozen(value: object, identity: Callable[[object], Hashable]) -> Hashable:
    """A key for the content of plain data. Any other value gets the key that `identity` gives."""
    if isinstance(value, np.ndarray | np.generic) and not value.dtype.hasobject:
        return value.dtype, value.shape, hashlib.sha256(value.tobytes()).digest()
    if isinstance(value, Number | str | bytes):
        return repr(value)
    if isinstance(value, Mapping):
        return _frozen(list(value.items()), identity)
    if isinstance(value, Set):
        return frozenset(_frozen(item, identity) for item in value)
    if isinstance(value, list | tuple):
        kind = (type(value).__name__, getattr(value, "_fields", ()))
        return kind, *(_frozen(item, identity) for item in value)
    return identity(value)
