"""Short messages on a step that returns or remembers the wrong thing, or cannot be compiled."""

import os
import re
import reprlib
from collections.abc import Iterable
from numbers import Integral
from textwrap import shorten
from typing import Any, TypeGuard

import numpy as np

from reciprocity.mechanisms.definition import Mechanism
from reciprocity.mechanisms.helpers import first_use, user_files
from reciprocity.mechanisms.places import at_line

RIGHT_RETURN = (
    "on every path, a step must return the donor and the recipient as whole numbers, and then "
    "whether the donor helped as True or False"
)
_TEXT_AS_INDEX = "tuple indices must be integers or slices, not str"  # Python's own words
_WHAT_COMPILES = (
    "Write this with numbers, arrays and loops, or move it into the setup. Whatever changes from "
    "step to step belongs in world.memory, and not in a global variable. "
    "With @mechanism(compiled=False) the step runs slowly, but may use all of Python."
)

# A pattern in numba's report, with the cause and the remedy in plain words.
_KNOWN_REFUSALS = {
    r"missing a required argument: 'high'": (
        "numba needs both ends of the range",
        "Write random.integers(0, n) in place of random.integers(n).",
    ),
    r"use of yield in a closure": (
        "numba cannot compile a generator expression",
        "Put square brackets around it, as in sum([x for x in values]), or write a loop.",
    ),
    r"Unknown attribute 'choice' of type NumPyRandomGenerator": (
        "Unknown attribute 'choice' of random",
        "Write array[random.integers(0, len(array))] in place of random.choice(array).",
    ),
}

# numba's messages run to dozens of lines. These patterns pick out the place and the cause.
_TERMINAL_STYLE = re.compile(r"\x1b\[[\d;]*m")
_PLACE = re.compile(r'File "(.+)", line (\d+):|Raised from (.+) \((\d+)\)')
_PLAIN_CAUSE = re.compile(r"(?:Untyped global name '\w+'|Unknown attribute .*|Cannot unify .*)")
_UNSUPPORTED_CALL = re.compile(r">>> (.*)")
_UNDEFINED_NAME = re.compile(r"NameError: name '(?P<name>\w+)' is not defined")
_LONGEST_CAUSE = 200  # characters


def return_problem(returned: object, population: int) -> str | None:
    """What is wrong with a value that a step returned, or None if it is right."""
    if not _has_the_right_types(returned):
        rule = RIGHT_RETURN
    elif not (0 <= returned[0] < population and 0 <= returned[1] < population):
        rule = f"the players have the numbers 0 to {population - 1}"
    elif returned[0] == returned[1]:
        rule = "the donor and the recipient must be two different players"
    else:
        return None
    return f"it returned {reprlib.repr(returned)}, but {rule}"


def _has_the_right_types(returned: object) -> TypeGuard[tuple[int, int, bool]]:
    if not isinstance(returned, tuple) or len(returned) != 3:
        return False
    donor, recipient, helped = returned
    return _is_whole(donor) and _is_whole(recipient) and isinstance(helped, bool | np.bool_)


def _is_whole(value: object) -> bool:
    return isinstance(value, Integral) and not isinstance(value, bool)


def at_definition(mechanism: Mechanism, problem: str) -> str:
    """For a problem that belongs to no single line of the step."""
    code = mechanism.step.__code__
    return f"{code.co_filename}, in the step that begins at line {code.co_firstlineno}: {problem}"


def signature_note(mechanism: Mechanism) -> str:
    return (
        f"A helper of the mechanism {mechanism.name} does not compile with its own @njit "
        "signature or options for the values that it is given, so those were left out; correct "
        "them, or take the decorator away."
    )


def memory_advice(error: Exception, mechanism: Mechanism, memory: Any) -> str | None:
    """What to do if an error comes from reading `world.memory` wrongly, and otherwise None."""
    if isinstance(error, TypeError) and str(error) == _TEXT_AS_INDEX:
        return 'Write world.memory.NAME, and not world.memory["NAME"].'
    names = memory._fields
    if not (isinstance(error, AttributeError) and type(error.obj) is type(memory)):
        return None
    if mechanism.setup is None:
        return "The memory is empty, since the decorator names no setup: @mechanism(setup=…)."
    if not names:
        return f"The memory is empty, since the setup {mechanism.setup.__name__} returns no array."
    return f"The memory holds only what the setup returns: {', '.join(names)}."


def compilation_problem(error: Exception, mechanism: Mechanism) -> str:
    """The user's line that numba stopped at, numba's reason, and what to do."""
    report = _TERMINAL_STYLE.sub("", str(error))
    undefined = _UNDEFINED_NAME.search(report)
    if undefined and (use := first_use(undefined["name"], mechanism.step)):
        return at_line(*use, undefined.group())  # a misspelling, for which numba names no line

    cause = shorten(_cause_in(report), _LONGEST_CAUSE, placeholder=" …")
    remedy = _WHAT_COMPILES
    for pattern, in_plain_words in _KNOWN_REFUSALS.items():
        if re.search(pattern, report):
            cause, remedy = in_plain_words
    place = _first_place_in(report, user_files(mechanism.step))
    problem = at_line(*place, cause) if place else at_definition(mechanism, cause)
    return f"{problem}\n{remedy}"


def _cause_in(report: str) -> str:
    if plain_cause := _PLAIN_CAUSE.search(report):
        return plain_cause.group().replace("type NumPyRandomGeneratorType", "random")
    if calls := _UNSUPPORTED_CALL.findall(report):
        return f"numba has no {calls[-1]}"  # the last call is the innermost
    lines = [line for line in report.splitlines() if not line.startswith("Failed in")]
    first_line, _, _ = "\n".join(lines).strip().partition("\n")
    return first_line.partition(" Raised from")[0]


def _first_place_in(report: str, files: Iterable[str]) -> tuple[str, int] | None:
    """The first line of the user's files that a report names. It names the innermost call first."""
    by_real_path = {os.path.realpath(file): file for file in files}
    for place in _PLACE.finditer(report):
        path, line = filter(None, place.groups())
        if os.path.realpath(path) in by_real_path:
            return by_real_path[os.path.realpath(path)], int(line)
    return None
