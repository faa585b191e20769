"""Following many small systems of probabilities from a start to the equilibrium that they reach.

Each system obeys dx/dt = speed · drift(x). The solver takes implicit Euler steps, which begin short
so that they follow the true path, and grow until they are steps of Newton's method. This is known
as pseudo-transient continuation.

The drift must use only +, − and ×. Its derivatives then come exactly from a *probe* for each
variable, which adds a tiny imaginary number to that variable (the complex-step method).
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from reciprocity.measures.sampling import Floats

# From values[probe, system, variable] and the indices of these systems, to an array of that shape.
Drift: TypeAlias = Callable[[Any, NDArray[np.int64]], Any]

_PROBE = 1e-30  # so small that its square is lost beside any value

_FIRST_STEP = 0.25
_LONGEST_STEP = 1e10  # finite, so that the step has a solution on a continuum of equilibria
_MOST_STEPS = 400
# A step's shift is its largest change of a variable. A larger one could skip an equilibrium.
_MOST_SHIFT = 0.15
_AIMED_SHIFT = 0.05
_MOST_GROWTH = 30.0  # the factor by which a step may be longer than the one before
_GROWTH_AFTER_NO_STEP = 0.25

_ROUNDING_OF_DRIFT = 5e-16  # a smaller drift counts as none
_ROUNDING_OUT_OF_RANGE = 1e-9  # by which a step may leave [0, 1]
_CONVERGED_SHIFT = 1e-13  # in one of the longest steps
_SLOWEST_CONTRACTION = 0.9  # the ratio of two successive steps that an extrapolation allows
_NEUTRAL_GROWTH_RATE = 1e-6  # a disturbance that grows more slowly counts as not growing


@dataclass(frozen=True)
class Settled:
    """Where the systems ended."""

    values: Floats  # [system, variable]
    extrapolated: Floats  # where they would end if their steps went on shrinking as the last did
    converged: NDArray[np.bool_]  # [system]
    jacobian: Floats  # [system, variable that responds, variable that is disturbed]

    def is_stable(self) -> NDArray[np.bool_]:
        """[system]: whether no small disturbance grows."""
        growth_rates = np.linalg.eigvals(self.jacobian).real
        return np.asarray(growth_rates.max(axis=1) < _NEUTRAL_GROWTH_RATE)


def settle(drift: Drift, start: Floats, speeds: Floats) -> Settled:
    """Follow the systems from `start[system, variable]`. Each variable has one of the `speeds`.

    A variable with a speed above 1 is taken to follow the others at once, so it may jump.
    """
    count, size = start.shape
    values = start.copy()
    jacobian = np.empty((count, size, size))
    step_length = np.full(count, _FIRST_STEP)
    last_change, contraction = np.zeros_like(values), np.zeros(count)
    is_slow = speeds <= 1

    active = np.arange(count)
    for _ in range(_MOST_STEPS):
        rates, slopes = _linearized(drift, values[active], active)
        jacobian[active] = speeds[:, None] * slopes
        has_stopped = (step_length[active] == _LONGEST_STEP) & (
            _size(last_change[active]) < _CONVERGED_SHIFT
        )
        goes_on = rates.any(axis=1) & ~has_stopped
        active, rates, slopes = active[goes_on], rates[goes_on], slopes[goes_on]
        if len(active) == 0:
            break

        change, short_enough = _implicit_step(rates, slopes, step_length[active, None] * speeds)
        after = values[active] + change
        shift = _size(change[:, is_slow])
        in_range = _size(after[:, is_slow] - 0.5) <= 0.5 + _ROUNDING_OUT_OF_RANGE
        is_safe = short_enough & in_range & (shift < _MOST_SHIFT)

        moved = active[is_safe]
        change = after[is_safe].clip(0, 1) - values[moved]
        values[moved] += change
        contraction[moved] = _ratio(_size(change), _size(last_change[moved]))
        last_change[moved] = change

        growth = _AIMED_SHIFT / np.maximum(shift, _AIMED_SHIFT / _MOST_GROWTH)
        step_length[active] *= np.where(is_safe, growth, _GROWTH_AFTER_NO_STEP)
        step_length[active] = np.minimum(step_length[active], _LONGEST_STEP)

    # The steps that were left out form a geometric series.
    contraction = np.minimum(contraction, _SLOWEST_CONTRACTION)
    remaining = last_change * (contraction / (1 - contraction))[:, None]
    return Settled(
        values=values,
        extrapolated=(values + remaining).clip(0, 1),
        converged=~np.isin(np.arange(count), active),
        jacobian=jacobian,
    )


def _linearized(drift: Drift, values: Floats, systems: NDArray[np.int64]) -> tuple[Floats, Floats]:
    """The drift [system, variable], and its slopes [system, responding, disturbed variable]."""
    probes = values + 1j * _PROBE * np.eye(values.shape[1])[:, None]
    probed = drift(probes, systems)
    rates = probed[0].real
    slopes = np.moveaxis(probed.imag, 0, -1) / _PROBE
    return np.where(abs(rates) < _ROUNDING_OF_DRIFT, 0.0, rates), slopes


def _implicit_step(
    rates: Floats, slopes: Floats, lengths: Floats
) -> tuple[Floats, NDArray[np.bool_]]:
    """The change Δ with Δ/length = rates + slopes · Δ, and whether each step is short enough.

    Too long a step reverses a growing disturbance, and so heads for an unstable equilibrium. The
    determinant changes its sign at that length.
    """
    identity = np.eye(rates.shape[1])
    matrices = identity / lengths[:, None] - slopes
    short_enough = np.linalg.slogdet(matrices).sign > 0
    matrices[~short_enough] = identity  # it may be singular, and its step is not taken
    return np.asarray(np.linalg.solve(matrices, rates[..., None])[..., 0], float), short_enough


def _size(changes: Floats) -> Floats:
    return np.asarray(abs(changes).max(axis=1))


def _ratio(size: Floats, size_before: Floats) -> Floats:
    """0 where there was no step before."""
    return np.asarray(np.divide(size, size_before, np.zeros_like(size), where=size_before > 0))
