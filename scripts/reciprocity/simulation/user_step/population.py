"""One run of one population under a user's mechanism."""

import hashlib
import keyword
from collections import namedtuple
from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from numpy.random import SFC64, Generator
from numpy.typing import NDArray

from reciprocity.conditions import SINGLE, Start
from reciprocity.errors import InputError
from reciprocity.measures.sampling import Floats
from reciprocity.mechanisms.definition import MechanismCondition
from reciprocity.mechanisms.helpers import user_files
from reciprocity.mechanisms.sources import describe_error
from reciprocity.simulation.lineups import Lineup
from reciprocity.simulation.user_step.compiling import Program
from reciprocity.simulation.user_step.loop import MEASURES, Chance, new_counts
from reciprocity.simulation.user_step.watching import clock_watched, watched
from reciprocity.steps import World
from reciprocity.strategies.table import ListedStrategy, Strategy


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
        # A call without steps only compiles the loop, which may take long.
        with self._watched_for_endless_loop() if segments else nullcontext():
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

    def play_one_step(self, program: Program) -> tuple[int, int, bool]:
        """Play a step without measuring, and give what the step returned."""
        world = self.world._replace(step=self.steps_played)
        with self._watched_for_endless_loop():
            donor, recipient, helped = program.step(world, self.chance.events, *self.parameters)
        self._clock[0] += 1
        return int(donor), int(recipient), bool(helped)

    def take_state_of(self, other: "Population") -> None:
        """Continue from where another population of the same origin stands."""
        self.world.image[:] = other.world.image
        for own_array, other_array in zip(self.world.memory, other.world.memory, strict=True):
            own_array[...] = other_array
        self.chance.events.bit_generator.state = other.chance.events.bit_generator.state
        self._clock[:] = other._clock

    def _watched_for_endless_loop(self) -> AbstractContextManager[None]:
        mechanism = self.origin.condition.mechanism
        may_be_in_debugger = not mechanism.compiled
        if may_be_in_debugger:
            return nullcontext()
        return clock_watched(self._clock, mechanism.name)


def _generator(key: str) -> Generator:
    """The generator that belongs to a text. SFC64 is the fastest that NumPy has."""
    seed = int.from_bytes(hashlib.sha256(key.encode()).digest())
    return Generator(SFC64(seed))


# The world at the start of a run: the first opinions, the strategies and the memory.

_NUMBER_KINDS = "biuf"  # NumPy's letters for booleans, whole numbers and floats


def first_world(
    lineup: Lineup,
    condition: MechanismCondition,
    start: Start | NDArray[np.bool_],
    random: Generator,
) -> World:
    """The world before the first step, after the mechanism's setup has had its say."""
    whole_list, places = _places_in_list(lineup)
    played = [strategy.under(condition) for strategy in whole_list]
    strategy_of_player = np.repeat(places, [size for _, size in lineup])
    strategy_of_player.flags.writeable = False
    world = World(
        step=0,
        image=_first_image(condition, start, random),
        population=condition.population,
        epsilon=float(condition.epsilon),
        mu=float(condition.mu),
        psi=condition.update_rate,
        strategy=strategy_of_player,
        memory=_as_memory({}),
        single_observer=condition.psi == SINGLE,
        participants_observe=condition.participants_observe,
        chance_to_approve=np.reshape([strategy.assess for strategy in played], (-1, 2, 2, 2)),
        chance_to_help=np.reshape([strategy.act for strategy in played], (-1, 2, 2)),
    )
    arrays = _arrays_of_setup(condition, world, random)
    condition.record.has_memory |= bool(arrays)
    return world._replace(memory=_as_memory(arrays))


def _places_in_list(lineup: Lineup) -> tuple[Sequence[Strategy], Sequence[int]]:
    """The user's list of strategies, and each group's place in it.

    In `evolve`, a lineup holds only some of the list. Any other lineup is the list itself.
    """
    strategies = [strategy for strategy, _ in lineup]
    listed = [strategy for strategy in strategies if isinstance(strategy, ListedStrategy)]
    if not listed:
        return strategies, range(len(strategies))
    return listed[0].whole_list, [strategy.place for strategy in listed]


def _first_image(
    condition: MechanismCondition, start: Start | NDArray[np.bool_], random: Generator
) -> NDArray[np.bool_]:
    # The coins are drawn for every start, so that the setup always gets the same random numbers.
    image = random.integers(0, 2, (condition.population, condition.population), dtype=bool)
    if not isinstance(start, str):
        image[:] = start
    elif start != "random":
        image[:] = start == "good"
    if not condition.self_images:
        np.fill_diagonal(image, True)
    return image


def _arrays_of_setup(
    condition: MechanismCondition, world: World, random: Generator
) -> dict[str, NDArray[Any]]:
    """Call the setup, if there is one, and check what it returns."""
    mechanism = condition.mechanism
    if mechanism.setup is None:
        return {}
    values = dict(condition.parameters)
    arguments = {name: values[name] for name in mechanism.parameters_of_setup}
    try:
        with watched(world, condition.record) as watched_world:
            returned = mechanism.setup(watched_world, random, **arguments)
    except Exception as error:
        problem = describe_error(error, user_files(mechanism.setup))
        raise InputError(f"the setup of {mechanism.name} failed\n{problem}") from error

    if returned is None:
        return {}
    if not isinstance(returned, Mapping):
        raise InputError(
            f"the setup of {mechanism.name} returned a value of type {type(returned).__name__}; "
            'return a dict of arrays, such as {"scores": np.zeros(world.population)}'
        )
    for name, array in returned.items():
        _check_entry(name, array, mechanism.name)
    # Copies, so that no two runs share an array even if the setup returns the same one each time.
    return {name: np.array(array, order="C") for name, array in returned.items()}


def _check_entry(name: object, array: object, mechanism_name: str) -> None:
    is_word = isinstance(name, str) and name.isidentifier() and not keyword.iskeyword(name)
    if not is_word or str(name).startswith("_"):
        raise InputError(
            f"the setup of {mechanism_name} calls an array {name!r}, which cannot follow "
            "`world.memory.`; choose a name like that of a variable, which begins with a letter"
        )
    if not isinstance(array, np.ndarray) or array.dtype.kind not in _NUMBER_KINDS:
        raise InputError(
            f"the setup of {mechanism_name} returned {name}, which is no NumPy array of numbers or "
            "booleans; convert it with np.array, and keep a single number as np.array([number])"
        )


def _as_memory(arrays: Mapping[str, NDArray[Any]]) -> tuple[NDArray[Any], ...]:
    return _memory_class(tuple(arrays))(**arrays)


@cache
def _memory_class(names: tuple[str, ...]) -> Any:
    """numba compiles anew for each class, so all runs with the same names share one."""
    return namedtuple("Memory", names)
