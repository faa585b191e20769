"""Replicator dynamics of two or three strategies: ẋ_i = x_i·(π_i − π̄).

Here x_i is the share of strategy i, π_i is its payoff, and π̄ is the population's mean payoff.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from scipy.integrate import solve_ivp
from scipy.interpolate import CloughTocher2DInterpolator, CubicSpline
from scipy.special import softmax

from reciprocity.evolution.compositions import compositions
from reciprocity.measures.sampling import Floats

# A function from shares[point, strategy] to payoffs[point, strategy].
Payoffs: TypeAlias = Callable[[Floats], Floats]

# The grids of starts have these divisions, which gives about 200 starts in either case.
START_DIVISIONS_FOR_TWO = 200
START_DIVISIONS_FOR_THREE = 20

# The interpolated surface is NaN outside the simplex, where rounding can put a point of its edge.
# So points are first moved this far towards the centre.
INWARD_SHIFT = 1e-12
SLOPE_TOLERANCE = 1e-10  # to which the surface's slopes at the lattice's points are estimated

SMALLEST_SHARE = 1e-300  # stands in for a share of 0, which has no logarithm
PATH_TOLERANCE = 1e-6  # of the integrator, on the logarithm of a share


def leads(shares: Floats, payoffs: Floats) -> Floats:
    """π_i − π̄: how much more each strategy earns than the population's mean."""
    mean_payoff = (shares * payoffs).sum(axis=-1, keepdims=True)
    return np.asarray(payoffs - mean_payoff)


def velocity(shares: Floats, payoffs: Floats) -> Floats:
    """ẋ_i: how fast each strategy's share changes."""
    return shares * leads(shares, payoffs)


@dataclass(frozen=True)
class Lattice:
    """The payoffs at all shares that are multiples of 1/`divisions`, each as [point, strategy]."""

    shares: Floats
    payoffs: Floats
    divisions: int

    @property
    def strategies(self) -> int:
        """The number of strategies."""
        return int(self.shares.shape[1])

    @property
    def largest_difference(self) -> float:
        """The largest gap between two payoffs at one point. It sets the dynamics' time scale."""
        return float(np.ptp(self.payoffs, axis=1).max())

    def interpolated(self) -> Payoffs:
        """A smooth function through the lattice's payoffs, far quicker than solving the model.

        It reads all shares but the last, which follows from the others.
        """
        if self.strategies == 2:
            spline = CubicSpline(self.shares[:, 0], self.payoffs)
            return lambda shares: spline(shares[:, 0])

        surface = CloughTocher2DInterpolator(self.shares[:, :2], self.payoffs, tol=SLOPE_TOLERANCE)

        def on_surface(shares: Floats) -> Floats:
            inside = shares * (1 - 3 * INWARD_SHIFT) + INWARD_SHIFT  # the three still add up to 1
            return np.asarray(surface(inside[:, :2]))

        return on_surface


def interior_starts(strategies: int) -> Floats:
    """The shares on an even grid at which every strategy is present, as [start, strategy]."""
    divisions = START_DIVISIONS_FOR_THREE if strategies == 3 else START_DIVISIONS_FOR_TWO
    counts = compositions(divisions, strategies)
    all_are_present = counts.all(axis=1)
    return np.asarray(counts[all_are_present] / divisions)


def follow(payoffs: Payoffs, starts: Floats, times: Floats) -> Floats:
    """The shares on the path from each start, as [time, start, strategy].

    It integrates the logarithms of the shares, d(ln x_i)/dt = π_i − π̄, so that no share turns
    negative. All starts are integrated together, in one flat vector.
    """
    strategies = starts.shape[1]

    def growth_rates(time: float, log_shares: Floats) -> Floats:
        shares = softmax(log_shares.reshape(-1, strategies), axis=1)
        return leads(shares, payoffs(shares)).ravel()

    solution = solve_ivp(
        growth_rates,
        t_span=(0, times[-1]),
        y0=np.log(np.maximum(starts, SMALLEST_SHARE)).ravel(),
        method="LSODA",
        t_eval=times,
        rtol=PATH_TOLERANCE,
        atol=PATH_TOLERANCE,
        # The starts do not affect each other, so the Jacobian is a narrow band.
        lband=strategies - 1,
        uband=strategies - 1,
    )
    log_shares = solution.y.T.reshape(-1, *starts.shape)
    return np.asarray(softmax(log_shares, axis=2))
