"""Notes on a model's answer: on the solution itself, and on whether it holds for N players.

A prediction for one strategy meets two tests. The first looks for behaviour that every model leaves
out. A strategy that passes it is then solved with the best model available, to see how far the
answer moves.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from reciprocity.conditions import Condition, Game, Start
from reciprocity.evolution.fixation import sensitivity
from reciprocity.measures.agreement import FAR, distance
from reciprocity.measures.sampling import Floats
from reciprocity.models.ar.equations import StrategyTables, cooperation_rate, separation
from reciprocity.models.ar.equilibria import Equilibrium, ar_equilibria, stable_points
from reciprocity.models.ar.stability import swing
from reciprocity.models.catalogue import MODELS
from reciprocity.models.finite.equations import FINITE_MODELS, beyond_finite_model
from reciprocity.models.finite.matrix import splits_into_camps
from reciprocity.models.infinite.limits import beyond_infinite_model
from reciprocity.models.infinite.mixes import Mix
from reciprocity.models.infinite.states import EquilibriaByStart, alone, distinct, equilibria_of
from reciprocity.notes import Note
from reciprocity.notes.settings import SIMULATE_INSTEAD, effective_size, rare_error_notes
from reciprocity.strategies.named import label_of
from reciprocity.strategies.table import Strategy

# These limits were chosen on other random norms than those that docs/accuracy.md reports.
LARGEST_GAP = 0.02  # in (r, a), between a model of infinitely many players and the best model
LARGEST_CORRECTION = 0.05  # the same gap; beyond it, the finite models' approximations are in doubt
LARGEST_SWING = 0.012  # the estimated variance of r over time
LARGEST_SWING_IF_ERRORS_ARE_RARE = 0.002  # a swing can then end in a state that is hardly ever left
RARE_ERRORS = 0.03  # errors are rare if ε + μ is below this
PAYOFF_SHIFT = 0.3  # a payoff may be off by this times the benefit, over the effective size

CAMPS = "camps"  # the kind of note that also says why a finite model has no equilibrium
NO_EQUILIBRIUM = "no equilibrium"  # the kind of note on what the solver did not reach
_REMEDY = "simulate it"
_COMPARE_STARTS = (
    'compare `start="good"` and `start="bad"`, and note that few players may pass between them'
)


@dataclass(frozen=True)
class NotedEquilibria:
    """One strategy's equilibria in a model, and the notes that hold for all of them."""

    equilibria: list[Equilibrium]
    notes: list[Note]
    unsolved_starts: Sequence[Start] = ()  # whose equilibrium is missing from the list


def noted_equilibria(
    model: str, strategies: Sequence[Strategy], condition: Condition
) -> list[NotedEquilibria]:
    """For each strategy, a model's equilibria with their cooperation rates, and their notes."""
    doubts = _prediction_notes(model, strategies, condition)
    noted = []
    if model == "infinite":
        for solution, doubt in zip(alone(strategies, condition), doubts, strict=True):
            # Trouble with the solution itself takes the place of any doubt about N players.
            notes = list(_notes_on_starts(solution)) or doubt
            noted.append(
                NotedEquilibria(equilibria_of(solution), notes, _unsolved_starts(solution))
            )
    else:
        equilibria = MODELS[model](strategies, condition)
        for strategy, states, doubt in zip(strategies, equilibria, doubts, strict=True):
            noted.append(NotedEquilibria(_with_cooperation(states, strategy, condition), doubt))
    return noted


def _with_cooperation(
    states: Sequence[Equilibrium], strategy: Strategy, condition: Condition
) -> list[Equilibrium]:
    """The states, each with the cooperation rate that the A-R-model gives at its r and a."""
    tables = StrategyTables.of([strategy], condition)
    return [
        replace(state, cooperation=cooperation_rate(state.r, state.a, tables, condition).item())
        for state in states
    ]


def _prediction_notes(
    model: str, strategies: Sequence[Strategy], condition: Condition
) -> list[list[Note]]:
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
) -> Note | None:
    """A note on behaviour that every model leaves out, judged at the A-R-model's equilibria."""
    players = f"{condition.population:,} players"
    if any(state.kind != "point" for state in ar_states):
        return Note(
            "no cognitive error",
            f"Without cognitive errors, the final state of {players} depends on their start and "
            "on chance",
            f"give a positive `mu`, or {_REMEDY}",
        )
    stable_states = [state for state in ar_states if state.stable]
    if len(stable_states) != 1:
        return Note(
            "several equilibria",
            f"The A-R-model has {len(stable_states)} stable states, so a population of {players} "
            "may not stay in one state",
            _REMEDY,
        )

    r, a = np.array([stable_states[0].r]), np.array([stable_states[0].a])
    tables = StrategyTables.of([strategy], condition)
    # The test for camps assumes that all observers judge by their own opinions alone.
    opinions_spread = condition.gossip or condition.witnesses or condition.empathy
    if not opinions_spread and splits_into_camps(r, separation(r, a) ** 2, tables, condition):
        return Note(CAMPS, "Observers split into camps here, which no model describes", _REMEDY)

    errors_are_rare = condition.epsilon + condition.mu < RARE_ERRORS
    largest_swing = LARGEST_SWING_IF_ERRORS_ARE_RARE if errors_are_rare else LARGEST_SWING
    if swing(r, a, tables, condition) > largest_swing:
        return Note(
            "swings",
            f"The reputations of {players} swing together over time, and the models leave out "
            "such swings. So r and a may be off, and r at any one time may be far from its mean",
            _REMEDY,
        )
    return None


