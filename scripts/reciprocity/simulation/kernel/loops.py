"""The compiled loops that play and measure the chunks of one call.

Each loop is compiled for one size of population and one set of mechanisms. The compiler then
unrolls the loop over the words, and keeps the tables in registers.
"""

from collections.abc import Callable
from functools import cache

from reciprocity.measures.sampling import Floats
from reciprocity.simulation.kernel.arrays import GOOD, HELP, SPLIT, PopulationArrays
from reciprocity.simulation.kernel.chance.events import Events
from reciprocity.simulation.kernel.chance.extended_events import ExtraEvents
from reciprocity.simulation.kernel.chunks import Chunks, steps_in
from reciprocity.simulation.kernel.extended_step import Switches, play_extended
from reciprocity.simulation.kernel.jit import inline, kernel
from reciprocity.simulation.kernel.step import Sizes, play
from reciprocity.simulation.kernel.tally import Tally, look_if_due
from reciprocity.simulation.layout import WIDTH

MEASURES = ("r", "a", "cooperation")  # what the sums GOOD, SPLIT and HELP are turned into


@inline
def _add_to_means(arrays: PopulationArrays, chunks: Chunks, slot: int, all_means: Floats) -> None:
    """Add up a chunk's sums. After a segment's last chunk, turn them into r, a and cooperation.

    a_i = r_i² + (1 − r_i)² is 1 − 2k(N − 1 − k)/(N − 1)². One division keeps r = 1 exact.
    """
    chunk, steps = chunks.first + slot, chunks.segment_steps
    means = all_means[chunk // chunks.per_segment]
    population = arrays.opinions.shape[1]
    others = population - 1.0
    for lane in range(len(means)):
        for measure in (GOOD, SPLIT, HELP):
            means[lane, measure] += arrays.sums[lane // WIDTH, measure, lane % WIDTH]
        if (chunk + 1) % chunks.per_segment == 0:
            means[lane, GOOD] /= steps * others * population
            means[lane, SPLIT] = 1 - 2 * means[lane, SPLIT] / (steps * others * others * population)
            means[lane, HELP] /= steps


@cache
def paper_loop(sizes: Sizes) -> Callable[..., None]:
    """The loop for the paper's step. It fills means[segment, lane, measure], which begin at 0."""

    def paper_chunks(
        arrays: PopulationArrays, events: Events, chunks: Chunks, means: Floats, tally: Tally
    ) -> None:
        for slot in range(chunks.slots):
            play(arrays, events, steps_in(chunks, slot), sizes)
            _add_to_means(arrays, chunks, slot, means)
            look_if_due(tally, arrays.opinions)

    return kernel(paper_chunks, variant=_label(*sizes))


@cache
def extended_loop(sizes: Sizes, switches: Switches) -> Callable[..., None]:
    """The same for the extended step."""

    def extended_chunks(
        arrays: PopulationArrays,
        events: Events,
        extras: ExtraEvents,
        chunks: Chunks,
        means: Floats,
        tally: Tally,
    ) -> None:
        for slot in range(chunks.slots):
            play_extended(arrays, events, extras, steps_in(chunks, slot), sizes, switches)
            _add_to_means(arrays, chunks, slot, means)
            look_if_due(tally, arrays.opinions)

    return kernel(extended_chunks, variant=_label(*sizes, *switches))


def _label(*constants: int) -> str:
    return "".join(f"_{int(constant)}" for constant in constants)
