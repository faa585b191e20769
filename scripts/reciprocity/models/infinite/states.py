"""The model's answers for one strategy, and for the mixes that decide invasion and fixation."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from reciprocity.conditions import Condition, Start
from reciprocity.measures.sampling import Floats
from reciprocity.models.ar.equilibria import Equilibrium
from reciprocity.models.infinite.batches import Batch
from reciprocity.models.infinite.degrees import distribution
from reciprocity.models.infinite.mixes import Mix, Rest, rests_of, tables_under
from reciprocity.strategies.table import Strategy

Found = dict[Start, Rest]


def distinct(found: Found) -> dict[Start, Rest]:
    """Each state once, under the first start that leads to it."""
    states: dict[Start, Rest] = {}
    for start, rest in found.items():
        if rest.error < np.inf and all(rest.differs_from(other) for other in states.values()):
            states[start] = rest
    return states


def equilibria_of(found: Found) -> list[Equilibrium]:
    states = (
        Equilibrium(
            r,
            rest.a,
            rest.stable,
            "absorbing" if r in (0, 1) else "point",
            cooperation=rest.cooperation.item(),
            error=rest.error,
        )
        for rest in distinct(found).values()
        for r in [round(rest.image.item(), 13)]
    )
    return sorted(states, key=lambda state: state.r)


def alone(strategies: Sequence[Strategy], condition: Condition) -> list[Found]:
    return rests_of([[(strategy, 1)] for strategy in strategies], condition, opinions=True)


def infinite_equilibria(
    strategies: Sequence[Strategy], condition: Condition
) -> list[list[Equilibrium]]:
    """For each strategy, the states that the three starts reach, by rising r."""
    return [equilibria_of(found) for found in alone(strategies, condition)]


def reputations(strategy: Strategy, condition: Condition, edges: Floats) -> Floats:
    """The share of the players in each bin of reputations, in the state that the start leads to."""
    if condition.public:
        r = alone([strategy], condition)[0][condition.start].image.item()
        return np.asarray(np.histogram([0, 1], edges, weights=[1 - r, r])[0])
    (table,) = tables_under([strategy], condition)
    batch = Batch(
        np.array([[table.assess]]),
        np.array([[table.act]]),
        np.ones((1, 1)),
        (0,),
        table.reads_self,
    )
    places, weights = distribution(batch, condition, condition.start)
    cells = np.r_[0, (places[1:] + places[:-1]) / 2, 1]  # each weight spreads over its node's cell
    return np.diff(np.interp(edges, cells, np.r_[0, np.cumsum(weights)] / weights.sum()))


def contests_of(
    strategies: Sequence[Strategy], condition: Condition
) -> tuple[Floats, Floats, list[Found]]:
    """The help rates that `evolution_of` takes, at the shares j/N, and all that was solved.

    They come as two "runs", the value plus and minus its last change, so that errors carry over.
    """
    size = condition.population
    mixes: list[Mix] = [
        ((first, count), (second, size - count))
        for first, second in combinations(strategies, 2)
        for count in range(1, size)
    ]
    found = rests_of([*mixes, *([(strategy, 1)] for strategy in strategies)], condition)
    rates = [
        np.array([both_ways(one[condition.start]) for one in part])
        for part in (found[: len(mixes)], found[len(mixes) :])
    ]
    cooperation, helping = (np.moveaxis(x, 1, 0) for x in rates)
    return cooperation.reshape(2, -1, size - 1, 2, 2), helping[..., 0, 0], found


def both_ways(rest: Rest) -> Floats:
    return np.array([rest.cooperation + rest.change, rest.cooperation - rest.change])
