"""What goes into the solver and what comes out, as arrays that hold many mixes at once.

One mix makes only small matrices, so the solver works on a whole batch of mixes in each call to
NumPy. Comments throughout this folder name the axes of an array in square brackets:

    case      a mix of strategies in the batch
    strategy  a strategy in the mix
    resident  a strategy with a share above 0; the others are rare mutants
    rule      an assessment rule whose opinions are computed. Each such rule is one coordinate, or
              *axis*, of a player's state: the share of its followers who like the player
    entry     a place in an assessment rule or an action rule
"""

from dataclasses import dataclass, fields, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from reciprocity.measures.sampling import Flags, Floats, Indices
from reciprocity.models.infinite.equations import RULE_LENGTH


@dataclass(frozen=True)
class _ByCase:
    """A dataclass whose arrays all begin with the case. Indexing it indexes each of them."""

    def _arrays(self) -> dict[str, NDArray[np.generic]]:
        """The fields that are arrays, by name."""
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        return {name: value for name, value in values.items() if isinstance(value, np.ndarray)}

    def __len__(self) -> int:
        first_array, *_ = self._arrays().values()
        return len(first_array)

    def __getitem__(self, cases: Indices | Flags | slice) -> Self:
        selected = {name: array[cases] for name, array in self._arrays().items()}
        return replace(self, **selected)

    def __setitem__(self, cases: Indices | Flags | slice, source: Self) -> None:
        for name, array in self._arrays().items():
            array[cases] = getattr(source, name)


@dataclass(frozen=True)
class Batch(_ByCase):
    """Mixes that differ only in their numbers, and not in the shapes of their arrays.

    The tables have generosity and errors of execution folded in.
    """

    assess: Floats  # [case, rule, entry]; 8 entries for the recipient follow if anyone judges it
    act: Floats  # [case, strategy, entry]
    shares: Floats  # [case, strategy]; 0 for a rare mutant
    rule_of_strategy: tuple[int, ...]  # for each strategy, the index of the rule that it follows
    keeps_self_images: bool  # whether self-images are kept and read
    # If no resident acts on the last rule, that rule is *light*: its opinions do not feed back on
    # the population, so a low polynomial degree is exact for it. This is that degree, or 0 if no
    # rule is light. Degree 1 is exact for the help between mutants and residents, and degree 2
    # also for the help among the mutants.
    light: int = 0

    @property
    def rule_count(self) -> int:
        return self.assess.shape[1]

    @property
    def heavy_rule_count(self) -> int:
        """The number of rules that are not light. Their polynomial degree has to be raised."""
        return self.rule_count - 1 if self.light else self.rule_count

    @property
    def strategy_count(self) -> int:
        return len(self.rule_of_strategy)

    @property
    def residents(self) -> Indices:
        """The indices of the strategies with a share above 0."""
        return np.flatnonzero(self.shares.any(axis=0))

    @property
    def mutants(self) -> Indices:
        """The indices of the strategies whose share is 0 in every case."""
        return np.flatnonzero(~self.shares.any(axis=0))

    @property
    def judges_recipients(self) -> bool:
        return self.assess.shape[2] > RULE_LENGTH


@dataclass(frozen=True)
class BatchEquilibria(_ByCase):
    """The values at each case's equilibrium. Without one they are NaN, with an infinite error."""

    image: Floats  # [case, rule, strategy]: the share of good opinions of that strategy
    cooperation: Floats  # [case, donor's strategy, recipient's strategy]: the chance of help
    a: Floats  # [case]: the agreement among the followers of the first rule
    error: Floats  # [case]: the largest change of these three since the previous polynomial degree
    change: Floats  # the signed change of each value of `cooperation` since the previous degree
    stable: Flags  # [case]

    @classmethod
    def unknown(cls, batch: Batch) -> "BatchEquilibria":
        """Arrays of the right shapes for this batch, with no equilibrium in them yet."""
        cases, strategies = len(batch), batch.strategy_count
        return cls(
            image=np.full((cases, batch.rule_count, strategies), np.nan),
            cooperation=np.full((cases, strategies, strategies), np.nan),
            a=np.full(cases, np.nan),
            error=np.full(cases, np.inf),
            change=np.full((cases, strategies, strategies), np.nan),
            stable=np.ones(cases, bool),
        )

    def distance(self, other: "BatchEquilibria") -> Floats:
        """[case]: the largest difference in image, cooperation or a; infinite if one is missing."""
        image_gap = abs(self.image - other.image).max(axis=(1, 2))
        cooperation_gap = abs(self.cooperation - other.cooperation).max(axis=(1, 2))
        agreement_gap = abs(self.a - other.a)
        largest = np.max([image_gap, cooperation_gap, agreement_gap], axis=0)
        return np.where(np.isnan(largest), np.inf, largest)
