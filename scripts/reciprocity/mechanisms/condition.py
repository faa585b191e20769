"""A condition in which a user's mechanism takes the place of the paper's step."""

from dataclasses import dataclass

from reciprocity.conditions import Condition
from reciprocity.mechanisms.definition import Mechanism


@dataclass(frozen=True, kw_only=True)
class MechanismCondition(Condition):
    """The built-in settings, with a mechanism and a value for each of its parameters."""

    mechanism: Mechanism
    parameters: tuple[tuple[str, float], ...]  # (name, value), in the order of the step's arguments

    @property
    def has_own_step(self) -> bool:
        return True

    @property
    def extensions(self) -> dict[str, float | str]:
        """The mechanism counts as a setting beyond the paper, so every model refuses it."""
        built_in = super().extensions
        # The base class lists every field, and so has these two in a form that no label can use.
        del built_in["mechanism"], built_in["parameters"]
        return {"mechanism": self.mechanism.name, **dict(self.parameters), **built_in}
