"""Evolution by pairwise comparison in a finite population."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import product
from math import comb
from typing import TYPE_CHECKING, Unpack, overload

import numpy as np

from reciprocity.api.results.mixtures import Evolution
from reciprocity.api.support import cases
from reciprocity.api.support.grids import Values, grid
from reciprocity.api.support.groups import names_in
from reciprocity.api.support.note_warnings import without_repeats
from reciprocity.api.support.settings import MixedSettings, listing, on_threads
from reciprocity.api.support.sources import Source, model_of
from reciprocity.conditions import Condition
from reciprocity.errors import InputError, ModelError
from reciprocity.evolution.fixation import PairwiseHelp, evolution_of
from reciprocity.evolution.mutation import pairwise_help, stationary_chain
from reciprocity.evolution.payoffs import Game, help_rates
from reciprocity.evolution.replicator import Counts, compositions
from reciprocity.measures.sampling import Floats
from reciprocity.notes.mixtures import unmet_in_chain_notes, unmet_notes
from reciprocity.notes.population import evolution_size_notes, size_notes
from reciprocity.notes.settings import mixture_notes, notation_notes, repeat_notes
from reciprocity.settings.ranges import range_notes
from reciprocity.settings.values import is_several
from reciprocity.strategies.parsing import StrategyLike, parse_strategy
from reciprocity.strategies.table import Strategy, as_played

if TYPE_CHECKING:
    from pandas import DataFrame

# Every mix is simulated or solved, so these limits keep time and memory within reach.
MAX_PLAYERS = 2_000
MAX_MIXES = 100_000  # of two strategies each, when mutations are rare
MAX_COMPOSITIONS = 50_000  # at a finite mutation rate, where a Markov chain on them is solved too
MAX_STRATEGIES_WITH_MUTATION = 3  # which is what that chain's solver takes
SMALLEST_MUTATION = 1e-100  # the solver multiplies such rates, and the products must not underflow


@dataclass(frozen=True)
class _AllCompositions:
    """Every way to split the players among the strategies, and who helps whom in each."""

    counts: Counts
    cooperation: Floats  # [run, composition, donor's group, recipient's group]


@dataclass(frozen=True)
class _MeasuredHelp:
    """The help rates that evolution depends on. They are the same in every game."""

    pairwise: PairwiseHelp
    doubts: list[str]
    all_compositions: _AllCompositions | None = None  # only at a finite mutation rate


@overload
def evolve(
    strategies: Iterable[StrategyLike],
    *,
    benefit: float | None = ...,
    cost: float | None = ...,
    selection: float | None = ...,
    mutation: float | None = ...,
    model: str | None = ...,
    progress: bool = ...,
    threads: int | None = ...,
    **settings: Unpack[MixedSettings],
) -> Evolution: ...
@overload
def evolve(
    strategies: Iterable[StrategyLike],
    *,
    benefit: Values | None = ...,
    cost: Values | None = ...,
    selection: Values | None = ...,
    mutation: Values | None = ...,
    model: str | None = ...,
    progress: bool = ...,
    threads: int | None = ...,
    **settings: object,
) -> DataFrame: ...
@listing(MixedSettings)
@on_threads
def evolve(
    strategies: Iterable[StrategyLike],
    *,
    benefit: Values | None = None,
    cost: Values | None = None,
    selection: Values | None = None,
    mutation: Values | None = None,
    model: str | None = None,
    progress: bool = False,
    threads: int | None = None,
    **settings: object,
) -> Evolution | DataFrame:
    """Find how common each strategy is in the long run, if players imitate successful players.

    Players change strategy by pairwise comparison: a player looks at another player, and is the
    more likely to copy that player's strategy the more that player earns. By default mutations
    are rare, so each mutant takes over the population or dies out before the next one appears.

    Parameters
    ----------
    strategies : list of strategies
        At least two strategies in any notation, such as ``["staying", "ALLC", "ALLD"]``.
        The name of a set, such as ``"leading-eight"``, stands for all its members.
    benefit, cost : float, list of float or str, optional
        The benefit b of being helped and the cost c of helping. The defaults are 5 and 1, unless
        a `preset` sets other values. Each may also be a list, or a range ``"first:last:step"``.
    selection : float, list of float or str, optional
        The strength of selection, which says how much payoffs matter for imitation. At 0,
        players copy each other at random. The default is 1, unless a `preset` sets another value.
        It takes lists and ranges as `benefit` does.
    mutation : float, list of float or str, optional
        The chance that a player who updates switches to one of the other strategies at random,
        instead of imitating. A rate above 0 works with two or three strategies. By default, and
        at 0, the result is the limit of rare mutations. It takes lists and ranges too.
    model : {None, "infinite"}, default None
        By default the rates of help are simulated. ``"infinite"`` takes them from the model of
        infinitely many players. Imitation still happens among `population` players, and a note
        warns if so few players may give another result.
    progress : bool, default False
        Whether to show a progress bar during long work, in a terminal or a notebook.
    threads : int, optional
        The most processor cores to use. By default all available cores may be used. The number
        of cores does not change the result.
    **settings
        Any of the further keywords below. Each may be one value, a list, an array, or a range
        ``"first:last:step"`` that includes both ends.

    Returns
    -------
    Evolution or pandas.DataFrame
        The fixation probabilities, the abundance of each strategy and the rate of cooperation.
        If a setting has several values, or if `benefit`, `cost`, `selection` or `mutation` is a
        list or a range, the result is one DataFrame with the rows of `Evolution.to_frame` for every
        combination. One simulation serves all benefits, costs and strengths of selection.

    Raises
    ------
    InputError
        If a strategy or a setting is not valid, or if the task is too large. The limits are 2,000
        players and 100,000 mixes of the strategies, or 50,000 mixes with a `mutation` rate.
    ModelError
        If the infinite model can express or solve none of the cases. If it solves only some, the
        others get NaN and a note.

    See Also
    --------
    replicator : Follow the shares of the strategies in an infinite population.

    Examples
    --------
    Defectors (ALLD) hold this population for 90% of the time:

    >>> import reciprocity
    >>> result = reciprocity.evolve(["staying", "ALLC", "ALLD"], population=50, model="infinite")
    >>> result.abundance.round(2).tolist()
    [0.07, 0.03, 0.9]

    The chance that one defector takes over a population of unconditional cooperators, by N:

    >>> cases = reciprocity.evolve(["ALLD", "ALLC"], population=[10, 50], model="infinite")
    >>> cases.query("strategy == 'ALLD'")["fixation_in_ALLC"].round(2).tolist()
    [0.79, 0.67]
    """
    names = names_in(strategies)
    if len(names) < 2:
        raise InputError(
            f"evolution needs at least two strategies, not {len(names)}; add one, such as ALLD"
        )
    parsed = [parse_strategy(name) for name in names]
    game_arguments = {"benefit": benefit, "cost": cost, "selection": selection}
    points = cases.points_of(settings, game_arguments)
    mutation_rates = _checked_mutation_rates(mutation, len(parsed))
    for point, rate in product(points, mutation_rates):
        _check_size(point.condition.population, len(parsed), mutates_often=rate > 0)

    own_arguments = {**game_arguments, "mutation": mutation}
    task = _Task(
        names=names,
        strategies=parsed,
        mutation_rates=mutation_rates,
        reports_rate_zero=is_several(mutation),
        model=model_of(model),
        given=settings,
        own_arguments=own_arguments,
    )
    results = cases.results_at(
        points,
        model=task.model,
        progress=progress,
        seconds_of=task.seconds,
        results_of=task.results,
    )
    task.refusals.raise_if_all(results)
    if cases.asks_for_several(points, own_arguments):
        return cases.joined_frame(results)
    return cases.only_result(results)


def _checked_mutation_rates(mutation: Values | None, strategy_count: int) -> list[float]:
    """Read the argument `mutation`. The rate 0 stands for the limit of rare mutations."""
    if mutation is None:
        return [0.0]
    rates = [combination["mutation"] for combination in grid({"mutation": mutation})]
    if any(rates) and strategy_count > MAX_STRATEGIES_WITH_MUTATION:
        raise InputError(
            f"mutation: a rate above 0 works with up to three strategies, not {strategy_count}; "
            "leave it out to get the limit of rare mutations"
        )
    for rate in rates:
        if 0 < rate < SMALLEST_MUTATION:
            raise InputError(
                f"mutation: {rate:g} is below {SMALLEST_MUTATION:g}, the smallest rate that can be "
                "computed; leave it out to get the limit of rare mutations"
            )
    return rates


def _number_of_mixes(population: int, strategy_count: int, mutates_often: bool) -> int:
    """Count the mixes of several strategies whose help rates are needed."""
    if mutates_often:
        return comb(population + strategy_count - 1, population)  # all compositions
    return comb(strategy_count, 2) * (population - 1)  # each pair, in every split


def _check_size(population: int, strategy_count: int, mutates_often: bool) -> None:
    """Refuse too many players or too many mixes."""
    mixes = _number_of_mixes(population, strategy_count, mutates_often)
    limit = MAX_COMPOSITIONS if mutates_often else MAX_MIXES
    if population > MAX_PLAYERS or mixes > limit:
        raise InputError(
            f"population: {population} players with {strategy_count} strategies form {mixes} "
            f"different mixes, but evolution takes up to {MAX_PLAYERS} players and {limit} mixes; "
            "use fewer players or fewer strategies"
        )


@dataclass(frozen=True)
class _Task:
    """What one call of `evolve` computes at each point.

    `given` has the settings as typed, and `own_arguments` the game and the mutation rate as typed.
    """

    names: tuple[str, ...]
    strategies: Sequence[Strategy]
    mutation_rates: Sequence[float]
    reports_rate_zero: bool  # among the results' settings, so that a list of rates fills a column
    model: str | None
    given: Mapping[str, object]
    own_arguments: Mapping[str, object]
    refusals: cases.Refusals = field(default_factory=cases.Refusals)

    @property
    def _regimes(self) -> set[bool]:
        """Whether mutations are frequent. Rare and frequent mutations need different mixes."""
        return {rate > 0 for rate in self.mutation_rates}

    def seconds(self, point: cases.Point, source: Source) -> float:
        """Roughly how long this point takes."""
        played = as_played(self.strategies, point.condition)
        seconds = 0.0
        for mutates_often in self._regimes:
            mixes = _number_of_mixes(point.condition.population, len(played), mutates_often)
            typical_mix = played if mutates_often else played[:2]
            seconds += source.seconds(typical_mix, mixes)
        return seconds

    def results(self, point: cases.Point, source: Source) -> list[Evolution]:
        """Simulate or solve the mixes once, and give a result for each mutation rate and game."""
        played = as_played(self.strategies, point.condition)
        try:
            help_by_regime = {
                mutates_often: _measured_help(source, played, point.condition, mutates_often)
                for mutates_often in self._regimes
            }
            refusal = None
        except ModelError as error:
            refusal = self.refusals.note_for(error, len(self.mutation_rates) * len(point.games))

        notes_on_settings = [
            *source.setting_notes(self.given),
            *notation_notes(self.names),
            *mixture_notes(self.strategies, point.condition),
            *repeat_notes(self.strategies, point.condition),
            *range_notes({**self.given, **self.own_arguments}),
        ]
        results = []
        for rate, game_settings in product(self.mutation_rates, point.games):
            if refusal:
                result = _no_evolution(len(played))
                doubts = [refusal]
            else:
                game, measured = Game(**game_settings), help_by_regime[rate > 0]
                result = _evolution_in(game, played, measured, rate)
                doubts = [*measured.doubts, *self._size_notes(point, game, measured, result)]

            used_settings = source.settings(point.config) | point.varied | game_settings
            if rate or self.reports_rate_zero:
                used_settings["mutation"] = rate
            notes = without_repeats(notes_on_settings, doubts)
            results.append(
                replace(result, notes=notes, strategies=self.names, settings=used_settings)
            )
        return results

    def _size_notes(
        self, point: cases.Point, game: Game, measured: _MeasuredHelp, result: Evolution
    ) -> Iterator[str]:
        """Notes that N is too small for the model, or that small groups never met in a run."""
        condition, all_compositions = point.condition, measured.all_compositions
        if self.model:
            if all_compositions:  # `evolution_size_notes` looks only at mixes of two strategies
                yield from size_notes(condition)
            played = as_played(self.strategies, condition)
            yield from evolution_size_notes(played, measured.pairwise.in_pairs, game, condition)
        else:
            if all_compositions:
                counts = all_compositions.counts
                received = help_rates(all_compositions.cooperation, counts).received
                yield from unmet_in_chain_notes(received[:, counts > 0])
            yield from unmet_notes(result.fixation)


def _measured_help(
    source: Source, strategies: Sequence[Strategy], condition: Condition, mutates_often: bool
) -> _MeasuredHelp:
    """Simulate or solve the mixes that evolution passes through."""
    if mutates_often:
        return _help_in_all_compositions(source, strategies, condition.population)
    contests = source.contests(strategies)
    return _MeasuredHelp(pairwise=contests.pairwise, doubts=contests.doubts)


def _help_in_all_compositions(
    source: Source, strategies: Sequence[Strategy], population: int
) -> _MeasuredHelp:
    """Simulate or solve every composition. The mixes of two strategies are among them."""
    counts = compositions(population, len(strategies))
    lineups = [tuple(zip(strategies, sizes, strict=True)) for sizes in counts.tolist()]
    answer = source.mixes(lineups, needs_opinions=False)
    return _MeasuredHelp(
        pairwise=pairwise_help(counts, answer.help_for_payoffs),
        doubts=answer.doubts,
        all_compositions=_AllCompositions(counts=counts, cooperation=answer.help_for_payoffs),
    )


def _evolution_in(
    game: Game, strategies: Sequence[Strategy], measured: _MeasuredHelp, mutation_rate: float
) -> Evolution:
    """Fixation probabilities, abundances and cooperation in one game.

    The caller adds the names, the settings and the notes. The values are first those for rare
    mutations, copied field for field. At a finite mutation rate, the abundances and the
    cooperation rate are then replaced by those of the chain on all compositions.
    """
    pairwise = measured.pairwise
    rare = evolution_of(
        strategies, pairwise.in_pairs, pairwise.alone, game, settled=not measured.doubts
    )
    result = Evolution(
        fixation=rare.fixation,
        fixation_se=rare.fixation_se,
        log10_fixation=rare.log10_fixation,
        log10_fixation_se=rare.log10_fixation_se,
        abundance=rare.abundance,
        abundance_se=rare.abundance_se,
        self_cooperation=rare.self_cooperation,
        self_cooperation_se=rare.self_cooperation_se,
        cooperation=rare.cooperation,
        cooperation_se=rare.cooperation_se,
        settled=rare.settled,
    )
    if measured.all_compositions is None:  # they are measured only at a finite mutation rate
        return result

    counts = measured.all_compositions.counts
    cooperation = measured.all_compositions.cooperation
    chain = stationary_chain(strategies, counts, cooperation, game, mutation_rate)
    return replace(
        result,
        abundance=chain.abundance,
        abundance_se=chain.abundance_se,
        cooperation=chain.cooperation,
        cooperation_se=chain.cooperation_se,
        compositions=counts,
        stationary=chain.distribution,
    )


def _no_evolution(strategy_count: int) -> Evolution:
    """A result in which every value is NaN."""
    for_each_strategy = np.full(strategy_count, np.nan)
    for_each_pair = np.full((strategy_count, strategy_count), np.nan)
    return Evolution(
        fixation=for_each_pair,
        fixation_se=for_each_pair,
        log10_fixation=for_each_pair,
        log10_fixation_se=for_each_pair,
        abundance=for_each_strategy,
        abundance_se=for_each_strategy,
        self_cooperation=for_each_strategy,
        self_cooperation_se=for_each_strategy,
        cooperation=np.nan,
        cooperation_se=np.nan,
        settled=False,
    )
