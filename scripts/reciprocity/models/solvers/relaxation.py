"""An equilibrium of a flow on the unit cube, for many cases at once.

Newton's method is fast near an equilibrium, but may jump anywhere from further away. So the solver
follows the flow by implicit Euler steps, and doubles the time step for as long as the flow slows
down. An implicit step over a very long time is a step of Newton's method. Cases that do not
converge in this way start again from a point that bisection finds.

States are arrays [unknown, case]. The first two unknowns are the main ones: they alone decide
whether a case has converged and whether it is stable. A third unknown is carried along.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from reciprocity.measures.sampling import Flags, Floats, Indices

# Takes the states of some cases and the indices of these cases; returns the rates of change.
Flow: TypeAlias = Callable[[Floats, Indices], Floats]

_MAIN_UNKNOWNS = 2
_MOST_STEPS = 150  # a case that needs more counts as not converged
_BISECTIONS = 18  # of each unknown, which places it within 2·10⁻⁶
_DIFFERENCE_STEP = 1e-8  # for derivatives; about the square root of the rounding error

_FIRST_TIME_STEP = 1.0
_FIRST_TIME_STEP_AFTER_BISECTION = 10.0  # longer, since that start is close to the equilibrium
_SHORTEST_TIME_STEP, _LONGEST_TIME_STEP = 0.05, 1e9
_SPEED_NOISE = 1e-7  # a smaller rise in the flow's speed is no reason to shorten the time step

# States keep away from the faces of the cube, where a flow may divide by zero.
_LOWEST_STATE, _HIGHEST_STATE = 1e-10, 1 - 1e-7
_FASTEST_APPROACH = 3  # one step divides the distance to a face by this at most

# A case has converged if it hardly moves, although its time step is long, and its flow is slow.
_CONVERGED_MOVE = 1e-10
_CONVERGED_TIME_STEP = 1e4
_CONVERGED_SPEED = 1e-5


@dataclass(frozen=True)
class Relaxed:
    """Where the solver ended for each case."""

    state: Floats
    converged: Flags
    stable: Flags


def find_equilibrium(flow: Flow, guess: Floats) -> Relaxed:
    """For each case, search for a state at which the flow is zero, beginning at the guess."""
    cases = np.arange(guess.shape[1])
    result = _relax(flow, guess, cases, _FIRST_TIME_STEP)
    failed = cases[~result.converged]
    if len(failed) > 0:  # Newton's method overshoots where the flow is nearly a step function
        restart = guess[:, failed]
        _bisect_in_place(flow, restart, failed, unknowns=_MAIN_UNKNOWNS)
        retry = _relax(flow, restart, failed, _FIRST_TIME_STEP_AFTER_BISECTION)
        result.state[:, failed] = retry.state
        result.converged[failed] = retry.converged
        result.stable[failed] = retry.stable
    return result


def _bisect_in_place(flow: Flow, state: Floats, cases: Indices, unknowns: int) -> None:
    """Move the first `unknowns` rows of the state to where their flow is zero, by nested bisection.

    The last of them is bisected, and at each of its trial values the earlier ones are solved anew.
    The flow points inward at 0 and at 1, so a zero always lies in the direction of the flow.
    """
    if unknowns == 0:
        return
    last = unknowns - 1
    state[last] = 0.5
    move = 0.25
    for _ in range(_BISECTIONS):
        _bisect_in_place(flow, state, cases, unknowns - 1)
        state[last] += np.sign(flow(state, cases)[last]) * move
        move /= 2
    _bisect_in_place(flow, state, cases, unknowns - 1)


def _relax(flow: Flow, start: Floats, cases: Indices, first_time_step: float) -> Relaxed:
    """Take implicit Euler steps, each case with its own time step, until the cases converge."""
    state = start.copy()
    time_step = np.full(len(cases), first_time_step)
    previous_speed = np.full(len(cases), np.inf)
    converged = np.zeros(len(cases), bool)
    stable = np.zeros(len(cases), bool)
    for _ in range(_MOST_STEPS):
        active = np.flatnonzero(~converged)
        if len(active) == 0:
            break
        before = state[:, active]
        rates = flow(before, cases[active])
        jacobian = _jacobian(flow, before, cases[active], rates)
        after = _implicit_euler_step(before, rates, jacobian, time_step[active])
        state[:, active] = after

        speed = abs(rates[:_MAIN_UNKNOWNS]).sum(axis=0)
        time_step[active] = _next_time_step(time_step[active], speed, previous_speed[active])
        previous_speed[active] = speed

        move = abs(after - before)[:_MAIN_UNKNOWNS].max(axis=0)
        converged[active] = (
            (move < _CONVERGED_MOVE)
            & (time_step[active] > _CONVERGED_TIME_STEP)
            & (speed < _CONVERGED_SPEED)
        )
        stable[active] = _is_stable(jacobian)
    return Relaxed(state=state, converged=converged, stable=stable)


def _jacobian(flow: Flow, state: Floats, cases: Indices, rates: Floats) -> Floats:
    """[case, equation, unknown]: the flow's derivatives at a state where it has these rates.

    They are finite differences towards the middle of the cube, so that no state lies outside it.
    """
    steps = np.where(state < 0.5, _DIFFERENCE_STEP, -_DIFFERENCE_STEP)
    derivatives = []  # [unknown, equation, case]
    for unknown, step in enumerate(steps):
        moved = state.copy()
        moved[unknown] += step
        derivatives.append((flow(moved, cases) - rates) / step)
    return np.array(derivatives).T


def _implicit_euler_step(
    state: Floats, rates: Floats, jacobian: Floats, time_step: Floats
) -> Floats:
    """The state after a move that solves (1/Δt − Jacobian) · move = rates, kept inside the cube."""
    matrix = np.eye(len(state)) / time_step[:, None, None] - jacobian
    move = _solution(matrix, rates)

    # A third unknown may rest on a face and press against it. The main unknowns must not count on
    # a move that it cannot make, or they would jitter, and converge only by chance.
    main, carried = slice(_MAIN_UNKNOWNS), slice(_MAIN_UNKNOWNS, None)
    presses_on_face = np.where(move > 0, state >= _HIGHEST_STATE, state <= _LOWEST_STATE)
    is_held = presses_on_face[carried].any(axis=0)
    move[main, is_held] = _solution(matrix[is_held, main, main], rates[main, is_held])

    lowest = state / _FASTEST_APPROACH
    highest = 1 - (1 - state) / _FASTEST_APPROACH
    return np.asarray(np.clip(state + move, lowest, highest).clip(_LOWEST_STATE, _HIGHEST_STATE))


def _solution(matrix: Floats, rates: Floats) -> Floats:
    """For each case, the move with matrix · move = rates."""
    # c: case, u: unknown, e: equation
    return np.asarray(np.einsum("cue,ec->uc", np.linalg.pinv(matrix), rates))


def _next_time_step(time_step: Floats, speed: Floats, previous_speed: Floats) -> Floats:
    """Double the time step where the flow has slowed down, and halve it elsewhere."""
    slowed_down = speed <= previous_speed + _SPEED_NOISE
    adapted = np.where(slowed_down, time_step * 2, time_step / 2)
    return np.clip(adapted, _SHORTEST_TIME_STEP, _LONGEST_TIME_STEP)


def _is_stable(jacobian: Floats) -> Flags:
    """For each case, whether all eigenvalues in the main unknowns have negative real parts."""
    eigenvalues = np.linalg.eigvals(jacobian[:, :_MAIN_UNKNOWNS, :_MAIN_UNKNOWNS])
    return np.asarray(eigenvalues.real.max(axis=1) < 0)
