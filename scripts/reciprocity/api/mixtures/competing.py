"""Opinions, help and payoffs in a fixed mix of strategies."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Unpack, overload

import numpy as np

from reciprocity.api.results.mixtures import Competition
from reciprocity.api.support import cases
from reciprocity.api.support.grids import Values
from reciprocity.api.support.groups import CheckedGroups, Groups, read_groups
from reciprocity.api.support.note_warnings import without_repeats
from reciprocity.api.support.settings import MixedSettings, listing, on_threads
from reciprocity.api.support.sources import MixesAnswer, Source, model_of
from reciprocity.conditions import Condition
from reciprocity.errors import InputError, ModelError
from reciprocity.evolution.payoffs import help_rates, payoffs
from reciprocity.measures.sampling import mean_and_error
from reciprocity.notes.mixtures import unmet_notes
from reciprocity.notes.population import given_size_notes
from reciprocity.notes.settings import mixture_notes, notation_notes
from reciprocity.settings.ranges import range_notes

if TYPE_CHECKING:
    from pandas import DataFrame


@overload
def compete(
    groups: Groups,
    *,
    benefit: float | None = ...,
    cost: float | None = ...,
    model: str | None = ...,
    progress: bool = ...,
    threads: int | None = ...,
    **settings: Unpack[MixedSettings],
) -> Competition: ...
@overload
def compete(
    groups: Groups,
    *,
    benefit: Values | None = ...,
    cost: Values | None = ...,
    model: str | None = ...,
    progress: bool = ...,
    threads: int | None = ...,
    **settings: object,
) -> DataFrame: ...
@listing(MixedSettings, population="the sum of the groups")
@on_threads
def compete(
    groups: Groups,
    *,
    benefit: Values | None = None,
    cost: Values | None = None,
    model: str | None = None,
    progress: bool = False,
    threads: int | None = None,
    **settings: object,
) -> Competition | DataFrame:
    """Measure opinions, help and payoffs in a fixed mix of strategies.

    The population consists of groups, and all players of a group follow the same strategy. No
    player changes strategy.

    Parameters
    ----------
    groups : dict, or list of pairs
        Each group's strategy and its number of players, such as ``{"staying": 30, "ALLD": 70}``.
        A set gives a group for each member, so ``{"leading-eight": 10}`` makes 80 players.
        There may be up to 200 groups, and their sum is the population size N. With
        ``model="infinite"`` the numbers are relative shares, and 0 stands for a rare mutant.
    benefit, cost : float, list of float or str, optional
        The benefit b of being helped and the cost c of helping. The defaults are 5 and 1, unless
        a `preset` sets other values. Each may also be a list, or a range ``"first:last:step"``.
    model : {None, "infinite"}, default None
        By default the population is simulated. ``"infinite"`` solves the model of infinitely
        many players instead.
    progress : bool, default False
        Whether to show a progress bar during long work, in a terminal or a notebook.
    threads : int, optional
        The most processor cores to use. By default all available cores may be used. The number
        of cores does not change the result.
    **settings
        Any of the further keywords below. Each may be one value, a list, an array, or a range
        ``"first:last:step"`` that includes both ends. With several values of `population`, the
        groups grow and shrink in proportion.

    Returns
    -------
    Competition or pandas.DataFrame
        What the groups think of each other, how often they help each other, and what they earn.
        If a setting has several values, or if `benefit` or `cost` is a list or a range, the result
        is one DataFrame with the rows of `Competition.to_frame` for every combination. One
        simulation serves all benefits and costs.

    Raises
    ------
    InputError
        If a strategy or a setting is not valid.
    ModelError
        If the infinite model can express or solve none of the cases. If it solves only some, the
        others get NaN and a note.

    Notes
    -----
    The values of the infinite model do not depend on N, but a note warns if N players may behave
    differently. For that note, N is `population` if you give it. Otherwise N is the sum of the
    groups' numbers, if they are positive whole numbers that add up to at least 10. In all other
    cases N is 100.

    Examples
    --------
    >>> import reciprocity
    >>> mix = reciprocity.compete({"staying": 30, "ALLC": 30, "ALLD": 30}, benefit=5)
    >>> mix.payoffs.round(1).tolist()
    [2.3, 2.1, 1.9]
    """
    model = model_of(model)
    mix = read_groups(groups, as_shares=bool(model))
    game_arguments = {"benefit": benefit, "cost": cost}
    if model:
        points = cases.points_of(settings, game_arguments)
    else:
        points = cases.points_of(settings, game_arguments, population=mix.total)
        _check_populations(points, mix)

    task = _Task(mix=mix, model=model, given=settings, game_arguments=game_arguments)
    results = cases.results_at(
        points, model=model, progress=progress, seconds_of=task.seconds, results_of=task.results
    )
    task.refusals.raise_if_all(results)
    if cases.asks_for_several(points, game_arguments):
        return cases.joined_frame(results)
    competition = cases.only_result(results)
    if points[0].condition.has_own_step:
        competition.image_matrix()  # now, since the mechanism's constants may change later
    return competition


def _check_populations(points: Sequence[cases.Point], mix: CheckedGroups) -> None:
    """A single `population` must be the groups' sum. Each of several must fit their proportions."""
    for point in points:
        population = point.condition.population
        if "population" in point.varied:
            mix.scaled_to(population)
        elif population != mix.total:
            raise InputError(
                f"population: {population} is not the groups' sum, {mix.total}; "
                "leave it out, since the groups already give the number of players"
            )


