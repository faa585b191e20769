"""What is written from the declarations in `keys.py`.

These are the settings in each function's docstring, and the config's reference tables and JSON
schema. `make schema` writes the last two.
"""

import json
from collections.abc import Callable, Iterable
from inspect import cleandoc
from pathlib import Path
from textwrap import fill, indent
from typing import TypeVar

from reciprocity.settings.keys import (
    DEFAULTS,
    KEYS,
    ONE_CASE,
    OWN_KEYS,
    TOPICS,
    OwnQuestions,
    keys_of,
)
from reciprocity.settings.values import Choice, JsonSchema, Number, Several, value_text

# In config/README.md, the text above this line is written by hand and is kept.
_MARK = "<!-- `make schema` writes what follows. -->\n"
_TYPE_TEXTS = {
    "mechanism": "mechanism or path",
    "parameters": "dict of str to number",
    "public_norm": "str",
}
_RAISES_HEADING = "Raises\n------"
_MEANING_WIDTH = 88  # characters, so that `help` shows lines as long as the rest of a docstring

Function = TypeVar("Function", bound=Callable[..., object])


def listing(keys: Iterable[str], **own_defaults: str) -> Callable[[Function], Function]:
    """A decorator that describes each setting in a function's docstring.

    It adds NumPy's section "Other Parameters" where that style puts it, just before "Raises".
    `own_defaults` gives, as text, any defaults in which the function departs from the others.
    """
    lines = ["Other Parameters", "----------------"]
    for key in keys:
        default = own_defaults.get(key, KEYS[key].found_default or repr(ONE_CASE[key]))
        lines.append(f"{key} : {_type_text(key)}, default {default}")
        meaning = fill(_as_sentence(KEYS[key].meaning), _MEANING_WIDTH)
        lines.append(indent(meaning, "    "))
    section = "\n".join(lines)

    def add_settings(function: Function) -> Function:
        description = cleandoc(function.__doc__ or "")
        function.__doc__ = description.replace(_RAISES_HEADING, f"{section}\n\n{_RAISES_HEADING}")
        return function

    return add_settings


def _type_text(key: str) -> str:
    """The values that a setting takes, as a docstring in NumPy's style names them."""
    if key in _TYPE_TEXTS:
        return _TYPE_TEXTS[key]
    parser = KEYS[key].parse
    if isinstance(parser, Several):
        parser = parser.each
    if isinstance(parser, Choice):
        return "{" + ", ".join(map(repr, parser.words)) + "}"
    if isinstance(parser, Number):
        number_type = "int" if parser.whole else "float"
        return " or ".join([number_type, *map(repr, parser.words)])
    return type(ONE_CASE[key]).__name__


def _as_sentence(meaning: str) -> str:
    """Begin with a capital and end with a full stop. A Greek symbol keeps its case."""
    first_letter = meaning[0].upper() if meaning[0].isascii() else meaning[0]
    return f"{first_letter}{meaning[1:].removesuffix('.')}."


def tables() -> str:
    """Markdown with a heading and a table of settings for each topic."""
    lines = []
    for topic in (TOPICS[0], OwnQuestions, *TOPICS[1:]):
        lines += ["", f"## {topic.__doc__}", ""]
        lines += ["| Key | Meaning | Default | Allowed |", "|---|---|---|---|"]
        lines += [_table_row(name) for name in keys_of(topic)]
    return "\n".join(lines) + "\n"


def _table_row(name: str) -> str:
    """The row of one setting. A star marks a setting that takes a list."""
    key = (KEYS | OWN_KEYS)[name]
    label = f"`{name}`"
    if key.takes_list:
        label += " *"
    default = key.found_default or value_text(DEFAULTS.get(name)) or "none"
    return f"| {label} | {key.meaning} | {default} | {key.parse.allowed} |"


def _schema() -> JsonSchema:
    """What editors need to complete and check a config file."""
    properties = {
        name: {"description": key.meaning, "default": DEFAULTS.get(name), **key.parse.schema()}
        for name, key in (KEYS | OWN_KEYS).items()
    }
    return {
        "title": "reciprocity configuration",
        "description": "The settings of a study. The defaults are the paper's.",
        "type": "object",
        # Beside questions, the top may hold any of their arguments, which only their plans check.
        "if": {"required": ["questions"]},
        "then": {"properties": {name: properties[name] for name in ("study", *OWN_KEYS)}},
        "else": {"properties": properties, "additionalProperties": False},
    }


def generated(root: Path) -> dict[Path, str]:
    """The text that each generated file should have, in the project at `root`."""
    page = root / "config/README.md"
    introduction, _, _ = page.read_text("utf-8").partition(_MARK)
    schema = json.dumps(_schema(), indent=2, ensure_ascii=False)
    return {
        page: introduction + _MARK + tables(),
        root / "workflow/schemas/config.schema.json": schema + "\n",
    }


if __name__ == "__main__":
    for path, text in generated(Path.cwd()).items():
        path.write_text(text, "utf-8")
