"""Populations of several strategies: competition, invasion and evolution."""

from collections.abc import Iterable, Mapping, Sequence
from math import comb
from typing import TYPE_CHECKING, Any, TypeAlias, Unpack, overload

from reciprocity.api.noting import announce, noted
from reciprocity.api.progress import progress_bar
from reciprocity.api.results.mixtures import Competition, Evolution, Invasion
from reciprocity.api.settings import MixedSettings, grid, listing, resolve, settings_of
from reciprocity.errors import InputError
from reciprocity.evolution.fixation import evolution_of
from reciprocity.evolution.invasion import invasion_among
from reciprocity.evolution.payoffs import Game, payoffs
from reciprocity.measures.sampling import mean_and_error
from reciprocity.notes.mixtures import steadiness_notes
from reciprocity.notes.settings import mixture_notes, notation_notes, repeat_notes
from reciprocity.settings.keys import MAX_POPULATION, Payoffs
from reciprocity.settings.values import Number, checked, is_several
from reciprocity.simulation.contests import LONGER, simulate_attacks, simulate_contests
from reciprocity.simulation.cost import mixed_seconds
from reciprocity.simulation.mixed import simulate_mixed
from reciprocity.strategies.parsing import StrategyLike, as_text, parse_strategy

if TYPE_CHECKING:
    from pandas import DataFrame

MAX_GROUPS = 200
MAX_MIXES = 100_000
MAX_EVOLVING = 2_000
_SHORTER = "a smaller population, --sweeps or --burn-in, or a higher --psi, shortens it"
Groups: TypeAlias = Mapping[Any, float] | Iterable[tuple[StrategyLike, float]]
Values: TypeAlias = float | str | Iterable[float]


def _one_or_frame(results: Sequence[Any], game: Mapping[str, object]) -> Any:
    if not any(map(is_several, game.values())):
        return results[0]
    from pandas import concat

    frame = concat([result.to_frame() for result in results], ignore_index=True)
    frame.attrs["notes"] = results[0].notes
    return frame


@overload
def compete(
    groups: Groups,
    *,
    benefit: float = ...,
    cost: float = ...,
    progress: bool = ...,
    **settings: Unpack[MixedSettings],
) -> Competition: ...
@overload
def compete(
    groups: Groups,
    *,
    benefit: Values = ...,
    cost: Values = ...,
    progress: bool = ...,
    **settings: Unpack[MixedSettings],
) -> "DataFrame": ...
@listing(MixedSettings)
def compete(
    groups: Groups,
    *,
    benefit: Values = Payoffs.benefit,
    cost: Values = Payoffs.cost,
    progress: bool = False,
    **settings: Unpack[MixedSettings],
) -> Any:
    """Opinions, help and payoffs in a fixed mix, such as {"L1": 30, "ALLC": 30, "ALLD": 30}.

    Several values of benefit or cost give a DataFrame, from one simulation.
    """
    pairs = list(groups.items() if hasattr(groups, "items") else groups)
    if not 1 <= len(pairs) <= MAX_GROUPS or any(isinstance(p, str) or len(p) != 2 for p in pairs):
        raise InputError(
            f"give 1 to {MAX_GROUPS} groups, each a strategy and its number of players"
        )
    names, size = tuple(as_text(s) for s, _ in pairs), Number(1, MAX_POPULATION, whole=True)
    parsed = [parse_strategy(name) for name in names]
    sizes = tuple(checked(f"players of {s}", size, n) for s, n in pairs)
    config, condition = resolve({"population": sum(sizes), **settings}, MixedSettings)
    if condition.population != sum(sizes):
        raise InputError(f"population: {condition.population} is not the groups' sum, {sum(sizes)}")
    game = {"benefit": benefit, "cost": cost}
    games, lineup = grid(game), tuple(zip(parsed, sizes, strict=True))
    announce(mixed_seconds(condition, config.mixing, 1), _SHORTER)
    with progress_bar(progress) as step:
        runs = simulate_mixed([lineup], condition, config.mixing, config.seed, step)
    doubts = list(steadiness_notes(runs.steadiness([0], opinions=True), config.exclude_range))
    notes = noted(notation_notes(names), mixture_notes(parsed, condition), doubts)
    results = [
        Competition(
            names,
            sizes,
            *mean_and_error(runs.image[:, 0]),
            *mean_and_error(runs.cooperation[:, 0]),
            *mean_and_error(payoffs(runs.cooperation[:, 0], sizes, **one)),
            settled=not doubts,
            _lineup=lineup,
            _config=config,
            _condition=condition,
            notes=notes,
            settings=settings_of(config, MixedSettings) | one,
        )
        for one in games
    ]
    return _one_or_frame(results, game)


