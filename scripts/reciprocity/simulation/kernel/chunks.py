"""The portions in which steps are drawn and played.

A *segment* is a stretch of steps over which the measures are averaged. Its events are drawn in
*chunks* of 1,000 steps, of which the last may be shorter. One call of compiled code treats several
chunks, each in its own *slot* of the arrays of events. Compiled code runs without Python's global
lock, so these longer calls are what lets several threads simulate at once.
"""

from typing import NamedTuple

from reciprocity.simulation.compiler import inline
from reciprocity.simulation.layout import WIDTH

CHUNK = 1000  # steps; part of the definition of the random streams


class Chunks(NamedTuple):
    """The chunks of one call. They are numbered on from one segment to the next."""

    first: int
    slots: int  # how many there are
    per_segment: int
    segment_steps: int


class Steps(NamedTuple):
    """Places in the arrays of events, from `start` to before `stop`."""

    start: int
    stop: int


@inline
def steps_in(chunks: Chunks, slot: int) -> Steps:
    done_in_segment = (chunks.first + slot) % chunks.per_segment * CHUNK
    length = min(CHUNK, chunks.segment_steps - done_in_segment)
    return Steps(slot * CHUNK, slot * CHUNK + length)


@inline
def in_vectors(steps: Steps) -> range:
    """Every eighth step, since events are drawn for eight steps at a time."""
    return range(steps.start, steps.stop, WIDTH)
