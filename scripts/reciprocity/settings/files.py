"""Config files, read as text. YAML's own typing would take 0,01 in a list for 0 and 1."""

from pathlib import Path
from typing import Any

import yaml

from reciprocity.errors import InputError
from reciprocity.settings.characters import character_hints
from reciprocity.storage.typed_text import numbered_lines, read_typed_text

_YAML_NULLS = ("null", "~")


def read_settings(path: Path) -> dict[str, Any]:
    """Read the settings of a YAML or JSON file, with every value as text or a list of texts."""
    text = read_typed_text(path)
    try:
        syntax_tree = yaml.compose(text, yaml.BaseLoader)
        settings = yaml.load(text, yaml.BaseLoader) or {}
    except yaml.YAMLError as error:
        raise _error_with_hints(path, f"is not valid YAML: {error}") from None
    if not isinstance(settings, dict):
        raise _error_with_hints(
            path, "must hold lines such as `mu: 0.01`, with a space after the colon"
        )
    if isinstance(syntax_tree, yaml.MappingNode):
        refuse_keys_set_twice(path, syntax_tree)
    if settings.get("study") in _YAML_NULLS:  # this means no study, and not a folder named null
        settings["study"] = ""
    return settings


def refuse_keys_set_twice(path: Path | str, mapping: yaml.MappingNode) -> None:
    """Refuse a key that is set twice, of which YAML would silently keep the last value."""
    seen = set()
    for key_node, value_node in mapping.value:
        key = key_node.value
        if key in seen:
            line_number = key_node.start_mark.line + 1
            raise InputError(f"{path}, line {line_number}: {key} is set twice")
        seen.add(key)
        if isinstance(value_node, yaml.MappingNode):  # as under `parameters`
            refuse_keys_set_twice(path, value_node)


def _error_with_hints(path: Path, problem: str) -> InputError:
    """An error that states the problem, and then names the file's suspect characters."""
    hints = character_hints(numbered_lines(path))
    return InputError("\n".join([f"{path} {problem}", *hints]))
