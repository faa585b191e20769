"""What the protocols drive. An engine plays several populations, and measures them.

There are two engines. `kernel/` plays the built-in step, and `user_step/` plays a mechanism that a
user wrote. Only this module chooses between them.
"""

from collections.abc import Iterator, Sequence
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from reciprocity.conditions import Condition, Start
from reciprocity.measures.sampling import Floats
from reciprocity.mechanisms.condition import MechanismCondition
from reciprocity.parallel.allowance import using
from reciprocity.parallel.threads import Threads
from reciprocity.simulation.columns import Indices
from reciprocity.simulation.cost import simulation_bytes
from reciprocity.simulation.kernel import packing
from reciprocity.simulation.kernel.populations import Populations
from reciprocity.simulation.lineups import GroupMeasures, Lineup
from reciprocity.simulation.protocols import Progress
from reciprocity.simulation.user_step import populations as user_step


class Engine(Protocol):
    """Populations that play side by side, each in a place that is called its lane.

    A population's course depends on the seed, the condition, the run, its lineup and its start. It
    does not depend on which other populations play beside it.
    """

    cases: Indices  # [lane]: the number of the lineup that plays there
    measures: tuple[str, ...]  # the names of what it measures, among them r, a and cooperation

    @property
    def condition(self) -> Condition:
        """What all lanes have in common."""

    def begin(
        self, run: int | str, cases: Indices | None = None, starts: Sequence[Start] | None = None
    ) -> None:
        """Start a run of some of the lineups: by default all, from the condition's start."""

    def set_image(self, image: NDArray[np.bool_]) -> None:
        """After `begin`, let every lane start from this image matrix instead."""

    def advance(self, steps: int) -> dict[str, Floats]:
        """Play on, and return each measure as [lane], averaged over these steps."""

    def play_segments(self, count: int, steps: int) -> dict[str, Floats]:
        """Play on for `count` segments of `steps`, and return each measure as [segment, lane]."""

    def play_by_group(self, count: int, steps: int) -> GroupMeasures:
        """Like `play_segments`, but also measure opinions and help between the groups."""

    def segments_per_call(self, steps: int, played: int) -> int:
        """How many further segments to ask for at once, where a run may end after any of them."""

    def is_quicker_with(self, populations: int) -> bool:
        """Whether it saves time to drop all but so many populations."""

    def drop(self, finished: NDArray[np.bool_]) -> None:
        """Stop playing these lanes. The others may then move, as `cases` shows."""

    def image(self, lane: int) -> NDArray[np.bool_]:
        """The image matrix: [who judges, who is judged]."""

    def reputations(self, lane: int) -> Floats:
        """Each player's r_i: the share of the others who think well of the player."""


def new_engine(
    lineups: Sequence[Lineup], condition: Condition, seed: int, progress: Progress | None = None
) -> Engine:
    """The engine that plays this condition."""
    if isinstance(condition, MechanismCondition):
        return user_step.UserPopulations(lineups, condition, seed, progress)
    return Populations(lineups, condition, seed, progress)


def batches(lineups: Sequence[Lineup], condition: Condition) -> Iterator[list[int]]:
    """The indices of the lineups, in batches that one engine can play together."""
    if isinstance(condition, MechanismCondition):
        return user_step.batches(lineups, condition)
    return packing.batches(lineups, condition)


def threads_for(lineups: Sequence[Lineup], condition: Condition) -> Threads:
    """Threads that each may hold an engine for these lineups."""
    if isinstance(condition, MechanismCondition) and not condition.mechanism.compiled:
        with using(1):  # what the step prints then comes in order, and a debugger works
            return Threads()
    return Threads(simulation_bytes(condition, len(lineups)), may_hang=condition.has_own_step)
