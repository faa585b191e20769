"""When a simulation stops: the settings of each protocol."""

import typing
from dataclasses import dataclass

from reciprocity.conditions import SINGLE, Condition

# Every engine measures r, a and cooperation. These two decide whether a run has settled.
R_AND_A = ("r", "a")

LONGEST_WHOLE_TRACE = 100_000  # steps; up to here, every step has a row
MOST_THINNED_ROWS = 5_000
PERIODS = 200  # into which the history of a run of generations is divided


class Progress(typing.Protocol):
    def __call__(self, done: int) -> None:
        """So many steps were just played."""

    def expect(self, more: int) -> None:
        """So many will be, where that is known."""


@dataclass(frozen=True)
class PaperProtocol:
    """The supplement's adaptive rule, with a cap at each level."""

    segment_steps: int | None = None
    window: int = 10
    tolerance: float = 0.001
    max_segments: int = 1000
    max_runs: int = 1000

    def steps_per_segment(self, condition: Condition) -> int:
        """By default the paper's 1,000 steps, and more where there are over 100 players.

        A segment then renews each opinion as often as it does at N = 100.
        """
        population = condition.population
        few_observers = condition.psi == SINGLE or (condition.witnesses and not condition.reach)
        scaled = population**2 // 10 if few_observers else 10 * population
        return self.segment_steps or max(1000, scaled)


@dataclass(frozen=True)
class ConvergedProtocol:
    """A checked burn-in, then independent runs until r and a are known well enough."""

    standard_error: float = 0.001
    max_steps: int = 500_000_000


@dataclass(frozen=True)
class MixedProtocol:
    """Runs of a fixed length. A round renews each opinion once; a sweep is N steps."""

    burn_in: int = 150
    sweeps: int = 2000
    runs: int = 8

    def measured_steps(self, condition: Condition) -> int:
        """With few observers a sweep changes little, so each 20 sweeps span at least a round."""
        return max(
            self.sweeps * condition.population, self.sweeps * condition.steps_per_round // 20
        )


@dataclass(frozen=True)
class TraceLength:
    """Runs that are watched from their first step on."""

    steps: int = 1
    runs: int = 1

    @property
    def stride(self) -> int:
        """The steps from one row to the next: 1, or for a long trace a power of ten."""
        stride = 1
        if self.steps > LONGEST_WHOLE_TRACE:
            while self.steps > MOST_THINNED_ROWS * stride:
                stride *= 10
        return stride


@dataclass(frozen=True)
class Learning:
    """How players change strategy while they play, and for how long that is followed."""

    mutation: float = 0.01
    sweeps: int = 50  # in a generation
    generations: int = 20_000
    learners: int = 1  # in a generation
    runs: int = 8

    @property
    def ends_of_periods(self) -> list[int]:
        """The generations at which the periods of a history end. One is at a tenth of them."""
        ends = (self.generations * period // PERIODS for period in range(1, PERIODS + 1))
        return [end for end in dict.fromkeys(ends) if end]


Protocol = PaperProtocol | ConvergedProtocol
PROTOCOLS = {"paper": PaperProtocol, "converged": ConvergedProtocol}