def _doubts_from_best_model(
    model: str,
    strategies: Sequence[Strategy],
    ar_states: list[list[Equilibrium]],
    condition: Condition,
) -> list[Note | None]:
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


def _doubt_from_gap(model: str, best_model: str, gap: float, population: int) -> Note | None:
    """A note if the gap to the best model is too large, or infinite for want of a stable state."""
    players = f"{population:,} players"
    if math.isinf(gap):
        return Note(
            "unconfirmed",
            f"This prediction could not be confirmed, because the model '{best_model}' finds no "
            "stable state",
            _REMEDY,
        )
    if model in FINITE_MODELS and gap > LARGEST_CORRECTION:
        return Note(
            "large correction",
            f"The correction for {players} moves the prediction by {gap:.2f}, which is too much "
            "to be reliable",
            _REMEDY,
        )
    if model not in FINITE_MODELS and gap > LARGEST_GAP:
        return Note(
            "model too rough",
            f"This model may be too rough for {players}: the better model '{best_model}' differs "
            f"from it by {gap:.2f}",
            f'use `model="{best_model}"`, or {_REMEDY}',
        )
    return None


# On the infinite model.


def _notes_on_starts(by_start: EquilibriaByStart) -> Iterator[Note]:
    """Notes on one strategy's equilibria: that one is missing or unstable, or there are several."""
    if unsolved := _unsolved_starts(by_start):
        yield Note(
            NO_EQUILIBRIUM,
            f"From the {' or the '.join(unsolved)} start the solver reaches no equilibrium, so "
            "that state is missing",
            _REMEDY,
        )
    if unstable := [start for start, state in by_start.items() if not state.stable]:
        yield Note(
            "unstable",
            f"From the {' or the '.join(unstable)} start the solver ends in an unstable state, "
            "which players leave if anything disturbs it",
            _REMEDY,
        )
    if len(distinct(by_start)) > 1:
        yield Note(
            "several states",
            "The model has several states, and these are those that the three starts reach",
            _COMPARE_STARTS,
        )


def _unsolved_starts(by_start: EquilibriaByStart) -> list[Start]:
    return [start for start, state in by_start.items() if math.isinf(state.error)]


def solution_notes(
    mixes: Sequence[Mix], solutions: Sequence[EquilibriaByStart], start: Start
) -> Iterator[Note]:
    """Notes on the mixes in which this start leads to no state, or to one of several."""
    unreached, with_several_states = [], []
    for mix, by_start in zip(mixes, solutions, strict=True):
        if not by_start[start].is_reached:
            unreached.append(mix)
        elif len(distinct(by_start)) > 1:
            with_several_states.append(mix)
    if unreached:
        yield Note(
            NO_EQUILIBRIUM,
            f"From the {start} start the solver reaches no stable equilibrium in "
            f"{named_mixes(unreached)}, so the values that depend on it are missing",
            _REMEDY,
        )
    if with_several_states:
        yield Note(
            "several states",
            f"The model has several states in {named_mixes(with_several_states)}, and this result "
            f"follows the {start} start",
            _COMPARE_STARTS,
        )


def named_mixes(mixes: Sequence[Mix]) -> str:
    """Such as `the mix L8:3 ALLD:7`. Of many mixes, only the first and the last are named."""
    first, last = (
        " ".join(f"{label_of(strategy)}:{size:g}" for strategy, size in mix)
        for mix in (mixes[0], mixes[-1])
    )
    if len(mixes) == 1:
        return f"the mix {first}"
    return f"{len(mixes)} mixes, from {first} to {last}"


def evolution_size_notes(
    strategies: Sequence[Strategy], cooperation: Floats, game: Game, condition: Condition
) -> Iterator[Note]:
    """A note if N players may have other fixation probabilities or abundances than the model.

    `cooperation` holds the model's help rates, as `evolution_of` takes them. Fixation sums the
    payoff differences of N mixes, so errors of order 1/N need not fade as N grows. On the other
    hand, a clear winner also wins among few players. So the test is not the size itself, but
    whether a small error in one payoff would change the result.
    """
    payoff_shift = PAYOFF_SHIFT * game.benefit / effective_size(condition)
    if sensitivity(strategies, cooperation, game, payoff_shift) > FAR:
        yield Note(
            "few players",
            f"The payoffs of {condition.population:,} players differ a little from the infinite "
            f"model's, and here that may move an abundance or a fixation probability by over {FAR}",
            SIMULATE_INSTEAD,
        )
    else:
        yield from rare_error_notes(condition)
