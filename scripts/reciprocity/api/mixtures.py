"""Populations of several strategies: competition, invasion and evolution."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from math import comb
from typing import TYPE_CHECKING, Unpack

from reciprocity.api.noting import announce, noted
from reciprocity.api.settings import MixedSettings, progress_bar, resolve
from reciprocity.conditions import Condition
from reciprocity.errors import InputError
from reciprocity.evolution.fixation import Evolution, evolution_of
from reciprocity.evolution.invasion import Invasion, invasion_among
from reciprocity.evolution.payoffs import Game, payoffs
from reciprocity.measures.sampling import Floats, mean_and_error
from reciprocity.notes.mixtures import steadiness_notes
from reciprocity.notes.settings import mixture_notes, repeat_notes
from reciprocity.settings.config import Config
from reciprocity.settings.keys import MAX_POPULATION, Payoffs
from reciprocity.settings.values import Number, checked
from reciprocity.simulation.contests import LONGER, simulate_attacks, simulate_contests
from reciprocity.simulation.cost import mixed_seconds
from reciprocity.simulation.lineups import Lineup
from reciprocity.simulation.mixed import image_after_burn_in, simulate_mixed
from reciprocity.strategies.parsing import parse_strategy

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MAX_GROUPS = 200
MAX_MIXES = 100_000
MAX_EVOLVING = 2_000
_SHORTER = "a smaller population, --sweeps or --burn-in, or a higher --psi, shortens it"


@dataclass(frozen=True, eq=False)
class Competition:
    """The result of `compete`, in the order of the groups. A matrix's row judges or gives.

    A group of one never meets itself, which leaves NaN on the diagonal.
    """

    strategies: tuple[str, ...]
    sizes: tuple[int, ...]
    image: Floats
    image_se: Floats
    cooperation: Floats
    cooperation_se: Floats
    payoffs: Floats
    payoffs_se: Floats
    settled: bool
    _lineup: Lineup = field(repr=False)
    _config: Config = field(repr=False)
    _condition: Condition = field(repr=False)
    notes: list[str] = field(default_factory=list)

    def plot(self) -> "Figure":
        """The image matrix of the first run, after its burn-in."""
        from reciprocity.figures.runs import group_image

        config = self._config
        image = image_after_burn_in(self._lineup, self._condition, config.mixing, config.seed)
        return group_image(image, self.strategies, self.sizes)


def compete(
    groups: Mapping[str, int] | Iterable[tuple[str, int]],
    *,
    benefit: float = Payoffs.benefit,
    cost: float = Payoffs.cost,
    progress: bool = False,
    **settings: Unpack[MixedSettings],
) -> Competition:
    """Opinions, help and payoffs in a fixed mix, such as {"L1": 30, "ALLC": 30, "ALLD": 30}."""
    pairs = list(groups.items() if isinstance(groups, Mapping) else groups)
    if not 1 <= len(pairs) <= MAX_GROUPS or any(isinstance(p, str) or len(p) != 2 for p in pairs):
        raise InputError(
            f"give 1 to {MAX_GROUPS} groups, each a strategy and its number of players"
        )
    size = Number(1, MAX_POPULATION, whole=True)
    lineup = tuple((parse_strategy(s), checked(f"players of {s}", size, n)) for s, n in pairs)
    sizes = tuple(count for _, count in lineup)
    given = {"population": sum(sizes), **settings}
    config, condition = resolve(given, MixedSettings, benefit=benefit, cost=cost)
    if condition.population != sum(sizes):
        raise InputError(f"population: {condition.population} is not the groups' sum, {sum(sizes)}")
    announce(mixed_seconds(condition, config.mixing, 1), _SHORTER)
    with progress_bar(progress) as step:
        runs = simulate_mixed([lineup], condition, config.mixing, config.seed, step)
    doubts = list(steadiness_notes(runs.steadiness([0], opinions=True), config.exclude_range))
    return Competition(
        tuple(name for name, _ in pairs),
        sizes,
        *mean_and_error(runs.image[:, 0]),
        *mean_and_error(runs.cooperation[:, 0]),
        *mean_and_error(payoffs(runs.cooperation[:, 0], sizes, config.benefit, config.cost)),
        not doubts,
        lineup,
        config,
        condition,
        noted(mixture_notes([strategy for strategy, _ in lineup], condition), doubts),
    )


def invade(
    resident: str, mutant: str, *, progress: bool = False, **settings: Unpack[MixedSettings]
) -> Invasion:
    """The ranges of b/c in which the resident resists one mutant, is invaded, or it is unclear."""
    pair = parse_strategy(resident), parse_strategy(mutant)
    config, condition = resolve(settings, MixedSettings)
    announce(LONGER * mixed_seconds(condition, config.mixing, 1), _SHORTER)
    with progress_bar(progress) as step:
        (attack,) = simulate_attacks([pair], condition, config.mixing, config.seed, step)
    doubts = list(steadiness_notes(attack.steadiness, config.exclude_range))
    result = invasion_among(attack.cooperation, attack.sizes, pair[0] == pair[1], not doubts)
    return replace(result, notes=noted(mixture_notes(pair, condition), repeat_notes(pair), doubts))


def evolve(
    strategies: Sequence[str],
    *,
    benefit: float = Payoffs.benefit,
    cost: float = Payoffs.cost,
    selection: float = Payoffs.selection,
    progress: bool = False,
    **settings: Unpack[MixedSettings],
) -> Evolution:
    """Fixation probabilities under pairwise comparison, and abundances when mutations are rare."""
    if isinstance(strategies, str) or len(strategies) < 2:
        raise InputError(f"evolution needs at least two strategies, not {strategies!r}")
    parsed = [parse_strategy(strategy) for strategy in strategies]
    config, condition = resolve(
        settings, MixedSettings, benefit=benefit, cost=cost, selection=selection
    )
    mixes = comb(len(parsed), 2) * (condition.population - 1)
    if condition.population > MAX_EVOLVING or mixes > MAX_MIXES:
        raise InputError(
            f"population: {condition.population} with {len(parsed)} strategies is {mixes} mixes; "
            f"evolution takes up to {MAX_EVOLVING} players and {MAX_MIXES} mixes"
        )
    announce(mixed_seconds(condition, config.mixing, mixes), _SHORTER)
    with progress_bar(progress) as step:
        (contests,) = simulate_contests([parsed], condition, config.mixing, config.seed, step)
    game = Game(config.benefit, config.cost, config.selection)
    doubts = list(steadiness_notes(contests.steadiness, config.exclude_range))
    result = evolution_of(parsed, contests.cooperation, contests.self_cooperation, game, not doubts)
    notes = noted(mixture_notes(parsed, condition), repeat_notes(parsed), doubts)
    return replace(result, notes=notes)
