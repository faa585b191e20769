"""Notes as warnings, which point at the caller's line."""

import warnings
from collections.abc import Iterable

from reciprocity.errors import LongWork, ReciprocityWarning
from reciprocity.notes.settings import duration_notes

_CALLER = 3  # here, the public function, its caller


def noted(*sources: Iterable[str]) -> list[str]:
    """Each note once, and as a warning too. A public function calls this itself."""
    notes = list(dict.fromkeys(note for source in sources for note in source))
    for note in notes:
        warnings.warn(note, ReciprocityWarning, _CALLER)
    return notes


def announce(seconds: float, remedy: str) -> None:
    """Warn before long work."""
    for note in duration_notes(seconds, remedy):
        warnings.warn(note, LongWork, _CALLER)
