"""The paper's step, written as a user would write it. Run this to time only that step."""

import time

from numpy.random import Generator

from reciprocity import mechanism
from reciprocity.mechanisms.definition import MechanismCondition
from reciprocity.simulation.engine import new_engine
from reciprocity.simulation.lineups import homogeneous
from reciprocity.steps import World, decide, meet, observe
from reciprocity.strategies.named import BY_NAME

STEPS = 2_000_000


@mechanism
def papers_step(world: World, random: Generator) -> tuple[int, int, bool]:
    donor, recipient = meet(world, random)
    helped = decide(world, random, donor, recipient)
    observe(world, random, donor, recipient, helped)
    return donor, recipient, helped


WRITTEN_OUT = MechanismCondition(mechanism=papers_step, parameters=())
_LINEUPS = homogeneous([BY_NAME["simple-standing"]], WRITTEN_OUT)


def seconds_to_compile() -> float:
    """The CPU-seconds until the step can be played. Only the first call in a process compiles."""
    start = time.process_time()
    new_engine(_LINEUPS, WRITTEN_OUT, seed=1)
    return time.process_time() - start


def steps_per_second() -> float:
    """Steps per CPU-second with 100 players, including the measuring."""
    populations = new_engine(_LINEUPS, WRITTEN_OUT, seed=1)
    populations.begin(0)
    start = time.process_time()
    populations.advance(STEPS)
    return STEPS / (time.process_time() - start)


if __name__ == "__main__":
    print(f"Compiling: {seconds_to_compile():.1f} CPU-seconds")
    print(f"Playing: {steps_per_second():,.0f} steps a CPU-second")
