"""The model's answers in the forms that the commands need.

For one strategy these are its equilibria and a histogram of its reputations. For a mix they are the
bounds of its help rates. Here r is the mean reputation and a the agreement.
"""

from collections.abc import Sequence

import numpy as np

from reciprocity.conditions import Condition, Start
from reciprocity.errors import ModelError
from reciprocity.measures.sampling import Floats
from reciprocity.models.ar.equilibria import Equilibrium
from reciprocity.models.infinite import flow
from reciprocity.models.infinite.batches import Batch
from reciprocity.models.infinite.degrees import POSITIVE_NODES
from reciprocity.models.infinite.mixes import MixEquilibrium, solve_mixes
from reciprocity.models.infinite.recipients import process_of
from reciprocity.models.infinite.single import has_single_observer
from reciprocity.models.infinite.tables import tables_under
from reciprocity.models.solvers.nodes import Nodes
from reciprocity.strategies.table import Strategy

# For one mix, the equilibrium that each start leads to.
EquilibriaByStart = dict[Start, MixEquilibrium]

_DECIMALS_OF_R = 13  # drops rounding errors, so that an absorbing state has exactly r = 0 or 1


def distinct(by_start: EquilibriaByStart) -> dict[Start, MixEquilibrium]:
    """Each equilibrium once, under the first start that leads to it."""
    kept: dict[Start, MixEquilibrium] = {}
    for start, equilibrium in by_start.items():
        exists = equilibrium.error < np.inf
        if exists and all(equilibrium.differs_from(earlier) for earlier in kept.values()):
            kept[start] = equilibrium
    return kept


def equilibria_of(by_start: EquilibriaByStart) -> list[Equilibrium]:
    """The distinct equilibria of one strategy alone, by rising r, in the form of the A-R-model."""
    equilibria = []
    for result in distinct(by_start).values():
        r = round(result.image.item(), _DECIMALS_OF_R)
        equilibria.append(
            Equilibrium(
                r=r,
                a=result.a,
                stable=result.stable,
                kind="absorbing" if r in (0, 1) else "point",
                cooperation=result.cooperation.item(),
                error=result.error,
            )
        )
    return sorted(equilibria, key=lambda equilibrium: equilibrium.r)


def alone(strategies: Sequence[Strategy], condition: Condition) -> list[EquilibriaByStart]:
    """For each strategy, where the three starts lead if the whole population follows it."""
    return solve_mixes([[(strategy, 1)] for strategy in strategies], condition, opinions=True)


def infinite_equilibria(
    strategies: Sequence[Strategy], condition: Condition
) -> list[list[Equilibrium]]:
    """For each strategy alone, the equilibria that the three starts reach, by rising r."""
    return [equilibria_of(by_start) for by_start in alone(strategies, condition)]


def reputations(strategy: Strategy, condition: Condition, edges: Floats) -> Floats:
    """The share of the players in each bin of reputations, at the start's equilibrium."""
    (by_start,) = alone([strategy], condition)
    if not by_start[condition.start].is_reached:
        raise ModelError(f"from the {condition.start} start, the model reaches no equilibrium")
    if condition.public or has_single_observer(condition):
        r = round(by_start[condition.start].image.item(), _DECIMALS_OF_R)
        if condition.public:  # everyone agrees, so a player's reputation is either 0 or 1
            shares, _ = np.histogram([0, 1], edges, weights=[1 - r, r])
        else:  # all players have the same reputation
            shares, _ = np.histogram([r], edges, weights=[1.0])
        return np.asarray(shares)

    nodes = POSITIVE_NODES[-1]  # the finest; signed weights could not be read as shares
    weights = _weights_at_equilibrium(strategy, nodes, condition)
    # Spread each weight evenly over its node's cell, which reaches halfway to the next nodes.
    midpoints = (nodes.places[1:] + nodes.places[:-1]) / 2
    cell_edges = np.concatenate([[0], midpoints, [1]])
    share_below_cell_edge = np.concatenate([[0], np.cumsum(weights)]) / weights.sum()
    return np.diff(np.interp(edges, cell_edges, share_below_cell_edge))


def _weights_at_equilibrium(strategy: Strategy, nodes: Nodes, condition: Condition) -> Floats:
    """[node]: the distribution of reputations that one strategy alone reaches from the start."""
    (table,) = tables_under([strategy], condition)
    batch = Batch(
        assess=np.array([[table.assess]]),
        act=np.array([[table.act]]),
        shares=np.ones((1, 1)),
        rule_of_strategy=(0,),
        keeps_self_images=table.reads_self,
    )
    process = process_of(batch, [nodes], condition)
    start = flow.starting_distributions(process, np.array([flow.GOOD_AT_START[condition.start]]))
    solution = flow.follow_to_equilibrium(process, start, np.array([flow.FIRST_STEP]))
    # Sum over the one case, the one strategy and the self-images.
    return np.asarray(solution.distributions.sum(axis=(0, 1, 2)).clip(0))


def both_ways(equilibrium: MixEquilibrium) -> Floats:
    """[bound, donor, recipient]: the help rates plus and minus their change since the last degree.

    Whatever is computed from both bounds shows by its spread how far the numerical error carries.
    """
    return np.array(
        [equilibrium.cooperation + equilibrium.change, equilibrium.cooperation - equilibrium.change]
    )
