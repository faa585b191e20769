"""The config's reference tables and JSON schema. `make schema` writes them from `keys.py`."""

import json
from pathlib import Path

from reciprocity.settings.keys import DEFAULTS, KEYS, TOPICS, keys_of
from reciprocity.settings.values import JsonSchema, value_text

# In config/README.md, the text above this line is written by hand and is kept.
_MARK = "<!-- `make schema` writes what follows. -->\n"


def tables() -> str:
    """Markdown with a heading and a table of settings for each topic."""
    lines = []
    for topic in TOPICS:
        lines += ["", f"## {topic.__doc__}", ""]
        lines += ["| Key | Meaning | Default | Allowed |", "|---|---|---|---|"]
        lines += [_table_row(name) for name in keys_of(topic)]
    return "\n".join(lines) + "\n"


def _table_row(name: str) -> str:
    """The row of one setting. A star marks a setting that takes a list."""
    key = KEYS[name]
    label = f"`{name}`"
    if key.takes_list:
        label += " *"
    default = value_text(DEFAULTS[name]) or "none"
    return f"| {label} | {key.meaning} | {default} | {key.parse.allowed} |"


def _schema() -> JsonSchema:
    """What editors need to complete and check a config file."""
    properties = {
        name: {"description": key.meaning, "default": DEFAULTS[name], **key.parse.schema()}
        for name, key in KEYS.items()
    }
    return {
        "title": "reciprocity configuration",
        "description": "The settings of a study. The defaults are the paper's.",
        "type": "object",
        "additionalProperties": False,
        "properties": properties,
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
