"""One run of one population under a user's mechanism."""

import hashlib
from dataclasses import dataclass

import numpy as np
from numpy.random import SFC64, Generator
from numpy.typing import NDArray

from reciprocity.conditions import Start
from reciprocity.measures.sampling import Floats
from reciprocity.mechanisms.condition import MechanismCondition
from reciprocity.simulation.lineups import Lineup
from reciprocity.simulation.protocols import MEASURES
from reciprocity.simulation.user_step.compiling import Program
from reciprocity.simulation.user_step.loop import Chance, new_counts
from reciprocity.simulation.user_step.start import first_world


@dataclass(frozen=True)
class Origin:
    """All that decides the course of a run. A run can be played again from it."""

    lineup: Lineup
    condition: MechanismCondition
    start: Start | NDArray[np.bool_]
    key: str  # from which the run's random numbers follow


class Population:
    """The state of a run: its world, its random numbers, and what it has counted so far."""

    def __init__(self, origin: Origin) -> None:
        self.origin = origin
        self.world = first_world(
            origin.lineup, origin.condition, origin.start, _generator(f"{origin.key} start")
        )
        self.chance = Chance(
            events=_generator(f"{origin.key} events"), looks=_generator(f"{origin.key} looks")
        )
        self.parameters = tuple(value for _, value in origin.condition.parameters)
        self.counts = new_counts([size for _, size in origin.lineup])
        self._clock = np.zeros(1, np.int64)

    @property
    def steps_played(self) -> int:
        return int(self._clock[0])

    def play(self, program: Program, segments: int, steps: int) -> Floats:
        """Play segments of so many steps, and return [segment, measure], summed over the steps."""
        sums = np.zeros((segments, len(MEASURES)))
        program.play(
            program.step,
            self.world,
            self.chance,
            self.parameters,
            self._clock,
            steps,
            sums,
            self.counts,
        )
        return sums


def _generator(key: str) -> Generator:
    """The generator that belongs to a text. SFC64 is the fastest that NumPy has."""
    seed = int.from_bytes(hashlib.sha256(key.encode()).digest())
    return Generator(SFC64(seed))
