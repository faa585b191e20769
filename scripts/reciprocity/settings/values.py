"""Parsers for numbers, choices and names as people type them.

Calling a parser returns the checked value, or raises an InputError that says what is allowed. Each
parser also describes its values in words (`allowed`) and for the config's JSON schema (`schema`).
"""

import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from numbers import Real
from pathlib import Path
from typing import Any
from unicodedata import normalize

from reciprocity.conditions import number_text
from reciprocity.errors import InputError, shown
from reciprocity.settings.ranges import NUMBER, ORDER, as_list, is_range, with_ranges
from reciprocity.strategies.parsing import (
    SETS,
    as_text,
    parse_strategies,
    parse_strategy,
    plain_minus,
)

JsonSchema = dict[str, Any]

_NOTHING = ("", "none", "null", "~")
_COMMA_HINT = (
    "write decimals with a point (0.01) and no thousands separator; "
    "`sweep` and a config file take a list such as [0, 0.1]"
)

# Symbols of other papers, and what they are called here. They are not accepted as keys, since
# papers differ in what they mean by them.
_SYMBOLS_OF_OTHER_PAPERS = {
    "n": "the number of players is population",
    "q": "the observation rate is psi",
    "b": "the benefit is benefit",
    "c": "the cost is cost",
    "beta": "the strength of selection is selection, and an action rule is part of a strategy",
    "e1": "the error in acting is execution_error",
    "e2": "the error in assessing is mu, and the error in perceiving is epsilon",
}
_SHORTEST_ABBREVIATION = 3  # fewer letters begin too many keys
_LEAST_SIMILARITY = 0.5  # on difflib's scale from 0 to 1: half of the letters match

_MATRIX_HINT = "only `trace` takes a matrix, as its start"
_MATRIX_FILE_SUFFIXES = (".csv", ".tsv", ".txt", ".npy")


def _is_matrix(value: object) -> bool:
    """Whether a value has rows and columns, as an array, a DataFrame or a list of lists."""
    if isinstance(value, list | tuple):
        return len(value) > 1 and all(is_several(row) and not is_range(row) for row in value)
    return getattr(value, "ndim", 0) > 1


def suggestion(word: str, known: Sequence[str]) -> str:
    """A remark to append to the error on an unknown key, or nothing if no key comes close.

    It explains a symbol of other papers, completes an abbreviation, or corrects a misspelling.
    """
    lower_case = word.casefold()
    if lower_case in _SYMBOLS_OF_OTHER_PAPERS:
        return f" (here {_SYMBOLS_OF_OTHER_PAPERS[lower_case]})"
    candidates = []
    if len(word) >= _SHORTEST_ABBREVIATION:
        candidates += [name for name in known if name.startswith(lower_case)]
    candidates += get_close_matches(lower_case, known, n=1, cutoff=_LEAST_SIMILARITY)
    return f" (did you mean {candidates[0]}?)" if candidates else ""


@dataclass(frozen=True)
class Number:
    """A number from `low` to `high`, or one of the `words`.

    With `whole` it must be a whole number. With `above_low`, `low` itself is not allowed.
    """

    low: float
    high: float
    whole: bool = False
    above_low: bool = False
    words: tuple[str, ...] = ()

    @property
    def allowed(self) -> str:
        kind = "a whole number" if self.whole else "a number"
        number_format = ".0f" if self.whole else "g"
        low = format(self.low, number_format)
        high = format(self.high, number_format)
        span = f"above {low} and up to {high}" if self.above_low else f"from {low} to {high}"
        return " or ".join([f"{kind} {span}", *map(repr, self.words)])

    def __call__(self, value: object) -> int | float | str:
        if isinstance(value, str):
            text = plain_minus(value).strip()
            if text.casefold() in self.words:
                return text.casefold()
            if _suggests_a_comma(text):
                raise InputError(f"{shown(value)} is not {self.allowed}; {_COMMA_HINT}")
            number = float(text) if NUMBER.fullmatch(text) else math.nan
        else:
            number = _float_or_nan(value)
        if not self._allows(number):
            raise InputError(f"{shown(value)} is not {self.allowed}")
        if self.whole:
            return int(number)
        return number + 0.0  # adding 0.0 turns −0.0 into 0.0

    def _allows(self, number: float) -> bool:
        """Whether the number is within the bounds, and whole if it must be. NaN never is."""
        if self.whole and not number.is_integer():
            return False
        if self.above_low:
            return self.low < number <= self.high
        return self.low <= number <= self.high

    def schema(self) -> JsonSchema:
        lower_bound = "exclusiveMinimum" if self.above_low else "minimum"
        as_number = {
            "type": "integer" if self.whole else "number",
            lower_bound: self.low,
            "maximum": self.high,
        }
        as_text = {"type": "string", "pattern": f"^{NUMBER.pattern}$"}
        forms: list[JsonSchema] = [as_number, as_text]
        if self.words:
            forms.append({"enum": list(self.words)})
        return {"anyOf": forms}


