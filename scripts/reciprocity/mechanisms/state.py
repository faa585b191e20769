"""What decides a mechanism's runs beside the seed: its code, its constants and foreign chance.

The present state of the code and the constants is turned into keys that can be compared.
"""

import hashlib
import pickle
import random
from collections.abc import Callable, Container, Hashable, Iterator, Mapping, Set
from contextlib import contextmanager
from numbers import Number
from types import ModuleType

import numpy as np

from reciprocity.mechanisms.declaration import UserFunction
from reciprocity.mechanisms.definition import Mechanism
from reciprocity.mechanisms.helpers import (
    Use,
    as_helper,
    outer_variables,
    outside_values,
    reads_argument,
    uses_in,
    with_helpers,
)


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
    return _frozen(_data_of(mechanism), identity=lambda value: None)


def reads_data(mechanism: Mechanism, beyond: Container[object]) -> bool:
    """Whether the mechanism takes any data from outside, apart from these numbers and texts."""
    return not all(
        isinstance(value, Number | str | None) and value in beyond for value in _data_of(mechanism)
    )


def _data_of(mechanism: Mechanism) -> list[object]:
    return [
        value
        for role in mechanism.functions
        for function in with_helpers(role, also_installed=False)
        if function.__module__ != "reciprocity.steps"
        for value in (*(function.__defaults__ or ()), *outside_values(function))
        if not (callable(value) or isinstance(value, ModuleType))
    ]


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


# Random numbers that do not come from a run's own generator.
#
# The seed does not govern them. If they have a seed of their own, all runs get the same numbers,
# and the standard errors leave out what another draw would change.

_GENERATORS = (np.random.Generator, np.random.RandomState, random.Random)
_MAKERS_OF_GENERATORS = (np.random.default_rng, *_GENERATORS)


def is_generator(value: object) -> bool:
    return isinstance(value, _GENERATORS)


def foreign_draw(mechanism: Mechanism) -> tuple[str, int] | None:
    """The file and the line at which the setup or the step uses another generator, if it does."""
    for role in mechanism.functions:
        uses_own_generator = reads_argument(role.__code__, role.__code__.co_varnames[1])
        for function in with_helpers(role, also_installed=False):
            variables = outer_variables(function)
            for use in uses_in(function.__code__):
                values = list(_values_along(use, variables))
                # A new generator is fine if its seed comes from the run's own.
                has_foreign_seed = use.is_called_with_constant or not uses_own_generator
                makes_generator = any(
                    value is maker for value in values[-1:] for maker in _MAKERS_OF_GENERATORS
                )
                if any(map(_draws, values)) or (makes_generator and has_foreign_seed):
                    return function.__code__.co_filename, use.line
    return None


def _values_along(use: Use, variables: Mapping[str, object]) -> Iterator[object]:
    """For `np.random.seed` these are `np`, `np.random` and `seed`. A local name has none."""
    name, *attributes = use.path
    if name in variables:
        value = variables[name]
        yield value
        for attribute in attributes:
            value = getattr(value, "__dict__", {}).get(attribute)
            yield value


def _draws(value: object) -> bool:
    """Whether this is a generator, or a function of the generators that a whole process shares."""
    is_method = is_generator(getattr(value, "__self__", None))
    return is_generator(value) or is_method or value is np.random.seed


@contextmanager
def shared_generators_watched() -> Iterator[Callable[[], bool]]:
    """Give a function that tells whether `np.random` or `random` was used. Both are put back."""

    def states() -> tuple[object, object]:
        return np.random.get_state(), random.getstate()  # noqa: NPY002

    numpy_state, python_state = np.random.get_state(), random.getstate()  # noqa: NPY002
    # From a fresh state, even a file that sets a seed cannot end where it began.
    np.random.seed()  # noqa: NPY002
    random.seed()
    fresh = pickle.dumps(states())
    try:
        yield lambda: pickle.dumps(states()) != fresh
    finally:
        np.random.set_state(numpy_state)  # noqa: NPY002
        random.setstate(python_state)