@dataclass(frozen=True)
class _Task:
    """What one call of `compete` computes at each point. `given` has the settings as typed."""

    mix: CheckedGroups
    model: str | None
    given: Mapping[str, object]
    game_arguments: Mapping[str, object]
    refusals: cases.Refusals = field(default_factory=cases.Refusals)

    def seconds(self, point: cases.Point, source: Source) -> float:
        """Roughly how long this point takes."""
        present = [strategy for strategy, size in self.mix.lineup if size]
        return source.seconds(present, mixes=1)

    def results(self, point: cases.Point, source: Source) -> list[Competition]:
        """Simulate or solve the mix once, and give a result for each game."""
        mix = self.mix if self.model else self.mix.scaled_to(point.condition.population)
        try:
            answer = source.mixes([mix.lineup], needs_opinions=True)
        except ModelError as error:
            answer = _no_answer(len(mix.sizes), self.refusals.note_for(error, len(point.games)))
        help_by_run = answer.help_for_payoffs[:, 0]  # of the only mix
        image, image_se = mean_and_error(answer.image[:, 0])
        cooperation, cooperation_se = mean_and_error(answer.cooperation[:, 0])

        if self.model:
            condition_as_meant = _as_meant(point.condition, mix, self.given)
            notes_on_size = given_size_notes(self.given, condition_as_meant)
        else:
            notes_on_size = unmet_notes(help_rates(help_by_run, mix.sizes).received)
        notes = without_repeats(
            notation_notes(mix.names),
            range_notes({**self.given, **self.game_arguments}),
            source.setting_notes(self.given),
            mixture_notes(mix.strategies, point.condition),
            notes_on_size,
            answer.doubts,
        )

        results = []
        for game in point.games:
            payoffs_by_run = payoffs(
                help_by_run,
                mix.sizes,
                game["benefit"],
                game["cost"],
                infinite=bool(self.model),
            )
            mean_payoffs, payoffs_se = mean_and_error(payoffs_by_run)
            results.append(
                Competition(
                    strategies=mix.names,
                    sizes=mix.sizes,
                    image=image,
                    image_se=image_se,
                    cooperation=cooperation,
                    cooperation_se=cooperation_se,
                    payoffs=mean_payoffs,
                    payoffs_se=payoffs_se,
                    settled=not answer.doubts,
                    _lineup=mix.lineup,
                    _config=point.config,
                    _condition=point.condition,
                    notes=notes,
                    settings=source.settings(point.config, "population") | point.varied | game,
                )
            )
        return results


def _no_answer(groups: int, note: str) -> MixesAnswer:
    """NaN in place of a model's answer, which has two "runs" of one mix."""
    missing = np.full((2, 1, groups, groups), np.nan)
    return MixesAnswer(image=missing, cooperation=missing, help_for_payoffs=missing, doubts=[note])


def _as_meant(condition: Condition, mix: CheckedGroups, given: Mapping[str, object]) -> Condition:
    """The condition with the N that the user has in mind, although the model takes only shares."""
    if "population" not in given and mix.look_like_players:
        return replace(condition, population=mix.total)
    return condition
