"""Which variables a function uses. A step may come from a notebook, so its bytecode is read."""

import dis
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from types import CodeType

_LOADS_OF_AN_ATTRIBUTE = ("LOAD_ATTR", "LOAD_METHOD")
_LOADS_OF_A_VARIABLE = ("LOAD_GLOBAL", "LOAD_DEREF", "LOAD_FAST")  # and their variants
_PADDING = ("EXTENDED_ARG", "PUSH_NULL")


@dataclass(frozen=True)
class Use:
    """One place at which code reads a variable, or an attribute of it, as in `np.random.seed`."""

    path: tuple[str, ...]  # the variable, and then the attributes
    is_global: bool
    line: int
    precedes_constant: bool = False  # as `default_rng` does in `default_rng(1)`


@lru_cache(maxsize=1024)
def names_in(code: CodeType) -> frozenset[str]:
    """The global variables and the attributes that code names, also in its inner functions."""
    return frozenset(code.co_names).union(*map(names_in, _inner_code(code)))


@lru_cache(maxsize=1024)
def uses_in(code: CodeType) -> tuple[Use, ...]:
    """Every use of a variable, also in inner functions."""
    uses: list[Use] = []
    follows_use = False
    for instruction in dis.get_instructions(code):
        if instruction.opname in _PADDING:
            continue
        if follows_use and instruction.opname in _LOADS_OF_AN_ATTRIBUTE:
            uses[-1] = replace(uses[-1], path=(*uses[-1].path, instruction.argval))
            continue
        if follows_use and instruction.opname in ("LOAD_CONST", "LOAD_SMALL_INT"):
            uses[-1] = replace(uses[-1], precedes_constant=True)
        line = instruction.positions.lineno if instruction.positions else None
        is_global = instruction.opname == "LOAD_GLOBAL"
        loaded = _variables(instruction, _LOADS_OF_A_VARIABLE)
        uses += [Use((name,), is_global, line or code.co_firstlineno) for name in loaded]
        follows_use = bool(loaded)
    return (*uses, *(use for inner in _inner_code(code) for use in uses_in(inner)))


def reads_argument(code: CodeType, name: str) -> bool:
    """Whether a function uses this argument, and does not begin by overwriting it."""
    for instruction in dis.get_instructions(code):
        branches = instruction.opcode in dis.hasjrel or instruction.is_jump_target
        if branches or name in _variables(instruction, _LOADS_OF_A_VARIABLE):
            break
        if name in _variables(instruction, ("STORE_FAST",)):
            return False
    return any(use.path[0] == name and not use.is_global for use in uses_in(code))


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


def _inner_code(code: CodeType) -> Iterator[CodeType]:
    return (constant for constant in code.co_consts if isinstance(constant, CodeType))
