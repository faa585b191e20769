"""A condition in which a user's mechanism takes the place of the paper's step."""

import threading
from dataclasses import dataclass, field
from typing import Any

from reciprocity.conditions import Condition
from reciprocity.mechanisms.definition import Mechanism


class Record:
    """What playing a mechanism has shown. The engine fills this in, and the notes read it."""

    def __init__(self) -> None:
        self.was_played = False
        self.has_memory = False
        self.attributes_read: set[str] = set()  # of the world
        self.faults: dict[str, str] = {}  # a note for each kind of fault
        self.program: Any = None  # the compiled step, once it has passed its first trial
        self.lineups_tried: set[object] = set()
        self.trying = threading.Lock()

    def add_fault(self, kind: str, note: str) -> None:
        """Keep one note of each kind, and the same one whichever thread comes first."""
        self.faults[kind] = min(note, self.faults.get(kind, note))

    def __reduce__(self) -> tuple[type, tuple[()]]:
        """A result holds its own notes, so a pickled record can begin afresh."""
        return Record, ()


@dataclass(frozen=True, kw_only=True)
class MechanismCondition(Condition):
    """The built-in settings, with a mechanism and a value for each of its parameters."""

    mechanism: Mechanism
    parameters: tuple[tuple[str, float], ...]  # (name, value), in the order of the step's arguments
    record: Record = field(default_factory=Record, compare=False, repr=False)

    @property
    def has_own_step(self) -> bool:
        return True

    @property
    def extensions(self) -> dict[str, float | str]:
        """The mechanism counts as a setting beyond the paper, so every model refuses it."""
        built_in = super().extensions
        # The base class lists every field, and so has these three in a form that no label can use.
        del built_in["mechanism"], built_in["parameters"], built_in["record"]
        return {"mechanism": self.mechanism.name, **dict(self.parameters), **built_in}
