"""Solving a batch at rising polynomial degrees, until the result stops changing.

At degree n, a distribution is held as signed weights on n + 1 nodes for each rule, which keep its
moments up to the n-th. A higher degree is more exact and much slower. So each case is solved at a
low degree first, and then at higher ones, each beginning from the equilibrium of the one before.
The largest change of a reported value between two successive degrees is taken as its error.

Each case is solved from each start. Such a pair of a case and a start is a *row*. A row stops
rising once its error is below TARGET_ERROR. If it never gets there, it reports the degree with the
smallest error. An error above DOUBTFUL is then widened to cover the results of all degrees.
If it is above LARGEST_ERROR, the row counts as having found no equilibrium.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from reciprocity.conditions import Condition, Start
from reciprocity.measures.sampling import Flags, Floats, Indices
from reciprocity.models.infinite import flow
from reciprocity.models.infinite.batches import Batch, BatchEquilibria
from reciprocity.models.infinite.process import Process
from reciprocity.models.infinite.public import public_equilibria
from reciprocity.models.infinite.recipients import process_of
from reciprocity.models.infinite.single import has_single_observer, single_equilibria
from reciprocity.models.solvers.nodes import Nodes
from reciprocity.parallel.processes import map_in_processes

# The degrees to try, by the number of heavy rules. Each rule multiplies the number of states by
# its degree + 1, so more rules must do with lower degrees.
DEGREES = {1: (8, 12, 16, 24, 32), 2: (5, 8, 11, 14, 18), 3: (4, 6, 8, 10)}
# Signed weights can fail where a distribution is nearly two points. Positive weights cannot turn
# into nonsense, but keep only the mean exactly, and so need many more nodes.
POSITIVE_NODES = (Nodes(48, positive=True), Nodes(96, positive=True))

TARGET_ERROR = 1e-6  # results that differ by less count as the same
DOUBTFUL = 1e-4  # a result with a larger error is tried again, and decides no window of b/c
LARGEST_ERROR = 1e-3  # a result with a larger error is withheld
_PROBABILITY_MARGIN = 1e-7  # by which rounding may take a probability outside [0, 1]

# The cases that a worker process takes at once, by the number of heavy rules. Cheap cases go in
# large blocks, so that NumPy's overhead for each call is shared among many.
_CASES_PER_BLOCK = {1: 192, 2: 16, 3: 1}
_MOST_ARRAY_ENTRIES = 4_000_000  # limits memory: an array of this many floats takes 32 MB


def solve(batch: Batch, condition: Condition, starts: Sequence[Start]) -> list[BatchEquilibria]:
    """For each start, the equilibria that the batch's cases reach from it."""
    # With a single observer, further rules add next to no work.
    block_size = _CASES_PER_BLOCK[1 if has_single_observer(condition) else batch.heavy_rule_count]
    blocks = [slice(first, first + block_size) for first in range(0, len(batch), block_size)]
    # The task is pickled for the workers, so it cannot be a lambda or a nested function.
    task = partial(_solve_block, condition=condition, starts=starts)
    solved_blocks = map_in_processes(task, [batch[block] for block in blocks])

    equilibria_by_start = [BatchEquilibria.unknown(batch) for _ in starts]
    for block, block_by_start in zip(blocks, solved_blocks, strict=True):
        for equilibria, block_equilibria in zip(equilibria_by_start, block_by_start, strict=True):
            equilibria[block] = block_equilibria
    for equilibria in equilibria_by_start:
        unreached = np.flatnonzero(equilibria.error > LARGEST_ERROR)
        equilibria[unreached] = BatchEquilibria.unknown(batch)[unreached]
    return equilibria_by_start


@dataclass(frozen=True)
class _Rows:
    """Pairs of a case and a start."""

    batch: Batch  # holds a case once for each of its rows
    case: Indices  # [row]: the number of the row's case, the same for all its starts
    good_at_start: Floats  # [row]: the share of good opinions at the row's start

    def select(self, rows: Indices) -> "_Rows":
        return _Rows(
            batch=self.batch[rows], case=self.case[rows], good_at_start=self.good_at_start[rows]
        )


