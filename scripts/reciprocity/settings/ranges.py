"""Ranges of values, which are typed as `first:last:step`.

MATLAB and Julia write `first:step:last`. A range in that order is either refused or, like
`0.1:0.1:0.9`, stands for a single value. The refusal or a note spells what was probably meant.
"""

import re
from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any

from reciprocity.errors import InputError
from reciprocity.notes import Note
from reciprocity.strategies.parsing import plain_minus

# A number in plain digits, such as 5, -0.1, .5, 1_000 or 1e-3. Unlike `float`, it has no nan.
NUMBER = re.compile(r"[+-]?(\d+(_\d+)*\.?\d*|\.\d+)(e[+-]?\d+)?", re.IGNORECASE | re.ASCII)
MOST_VALUES = 5_000  # in one range, since no study may have more conditions
ORDER = "a range is written first:last:step"
_LARGEST_EXPONENT = 98  # far beyond every setting, and far from an overflow


def as_list(value: object) -> list[Any]:
    """The items of a list or an array, or a single value as a list of one."""
    if hasattr(value, "tolist"):  # an array or a number of NumPy or pandas
        value = value.tolist()
    if isinstance(value, list | tuple | set | range):
        return list(value)
    return [value]


def is_range(value: object) -> bool:
    return isinstance(value, str) and ":" in value


def with_ranges(value: object) -> list[Any]:
    """Return a value or a list as a list, with each `first:last:step` replaced by its values."""
    values = []
    for item in as_list(value):
        if is_range(item):
            values.extend(_range_values(item))
        else:
            values.append(item)
    return values


def range_notes(settings: Mapping[str, object]) -> Iterator[Note]:
    """Yield a note for each accepted range that was probably typed as first:step:last.

    The settings are as typed. A refused range gets no note, since its error says the same.
    """
    for key, value in settings.items():
        if isinstance(value, Mapping):  # the parameters of a user's mechanism
            yield from range_notes(value)
        ranges = [item for item in as_list(value) if is_range(item)]
        for text in ranges:
            try:
                values = _range_values(text)
            except InputError:
                continue
            meant = _probably_meant(text)
            if meant and _numbers_in(meant) != _numbers_in(text):
                listed = ", ".join(map(str, values))
                yield Note(
                    "range", f"{key}: {text.strip()} gives only {listed}, since {order_hint(text)}"
                )


def order_hint(text: str) -> str:
    """State the order of a range, and spell the range that this text probably means, if any."""
    meant = _probably_meant(text)
    if not meant:
        return ORDER
    first, last, step = meant.split(":")
    return f"{ORDER}; for {first} to {last} in steps of {step}, write {meant}"


def _between_colons(text: str) -> list[str]:
    return [part.strip() for part in plain_minus(text).split(":")]


def _numbers_in(text: str) -> list[Decimal]:
    """The numbers between the colons. The list is empty if any part is no number of usual size."""
    parts = _between_colons(text)
    if not all(NUMBER.fullmatch(part) for part in parts):
        return []
    try:
        numbers = [Decimal(part) for part in parts]
    except ArithmeticError:  # an exponent that not even a Decimal can hold
        return []
    exponents = [number.adjusted() for number in numbers]  # 3 for 1,000 and −2 for 0.05
    if any(abs(exponent) > _LARGEST_EXPONENT for exponent in exponents):
        return []
    return numbers


def _probably_meant(text: str) -> str | None:
    """Read the text as MATLAB would, and write the same values as first:last:step.

    Return None if MATLAB would give only one value, none, or too many.
    """
    numbers = _numbers_in(text)
    if len(numbers) == 2 and all(number == int(number) for number in numbers):
        numbers.insert(1, Decimal(1))  # MATLAB's first:last counts in ones
    if len(numbers) != 3:
        return None
    first, step, limit = numbers
    if step == 0:
        return None
    step_count = int((limit - first) / step)  # MATLAB stops at the last value within the limit
    if not 1 <= step_count < MOST_VALUES:
        return None
    last = first + step_count * step
    # `normalize` drops trailing zeros, and the format "f" avoids an exponent.
    return ":".join(f"{number.normalize():f}" for number in (first, last, step))


def _range_values(text: str) -> list[int | float]:
    """List the values of `first:last:step`, or refuse a range that does not end on `last`.

    The arithmetic is decimal, so that 0:0.3:0.1 ends on the 0.3 that a user would type.
    """

    def refusal(problem: str) -> InputError:
        return InputError(f"{problem}; {order_hint(text)}")

    numbers = _numbers_in(text)
    if len(numbers) != 3:
        raise refusal(
            f"{text!r} is not a range of three numbers of a usual size, such as 0:0.2:0.05"
        )
    first, last, step = numbers
    if step == 0:
        raise refusal(f"the range {text!r} needs a step other than 0")
    step_count = (last - first) / step
    if step_count < 0 or not _is_whole(step_count):
        _, typed_last, typed_step = _between_colons(text)
        raise refusal(f"the range {text!r} does not end on {typed_last} in steps of {typed_step}")
    if step_count >= MOST_VALUES:
        raise refusal(f"the range {text!r} has more than {MOST_VALUES} values")
    values = [first + index * step for index in range(int(step_count) + 1)]
    return [int(value) if _is_whole(value) else float(value) for value in values]


def _is_whole(number: Decimal) -> bool:
    return number == number.to_integral_value()
