"""Whether an equilibrium of the A-R-model or the R-model attracts the states around it.

A system holds Δr and Δa as polynomials in (r, d); see `solvers/polynomials.py`. `d_is_free` is true
for the A-R-model. In the R-model only r moves, and the system's second equation is ignored.
"""

import numpy as np

from reciprocity.conditions import Condition
from reciprocity.measures.agreement import excess
from reciprocity.measures.sampling import Flags, Floats
from reciprocity.models.ar.equations import StrategyTables, changes, separation
from reciprocity.models.solvers.polynomials import evaluate, jacobian

_EDGE_DISTANCE = 1e-4  # Δr is zero on an absorbing edge, so the flow is probed this far from it
_PROBES = 257  # values of d from 0 to 1, in steps of 1/256
_NEGLIGIBLE_CHANGE = 1e-15  # a smaller Δr is only rounding


def points_attract(systems: Floats, r: Floats, d: Floats, d_is_free: bool) -> Flags:
    """For each system, whether its equilibrium at (r, d) is linearly stable.

    In the A-R-model, the matrix ∂(Δr, Δa)/∂(r, a) must have a negative trace and a positive
    determinant.
    """
    derivatives = jacobian(systems, r, d)  # [system, Δr or Δa, by r or by d²]
    delta_r_by_r = derivatives[:, 0, 0]
    if not d_is_free:
        return delta_r_by_r < 0
    delta_r_by_d2 = derivatives[:, 0, 1]
    delta_a_by_r = derivatives[:, 1, 0]
    delta_a_by_d2 = derivatives[:, 1, 1]

    # The chain rule leads from (r, d²) to (r, a). Trace and determinant are both multiplied by
    # ∂a/∂d², which is positive and so keeps their signs.
    a_by_d2 = 2 * r * (1 - r)
    trace = a_by_d2 * delta_r_by_r - _a_by_r(r, d) * delta_r_by_d2 + delta_a_by_d2
    determinant = delta_r_by_r * delta_a_by_d2 - delta_r_by_d2 * delta_a_by_r
    return (trace < 0) & (determinant > 0)


def edge_attracts(system: Floats, edge: int, d_is_free: bool) -> bool:
    """Whether the absorbing state at r = `edge` (0 or 1) attracts states that are close to it.

    It does if r moves towards the edge at some value of d at which d itself settles.
    """
    d = np.linspace(0, 1, _PROBES)
    r = np.full_like(d, _EDGE_DISTANCE if edge == 0 else 1 - _EDGE_DISTANCE)
    system_for_each_probe = np.broadcast_to(system, (_PROBES, *system.shape))
    delta_r, delta_a = evaluate(system_for_each_probe, r, d).T
    speed_towards_edge = -delta_r if edge == 0 else delta_r
    approaches_edge = speed_towards_edge > _NEGLIGIBLE_CHANGE
    if not d_is_free:
        return bool(approaches_edge[0])  # the probe at d = 0

    # d rises if a grows by more than the change of r accounts for. It settles at a probe where it
    # stops rising, and it can neither fall below the first probe nor rise beyond the last.
    d_rises = delta_a - _a_by_r(r, d) * delta_r > 0
    reached_from_below = np.append(True, d_rises[:-1])
    rises_no_further = np.append(~d_rises[:-1], True)
    d_settles = reached_from_below & rises_no_further
    return bool(approaches_edge[d_settles].any())


def _a_by_r(r: Floats, d: Floats) -> Floats:
    """∂a/∂r at a fixed d, for a = â(r) + 2r(1 − r)d²."""
    return (4 * r - 2) * (1 - d * d)


# How far the mean reputation of N players swings about an equilibrium. The models ignore that.

_DIFFERENCE_STEP = 1e-6  # in r, for the slope of Δr
_WEAKEST_PULL = 1e-12  # where nothing pulls r back, the swing is huge, but not infinite or negative


def swing(r: Floats, a: Floats, tables: StrategyTables, condition: Condition) -> Floats:
    """A rough estimate of the variance of r over time, at the equilibrium (r, a).

    Chance pushes r away from the equilibrium, and the flow pulls it back at the rate
    λ = −(∂Δr/∂r)/ψ. The variance is the noise of one round, divided by N·λ.
    """
    psi = condition.update_rate
    d = separation(r, a)
    delta_r_below, _ = changes(r - _DIFFERENCE_STEP, d, tables, condition)
    delta_r_above, _ = changes(r + _DIFFERENCE_STEP, d, tables, condition)
    pull = (delta_r_below - delta_r_above) / (2 * _DIFFERENCE_STEP * psi)
    pull = np.maximum(pull, _WEAKEST_PULL)

    noise_of_reputations = psi * excess(r, a) / 4  # ψ·V/2, for their variance V = (a − â)/2
    noise_of_single_opinions = r * (1 - r) / condition.population
    noise = noise_of_reputations + noise_of_single_opinions
    return np.asarray(noise / (condition.population * pull))
