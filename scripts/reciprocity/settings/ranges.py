"""Ranges of values, which are typed as `first:last:step`."""

import re
from decimal import Decimal
from typing import Any

from reciprocity.errors import InputError
from reciprocity.strategies.parsing import plain_minus

# A number in plain digits, such as 5, -0.1, .5, 1_000 or 1e-3. Unlike `float`, it has no nan.
NUMBER = re.compile(r"[+-]?(\d+(_\d+)*\.?\d*|\.\d+)(e[+-]?\d+)?", re.IGNORECASE | re.ASCII)
MOST_VALUES = 5_000  # in one range, since no study may have more conditions
ORDER = "a range is written first:last:step, as in 0.1:0.9:0.1"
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


def _range_values(text: str) -> list[int | float]:
    """List the values of `first:last:step`, or refuse a range that does not end on `last`.

    The arithmetic is decimal, so that 0:0.3:0.1 ends on the 0.3 that a user would type.
    """

    def refusal(problem: str) -> InputError:
        return InputError(f"{problem}; {ORDER}")

    numbers = _numbers_in(text)
    if len(numbers) != 3:
        raise refusal(f"{text!r} is not a range of three numbers of a usual size")
    first, last, step = numbers
    typed_first, typed_last, typed_step = _between_colons(text)
    if first == last:
        raise InputError(
            f"the range {text!r} ends where it starts; {ORDER}, and one value as {typed_first}"
        )
    if step == 0:
        raise refusal(f"the range {text!r} needs a step other than 0")
    step_count = (last - first) / step
    if step_count < 0 or not _is_whole(step_count):
        raise refusal(f"the range {text!r} does not end on {typed_last} in steps of {typed_step}")
    if step_count >= MOST_VALUES:
        raise refusal(f"the range {text!r} has more than {MOST_VALUES} values")
    values = [first + index * step for index in range(int(step_count) + 1)]
    return [int(value) if _is_whole(value) else float(value) for value in values]


def _is_whole(number: Decimal) -> bool:
    return number == number.to_integral_value()
