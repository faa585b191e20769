"""One mutant in a population of residents."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product
from typing import TYPE_CHECKING, TypeAlias, Unpack, cast, overload

from reciprocity.api.results.mixtures import Invasion, invasion_frame
from reciprocity.api.support import cases
from reciprocity.api.support.groups import names_in
from reciprocity.api.support.note_warnings import noted, without_repeats
from reciprocity.api.support.settings import MixedSettings, listing, on_threads
from reciprocity.api.support.sources import InvasionAnswer, Pair, Solved, Source, model_of
from reciprocity.errors import InputError, ModelError
from reciprocity.evolution.invasion import InvasionOutcome
from reciprocity.notes.population import given_size_notes
from reciprocity.notes.settings import mixture_notes, notation_notes, repeat_notes
from reciprocity.settings.ranges import range_notes
from reciprocity.strategies.parsing import StrategyLike, is_set, parse_strategy
from reciprocity.strategies.table import as_played

if TYPE_CHECKING:
    from pandas import DataFrame

MAX_INVASIONS = 100_000  # pairs times combinations of settings; their results are held in memory

OneOrSeveral: TypeAlias = StrategyLike | Iterable[StrategyLike]

_NO_OUTCOME = InvasionOutcome(
    stretches=(), threshold=None, extra_received=math.nan, extra_given=math.nan, settled=False
)


@overload
def invade(
    resident: StrategyLike,
    mutant: StrategyLike,
    *,
    model: str | None = ...,
    progress: bool = ...,
    threads: int | None = ...,
    **settings: Unpack[MixedSettings],
) -> Invasion: ...
@overload
def invade(
    resident: OneOrSeveral,
    mutant: OneOrSeveral,
    *,
    model: str | None = ...,
    progress: bool = ...,
    threads: int | None = ...,
    **settings: object,
) -> DataFrame: ...
@listing(MixedSettings)
@on_threads
def invade(
    resident: OneOrSeveral,
    mutant: OneOrSeveral,
    *,
    model: str | None = None,
    progress: bool = False,
    threads: int | None = None,
    **settings: object,
) -> Invasion | DataFrame:
    """Find the benefit-to-cost ratios b/c at which one mutant can invade a resident population.

    All players but one follow the resident strategy. The mutant invades if it earns more than a
    resident, and the residents resist if it earns less.

    Parameters
    ----------
    resident, mutant : str, tables or list of str
        Strategies in any notation, such as ``"staying"`` or ``"GBKK/CD"``. Either may also be a
        set, such as ``"leading-eight"``, or a list. Each resident then meets each mutant.
    model : {None, "infinite"}, default None
        By default the population is simulated. ``"infinite"`` solves the model of infinitely
        many players, which gives sharp thresholds. The setting `population` then only decides
        whether a note warns that so few players may behave differently.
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
    Invasion or pandas.DataFrame
        The ranges of b/c in which the residents resist, in which they are invaded, and in which
        the two payoffs cannot be told apart.

        For a set or a list of strategies, or a setting with several values, the result is one
        DataFrame with a row for each pair and combination. The resident is in the column
        `strategy`, and the mutant in `mutant`. The residents resist between the ratios
        `resists_from` and `resists_to`, and are invaded between `invaded_from` and `invaded_to`.
        A range that does not exist is NaN. The other columns are `name`, `threshold`,
        `extra_received`, `extra_given`, the settings and `notes`.

    Raises
    ------
    InputError
        If a strategy or a setting is not valid.
    ModelError
        If the infinite model can express or solve none of the cases. If it solves only some, the
        others get NaN and a note.

    Examples
    --------
    Unconditional cooperators (ALLC) invade staying if b/c is above 1.82:

    >>> import reciprocity
    >>> invasion = reciprocity.invade("staying", "ALLC", model="infinite")
    >>> round(invasion.threshold, 2)
    1.82
    >>> invasion.verdict_at(5)
    'is invaded'
    """
    name_pairs = _pairs_of_names(resident, mutant)
    model = model_of(model)
    points = cases.points_of(settings, game_arguments={})
    _check_number_of_invasions(len(name_pairs) * len(points))
    pairs = [(parse_strategy(first), parse_strategy(second)) for first, second in name_pairs]

    task = _Task(name_pairs=name_pairs, pairs=pairs, model=model, given=settings)
    results = cases.results_at(
        points, model=model, progress=progress, seconds_of=task.seconds, results_of=task.results
    )
    task.refusals.raise_if_all(results)
    if len(points) == 1 and not (_is_several(resident) or _is_several(mutant)):
        return cases.only_result(results)

    frame = invasion_frame(results)
    frame.attrs["notes"] = noted(cases.notes_on(results, _case_names(results)))
    return frame


def _is_several(typed: OneOrSeveral) -> bool:
    """Whether this is a set's name or a list with texts. A list of numbers is one strategy."""
    if isinstance(typed, list | tuple):
        return any(isinstance(item, str) for item in typed)
    return is_set(typed)


