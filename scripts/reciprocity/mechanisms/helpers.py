"""What a step uses from outside itself: constants, and functions that we call its helpers.

The helpers are the building blocks and the user's own functions. They are found through the names
in the step's code. They must be compiled with the step, and they show which settings it reads.
"""

import builtins
import dis
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise
from types import CellType, CodeType, FunctionType, ModuleType
from typing import Any, NamedTuple, TypeGuard

from reciprocity.mechanisms.declaration import UserFunction
from reciprocity.mechanisms.sources import is_installed

# numba has its own versions of the functions that it supports from these packages.
_LIBRARIES = {"numpy", "numba", "scipy", *sys.stdlib_module_names}
# The options of `@njit` that can change a result. The others, such as `parallel`, are about speed.
_OPTIONS_THAT_MATTER = ("error_model", "fastmath")


def first_use(name: str, step: UserFunction) -> tuple[str, int] | None:
    """The file and the line at which a step, or one of its helpers, reads this global variable."""
    for function in with_helpers(step):
        for use in uses_in(function.__code__):
            if use.is_global and use.path[0] == name:
                return function.__code__.co_filename, use.line
    return None


def outer_variables(function: UserFunction) -> dict[str, object]:
    """The present values of the global and the enclosed variables that a function reads."""
    return _named_globals(function) | _enclosed_variables(function)


def outside_values(function: UserFunction) -> list[object]:
    """The values of the outer variables. A module of the user's stands for its named members."""
    return [
        member
        for value in outer_variables(function).values()
        for member in _value_or_members(value, function, seen=set())
    ]


def with_helpers(step: UserFunction, also_installed: bool = True) -> list[UserFunction]:
    """The step, and every helper that it calls directly or through other helpers.

    Without `also_installed`, this stops at other people's packages, such as a setup may use.
    """
    functions = [step]
    for function in functions:  # the list grows while we go through it
        for value in outside_values(function):
            helper = as_helper(value)
            if helper and helper not in functions and (also_installed or _is_own(helper)):
                functions.append(helper)
    return functions


def user_files(step: UserFunction) -> set[str]:
    """The files, or cells of a notebook, that hold the step and the user's own helpers."""
    return {
        function.__code__.co_filename
        for function in with_helpers(step, also_installed=False)
        if function.__module__ != "reciprocity.steps"
    }


def copy_with_helpers(
    step: UserFunction, dress: Callable[[UserFunction, object], UserFunction]
) -> UserFunction:
    """A copy of the step that calls copies of its helpers.

    numba compiles a function only once, and keeps the values that its outer variables had then.
    Fresh copies let it see a constant or a helper that was changed since, as happens in a notebook.

    `dress(copy, original)` gives what is called in a helper's place. The original may have a
    decorator of numba's, and the copy has none. A helper is dressed before those that call it.
    """
    copies: dict[object, UserFunction] = {}

    def copy_of(function: UserFunction, original: object) -> UserFunction:
        copy = copies[original] = _unconnected_copy(function)  # which a recursive call finds
        for name, value in _named_globals(function).items():
            copy.__globals__[name] = in_place_of(value, function, {})
        enclosed = _enclosed_variables(function)
        for name, cell in zip(copy.__code__.co_freevars, copy.__closure__ or (), strict=True):
            if name in enclosed:
                cell.cell_contents = in_place_of(enclosed[name], function, {})
        return copy

    def in_place_of(value: object, user: UserFunction, modules: dict[object, ModuleType]) -> object:
        if _is_module_of_helpers(value):
            if value not in modules:
                modules[value] = ModuleType(value.__name__)
                for name, member in _named_members(value, user).items():
                    setattr(modules[value], name, in_place_of(member, user, modules))
            return modules[value]
        helper = as_helper(value)
        if helper is None:
            return value
        if value not in copies:
            copies[value] = dress(copy_of(helper, value), value)
        return copies[value]

    return copy_of(step, step)