def _suggests_a_comma(text: str) -> bool:
    """Whether a number seems to have been typed with a decimal comma or a thousands separator."""
    has_comma_between_digits = re.search(r"\d\s*,\s*\d", text)
    has_leading_zero = re.fullmatch(r"0\d+", text)  # in a YAML list, 0,01 arrives as 0 and 01
    return bool(has_comma_between_digits or has_leading_zero)


def _float_or_nan(value: object) -> float:
    """Convert a real number. Booleans, other types and numbers too large for a float give NaN."""
    if not isinstance(value, Real) or isinstance(value, bool):
        return math.nan
    try:
        return float(value)
    except OverflowError:
        return math.nan


@dataclass(frozen=True)
class Choice:
    """One of the `words`, typed in upper or lower case."""

    words: tuple[str, ...]

    @property
    def allowed(self) -> str:
        return " or ".join(map(repr, self.words))

    def __call__(self, value: object) -> str:
        word = str(value).strip().casefold()
        if word in self.words:
            return word
        problem = f"{shown(value)} is not one of {', '.join(self.words)}"
        if word.endswith(_MATRIX_FILE_SUFFIXES):
            problem += f"; {_MATRIX_HINT}"
        raise InputError(problem)

    def schema(self) -> JsonSchema:
        return {"enum": list(self.words)}


@dataclass(frozen=True)
class Several:
    """One value, a range, or a list of both. `each` checks the single values.

    The result has each value once: first the numbers, sorted, and then words such as `single`.
    """

    each: Number
    descending: bool = False

    @property
    def allowed(self) -> str:
        return self.each.allowed

    def __call__(self, value: object) -> tuple[float | str, ...]:
        items = as_list(value)
        if not items:
            raise InputError(f"the list is empty; give at least one value, {self.each.allowed}")
        distinct: set[float | str] = set()
        for item in items:
            distinct.update(self._values_of(item))
        numbers = [number for number in distinct if not isinstance(number, str)]
        words = [word for word in self.each.words if word in distinct]
        return (*sorted(numbers, reverse=self.descending), *words)

    def _values_of(self, item: object) -> list[float | str]:
        """The checked values of one item of the list, which may be a range."""
        if not is_range(item):
            return [self.each(item)]
        values = with_ranges(item)
        try:
            return [self.each(value) for value in values]
        except InputError as error:
            raise InputError(f"in the range {shown(item)}, {error}; {ORDER}") from None

    def schema(self) -> JsonSchema:
        a_range = {"type": "string", "pattern": "^[^:]+:[^:]+:[^:]+$"}
        item = self.each.schema()
        item["anyOf"].append(a_range)
        return {"anyOf": [item, {"type": "array", "items": item, "minItems": 1}]}


def is_several(value: object) -> bool:
    """Whether a value is given as a list, an array or a range."""
    if hasattr(value, "tolist"):  # an array or a number of NumPy or pandas
        value = value.tolist()
    return isinstance(value, list | tuple | set | range) or is_range(value)


_SWITCH_WORDS = {
    "true": True,
    "false": False,
    "yes": True,
    "no": False,
    "on": True,
    "off": False,
    "1": True,
    "0": False,
}


class Switch:
    """A setting that is on or off."""

    allowed = "'true' or 'false'"

    def __call__(self, value: object) -> bool:
        parse_word = Choice(tuple(_SWITCH_WORDS))
        return _SWITCH_WORDS[parse_word(value)]

    def schema(self) -> JsonSchema:
        return {"type": "boolean"}


# What YAML leaves of an unquoted 1,-1,0,0/1,0 in a list: a number, perhaps with a bracket.
_LONE_NUMBER = re.compile(r"[-+(\[]?[\d.]+[)\]]?")


class Strategies:
    """Strategies and named sets. They are checked, and returned as their sorted texts."""

    allowed = f"strategies, or the sets {', '.join(map(repr, SETS))}"

    def __call__(self, value: object) -> tuple[str, ...]:
        texts = as_list(value)
        if not texts:
            raise InputError("the list is empty; give `paper` or at least one strategy")
        if len(texts) > 1 and any(_LONE_NUMBER.fullmatch(str(text)) for text in texts):
            raise InputError(
                f"{shown(texts)} is split at its commas; "
                "in a list, quote α/β, as in ['1,-1,0,0/1,0']"
            )
        parse_strategies(texts)  # only to refuse what cannot be read
        return tuple(sorted(set(texts)))

    def schema(self) -> JsonSchema:
        return {"type": ["string", "array"], "items": {"type": "string"}, "minItems": 1}


