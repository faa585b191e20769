"""The papers whose values come from simulations, simulated."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from pandas import DataFrame

from reciprocity.conditions import Condition
from reciprocity.evolution.fixation import Evolution, evolution_of
from reciprocity.evolution.payoffs import Game, help_rates
from reciprocity.measures.sampling import jackknife, mean_and_error
from reciprocity.settings.config import Config
from reciprocity.simulation.contests import simulate_attacks, simulate_contests
from reciprocity.simulation.mixed import MixedRuns, simulate_mixed
from reciprocity.strategies.named import BY_NAME
from reciprocity.strategies.parsing import parse_strategy
from reciprocity.strategies.table import Strategy
from reciprocity.studies.literature.values import Value, published

RIVALS = (BY_NAME["ALLC"], BY_NAME["ALLD"])
WHO = ("the norm", "ALLC", "ALLD")


def condition_of(config: Config, **changes: Any) -> Condition:
    (condition,) = config.conditions.values()
    return replace(condition, **changes)


def _value(
    config: Config, quantity: str, case: str, theirs: float, ours: Any, error: Any, rounding: float
) -> Value:
    return Value(
        quantity, case, theirs, float(ours), rounding, float(error), float(error) * config.runs**0.5
    )


def _thirds(norms: Sequence[Strategy], config: Config, **changes: Any) -> MixedRuns:
    lineups = [tuple((strategy, 30) for strategy in (norm, *RIVALS)) for norm in norms]
    return simulate_mixed(
        lineups, condition_of(config, population=90, **changes), config.mixing, config.seed
    )


def _evolved(norms: Sequence[Strategy], config: Config) -> list[Evolution]:
    sets, game = (
        [[norm, *RIVALS] for norm in norms],
        Game(config.benefit, config.cost, config.selection),
    )
    found = simulate_contests(sets, condition_of(config), config.mixing, config.seed)
    return [
        evolution_of(s, x.cooperation, x.self_cooperation, game, True)
        for s, x in zip(sets, found, strict=True)
    ]


def _generous(rows: DataFrame) -> list[tuple[Any, Strategy, str]]:
    """Each row with its norm, which alone is generous, and its label."""
    return [
        (
            row,
            BY_NAME[row.norm].under(
                Condition(assessment_generosity=row.g1, action_generosity=row.g2)
            ),
            row.norm + f", g = {row.g1:g}/{row.g2:g}" * bool(row.g1 or row.g2),
        )
        for row in rows.itertuples()
    ]


def _schmids_figures(config: Config, chosen: str) -> Iterator[Value]:
    for (epsilon, psi), rows in published("images").query(chosen).groupby(["epsilon", "q"]):
        cases = _generous(rows)
        runs = _thirds([norm for _, norm, _ in cases], config, epsilon=epsilon, psi=psi)
        for (row, _, label), *ours in zip(cases, *mean_and_error(runs.image[:, :, 0]), strict=True):
            label += f", ε = {epsilon:g} ({row.source[6:10]})"
            for who, theirs, *pair in zip(
                WHO, (row.paper_LL, row.paper_LC, row.paper_LD), *ours, strict=True
            ):
                yield _value(
                    config, f"opinion of {who}", label, theirs / 100, pair[0], pair[1], 5e-4
                )
    cases = _generous(published("abundances").query(chosen))
    for (row, _, label), result in zip(
        cases, _evolved([norm for _, norm, _ in cases], config), strict=True
    ):
        shares = np.array([row.paper_L, row.paper_C, row.paper_D]) / 100
        rounding = 5e-3 if np.isnan(row.paper_C) else 5e-4  # L2's is given as 89%
        yield from _abundances(config, label, shares, result, rounding)
        for name, theirs, entry in (
            ("the norm in ALLD", row.paper_rho_L_in_D, (0, 2)),
            ("ALLC in the norm", row.paper_rho_C_in_L, (1, 0)),
            ("the norm in ALLC", row.paper_rho_L_in_C, (0, 1)),
        ):
            yield _value(
                config,
                f"fixation of {name}",
                label,
                theirs,
                result.fixation[entry],
                result.fixation_se[entry],
                5e-4,
            )


def _abundances(
    config: Config, label: str, theirs: Any, result: Evolution, rounding: float
) -> Iterator[Value]:
    for who, share, ours, error in zip(
        WHO, theirs, result.abundance, result.abundance_se, strict=True
    ):
        yield _value(config, f"abundance of {who}", label, share, ours, error, rounding)


def hilbe2018(config: Config) -> Iterator[Value]:
    return _schmids_figures(config, "g1 == 0 and g2 == 0")


def schmid2021(config: Config) -> Iterator[Value]:
    return _schmids_figures(config, "g1 > 0 or g2 > 0")


def schmid2023(config: Config) -> Iterator[Value]:
    rows = published("scores")
    norms = [BY_NAME[name] for name in rows.norm]
    images = zip(*mean_and_error(_thirds(norms, config).image[:, :, 0]), strict=True)
    for row, image, result in zip(rows.itertuples(), images, _evolved(norms, config), strict=True):
        for who, theirs, ours, error in zip(
            WHO, (row.good_own, row.good_allc, row.good_alld), *image, strict=True
        ):
            yield _value(config, f"opinion of {who}", row.norm, theirs, ours, error, 5e-4)
        yield from _abundances(
            config, row.norm, (row.abundance, row.abundance_allc, row.abundance_alld), result, 5e-4
        )
        ours = result.fixation[0, 2], result.fixation_se[0, 2]
        yield _value(
            config, "fixation of the norm in ALLD", row.norm, row.rho_norm_in_alld, *ours, 5e-4
        )


def radzvilavicius2021(config: Config) -> Iterator[Value]:
    """There ALLC and ALLD judge by the norm too, and meeting oneself adds up to 0.009."""
    for empathy, rows in published("empathy").groupby("empathy"):
        lineups = [
            tuple(
                (replace(parse_strategy(row.norm), act=s.act), n)
                for s, n in zip((*RIVALS, parse_strategy(row.norm)), row[3:6], strict=True)
            )
            for row in rows.itertuples()
        ]
        runs = simulate_mixed(
            lineups, condition_of(config, empathy=empathy), config.mixing, config.seed
        )
        for row, ours, error in zip(
            rows.itertuples(), *mean_and_error(runs.overall[..., 0]), strict=True
        ):
            case = f"{row.norm}, {row.n_allc}/{row.n_alld}/{row.n_disc}"
            yield Value(
                f"good opinions, empathy {empathy:g}",
                case,
                row.good,
                ours,
                5e-6,
                error,
                row.good_se,
                0.009,
            )


def murase(config: Config) -> Iterator[Value]:
    rows = published("recipient_updates")
    norms = [
        parse_strategy(f"{BY_NAME[row.norm].code}/{row.recipient_rule}")
        for row in rows.itertuples()
    ]
    pairs = [(norm, rival) for norm in norms for rival in RIVALS]
    attacks = dict(
        zip(
            pairs,
            simulate_attacks(pairs, condition_of(config), config.mixing, config.seed),
            strict=True,
        )
    )
    for row, norm, result in zip(rows.itertuples(), norms, _evolved(norms, config), strict=True):
        label = f"{row.norm}, {row.recipient_rule}"
        ours = result.self_cooperation[0], result.self_cooperation_se[0]
        yield _value(config, "cooperation", label, row.cooperation, *ours, 5e-6)
        for who, rival, theirs in zip(
            WHO[1:], RIVALS, (row.bc_max_allc, row.bc_min_alld), strict=True
        ):
            # His residents' payoff leaves out their meetings with the mutant.
            rates = help_rates(attacks[norm, rival].cooperation, (1, 0), infinite=True)
            received, given = (x[:, 0] - x[:, 1] for x in rates)
            # Unlike b/c, its inverse stays finite where the resident's gain is near 0.
            ratio = jackknife(np.divide, received, given)
            yield _value(config, f"c/b at which {who} is neutral", label, 1 / theirs, *ratio, 5e-6)
        yield from _abundances(
            config, label, (row.abundance, row.abundance_allc, row.abundance_alld), result, 5e-6
        )
