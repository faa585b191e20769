"""Reasons to doubt that a model's prediction holds for N players.

There are two tests. The first looks for behaviour that every model leaves out. A strategy that
passes it is then solved with the best model available, to see how far the answer moves.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from reciprocity.conditions import Condition
from reciprocity.measures.agreement import distance
from reciprocity.models.ar.equations import StrategyTables, separation
from reciprocity.models.ar.equilibria import Equilibrium, ar_equilibria, stable_points
from reciprocity.models.ar.stability import swing
from reciprocity.models.catalogue import MODELS
from reciprocity.models.finite.equations import FINITE_MODELS, beyond_finite_model
from reciprocity.models.finite.matrix import splits_into_camps
from reciprocity.models.infinite.limits import beyond_infinite_model
from reciprocity.strategies.table import Strategy

# These limits were chosen on other random norms than those on which docs/notes.md measures them.
LARGEST_GAP = 0.02  # in (r, a), between a model of infinitely many players and the best model
LARGEST_CORRECTION = 0.05  # the same gap; beyond it, the finite models' approximations are in doubt
LARGEST_SWING = 0.012  # the estimated variance of r over time
LARGEST_SWING_IF_ERRORS_ARE_RARE = 0.002  # a swing can then end in a state that is hardly ever left
RARE_ERRORS = 0.03  # errors are rare if ε + μ is below this

_REMEDY = "simulate with --protocol converged"


def prediction_notes(
    model: str, strategies: Sequence[Strategy], condition: Condition
) -> list[list[str]]:
    """For each strategy, a list with the first reason to doubt the model, or an empty list."""
    if condition.public and model != "r":  # the models are then exact but for terms of order 1/N
        return [[] for _ in strategies]

    # The tests use models without self-images and without judgements of the recipient. So they are
    # made on the nearest case that has neither.
    condition = replace(condition, participants_observe=False, recipient_mu=0.0)
    strategies = [
        strategy.with_good_self_image().with_recipient_rule(None) for strategy in strategies
    ]
    ar_states = ar_equilibria(strategies, condition)
    doubts = [
        _doubt_in_every_model(model, strategy, states, condition)
        for strategy, states in zip(strategies, ar_states, strict=True)
    ]

    passed = [index for index, doubt in enumerate(doubts) if doubt is None]
    if passed:
        further_doubts = _doubts_from_best_model(
            model,
            strategies=[strategies[index] for index in passed],
            ar_states=[ar_states[index] for index in passed],
            condition=condition,
        )
        for index, doubt in zip(passed, further_doubts, strict=True):
            doubts[index] = doubt
    return [[doubt] if doubt else [] for doubt in doubts]


def _doubt_in_every_model(
    model: str, strategy: Strategy, ar_states: Sequence[Equilibrium], condition: Condition
) -> str | None:
    """A note on behaviour that every model leaves out, judged at the A-R-model's equilibria."""
    players = f"{condition.population:,} players"
    if any(state.kind != "point" for state in ar_states):
        return (
            f"Without cognitive errors, the final state of {players} depends on their start and on "
            f"chance; give a positive --mu, or {_REMEDY}."
        )
    stable_states = [state for state in ar_states if state.stable]
    if len(stable_states) != 1:
        return (
            f"The A-R-model has {len(stable_states)} stable states, so a population of {players} "
            f"may not stay in one state; {_REMEDY}."
        )

    r, a = np.array([stable_states[0].r]), np.array([stable_states[0].a])
    tables = StrategyTables.of([strategy], condition)
    # The test for camps assumes that all observers judge by their own opinions alone.
    opinions_spread = condition.gossip or condition.witnesses or condition.empathy
    if not opinions_spread and splits_into_camps(r, separation(r, a) ** 2, tables, condition):
        cause = "Observers split into camps here, which no model describes"
        if model in FINITE_MODELS:
            cause += ", so this is the A-R-model's value, uncorrected for the number of players"
        return f"{cause}; {_REMEDY}."

    errors_are_rare = condition.epsilon + condition.mu < RARE_ERRORS
    largest_swing = LARGEST_SWING_IF_ERRORS_ARE_RARE if errors_are_rare else LARGEST_SWING
    if swing(r, a, tables, condition) > largest_swing:
        return (
            f"The reputations of {players} swing together over time, and the models leave out such "
            f"swings. So r and a may be off, and r at any one time may be far from its mean; "
            f"{_REMEDY}."
        )
    return None


def _doubts_from_best_model(
    model: str,
    strategies: Sequence[Strategy],
    ar_states: list[list[Equilibrium]],
    condition: Condition,
) -> list[str | None]:
    """For each strategy, a note if the best model's stable states lie far from a baseline.

    The baseline is the model's own answer. For a finite model it is the A-R-model's answer, so that
    the gap is the size of the correction for N players.
    """
    if model == "ar" or model in FINITE_MODELS:
        baselines = ar_states
    else:
        baselines = MODELS[model](strategies, condition)
    best_model = _best_model(condition)
    best_answers = MODELS[best_model](strategies, condition)

    doubts = []
    for baseline, best_answer in zip(baselines, best_answers, strict=True):
        gap = distance(stable_points(baseline), stable_points(best_answer))
        doubts.append(_doubt_from_gap(model, best_model, gap, condition.population))
    return doubts


def _best_model(condition: Condition) -> str:
    """The name of the most accurate model that covers the condition."""
    if not beyond_finite_model(condition):
        return "finite-skewed"
    if not beyond_infinite_model(condition):
        return "infinite"
    return "ar"


def _doubt_from_gap(model: str, best_model: str, gap: float, population: int) -> str | None:
    """A note if the gap to the best model is too large, or infinite for want of a stable state."""
    players = f"{population:,} players"
    if math.isinf(gap):
        return (
            f"This prediction could not be confirmed, because the model '{best_model}' finds no "
            f"stable state; {_REMEDY}."
        )
    if model in FINITE_MODELS and gap > LARGEST_CORRECTION:
        return (
            f"The correction for {players} moves the prediction by {gap:.2f}, which is too much to "
            f"be reliable; {_REMEDY}."
        )
    if model not in FINITE_MODELS and gap > LARGEST_GAP:
        return (
            f"This model may be too rough for {players}: the better model '{best_model}' differs "
            f"from it by {gap:.2f}; use --model {best_model}, or {_REMEDY}."
        )
    return None