class Norm:
    """One strategy, of which only the assessment counts, or nothing. It is returned as text."""

    allowed = "a strategy"

    def __call__(self, value: object) -> str | None:
        if is_nothing(value):
            return None
        parse_strategy(value)  # only to refuse what cannot be read
        return as_text(value)

    def schema(self) -> JsonSchema:
        return {"type": ["string", "null"]}


# Empty, or up to 60 characters that do not begin with '.' or '-'.
_FOLDER_NAME = re.compile(r"(\w[\w.-]{0,59})?")


class FolderName:
    """The name of a study's folder. It is empty for the main study."""

    allowed = "a name of up to 60 letters, digits, '.', '_' and '-'"

    def __call__(self, value: object) -> str:
        name = "" if value is None else str(value).strip()
        # Text from macOS may hold a letter and its accent as two characters, which NFC joins.
        for spelling in (name, normalize("NFC", name)):
            if _FOLDER_NAME.fullmatch(spelling):
                return spelling
        raise InputError(f"{shown(value)} is not {self.allowed}")

    def schema(self) -> JsonSchema:
        return {"type": ["string", "null"]}


class QuestionsByName:
    """A mapping from names, which become file names, to the keys of each question."""

    allowed = "for each name, the key `ask` and any arguments"

    def __call__(self, value: object) -> dict[str, dict[str, Any]]:
        if not isinstance(value, Mapping) or not value:
            raise InputError(
                f"{shown(value)} is no questions by name; write each name on an indented line "
                "with a colon, and indent its keys further"
            )
        questions = {}
        for name, keys in zip(_file_names(value), value.values(), strict=True):
            if not isinstance(keys, Mapping):
                raise InputError(
                    f"{name}: {shown(keys)} is no question; write each name on an indented line "
                    "with a colon, and indent its keys further"
                )
            questions[name] = dict(keys)
        return questions

    def schema(self) -> JsonSchema:
        question = {"type": "object", "required": ["ask"]}
        return {"type": ["object", "null"], "additionalProperties": question}


class Scripts:
    """Paths of Python files. The name of each becomes that of a folder."""

    allowed = "paths of Python files"

    def __call__(self, value: object) -> tuple[str, ...]:
        paths = Files()(value)
        for path in paths:
            if not path.endswith(".py"):
                raise InputError(f"{shown(path)} is not the path of a file that ends in .py")
        _file_names(Path(path).stem for path in paths)
        return paths

    def schema(self) -> JsonSchema:
        return {"type": ["string", "array"], "items": {"type": "string"}}


class Files:
    """Paths of files of any kind."""

    allowed = "paths of files"

    def __call__(self, value: object) -> tuple[str, ...]:
        return () if is_nothing(value) else tuple(str(path).strip() for path in as_list(value))

    def schema(self) -> JsonSchema:
        return Scripts().schema()


def _file_names(typed: Iterable[object]) -> list[str]:
    """Check names as a study's. They must differ in more than case, which some systems ignore."""
    names: list[str] = []
    for name in map(FolderName(), typed):
        if not name:
            raise InputError(f"'' is not {FolderName.allowed}")
        if name.casefold() in map(str.casefold, names):
            raise InputError(f"the name {name} is used twice, if upper and lower case are alike")
        names.append(name)
    return names


def is_nothing(value: object) -> bool:
    """Whether this is None, or one of the ways to write that in a config."""
    return value is None or (isinstance(value, str) and value.strip().casefold() in _NOTHING)


def checked(key: str, parse: Callable[[object], object], value: object) -> Any:
    """Return `parse(value)`. If the value is refused, the error begins with its key."""
    if _is_matrix(value):
        raise InputError(f"{key}: a matrix cannot be used here; {_MATRIX_HINT}")
    try:
        return parse(value)
    except InputError as error:
        raise InputError(f"{key}: {error}") from None


def value_text(value: object) -> str:
    """Write a setting's value as a user would type it, such as `0.1, 1` or `true`."""
    if isinstance(value, tuple):
        return ", ".join(value_text(item) for item in value)
    if isinstance(value, float):
        return number_text(value)
    return value if isinstance(value, str) else str(value).lower()
