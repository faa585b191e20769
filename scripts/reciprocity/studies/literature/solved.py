"""The papers whose values come from equations, from our models."""

from collections.abc import Iterator

import numpy as np

from reciprocity.analysis.search import full_letters, search_table
from reciprocity.analysis.simplex import simplex_of
from reciprocity.evolution.invasion import exact_invasion
from reciprocity.evolution.replicator import interior_starts
from reciprocity.models.ar.equilibria import r_equilibria
from reciprocity.models.infinite.mixes import rests_of
from reciprocity.models.infinite.process import rounding
from reciprocity.models.infinite.states import both_ways
from reciprocity.settings.config import Config
from reciprocity.strategies.parsing import parse_strategy
from reciprocity.strategies.table import Strategy
from reciprocity.studies.literature.simulated import RIVALS, condition_of
from reciprocity.studies.literature.values import Value, published


def _with_mutants(norm: Strategy) -> list[tuple[Strategy, float]]:
    return [(norm, 1), *((rival, 0) for rival in RIVALS)]


def fujimoto2024(config: Config) -> Iterator[Value]:
    """They count the self-image among N opinions, which moves a value by up to 1/N."""
    for row in published("fujimoto_ohtsuki").itertuples():
        both = {"execution_error": row.e1, "action_generosity": row.e1 / (1 - row.e1)}
        condition = condition_of(config, mu=row.e2, **both)
        rest = rests_of([_with_mutants(parse_strategy(row.norm))], condition)[0][condition.start]
        names = ("reputation", "reputation of ALLC", "reputation of ALLD", "agreement")
        theirs = (row.r, row.r_ALLC_mutant, row.r_ALLD_mutant, row.agreement)
        for name, *pair in zip(names, theirs, (*rest.image[0], rest.a), strict=True):
            case = f"{row.norm}, N = {row.N}, e = {row.e1:g}/{row.e2:g}"
            yield Value(name, case, pair[0], pair[1], 5e-7, protocol=1 / row.N)


def glynatsi2025(config: Config) -> Iterator[Value]:
    for (mu, error), rows in published("public").groupby(["assessment_error", "execution_error"]):
        condition = condition_of(config, mu=mu, execution_error=error)
        lowest = search_table(condition).set_index("strategy").low
        for row in rows.itertuples():
            norm, case = parse_strategy(row.norm), f"{row.norm}, execution error {error:g}"
            rest = rests_of([_with_mutants(norm)], condition)[0][condition.start]
            against = exact_invasion(both_ways(rest)[:, ::2, ::2], rounding(condition), True)
            for name, theirs, ours, digit in (
                ("reputation", row.good, rest.image[0, 0], 5e-9),
                ("cooperation", row.cooperation, rest.cooperation[0, 0], 5e-9),
                ("reputation of ALLC", row.good_allc, rest.image[0, 1], 5e-9),
                ("reputation of ALLD", row.good_alld, rest.image[0, 2], 5e-9),
                ("lowest b/c against ALLD", row.bc_min_alld, against.threshold or np.nan, 5e-7),
                ("lowest b/c against all", row.bc_min, lowest[full_letters(norm)], 5e-7),
            ):
                yield Value(name, case, theirs, ours, digit)


def michel_mata2024(config: Config) -> Iterator[Value]:
    """Their ends come from a finite integration, which we allow 10⁻⁵, and 2 starts for a basin."""
    for norm, rows in published("replicator_endpoints").groupby("norm", sort=False):
        simplex = simplex_of(
            [*RIVALS, parse_strategy(norm)], condition_of(config), config.benefit, config.cost
        )
        for row in rows.itertuples():
            shares = np.array([row.x_allc, row.x_alld, row.x_disc])
            point = min(simplex.rest_points, key=lambda p: abs(p.shares - shares).sum())
            case = f"{norm}, {'ALLD' if row.x_alld == 1 else 'cooperative'} end"
            yield Value("share of the norm", case, row.x_disc, point.shares[2], 5e-7, protocol=1e-5)
            yield Value("share of ALLC", case, row.x_allc, point.shares[0], 5e-7, protocol=1e-5)
            yield Value(
                "intended cooperation",
                case,
                row.cooperation,
                point.intended_cooperation,
                5e-7,
                protocol=1e-5,
            )
            yield Value(
                "starts of 171",
                case,
                row.starts_of_171,
                point.basin * len(interior_starts(3)),
                0,
                protocol=2,
            )


def perret2021(config: Config) -> Iterator[Value]:
    """They iterate from r = 0.5, which for M1 is the unstable equilibrium."""
    rows = published("r_model")
    norms = [Strategy.from_alpha(row[1:5], row[5:7]) for row in rows.itertuples()]
    for norm, theirs, states in zip(
        norms, rows.r, r_equilibria(norms, condition_of(config)), strict=True
    ):
        ours = min(states, key=lambda state: abs(state.r - 0.5)).r
        yield Value("reputation", norm.letters, theirs, ours, 5e-10)
