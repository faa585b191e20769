"""The papers whose values come from equations, which we compute from our models."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from reciprocity.analysis.simplex import simplex_of
from reciprocity.conditions import Condition
from reciprocity.evolution.invasion import exact_invasion, exact_leads
from reciprocity.evolution.replicator import interior_starts
from reciprocity.evolution.stability import resisted_range
from reciprocity.measures.ties import largest
from reciprocity.models.ar.equilibria import r_equilibria
from reciprocity.models.infinite.mixes import solve_mixes
from reciprocity.models.infinite.mutants import among_action_rules
from reciprocity.models.infinite.process import rounding
from reciprocity.models.infinite.states import EquilibriaByStart, both_ways
from reciprocity.notes.infinite import solution_notes
from reciprocity.strategies.parsing import parse_strategy
from reciprocity.strategies.table import Strategy
from reciprocity.studies.literature.trial import RIVALS, Trial
from reciprocity.studies.literature.values import Value, published, rounding_at

# The end points of Michel-Mata et al. come from an integration of finite length. We allow this
# much for a share, and this many starting points for a basin of attraction.
UNFINISHED_SHARE = 1e-5
UNFINISHED_STARTS = 2


def _with_rare_rivals(norm: Strategy, condition: Condition) -> EquilibriaByStart:
    """The equilibrium from each start of the norm with rare ALLC and ALLD, in this order."""
    mix = [(norm, 1), *((rival, 0) for rival in RIVALS)]
    return solve_mixes([mix], condition)[0]


def fujimoto2024(trial: Trial) -> Iterator[Value]:
    """They count the self-image among N opinions, which moves a value by up to 1/N."""
    for row in published("fujimoto_ohtsuki").itertuples():
        # Their e1 reverses an action in both directions. Our generosity acts before the execution
        # error does, so it has to be a little larger than e1.
        condition = trial.condition(
            mu=row.e2, execution_error=row.e1, action_generosity=row.e1 / (1 - row.e1)
        )
        equilibria = _with_rare_rivals(parse_strategy(row.norm), condition)
        equilibrium = equilibria[condition.start]
        of_norm, of_allc, of_alld = equilibrium.image[0]
        value = partial(
            Value,
            case=f"{row.norm}, N = {row.N}, e = {row.e1:g}/{row.e2:g}",
            rounding=rounding_at(6),
            protocol=1 / row.N,
            notes=" ".join(solution_notes([equilibria], condition.start)),
        )
        yield value(quantity="reputation", theirs=row.r, ours=of_norm)
        yield value(quantity="reputation of ALLC", theirs=row.r_ALLC_mutant, ours=of_allc)
        yield value(quantity="reputation of ALLD", theirs=row.r_ALLD_mutant, ours=of_alld)
        yield value(quantity="agreement", theirs=row.agreement, ours=equilibrium.a)


def glynatsi2025(trial: Trial) -> Iterator[Value]:
    for row in published("public").itertuples():
        norm = parse_strategy(row.norm)
        condition = trial.condition(mu=row.assessment_error, execution_error=row.execution_error)
        equilibria = _with_rare_rivals(norm, condition)
        equilibrium = equilibria[condition.start]
        of_norm, of_allc, of_alld = equilibrium.image[0]
        value = partial(
            Value,
            case=f"{row.norm}, execution error {row.execution_error:g}",
            notes=" ".join(solution_notes([equilibria], condition.start)),
        )

        rate = partial(value, rounding=rounding_at(8))
        cooperation = equilibrium.cooperation[0, 0]
        yield rate(quantity="reputation", theirs=row.good, ours=of_norm)
        yield rate(quantity="cooperation", theirs=row.cooperation, ours=cooperation)
        yield rate(quantity="reputation of ALLC", theirs=row.good_allc, ours=of_allc)
        yield rate(quantity="reputation of ALLD", theirs=row.good_alld, ours=of_alld)

        ratio = partial(value, rounding=rounding_at(6))
        without_allc = both_ways(equilibrium)[:, ::2, ::2]
        invasion = exact_invasion(without_allc, rounding(condition), True)
        against_alld = invasion.threshold or math.nan
        against_all = _lowest_stable_ratio(norm, condition)
        yield ratio(quantity="lowest b/c against ALLD", theirs=row.bc_min_alld, ours=against_alld)
        yield ratio(quantity="lowest b/c against all", theirs=row.bc_min, ours=against_all)


def _lowest_stable_ratio(norm: Strategy, condition: Condition) -> float:
    """The lowest b/c at which no other action rule earns more than the norm's own."""
    (encounters,) = among_action_rules([norm], condition, [condition.start])
    gain, loss = exact_leads(encounters.cooperation, rounding(condition))
    lowest, _ = resisted_range(gain, loss)
    return float(lowest[0])


def michel_mata2024(trial: Trial) -> Iterator[Value]:
    """Each of their end points is compared with the nearest of our equilibria."""
    config, starts = trial.config, len(interior_starts(3))
    for norm, rows in published("replicator_endpoints").groupby("norm", sort=False):
        strategies = [*RIVALS, parse_strategy(norm)]
        simplex = simplex_of(strategies, trial.condition(), config.benefit, config.cost)
        for row in rows.itertuples():
            shares = np.array([row.x_allc, row.x_alld, row.x_disc])
            closeness = [-abs(point.shares - shares).sum() for point in simplex.rest_points]
            nearest = simplex.rest_points[largest(closeness, keys=range(len(closeness)))]
            of_allc, _, of_norm = nearest.shares
            all_defect = row.x_alld == 1
            share = partial(
                Value,
                case=f"{norm}, {'ALLD' if all_defect else 'cooperative'} end",
                rounding=rounding_at(6),
                protocol=UNFINISHED_SHARE,
                notes=" ".join(simplex.notes),
            )
            yield share(quantity="share of the norm", theirs=row.x_disc, ours=of_norm)
            yield share(quantity="share of ALLC", theirs=row.x_allc, ours=of_allc, implied=True)
            yield share(
                quantity="intended cooperation",
                theirs=row.cooperation,
                ours=nearest.intended_cooperation,
            )
            basin = share(
                quantity="starts of 171", theirs=row.starts_of_171, ours=nearest.basin * starts
            )
            # The starts that end in ALLD are those that end nowhere else.
            yield replace(basin, rounding=0, protocol=UNFINISHED_STARTS, implied=all_defect)


def perret2021(trial: Trial) -> Iterator[Value]:
    """They iterate from r = 0.5, so we take the equilibrium nearest to it, even if unstable."""
    rows = list(published("r_model").itertuples())
    norms = [
        Strategy.from_alpha((row.aCG, row.aDG, row.aCB, row.aDB), (row.bG, row.bB)) for row in rows
    ]
    all_equilibria = r_equilibria(norms, trial.condition())
    for row, norm, equilibria in zip(rows, norms, all_equilibria, strict=True):
        reputations = [equilibrium.r for equilibrium in equilibria]
        nearest = equilibria[largest([-abs(r - 0.5) for r in reputations], keys=reputations)]
        notes = ""
        if len(equilibria) > 1:
            notes = f"The model has {len(equilibria)} equilibria, and this one is nearest to 0.5."
        yield Value(
            quantity="reputation",
            case=norm.letters,
            theirs=row.r,
            ours=nearest.r,
            rounding=rounding_at(9),
            notes=notes,
        )
