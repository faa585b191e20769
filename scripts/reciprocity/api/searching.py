"""The exhaustive search for stable strategies."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any, Unpack

from reciprocity.analysis.rivals import Window, window_against_all, window_among
from reciprocity.analysis.search import (
    COOPERATIVE,
    letters_or_none,
    rivals_table,
    search_table,
    stable_at,
    with_probabilistic_mutants,
)
from reciprocity.api.results.search import Search, Survivor
from reciprocity.api.support.note_warnings import noted
from reciprocity.api.support.progress import progress_bar
from reciprocity.api.support.settings import ConditionSettings, listing, on_threads, resolve
from reciprocity.api.support.sources import Solved
from reciprocity.conditions import Condition, number_text
from reciprocity.errors import InputError
from reciprocity.notes.search import (
    PUBLIC_MUTANTS,
    probabilistic_notes,
    rival_notes,
    tie_notes,
    unsolved_notes,
)
from reciprocity.parallel.processes import map_in_processes
from reciprocity.settings.keys import CHANCE
from reciprocity.settings.ranges import range_notes
from reciprocity.settings.values import checked
from reciprocity.strategies.named import name_of
from reciprocity.strategies.parsing import parse_strategy


@listing(ConditionSettings, start="'good'", participants_observe="True unless public")
@on_threads
def search(
    *,
    benefit: float | None = None,
    cost: float | None = None,
    min_cooperation: float = COOPERATIVE,
    all_mutants: bool = False,
    progress: bool = False,
    threads: int | None = None,
    **settings: Unpack[ConditionSettings],
) -> Search:
    """Find the stable strategies among all 4,096 deterministic strategies.

    Each of these strategies combines one of 256 assessment rules with one of 16 action rules. A
    strategy counts as stable if no rare mutant with the same assessment rule and another action
    rule earns more. A stable strategy that also helps often enough is called a survivor. Each
    survivor is further tested against mutants that follow another action rule 1% of the time.

    The search uses the infinite model. Players keep an opinion of themselves, because the action
    rules depend on it.

    Parameters
    ----------
    benefit, cost : float, optional
        The benefit b of being helped and the cost c of helping. The defaults are 5 and 1, unless
        a `preset` sets other values. Only the ratio b/c matters, and it must be at least 1.
    min_cooperation : float, default 0.5
        A survivor's rate of cooperation among its own players must be above this value.
    all_mutants : bool, default False
        Whether to test each survivor against all 4,095 other strategies too, whatever their
        assessment rule. This takes about a second for each survivor.
    progress : bool, default False
        Whether to show a progress bar during long work, in a terminal or a notebook.
    threads : int, optional
        The most processor cores to use. By default all available cores may be used. The number
        of cores does not change the result.
    **settings
        Any of the further keywords below, each with a single value. The defaults of `start` and
        `participants_observe` differ from those of the other functions.

    Returns
    -------
    Search
        The survivors, each with the range of b/c in which it is stable.

    Raises
    ------
    InputError
        If a setting is not valid.
    ModelError
        If the infinite model cannot express these settings.

    Examples
    --------
    Under public assessment, the search finds the eight strategies known as the leading eight:

    >>> import reciprocity
    >>> errors = {"epsilon": 0, "mu": 0.02, "execution_error": 0.02}
    >>> result = reciprocity.search(public=True, benefit=2, min_cooperation=0.9, **errors)
    >>> len(result.stable)
    8
    """
    given = {"start": "good", "participants_observe": not _is_public(settings), **settings}
    config, condition = resolve(given, ConditionSettings, benefit=benefit, cost=cost)
    min_cooperation = checked("min_cooperation", CHANCE, min_cooperation)
    if not 0 < config.cost <= config.benefit:
        raise InputError(
            f"the search needs 0 < cost ≤ benefit, but the cost is {number_text(config.cost)} "
            f"and the benefit is {number_text(config.benefit)}"
        )
    if not condition.self_images:
        raise InputError(
            "participants_observe: the search keeps self-images, because its action rules depend "
            "on what players think of themselves; leave this setting on"
        )

    ratio = config.benefit / config.cost
    table = search_table(condition)
    stable = with_probabilistic_mutants(stable_at(table, ratio, min_cooperation), condition)
    survivors = [_survivor(row) for row in stable.itertuples()]
    if all_mutants:
        survivors = _against_all(survivors, condition, ratio, progress)
    unsolved = table.strategy[~table.solved].tolist()

    source = Solved(condition)
    notes = noted(
        source.setting_notes(settings, "population"),
        range_notes(settings),
        tie_notes(survivors, condition, ratio),
        probabilistic_notes(survivors, ratio),
        [PUBLIC_MUTANTS] if all_mutants and condition.public else [],
        unsolved_notes(unsolved),
        rival_notes(survivors),
    )
    used = source.settings(config, "population", "model")
    used |= {"benefit": config.benefit, "cost": config.cost, "min_cooperation": min_cooperation}
    return Search(
        stable=survivors,
        unsolved=unsolved,
        _cases=table.drop(columns="pair"),
        notes=notes,
        settings=used,
    )


def _is_public(settings: Mapping[str, object]) -> bool:
    _, condition = resolve(settings, ConditionSettings)
    return condition.public


def _survivor(row: Any) -> Survivor:
    return Survivor(
        strategy=row.strategy,
        name=name_of(parse_strategy(row.strategy)),
        r=row.r,
        a=row.a,
        cooperation=row.cooperation,
        low=row.low,
        high=row.high,
        neutral=row.neutral.split(),
        probabilistic_low=_end_or_none(row.probabilistic_low),
        probabilistic_high=_end_or_none(row.probabilistic_high),
        collapses=row.collapses,
    )


def _against_all(
    survivors: list[Survivor], condition: Condition, ratio: float, progress: bool
) -> list[Survivor]:
    """The survivors, with what happens when they meet every other strategy."""
    residents = [parse_strategy(survivor.strategy) for survivor in survivors]
    if condition.public:
        return [
            _with_window(survivor, window_against_all(resident, condition))
            for survivor, resident in zip(survivors, residents, strict=True)
        ]

    with progress_bar(progress, "survivors", simulates=False) as bar:
        if bar:
            bar.expect(len(residents))
        meet_rivals = partial(rivals_table, condition=condition, ratio=ratio)
        tables = map_in_processes(meet_rivals, residents, bar)
    return [
        replace(
            _with_window(survivor, window_among(rivals)),
            invaders=rivals.strategy[rivals.lead < 0].tolist(),
            neutral_others=rivals.strategy[rivals.lead == 0].tolist(),
            unsolved=rivals.strategy[rivals.lead.isna()].tolist(),
        )
        for survivor, rivals in zip(survivors, tables, strict=True)
    ]


def _with_window(survivor: Survivor, window: Window) -> Survivor:
    return replace(
        survivor,
        all_low=_end_or_none(window.low),
        all_high=_end_or_none(window.high),
        all_low_mutant=letters_or_none(window.low_mutant),
        all_high_mutant=letters_or_none(window.high_mutant),
    )


def _end_or_none(end: float) -> float | None:
    return None if math.isnan(end) else end
