"""Following the laws to their rest, by implicit Euler steps that lengthen into Newton's method."""

from functools import partial

import numpy as np

from reciprocity.measures.sampling import Floats
from reciprocity.models.infinite.batches import Flags, Indices
from reciprocity.models.infinite.process import Process

LONGEST = 1e10  # rounds in a step; finite, so that a continuum of rests has a solution
_MOST_STEPS = 200
_MOST_UNKNOWNS = 128  # for all eigenvalues


class _Linear:
    """The change of the residents' laws, `drift`, and its Jacobian in two parts.

    A law's change depends on itself through `own`, and on the pool of all laws through `shared`.
    """

    def __init__(self, process: Process, laws: Floats, cases: Indices) -> None:
        self.pool = partial(process.pool, cases=cases)
        size = laws.shape[2] * laws.shape[3]
        # The term in 1/size pulls each law's mass back to 1, from which rounding would drift.
        self.own = process.generator(laws, cases, process.residents) - 1 / size
        self.shared = process.response(laws, cases)
        self.drift = laws.reshape(*laws.shape[:2], 1, size) @ self.own + 1 / size

    def step(self, pace: Floats) -> tuple[Floats, Floats, Flags]:
        """The change in `pace` rounds; that change if the recipients stayed as they are; and
        whether the step is short enough for any growing mode.

        Each strategy's block is eliminated first, which leaves a system for the pool.
        """
        states, size = self.shared.shape[2:]
        blocks = np.eye(size) / pace[:, None, None, None] - self.own
        solved = _solve(blocks, np.concatenate([self.drift, self.shared], axis=2))
        total = self.pool(solved)
        feedback = np.eye(states) - total[:, 1:]
        everyone = _solve(feedback, total[:, :1])
        change = solved[:, :, :1] + everyone[:, None] @ solved[:, :, 1:]
        return change[:, :, 0], solved[:, :, 0], np.linalg.slogdet(feedback).sign > 0

    def attracts(self) -> Flags:
        """By the eigenvalues. A large system is tested only for one real growing mode."""
        cases, strategies, _, size = self.shared.shape
        if strategies * size > _MOST_UNKNOWNS:
            return self.step(np.full(cases, 1e6))[2]
        units = np.eye(strategies * size).reshape(-1, strategies, size).swapaxes(0, 1)
        pooled = self.pool(np.broadcast_to(units, (cases, *units.shape)))
        jacobian = (
            (pooled[:, None] @ self.shared)
            .swapaxes(1, 2)
            .reshape(cases, strategies, size, strategies, size)
        )
        jacobian += np.einsum("st,ctij->csitj", np.eye(strategies), self.own)
        rates = np.linalg.eigvals(jacobian.reshape(cases, strategies * size, strategies * size))
        return np.asarray(rates.real.max(axis=1) < 1e-6)


def _solve(matrices: Floats, rows: Floats) -> Floats:
    """x with x · matrix = row."""
    transposed, columns = matrices.swapaxes(-1, -2), rows.swapaxes(-1, -2)
    try:
        return np.asarray(np.linalg.solve(transposed, columns)).swapaxes(-1, -2)
    except np.linalg.LinAlgError:
        return np.asarray(np.linalg.pinv(transposed) @ columns).swapaxes(-1, -2)


def _shift(process: Process, change: Floats) -> Floats:
    """The largest change of a mean reputation."""
    return np.asarray(abs(change.sum(axis=2) @ process.states.T).max(axis=(1, 2)))


def _possible(process: Process, laws: Floats) -> Flags:
    """Whether the weights, or the means of r², r(1 − r) and (1 − r)², could be a law's."""
    if process.nodes[0].positive and len(process.nodes) == 1:
        return np.asarray((laws > -1e-9).all(axis=(1, 2, 3)))
    r = process.states
    means = laws.sum(axis=2) @ np.r_[r * r, r * (1 - r), (1 - r) * (1 - r)].T
    return np.asarray((means > -1e-9).all(axis=(1, 2)) & (abs(laws).max(axis=(1, 2, 3)) < 1e3))


def come_to_rest(process: Process, start: Floats, pace: Floats) -> tuple[Floats, Flags]:
    """The laws at rest, and for which cases that was found. `pace` is the first step's length."""
    residents = process.residents
    laws, pace = start[:, residents].copy(), pace.copy()
    found, live = np.zeros(len(laws), bool), np.arange(len(laws))
    restarts = np.zeros(len(laws), int)
    for _ in range(_MOST_STEPS):
        linear = _Linear(process, laws[live], live)
        *steps, safe = linear.step(pace[live])
        full, cautious = (step.reshape(laws[live].shape) for step in steps)
        shift = _shift(process, full)
        taken = safe & (shift < 0.25) & _possible(process, laws[live] + full)
        instead = ~taken & (_shift(process, cautious) < 0.25)
        instead &= _possible(process, laws[live] + cautious)
        laws[live[taken]] += full[taken]
        laws[live[instead]] += cautious[instead]
        settled = taken & (abs(full).max(axis=(1, 2, 3)) < 1e-6) & (pace[live] >= 1e7)
        found[live] = settled | (abs(linear.drift).max(axis=(1, 2, 3)) < 1e-14)
        growth = np.select([instead, ~taken, shift > 0.05, shift > 0.005], [0.7, 0.25, 1.5, 4], 30)
        pace[live] = np.minimum(pace[live] * growth, LONGEST)
        # Long steps can leave a law that only looks possible. Begin again from its means.
        if len(stuck := live[pace[live] < 0.05]):
            means = np.moveaxis(laws[stuck].sum(axis=2) @ process.states.T, -1, 0).clip(0, 1)
            laws[stuck] = laws[stuck].sum(axis=3)[..., None] * process.at(means)[:, :, None]
            pace[stuck] = 1
            restarts[stuck] += 1
        live = live[~found[live] & (restarts[live] < 3)]
        if not len(live):
            break
    every = start.copy()
    every[:, residents] = laws
    return _with_mutants(process, every), found


def _with_mutants(process: Process, laws: Floats) -> Floats:
    """A rare mutant changes no one's law but its own, which is one linear solve."""
    mutants = np.flatnonzero(~process.batch.shares.any(axis=0))
    if len(mutants):
        own = process.generator(laws[:, process.residents], np.arange(len(laws)), mutants)
        size = own.shape[-1]
        start = laws[:, mutants].reshape(len(laws), len(mutants), 1, size)
        rest = _solve(np.eye(size) / LONGEST - own + 1 / size, start / LONGEST + 1 / size)
        laws[:, mutants] = rest.reshape(laws[:, mutants].shape)
    return laws


def attracts(process: Process, laws: Floats, cases: Indices) -> Flags:
    return _Linear(process, laws[cases][:, process.residents], cases).attracts()
