"""Replicator dynamics."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Unpack

from reciprocity.analysis.simplex import simplex_of
from reciprocity.api.results.replicator import Replicator
from reciprocity.api.support.groups import names_in
from reciprocity.api.support.note_warnings import noted
from reciprocity.api.support.settings import ConditionSettings, listing, resolve
from reciprocity.api.support.sources import Solved
from reciprocity.errors import InputError
from reciprocity.notes.settings import mixture_notes, notation_notes, repeat_notes
from reciprocity.settings.ranges import range_notes
from reciprocity.strategies.parsing import StrategyLike, parse_strategy


@listing(ConditionSettings)
def replicator(
    strategies: Iterable[StrategyLike],
    *,
    benefit: float | None = None,
    cost: float | None = None,
    **settings: Unpack[ConditionSettings],
) -> Replicator:
    """Find the mixes of two or three strategies at which replicator dynamics come to rest.

    Under replicator dynamics, a strategy's share of an infinite population grows while the
    strategy earns more than the average. A rest point is a mix whose shares do not change. The
    payoffs come from the infinite model, and reputations are assumed to settle much faster than
    the shares change.

    Parameters
    ----------
    strategies : list of strategies
        Two or three strategies in any notation, such as ``["staying", "ALLC", "ALLD"]``.
    benefit, cost : float, optional
        The benefit b of being helped and the cost c of helping. The defaults are 5 and 1, unless
        a `preset` sets other values.
    **settings
        Any of the further keywords below, each with a single value.

    Returns
    -------
    Replicator
        The rest points, with their stability and the share of starting mixes that end at each.

    Raises
    ------
    InputError
        If a strategy or a setting is not valid.
    ModelError
        If the infinite model cannot express the case, or finds no equilibrium for some mix.

    See Also
    --------
    evolve : Follow imitation and mutation in a finite population.

    Examples
    --------
    Staying and ALLD are each stable. An unstable mix with 22% staying lies between them:

    >>> import reciprocity
    >>> dynamics = reciprocity.replicator(["staying", "ALLD"], benefit=5)
    >>> [(round(point.shares[0], 2), point.stable) for point in dynamics.rest_points]
    [(1.0, True), (0.0, True), (0.22, False)]
    """
    names = names_in(strategies)
    if len(names) < 2:
        raise InputError(
            f"replicator dynamics take two or three strategies, not {len(names)}; "
            "add one, such as ALLD"
        )
    if len(names) > 3:
        raise InputError(
            f"replicator dynamics take two or three strategies, not {len(names)}; "
            "name fewer, or use `evolve`, which takes more"
        )
    parsed = [parse_strategy(name) for name in names]
    config, condition = resolve(settings, ConditionSettings, benefit=benefit, cost=cost)
    simplex = simplex_of(parsed, condition, config.benefit, config.cost)

    source = Solved(condition)
    notes = noted(
        range_notes(settings),
        source.setting_notes(settings, "population"),
        notation_notes(names),
        mixture_notes(parsed, condition),
        repeat_notes(parsed, condition),
        simplex.notes,
    )
    # There is no N here and no choice of model, so neither is reported.
    used_settings = source.settings(config, "population", "model")
    used_settings |= {"benefit": config.benefit, "cost": config.cost}
    return Replicator(
        strategies=names,
        rest_points=simplex.rest_points,
        notes=notes,
        settings=used_settings,
        _simplex=simplex,
    )
