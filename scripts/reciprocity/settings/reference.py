"""The files that follow from `keys.py`. `make schema` writes them."""

import json
from pathlib import Path

from reciprocity.settings.config import Config
from reciprocity.settings.keys import DEFAULTS, KEYS, TOPICS, keys_of
from reciprocity.settings.values import value_text

_MARK = "<!-- `make schema` writes what follows. -->\n"


def tables() -> str:
    lines = []
    for topic in TOPICS:
        lines += ["", f"## {topic.__doc__}", "", "| Key | Meaning | Default | Allowed |"]
        lines.append("|---|---|---|---|")
        for name in keys_of(topic):
            key = KEYS[name]
            cells = (key.meaning, value_text(DEFAULTS[name]) or "none", key.parse.allowed)
            lines.append(f"| `{name}`{' *' * key.takes_list} | {' | '.join(cells)} |")
    return "\n".join(lines) + "\n"


def generated(root: Path) -> dict[Path, str]:
    page = root / "config/README.md"
    schema = json.dumps(Config.model_json_schema(), indent=2, ensure_ascii=False)
    return {
        page: page.read_text("utf-8").partition(_MARK)[0] + _MARK + tables(),
        root / "workflow/schemas/config.schema.json": schema + "\n",
    }


if __name__ == "__main__":
    for path, text in generated(Path.cwd()).items():
        path.write_text(text, "utf-8")
