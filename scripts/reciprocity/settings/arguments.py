"""Settings on Snakemake's command line, as they were typed.

Snakemake keeps only the last `--config` and the last `--configfile`, and takes `1.10` for 1.1.
Whatever it would lose in that way is refused here.
"""

import re
import shlex
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

from reciprocity.errors import InputError
from reciprocity.settings.files import parse_yaml

# A value may be attached to the long options by "=", and to -C directly.
_OPTION = re.compile(r"(--config(?P<files>files?)?(?==|$)|-C)(?P<attached>.*)", re.DOTALL)


@dataclass
class Arguments:
    """The words of a command line, sorted by the option that they follow.

    `files` follow `--configfile`, and `entries` follow `--config`. `others` has all remaining
    words, in their order.
    """

    files: list[str] = field(default_factory=list)
    entries: list[str] = field(default_factory=list)
    others: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, words: Sequence[str]) -> "Arguments":
        """Sort the words. Each of the two options takes all words up to the next option."""
        arguments = cls()
        destination = arguments.others  # the list to which the next plain word belongs
        options = []
        for word in words:
            if match := _OPTION.fullmatch(word):
                options.append("--configfile" if match["files"] else "--config")
                destination = arguments.files if match["files"] else arguments.entries
                if match["attached"]:  # as in --configfile=a.yaml, which takes no further words
                    destination.append(match["attached"].removeprefix("="))
                    destination = arguments.others
                continue
            if word.startswith("-"):
                destination = arguments.others
            destination.append(word)

        refuse_repeated_keys(entry.partition("=")[0] for entry in arguments.entries)
        for option, values in (("--config", arguments.entries), ("--configfile", arguments.files)):
            if options.count(option) > 1:
                raise InputError(
                    f"{option} is given more than once; write {shlex.join([option, *values])}"
                )
        return arguments

    @property
    def paths(self) -> list[Path]:
        """The files after `--configfile`, in their order."""
        return [Path(name) for name in self.files]

    @property
    def entry_settings(self) -> dict[str, Any]:
        """The settings after `--config`."""
        return dict(_read_entry(word) for word in self.entries)

    def check_study(self, received: object) -> None:
        """Refuse a study's name that Snakemake has changed, by taking it for a number."""
        typed = self.entry_settings.get("study")
        if typed and isinstance(received, int | float) and typed != str(received):
            raise InputError(
                f"Snakemake reads study={typed} as {received}, which names another folder; set "
                "study in a config file, or use `reciprocity reproduce`"
            )


def refuse_repeated_keys(keys: Iterable[str]) -> None:
    """Refuse a setting that is given twice, and so would lose its first value."""
    for key, uses in Counter(keys).items():
        if uses > 1:
            raise InputError(
                f"{key} is given more than once; give it once, with any list of values as in "
                f"'{key}=[A,B]'"
            )


def _read_entry(word: str) -> tuple[str, object]:
    """Split `key=value`. The value becomes a whole number or a list of texts, or stays text."""
    key, equals_sign, text = word.partition("=")
    if not equals_sign:
        raise InputError(
            f"--config takes key=value, not {word!r}; "
            "name a target before --config, which takes all the words after it"
        )
    # As text, 007 would be refused as the tail of a decimal comma. That arises only in a list.
    if key != "study" and re.fullmatch(r"\d+", text):
        return key, int(text)
    try:
        return key, parse_yaml(text, f"--config {key}") or text
    except yaml.YAMLError:
        return key, text