def as_helper(value: object) -> UserFunction | None:
    """The value as a plain function, without `@numba.njit`, if it is a helper. Otherwise None."""
    function = getattr(value, "py_func", value)
    if isinstance(function, FunctionType) and not is_in_a_library(function.__module__ or ""):
        return function
    return None


def _is_own(helper: UserFunction) -> bool:
    """Whether the user wrote this function, or it belongs to the building blocks."""
    return helper.__module__ == "reciprocity.steps" or not is_installed(helper.__code__.co_filename)


def _unconnected_copy(function: UserFunction) -> UserFunction:
    """A function with the same code, whose outer variables have no values yet."""
    # NumPy needs `__builtins__` here to import a module on behalf of the function.
    variables = {"__name__": function.__module__, "__builtins__": builtins}
    cells = tuple(CellType() for _ in function.__code__.co_freevars)
    copy = FunctionType(function.__code__, variables, None, function.__defaults__, cells)
    copy.__kwdefaults__ = function.__kwdefaults__
    return copy


def _named_globals(function: UserFunction) -> dict[str, object]:
    names = sorted({use.path[0] for use in uses_in(function.__code__) if use.is_global})
    return {name: function.__globals__[name] for name in names if name in function.__globals__}


def _enclosed_variables(function: UserFunction) -> dict[str, object]:
    """The variables that a function takes from another function, inside which it was defined."""
    cells = zip(function.__code__.co_freevars, function.__closure__ or (), strict=True)
    return {name: cell.cell_contents for name, cell in cells if cell != CellType()}


def _value_or_members(value: object, user: UserFunction, seen: set[object]) -> Iterator[object]:
    """A value itself, or those members of a module that `user` names, as in `package.module.X`."""
    if not _is_module_of_helpers(value):
        yield value
    elif value not in seen:
        seen.add(value)
        for member in _named_members(value, user).values():
            yield from _value_or_members(member, user, seen)


def _named_members(module: ModuleType, user: UserFunction) -> dict[str, object]:
    members = vars(module)
    return {name: members[name] for name in sorted(names_in(user.__code__)) if name in members}


def _is_module_of_helpers(value: object) -> TypeGuard[ModuleType]:
    return isinstance(value, ModuleType) and not is_in_a_library(value.__name__)


def is_in_a_library(module_name: str) -> bool:
    package, _, _ = module_name.partition(".")
    return package in _LIBRARIES


class Decoration(NamedTuple):
    """What a helper's own `@njit` says about its results."""

    signatures: tuple[Any, ...]
    options: dict[str, Any]


def decoration_of(helper: Any) -> Decoration | None:
    """None for anything but a function under an `@njit` that can change its results."""
    if not hasattr(helper, "py_func"):
        return None
    given = helper.targetoptions
    options = {name: given[name] for name in _OPTIONS_THAT_MATTER if given.get(name)}
    if helper.locals:
        options["locals"] = helper.locals
    signatures = tuple(helper.nopython_signatures) if _has_fixed_signatures(helper) else ()
    return Decoration(signatures, options) if signatures or options else None


def _has_fixed_signatures(helper: Any) -> bool:
    """A helper that was given signatures refuses to compile, even for one that it has."""
    try:
        for signature in helper.signatures[:1]:
            helper.compile(signature)
    except RuntimeError:
        return True
    return False


# Which variables a function uses. A step may come from a notebook, so its bytecode is read.

_LOADS_OF_AN_ATTRIBUTE = ("LOAD_ATTR", "LOAD_METHOD")
_LOADS_OF_A_VARIABLE = ("LOAD_GLOBAL", "LOAD_DEREF", "LOAD_FAST")  # and their variants
_LOADS_OF_A_CONSTANT = ("LOAD_CONST", "LOAD_SMALL_INT", "LOAD_GLOBAL")
# From Python 3.13 on, the names of keywords are loaded as a tuple in place of KW_NAMES.
_BEGINNINGS_OF_A_CALL = ("PRECALL", "CALL", "KW_NAMES")
_PADDING = ("EXTENDED_ARG", "PUSH_NULL")


