"""Config files, read as text. YAML's own typing would take 0,01 in a list for 0 and 1."""

import re
from pathlib import Path
from typing import Any

import yaml

from reciprocity.errors import InputError
from reciprocity.settings.characters import character_hints
from reciprocity.storage.typed_text import numbered_lines, read_typed_text

_YAML_NULLS = ("null", "~")


class _TextLoader(yaml.BaseLoader):
    """Leaves every value as text, but follows YAML's merge key, as in `{<<: *base, psi: 0.5}`."""

    flatten_mapping = yaml.SafeLoader.flatten_mapping

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        self.flatten_mapping(node)  # type: ignore[misc]
        return super().construct_mapping(node, deep)


_TextLoader.add_implicit_resolver("tag:yaml.org,2002:merge", re.compile("<<$"), ["<"])


def parse_yaml(text: str, place: Path | str) -> Any:
    """The mappings, lists and texts in some YAML. `place` says where it was typed."""
    content = yaml.load(text, _TextLoader)
    _refuse_keys_set_twice(place, yaml.compose(text, _TextLoader))
    return content


def read_settings(path: Path) -> dict[str, Any]:
    """Read the settings of a YAML or JSON file, with every value as text or a list of texts."""
    try:
        settings = parse_yaml(read_typed_text(path), path) or {}
    except yaml.YAMLError as error:
        raise _error_with_hints(path, f"is not valid YAML: {error}") from None
    if not isinstance(settings, dict):
        raise _error_with_hints(
            path, "must hold lines such as `mu: 0.01`, with a space after the colon"
        )
    if settings.get("study") in _YAML_NULLS:  # this means no study, and not a folder named null
        settings["study"] = ""
    return settings


def _refuse_keys_set_twice(place: Path | str, node: yaml.Node | None) -> None:
    """Refuse a key that is set twice, of which YAML would silently keep the last value."""
    if not isinstance(node, yaml.MappingNode):
        return
    seen = set()
    for key_node, value_node in node.value:
        key = key_node.value
        if key in seen:
            line_number = key_node.start_mark.line + 1
            raise InputError(f"{place}, line {line_number}: {key} is set twice")
        seen.add(key)
        _refuse_keys_set_twice(place, value_node)  # as under `parameters`


def _error_with_hints(path: Path, problem: str) -> InputError:
    """An error that states the problem, and then names the file's suspect characters."""
    hints = character_hints(numbered_lines(path))
    return InputError("\n".join([f"{path} {problem}", *hints]))
