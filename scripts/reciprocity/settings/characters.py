"""Characters that are invisible or look like plain ones, as they come with pasted text.

They are never replaced, since a setting that was accepted must keep its meaning. When settings are
refused, the message names each such character, its place and what to type.
"""

import re
import unicodedata
from collections.abc import Iterable

import yaml

from reciprocity.errors import InputError
from reciprocity.settings.keys import KEYS
from reciprocity.strategies.parsing import plain_minus

MOST_HINTS = 8  # more would bury the error that they explain
_COMMENT = re.compile(r"(^|[ \t])#.*")
_NOT_PRINTABLE_ASCII = re.compile(r"[^ -~]")
_TO_PLAIN_QUOTES = str.maketrans({"‘": "'", "’": "'", "‚": "'", "“": '"', "”": '"', "„": '"'})


def character_hints(lines: Iterable[tuple[str, str]]) -> list[str]:
    """Return a sentence for each suspect character. Each line comes as (its place, its text)."""
    hints = []
    for place, line in lines:
        for character in _suspect_characters(line):
            hints.append(f"{place} has {_description(character)}; {_remedy(character)}")
    return hints[:MOST_HINTS]


def _suspect_characters(line: str) -> list[str]:
    """The characters beyond plain ASCII, each once, unless they are in a comment or do no harm."""
    without_comment = _COMMENT.sub("", line)
    unusual = list(dict.fromkeys(_NOT_PRINTABLE_ASCII.findall(without_comment)))
    if not unusual or _is_accepted(line):
        return []
    # A letter may well be meant, so it is named only if the line has nothing else to blame.
    non_letters = [character for character in unusual if not character.isalpha()]
    return non_letters or unusual


def _is_accepted(line: str) -> bool:
    """Whether this line by itself is a valid setting, such as `study: étude`."""
    try:
        # The newline keeps YAML from skipping a byte order mark, as it does at a file's start.
        settings = yaml.load(f"\n{line}", yaml.BaseLoader)
        if not isinstance(settings, dict) or not settings.keys() <= KEYS.keys():
            return False
        for key, value in settings.items():
            KEYS[key].parse(value)
    except (yaml.YAMLError, InputError):
        return False
    return True


def _description(character: str) -> str:
    if character == "\t":
        return "a tab"
    name = unicodedata.name(character, "unnamed").lower()
    return f"the character U+{ord(character):04X} ({name})"


def _remedy(character: str) -> str:
    """What the user should do about a suspect character."""
    category = unicodedata.category(character)
    if character.isspace():
        return "type an ordinary space in its place"
    if category == "Cs":  # a surrogate, which is how Python keeps a byte that it cannot decode
        return "this locale cannot read it, so set the environment variable PYTHONUTF8=1"
    if category.startswith("C"):  # control and format characters
        return "it is invisible, so delete it or type the line again"
    look_alike = unicodedata.normalize("NFKC", plain_minus(character)).translate(_TO_PLAIN_QUOTES)
    if look_alike.isascii():
        return f"type {look_alike} in its place"
    return "keys and numbers are typed in plain Latin letters and digits"