@dataclass(frozen=True)
class Use:
    """One place at which code reads a variable, or an attribute of it, as in `np.random.seed`."""

    path: tuple[str, ...]  # the variable, and then the attributes
    is_global: bool
    line: int
    is_called_with_constant: bool = False  # as in `default_rng(1)` or `default_rng(SEED)`


@lru_cache(maxsize=1024)
def names_in(code: CodeType) -> frozenset[str]:
    """The global variables and the attributes that code names, also in its inner functions."""
    return frozenset(code.co_names).union(*map(names_in, inner_code(code)))


@lru_cache(maxsize=1024)
def uses_in(code: CodeType) -> tuple[Use, ...]:
    """Every use of a variable, also in inner functions."""
    uses: list[Use] = []
    follows_use = False
    instructions = [each for each in dis.get_instructions(code) if each.opname not in _PADDING]
    for instruction, following in pairwise(instructions):
        if follows_use and instruction.opname in _LOADS_OF_AN_ATTRIBUTE:
            uses[-1] = replace(uses[-1], path=(*uses[-1].path, instruction.argval))
            continue
        if follows_use and instruction.opname in _LOADS_OF_A_CONSTANT:
            is_last = following.opname in _BEGINNINGS_OF_A_CALL or isinstance(
                following.argval, tuple
            )
            uses[-1] = replace(uses[-1], is_called_with_constant=is_last)
        line = instruction.positions.lineno if instruction.positions else None
        is_global = instruction.opname == "LOAD_GLOBAL"
        loaded = _variables(instruction, _LOADS_OF_A_VARIABLE)
        uses += [Use((name,), is_global, line or code.co_firstlineno) for name in loaded]
        follows_use = bool(loaded)
    return (*uses, *(use for inner in inner_code(code) for use in uses_in(inner)))


def reads_argument(code: CodeType, name: str) -> bool:
    """Whether a function uses this argument, and does not begin by overwriting it."""
    for instruction in dis.get_instructions(code):
        branches = instruction.opcode in dis.hasjrel or instruction.is_jump_target
        if branches or name in _variables(instruction, _LOADS_OF_A_VARIABLE):
            break
        if name in _variables(instruction, ("STORE_FAST",)):
            return False
    return any(use.path[0] == name and not use.is_global for use in uses_in(code))


def gives_or_stores(code: CodeType) -> bool:
    """Whether a function may return a value, or assigns to anything but its own variables."""
    for previous, instruction in pairwise(dis.get_instructions(code)):
        if instruction.opname.startswith("STORE_") and "FAST" not in instruction.opname:
            return True
        if instruction.opname == "RETURN_VALUE":
            returns_none = previous.opname == "LOAD_CONST" and previous.argval is None
            if instruction.is_jump_target or not returns_none:
                return True
    return False


def _variables(instruction: dis.Instruction, operations: tuple[str, ...]) -> list[str]:
    """The variables to which an instruction applies one of these operations.

    From Python 3.13 on, an instruction may join two, as STORE_FAST_LOAD_FAST does.
    """
    if not isinstance(instruction.argval, tuple):
        return [instruction.argval] if instruction.opname.startswith(operations) else []
    if "_FAST" not in instruction.opname:
        return []  # a constant
    first_is_meant = instruction.opname.startswith(operations)
    second_is_meant = instruction.opname.removesuffix("_BORROW").endswith(operations)
    are_meant = (first_is_meant, second_is_meant)
    return [name for name, is_meant in zip(instruction.argval, are_meant, strict=True) if is_meant]


def inner_code(code: CodeType) -> Iterator[CodeType]:
    return (constant for constant in code.co_consts if isinstance(constant, CodeType))