def _pairs_of_names(resident: OneOrSeveral, mutant: OneOrSeveral) -> list[tuple[str, str]]:
    """Each resident with each mutant."""

    def names_of(typed: OneOrSeveral) -> tuple[str, ...]:
        if _is_several(typed):
            return names_in(cast(Iterable[StrategyLike], typed))
        return names_in([cast(StrategyLike, typed)])

    residents, mutants = names_of(resident), names_of(mutant)
    _check_number_of_invasions(len(residents) * len(mutants))
    return list(product(residents, mutants))


def _check_number_of_invasions(invasions: int) -> None:
    if invasions > MAX_INVASIONS:
        raise InputError(
            f"this asks for {invasions} invasions or more, and the limit is {MAX_INVASIONS}; "
            "use fewer strategies or fewer values"
        )


def _case_names(results: Sequence[Invasion]) -> list[str]:
    """Such as `L3 against ALLD at N = 20`. The pair is left out if there is only one."""
    varied_settings = cases.case_names(results)
    if len({result.strategies for result in results}) == 1:
        return varied_settings
    names = []
    for result, settings in zip(results, varied_settings, strict=True):
        pair = " against ".join(result.strategies)
        names.append(f"{pair} at {settings}" if settings else pair)
    return names


@dataclass(frozen=True)
class _Task:
    """What one call of `invade` computes at each point. `given` has the settings as typed."""

    name_pairs: Sequence[tuple[str, str]]
    pairs: Sequence[Pair]
    model: str | None
    given: Mapping[str, object]
    refusals: cases.Refusals = field(default_factory=cases.Refusals)

    def seconds(self, point: cases.Point, source: Source) -> float:
        """Roughly how long this point takes."""
        return source.invasion_seconds(self.pairs)

    def results(self, point: cases.Point, source: Source) -> list[Invasion]:
        """A result for each pair."""
        condition = point.condition
        played_pairs = [cast(Pair, tuple(as_played(pair, condition))) for pair in self.pairs]
        if isinstance(source, Solved):
            answers = [self._solved(source, pair) for pair in played_pairs]
        else:
            answers = source.invasions(played_pairs)

        used_settings = source.settings(point.config, "population") | point.varied
        results = []
        for names, pair, answer in zip(self.name_pairs, self.pairs, answers, strict=True):
            notes = without_repeats(
                notation_notes(names),
                range_notes(self.given),
                source.setting_notes(self.given),
                mixture_notes(pair, condition),
                repeat_notes(pair, condition),
                given_size_notes(self.given, condition) if self.model else [],
                answer.notes,
            )
            outcome = answer.outcome
            results.append(
                Invasion(
                    stretches=outcome.stretches,
                    threshold=outcome.threshold,
                    extra_received=outcome.extra_received,
                    extra_given=outcome.extra_given,
                    settled=outcome.settled,
                    notes=notes,
                    strategies=names,
                    settings=used_settings,
                )
            )
        return results

    def _solved(self, source: Solved, pair: Pair) -> InvasionAnswer:
        """The model's answer, or an empty one with a note if the model has none."""
        try:
            return source.invasion(*pair)
        except ModelError as error:
            return InvasionAnswer(outcome=_NO_OUTCOME, notes=[self.refusals.note_for(error)])