@listing(MixedSettings)
def invade(
    resident: StrategyLike,
    mutant: StrategyLike,
    *,
    progress: bool = False,
    **settings: Unpack[MixedSettings],
) -> Invasion:
    """The ranges of b/c in which the resident resists one mutant, is invaded, or it is unclear."""
    names, pair = (
        (as_text(resident), as_text(mutant)),
        (parse_strategy(resident), parse_strategy(mutant)),
    )
    config, condition = resolve(settings, MixedSettings)
    announce(LONGER * mixed_seconds(condition, config.mixing, 1), _SHORTER)
    with progress_bar(progress) as step:
        (attack,) = simulate_attacks([pair], condition, config.mixing, config.seed, step)
    doubts = list(steadiness_notes(attack.steadiness, config.exclude_range))
    found = invasion_among(attack.cooperation, attack.sizes, pair[0] == pair[1], not doubts)
    notes = noted(notation_notes(names), mixture_notes(pair, condition), repeat_notes(pair), doubts)
    return Invasion(
        **vars(found), notes=notes, strategies=names, settings=settings_of(config, MixedSettings)
    )


@overload
def evolve(
    strategies: Iterable[StrategyLike],
    *,
    benefit: float = ...,
    cost: float = ...,
    selection: float = ...,
    progress: bool = ...,
    **settings: Unpack[MixedSettings],
) -> Evolution: ...
@overload
def evolve(
    strategies: Iterable[StrategyLike],
    *,
    benefit: Values = ...,
    cost: Values = ...,
    selection: Values = ...,
    progress: bool = ...,
    **settings: Unpack[MixedSettings],
) -> "DataFrame": ...
@listing(MixedSettings)
def evolve(
    strategies: Iterable[StrategyLike],
    *,
    benefit: Values = Payoffs.benefit,
    cost: Values = Payoffs.cost,
    selection: Values = Payoffs.selection,
    progress: bool = False,
    **settings: Unpack[MixedSettings],
) -> Any:
    """Fixation probabilities under pairwise comparison, and abundances when mutations are rare.

    Several values of benefit, cost or selection give a DataFrame, from one simulation.
    """
    names = () if isinstance(strategies, str) else tuple(map(as_text, strategies))
    if len(names) < 2:
        raise InputError(f"evolution needs at least two strategies, not {strategies!r}")
    parsed = [parse_strategy(name) for name in names]
    config, condition = resolve(settings, MixedSettings)
    game = {"benefit": benefit, "cost": cost, "selection": selection}
    games, mixes = grid(game), comb(len(parsed), 2) * (condition.population - 1)
    if condition.population > MAX_EVOLVING or mixes > MAX_MIXES:
        raise InputError(
            f"population: {condition.population} with {len(parsed)} strategies is {mixes} mixes; "
            f"evolution takes up to {MAX_EVOLVING} players and {MAX_MIXES} mixes"
        )
    announce(mixed_seconds(condition, config.mixing, mixes), _SHORTER)
    with progress_bar(progress) as step:
        (contests,) = simulate_contests([parsed], condition, config.mixing, config.seed, step)
    doubts = list(steadiness_notes(contests.steadiness, config.exclude_range))
    notes = noted(
        notation_notes(names), mixture_notes(parsed, condition), repeat_notes(parsed), doubts
    )
    rates = (contests.cooperation, contests.self_cooperation)
    results = [
        Evolution(
            **vars(evolution_of(parsed, *rates, Game(**one), not doubts)),
            notes=notes,
            strategies=names,
            settings=settings_of(config, MixedSettings) | one,
        )
        for one in games
    ]
    return _one_or_frame(results, game)
