"""What the kernel's inner loop compiles to, and how near it runs to the core's limit.

The vector instructions of the inner loop are counted in its assembly listing, and the loop is
timed. That gives its operations per second. The core's limit is the same rate for a probe: a loop
of simple vector operations in which none has to wait for another.
"""

import re
import timeit
from typing import Any

import numba

from reciprocity.conditions import STANDARD
from reciprocity.simulation.compiler import OPTIONS, inline
from reciprocity.simulation.kernel.arrays import PopulationArrays
from reciprocity.simulation.kernel.chunks import CHUNK, Steps
from reciprocity.simulation.kernel.events import Events
from reciprocity.simulation.kernel.generator import State, resume, suspend
from reciprocity.simulation.kernel.lanes import WIDTH, Words, aligned_zeros
from reciprocity.simulation.kernel.populations import Populations
from reciprocity.simulation.kernel.step import Sizes, play
from reciprocity.simulation.layout import slots_for
from reciprocity.simulation.lineups import homogeneous
from reciprocity.strategies.named import BY_NAME

TILES = 4  # that are timed together; a tile holds WIDTH populations
TIMED_CHUNKS = 500  # enough for the clock's resolution not to matter
TRIES = 9  # the quickest counts, since other processes can only slow a try down
PROBE_ROUNDS = 10**7
PROBE_STATES = 4
WORDS_PER_STATE = 4
REGISTER_BITS = {"xmm": 128, "ymm": 256, "zmm": 512}

# A label, and then code without another label that ends in a jump back to the first.
_INNERMOST_LOOP = re.compile(
    r"^(?P<label>\.?LBB\w+):\n(?P<body>(?:(?!^\.?LBB).)*?\tj\w+\t(?P=label)$)",
    re.MULTILINE | re.DOTALL,
)
_INSTRUCTION = re.compile(r"^\t[a-z].*", re.MULTILINE)
_VECTOR_ARITHMETIC = re.compile(r"\t(?!v?mov|vp?broadcast).*%[xyz]mm")


def inner_loop(function: Any) -> list[str]:
    """The instructions of the x86 loop with the most vector arithmetic and no loop inside."""
    assembly = function.inspect_asm(function.signatures[0])
    loops = [_INSTRUCTION.findall(match["body"]) for match in _INNERMOST_LOOP.finditer(assembly)]
    return max(loops, key=lambda loop: len(arithmetic(loop)), default=[])


def arithmetic(loop: list[str]) -> list[str]:
    """The vector instructions that need an execution unit: no plain moves or broadcasts."""
    return [instruction for instruction in loop if _VECTOR_ARITHMETIC.match(instruction)]


def _widest_register_bits(instructions: list[str]) -> int:
    listing = "\n".join(instructions)
    return max(bits for register, bits in REGISTER_BITS.items() if register in listing)


@inline
def _stir(state: State) -> State:
    """Do one simple operation for each of the four vectors. The values mean nothing."""
    first, second, third, fourth = state
    return first + second, second ^ third, third + fourth, fourth ^ first


@numba.njit(**OPTIONS)
def _probe(words: Words, rounds: int) -> None:
    """Do sixteen simple vector operations in each round, none waiting for another."""
    # Four variables and not a list, so that the states stay in the registers.
    state_0 = resume(words[0])
    state_1 = resume(words[1])
    state_2 = resume(words[2])
    state_3 = resume(words[3])
    for _ in range(rounds):
        state_0 = _stir(state_0)
        state_1 = _stir(state_1)
        state_2 = _stir(state_2)
        state_3 = _stir(state_3)
    # Storing the results keeps the compiler from dropping the loop.
    for row, state in enumerate((state_0, state_1, state_2, state_3)):
        suspend(words[row], state)


def _peak_operations_per_second() -> float:
    """The core's limit: the rate of vector operations in the probe."""
    words = aligned_zeros(PROBE_STATES, WORDS_PER_STATE, WIDTH)
    _probe(words, 1)  # compiles it
    seconds = min(timeit.repeat(lambda: _probe(words, PROBE_ROUNDS), number=1, repeat=TRIES))
    return PROBE_STATES * WORDS_PER_STATE * PROBE_ROUNDS / seconds


def _staying_populations() -> Populations:
    """Enough populations of the strategy staying to fill the tiles."""
    lineups = homogeneous([BY_NAME["staying"]] * TILES * WIDTH, STANDARD)
    return Populations(lineups, STANDARD, seed=1)


def compiled_step() -> Any:
    """A function that plays a chunk of the paper's steps at N = 100.

    It is compiled afresh, because code from numba's cache has no assembly listing.
    """
    # The opinions of 100 observers take two words of 64 bits.
    sizes = Sizes(words=2, span=2, room=slots_for(STANDARD) * CHUNK)

    def play_chunk(arrays: PopulationArrays, events: Events, steps: int) -> None:
        play(arrays, events, Steps(0, steps), sizes)

    populations = _staying_populations()
    example_arguments = (populations.arrays, populations.events, CHUNK)
    signature = tuple(numba.typeof(argument) for argument in example_arguments)
    return numba.njit(signature, **OPTIONS)(play_chunk)


def _seconds_per_step(play_chunk: Any) -> float:
    """The time of one step of one tile, without the time to draw its chance events."""
    populations = _staying_populations()
    populations.begin(0)
    populations.advance(CHUNK)  # draws the events, which are then played again and again
    arguments = (populations.arrays, populations.events, CHUNK)
    times = timeit.repeat(lambda: play_chunk(*arguments), number=TIMED_CHUNKS, repeat=TRIES)
    return min(times) / (TIMED_CHUNKS * TILES * CHUNK)


def describe_kernel() -> str:
    """Say how long the inner loop is, how fast it runs, and how near that is to the limit."""
    play_chunk = compiled_step()
    loop = inner_loop(play_chunk)
    vector_instructions = arithmetic(loop)
    if not vector_instructions:
        return "The assembly is not x86, so its instructions are not counted."
    bits = _widest_register_bits(vector_instructions)
    step_seconds = _seconds_per_step(play_chunk)
    text = (
        f"Inner loop, a step of {WIDTH} strategies: {len(loop)} instructions, "
        f"{len(vector_instructions)} of them arithmetic on vectors of up to {bits} bits, "
        f"in {1e9 * step_seconds:.1f} ns."
    )
    if bits < REGISTER_BITS["zmm"]:  # the probe would not fit in the registers
        return text
    peak = _peak_operations_per_second()
    share_of_peak = len(vector_instructions) / step_seconds / peak
    return f"{text} That is {share_of_peak:.0%} of the core's {peak / 1e9:.1f} a ns."


if __name__ == "__main__":
    print(describe_kernel())
