"""Many mixes of one shape as arrays, and the states in which they come to rest."""

from dataclasses import dataclass, fields, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from reciprocity.measures.sampling import Floats

Indices = NDArray[np.int64]
Flags = NDArray[np.bool_]


class _ByCase:
    """The first axis of each array is the case."""

    def _arrays(self: Any) -> dict[str, Any]:
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        return {name: x for name, x in values.items() if isinstance(x, np.ndarray)}

    def __len__(self) -> int:
        return len(next(iter(self._arrays().values())))

    def __getitem__(self: Any, cases: Any) -> Any:
        return replace(self, **{name: x[cases] for name, x in self._arrays().items()})

    def __setitem__(self, cases: Any, other: Self) -> None:
        for name, array in self._arrays().items():
            array[cases] = getattr(other, name)


@dataclass(frozen=True)
class Batch(_ByCase):
    """Each assessment rule that matters is an axis of the state, and each strategy follows one.

    The tables have generosity and errors of execution folded in.
    """

    assess: Floats  # [case, axis, entry]; the recipient's 8 follow if anyone judges it
    act: Floats  # [case, strategy, entry]
    shares: Floats  # [case, strategy]; 0 for a rare mutant
    axes: tuple[int, ...]  # of each strategy
    self_images: bool  # whether they are kept and read
    # The degree of the last axis, if no resident acts on it. 1 is exact for what mutants and
    # residents give each other, and 2 for what mutants give their own too.
    light: int = 0

    @property
    def heavy(self) -> int:
        return self.assess.shape[1] - bool(self.light)


@dataclass(frozen=True)
class Rests(_ByCase):
    """What is measured at a rest. Where none was found, the error is infinite."""

    image: Floats  # [case, the axis that judges, strategy]
    cooperation: Floats  # [case, donor's strategy, recipient's]
    a: Floats  # among the followers of the first axis
    error: Floats  # the largest change of those since the degree before
    change: Floats  # that of the cooperation
    stable: Flags

    @classmethod
    def unknown(cls, batch: Batch) -> "Rests":
        cases, axes, strategies = len(batch), batch.assess.shape[1], len(batch.axes)
        image, a = np.full((cases, axes, strategies), np.nan), np.full(cases, np.nan)
        cooperation, change = np.full((2, cases, strategies, strategies), np.nan)
        return cls(image, cooperation, a, np.full(cases, np.inf), change, np.ones(cases, bool))

    def distance(self, other: "Rests") -> Floats:
        """Infinite where either has no values."""
        parts = (self.image - other.image, self.cooperation - other.cooperation, self.a - other.a)
        largest = np.max([abs(part).max(axis=tuple(range(1, part.ndim))) for part in parts], axis=0)
        return np.nan_to_num(largest, nan=np.inf, posinf=np.inf)