def _solve_block(
    batch: Batch, condition: Condition, starts: Sequence[Start]
) -> list[BatchEquilibria]:
    """What `solve` returns, computed in this process."""
    case_count = len(batch)
    # The rows hold all cases for the first start, then all cases for the second, and so on.
    case_of_row = np.tile(np.arange(case_count), len(starts))
    good_at_start = np.repeat([flow.GOOD_AT_START[start] for start in starts], case_count)
    rows = _Rows(batch=batch[case_of_row], case=case_of_row, good_at_start=good_at_start)

    if condition.public:
        equilibria = public_equilibria(rows.batch, rows.good_at_start, condition)
    elif has_single_observer(condition):
        equilibria = single_equilibria(rows.batch, rows.good_at_start, condition)
    else:
        equilibria = _private_equilibria(rows, condition)
    first_rows = range(0, len(case_of_row), case_count)
    return [equilibria[first : first + case_count] for first in first_rows]


def _private_equilibria(rows: _Rows, condition: Condition) -> BatchEquilibria:
    """Solve with signed weights. With one heavy rule, retry doubtful rows with positive ones."""
    heavy_rule_count = rows.batch.heavy_rule_count
    signed_nodes = [Nodes(degree) for degree in DEGREES[heavy_rule_count]]
    equilibria = _raise_degree(rows, signed_nodes, condition)

    doubtful = np.flatnonzero(equilibria.error > DOUBTFUL)
    if len(doubtful) > 0 and heavy_rule_count == 1:
        retried = _raise_degree(rows.select(doubtful), POSITIVE_NODES, condition)
        improved = retried.error < equilibria.error[doubtful]
        equilibria[doubtful[improved]] = retried[improved]
    return equilibria


def _raise_degree(
    rows: _Rows, rising_nodes: Sequence[Nodes], condition: Condition
) -> BatchEquilibria:
    """Each row's best equilibrium, from solving on these nodes in turn while its error is large."""
    attempts = _Attempts(rows, condition)
    every_row = np.arange(len(rows.case))
    first_nodes, *finer_nodes = rising_nodes
    attempts.solve_on(first_nodes, every_row)

    # Most cases reach one equilibrium from all starts. Only one of their rows needs to go on.
    representative = _representatives(rows.case, attempts.latest)
    stands_for_itself = representative == every_row

    for nodes in finer_nodes:
        unfinished = np.flatnonzero(stands_for_itself & (attempts.best.error >= TARGET_ERROR))
        if len(unfinished) == 0:
            break
        attempts.solve_on(nodes, unfinished)

    attempts.widen_doubtful_errors()
    return attempts.best[representative]


def _representatives(case_of_row: Indices, equilibria: BatchEquilibria) -> Indices:
    """For each row, the first row of its case if both have the same equilibrium, or else itself."""
    _, first_row_of_case, case_index = np.unique(
        case_of_row, return_index=True, return_inverse=True
    )
    first_row = first_row_of_case[case_index]
    same_equilibrium = equilibria.distance(equilibria[first_row]) < TARGET_ERROR
    return np.where(same_equilibrium, first_row, np.arange(len(case_of_row)))


@dataclass(frozen=True)
class _Attempt:
    """The result of some rows at one degree."""

    rows: Indices
    equilibria: BatchEquilibria


@dataclass(frozen=True)
class _Start:
    """Where the solver begins for some rows, and the length of its first step."""

    distributions: Floats  # [row, strategy, σ, state]
    step_length: Floats  # [row]


