"""Notes say when not to trust a result: the cause, and the setting that mends it.

docs/which-model.md lists them, and docs/accuracy.md tries them. A note names a setting as
a Python keyword in backticks, which `settings/wording.py` rewords for the shell or a config.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import chain


@dataclass(frozen=True)
class Note:
    """`kind` is a few words under which notes are counted. `text` and `remedy` have no stop."""

    kind: str
    text: str
    remedy: str = ""

    def __str__(self) -> str:
        return f"{self.text}; {self.remedy}." if self.remedy else f"{self.text}."


def sentences(*note_lists: Iterable[Note]) -> list[str]:
    """The notes as text, each only where it first appears."""
    return list(dict.fromkeys(map(str, chain(*note_lists))))
