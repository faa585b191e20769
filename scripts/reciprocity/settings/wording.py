"""Notes and errors in the words of the shell, or of a config.

A message is written for Python, and names a setting as a keyword in backticks.

| Python             | The shell      | A config       |
|--------------------|----------------|----------------|
| `burn_in`          | --burn-in      | `burn_in`      |
| `start="good"`     | --start good   | `start: good`  |
| `public=True`      | --public       | `public: true` |
"""

import re

from reciprocity.settings.keys import KEYS, Study, keys_of

# Any other word in backticks is a command, a column or a piece of the user's own code.
_KEYS = {*KEYS, "generations", "learners", "model", "mutation", "steps", "threads"} - set(
    keys_of(Study)
)
_ONLY_WITH_A_VALUE = {"all_mutants", "simulate", "value"}
_KEYWORD = re.compile(
    rf"`(?P<key>{'|'.join(_KEYS)}|({'|'.join(_ONLY_WITH_A_VALUE)})(?==))"
    r'(="?(?P<value>[^`"]+)"?)?`'
)


def for_shell(message: str) -> str:
    """The message with an option in place of each keyword."""

    def as_option(mention: re.Match[str]) -> str:
        key, value = mention["key"], mention["value"]
        option = key.replace("_", "-")
        if value is None:
            return f"--{option}"
        if value == "False":
            return f"--no-{option}"
        return f"--{option}" if value == "True" else f"--{option} {value}"

    return _KEYWORD.sub(as_option, message)


def for_config(message: str) -> str:
    """The message with a line of a config in place of each keyword that has a value."""

    def as_line(mention: re.Match[str]) -> str:
        key, value = mention["key"], mention["value"]
        if value is None:
            return mention[0]
        return f"`{key}: {value.lower() if value in ('True', 'False') else value}`"

    return _KEYWORD.sub(as_line, message)