class _Attempts:
    """What is known of each row from the degrees that have been solved so far."""

    def __init__(self, rows: _Rows, condition: Condition) -> None:
        self._batch = rows.batch
        self._good_at_start = rows.good_at_start
        self._condition = condition
        self.latest = BatchEquilibria.unknown(rows.batch)  # from the highest degree
        self.best = BatchEquilibria.unknown(rows.batch)  # from the degree with the smallest error
        self._attempts: list[_Attempt] = []
        # The distributions of the rows that found an equilibrium at the previous degree, and the
        # states[rule, state] on which those are weights.
        self._previous_distributions: dict[int, Floats] = {}
        self._previous_states: Floats = np.empty(0)

    def solve_on(self, nodes: Nodes, rows: Indices) -> None:
        """Solve these rows at the next degree, as many at a time as memory allows."""
        nodes_by_rule = [nodes] * self._batch.heavy_rule_count
        if self._batch.light:
            nodes_by_rule.append(Nodes(self._batch.light))

        chunk_size = _rows_that_fit_in_memory(self._batch, nodes_by_rule, self._condition)
        for first in range(0, len(rows), chunk_size):
            chunk = rows[first : first + chunk_size]
            process = process_of(self._batch[chunk], nodes_by_rule, self._condition)
            start = self._start(process, chunk)
            solution = flow.follow_to_equilibrium(process, start.distributions, start.step_length)
            self._record(process, chunk, solution)
        self._previous_states = process.states  # the same for every chunk

    def _start(self, process: Process, rows: Indices) -> _Start:
        """Begin each row at its equilibrium of the previous degree, or else at its own start."""
        distributions = flow.starting_distributions(process, self._good_at_start[rows])
        step_length = np.full(len(rows), flow.FIRST_STEP)
        resumed = [place for place, row in enumerate(rows) if row in self._previous_distributions]
        if resumed:
            previous = np.array([self._previous_distributions.pop(row) for row in rows[resumed]])
            # Share the weight of each old state out to the new states.
            distributions[resumed] = previous @ process.weights_at(self._previous_states)
            step_length[resumed] = flow.NEWTON_STEP  # since the equilibrium is near
        return _Start(distributions=distributions, step_length=step_length)

    def _record(self, process: Process, rows: Indices, solution: flow.Solution) -> None:
        """Give the rows' new results an error and a stability, and keep those that are the best."""
        current = _measured(process, solution)
        previous = self.latest[rows]
        current.error[:] = current.distance(previous)
        current.change[:] = current.cooperation - previous.cooperation
        improved = current.error < self.best.error[rows]

        # The test of stability is costly, so a row that has passed it is not tested again.
        current.stable[:] = self.best.stable[rows]
        has_passed = np.isfinite(self.best.error[rows]) & self.best.stable[rows]
        to_test = np.flatnonzero(improved & ~has_passed)
        if len(to_test) > 0:
            current.stable[to_test] = flow.is_stable(process, solution.distributions, to_test)

        self.latest[rows] = current
        self.best[rows[improved]] = current[improved]
        self._attempts.append(_Attempt(rows=rows, equilibria=current))
        has_equilibrium = np.isfinite(current.a)
        for place in np.flatnonzero(has_equilibrium):
            self._previous_distributions[rows[place]] = solution.distributions[place]

    def widen_doubtful_errors(self) -> None:
        """Raise each doubtful error to the largest distance from the result of any other degree.

        Where no two degrees agree, any one of them may be the nearest to the truth.
        """
        for attempt in self._attempts:
            best = self.best[attempt.rows]
            distance = attempt.equilibria.distance(best)
            # An infinite distance only says that one of the two has no equilibrium.
            widen = (best.error > DOUBTFUL) & np.isfinite(distance)
            self.best.error[attempt.rows[widen]] = np.maximum(best.error, distance)[widen]


def _rows_that_fit_in_memory(
    batch: Batch, nodes_by_rule: Sequence[Nodes], condition: Condition
) -> int:
    """How many rows to solve at once, by a rough count of a row's state × state matrices."""
    # As a donor, a strategy has a matrix for each of 2 actions and 2 × 2 self-images σ and σ′.
    matrices = 8 * batch.strategy_count
    if batch.judges_recipients:
        # As a recipient it has those again for each resident donor and its 2 self-images. The
        # estimate allows twice that.
        matrices += 4 * len(batch.residents) * matrices
    # The moves: for each of 2 actions, about one for each node of the recipient and each witness.
    matrices += 2 * (nodes_by_rule[0].degree + condition.witnesses)

    state_count = math.prod(nodes.degree + 1 for nodes in nodes_by_rule)
    entries_per_row = matrices * state_count**2
    return max(_MOST_ARRAY_ENTRIES // entries_per_row, 1)


def _measured(process: Process, solution: flow.Solution) -> BatchEquilibria:
    """The values at the solution's equilibria, as yet without an error or a stability.

    Signed weights can converge on values that are no probabilities. That is no equilibrium.
    """
    measures = process.measure(solution.distributions)
    valid = (
        solution.converged
        & _are_probabilities(measures.image)
        & _are_probabilities(measures.cooperation)
        & _are_probabilities(measures.a)
    )
    equilibria = BatchEquilibria.unknown(process.batch)
    equilibria.image[valid] = measures.image[valid].clip(0, 1)
    equilibria.cooperation[valid] = measures.cooperation[valid].clip(0, 1)
    equilibria.a[valid] = measures.a[valid].clip(0, 1)
    return equilibria


def _are_probabilities(values: Floats) -> Flags:
    """[row]: whether all of the row's `values[row, …]` lie in [0, 1], up to rounding."""
    in_range = abs(values - 0.5) <= 0.5 + _PROBABILITY_MARGIN
    return np.asarray(in_range.reshape(len(values), -1).all(axis=1))
