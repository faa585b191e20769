"""Rest points of a flow on the unit cube, for many cases at once. States are [unknown, case]."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from reciprocity.measures.sampling import Floats

Indices: TypeAlias = NDArray[np.int64]
Flags: TypeAlias = NDArray[np.bool_]
# The rate of change at a state of each of the cases with these indices.
Change: TypeAlias = Callable[[Floats, Indices], Floats]


def find_rest(change: Change, guess: Floats) -> tuple[Floats, Flags, Flags]:
    """The state, whether it was found, and whether it attracts in the first two unknowns."""
    cases = np.arange(guess.shape[1])
    state, found, stable = _relax(change, guess, cases, pace=1.0)
    lost = cases[~found]
    if len(lost):  # Newton's method overshoots where the flow is nearly a step
        bracketed = _bisect(change, guess[:, lost], lost, unknown=1)
        state[:, lost], found[lost], stable[lost] = _relax(change, bracketed, lost, pace=10.0)
    return state, found, stable


def _bisect(change: Change, state: Floats, cases: Indices, unknown: int) -> Floats:
    """Bring the unknowns up to this one to rest. The flow points inward at 0 and 1."""
    if unknown < 0:
        return state
    state[unknown] = 0.5
    for halving in range(2, 20):
        state = _bisect(change, state, cases, unknown - 1)
        state[unknown] += np.sign(change(state, cases)[unknown]) * 0.5**halving
    return _bisect(change, state, cases, unknown - 1)


def _jacobian(change: Change, state: Floats, cases: Indices, value: Floats) -> Floats:
    """[case, equation, unknown], by differences that stay inside the cube."""
    steps = np.where(state < 0.5, 1e-8, -1e-8)
    units = np.eye(len(state))[:, :, None]
    moved = np.array([change(state + unit * steps, cases) for unit in units])
    return np.asarray(((moved - value) / steps[:, None]).T)


def _relax(
    change: Change, start: Floats, cases: Indices, pace: float
) -> tuple[Floats, Flags, Flags]:
    """Implicit Euler steps that lengthen into Newton's method while the residual falls."""
    state, paces, last_size = start.copy(), np.full(len(cases), pace), np.full(len(cases), np.inf)
    found, stable = np.zeros((2, len(cases)), bool)
    for _ in range(150):
        live = np.flatnonzero(~found)
        if not len(live):
            break
        old = state[:, live]
        value = change(old, cases[live])
        slopes = _jacobian(change, old, cases[live], value)
        damping = np.eye(len(state)) / paces[live, None, None]
        step = np.einsum("cue,ec->uc", np.linalg.pinv(damping - slopes), value)
        new = np.clip(old + step, old / 3, 1 - (1 - old) / 3).clip(1e-10, 1 - 1e-7)
        size = abs(value[:2]).sum(axis=0)
        falling = size <= last_size[live] + 1e-7
        paces[live] = np.clip(paces[live] * np.where(falling, 2, 0.5), 0.05, 1e9)
        state[:, live], last_size[live] = new, size
        found[live] = (abs(new - old)[:2].max(axis=0) < 1e-10) & (paces[live] > 1e4) & (size < 1e-5)
        stable[live] = np.linalg.eigvals(slopes[:, :2, :2]).real.max(axis=1) < 0
    return state, found, stable
