"""The way in to the model: any mixes of strategies, and the equilibrium that each start leads to.

Each mix is cut into tasks. The tasks of all mixes are sorted into batches of one
shape and solved. The results of a mix's tasks are then joined into matrices for the whole mix.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from reciprocity.conditions import STARTS, Condition, Start
from reciprocity.errors import ModelError
from reciprocity.measures.sampling import Floats
from reciprocity.measures.ties import tied
from reciprocity.models.infinite.batches import Batch, BatchEquilibria
from reciprocity.models.infinite.degrees import solve
from reciprocity.models.infinite.limits import beyond_infinite_model
from reciprocity.models.infinite.tables import (
    PlayedTables,
    distinct_rules,
    fixed_opinion,
    has_fixed_opinions,
    heavy_rules,
    tables_under,
)
from reciprocity.strategies.table import Probabilities, Strategy

# Cutting a mix of strategies into tasks for the solver, and packing tasks into a batch.
#
# Each assessment rule that the solver tracks multiplies the number of states, so it should track as
# few as possible. A *heavy* rule is one whose opinions affect what residents do. All heavy rules
# must be solved together. Any other rule, such as a rare mutant's, is *light*: its followers watch
# the population but do not change it. Light rules can therefore be solved one at a time.
#
# A *task* is the heavy rules with at most one light rule. A mix has a task for each light rule that
# is needed, or a single task if none is. Tasks of one shape, from any mixes, make up a batch.

_LIGHT_DEGREE = 2  # exact also for the help among the light rule's followers; see `Batch.light`


@dataclass(frozen=True)
class Shape:
    """What tasks must have in common to be solved in one batch of arrays."""

    rule_of_strategy: tuple[int, ...]  # for each strategy, the index of the rule that it follows
    reads_self: bool
    has_light_rule: bool
    rule_lengths: tuple[int, ...]  # 8 entries, or 16 in a mix that also judges the recipient
    is_resident: tuple[bool, ...]  # for each strategy


@dataclass(frozen=True)
class Task:
    """The part of a mix that one solution covers."""

    members: list[int]  # the places in the mix of the strategies that take part
    tables: list[PlayedTables]  # of the members
    shares: Floats  # of the members
    rules: list[Probabilities]  # the heavy rules, and then the light rule if there is one
    has_light_rule: bool

    @property
    def shape(self) -> Shape:
        return Shape(
            rule_of_strategy=tuple(self._rule_index(table) for table in self.tables),
            reads_self=any(table.reads_self for table in self.tables),
            has_light_rule=self.has_light_rule,
            rule_lengths=tuple(len(rule) for rule in self.rules),
            is_resident=tuple(self.shares > 0),
        )

    def _rule_index(self, table: PlayedTables) -> int:
        """The place of a member's assessment rule among the task's rules."""
        if table.assess in self.rules:
            return self.rules.index(table.assess)
        return 0  # this member acts on no opinion, so any rule will do


def tasks_of(
    tables: list[PlayedTables], shares: Floats, condition: Condition, all_opinions: bool
) -> list[Task]:
    """The tasks of one mix. `all_opinions` asks also for the opinions that affect no one."""
    heavy = heavy_rules(tables, shares, condition)
    needed = distinct_rules(
        table
        for table in tables
        if _uses_own_opinions(table, condition)
        or (all_opinions and not has_fixed_opinions(table, condition))
    )
    light = [rule for rule in needed if rule not in heavy]

    def task_with(rules: list[Probabilities]) -> Task:
        """A strategy takes part if its rule is among these, or if it does not use its opinions."""
        members = [
            place
            for place, table in enumerate(tables)
            if table.assess in rules or not _uses_own_opinions(table, condition)
        ]
        return Task(
            members=members,
            tables=[tables[place] for place in members],
            shares=shares[members],
            rules=rules,
            has_light_rule=len(rules) > len(heavy),
        )

    if not light:
        return [task_with(heavy)]
    return [task_with([*heavy, rule]) for rule in light]


def batch_of(tasks: Sequence[Task]) -> Batch:
    """A batch with a case for each of these tasks, which must all have one shape."""
    shape = tasks[0].shape
    return Batch(
        assess=np.array([task.rules for task in tasks]),
        act=np.array([[table.act for table in task.tables] for task in tasks]),
        shares=np.array([task.shares for task in tasks]),
        rule_of_strategy=shape.rule_of_strategy,
        keeps_self_images=shape.reads_self,
        light=_LIGHT_DEGREE if shape.has_light_rule else 0,
    )


def _uses_own_opinions(table: PlayedTables, condition: Condition) -> bool:
    """Whether a donor's opinions affect its action or, with empathy, how it is judged."""
    return table.reads_opinions or bool(condition.empathy)


# Solving the mixes.

# Strategies and their relative shares; 0 for a rare mutant.
Mix = Sequence[tuple[Strategy, float]]

# Two results are different equilibria if some value differs by more than a fixed gap plus a
# multiple of their errors. The multiple allows for the errors being only estimates.
_GAP_BETWEEN_EQUILIBRIA = 1e-3
_ERRORS_BETWEEN_EQUILIBRIA = 3


@dataclass(frozen=True)
class MixEquilibrium:
    """The equilibrium that one mix reaches from one start. What was not computed is NaN."""

    image: Floats  # [judging strategy, judged strategy]: the share of good opinions
    cooperation: Floats  # [donor's strategy, recipient's strategy]: the chance of help
    a: float  # the agreement among the followers of the first rule that residents act on
    error: float  # the numerical error; infinite if no equilibrium was found
    change: Floats  # the signed change of `cooperation` since the previous polynomial degree
    stable: bool

    @property
    def is_reached(self) -> bool:
        """Whether a population really ends here.

        The solver can converge on an unstable state, which players would leave or circle. They
        stay there only if they all agree, because no error then disturbs them.
        """
        return self.error < np.inf and (self.stable or bool(tied(self.a, 1)))

    def differs_from(self, other: "MixEquilibrium") -> bool:
        """Whether the two are different equilibria, and not one equilibrium found twice."""
        errors = self.error + other.error
        tolerance = _GAP_BETWEEN_EQUILIBRIA + _ERRORS_BETWEEN_EQUILIBRIA * errors
        images_differ = (abs(self.image - other.image) > tolerance).any()
        help_differs = (abs(self.cooperation - other.cooperation) > tolerance).any()
        return bool(images_differ or help_differs)


@dataclass(frozen=True)
class _SolvedTask:
    """A task, and where its results are among those of its batch."""

    task: Task
    batch_results: dict[Start, BatchEquilibria]
    case: int  # the task's place in its batch


def solve_mixes(
    mixes: Sequence[Mix],
    condition: Condition,
    starts: Sequence[Start] = STARTS,
    opinions: bool = False,
) -> list[dict[Start, MixEquilibrium]]:
    """For each mix, the equilibrium that each start leads to.

    The opinions held by a strategy that does not act on them are computed only with `opinions`.
    """
    tables_by_mix = []
    tasks_by_mix = []
    for mix in mixes:
        strategies = [strategy for strategy, _ in mix]
        sizes = [size for _, size in mix]
        if reason := beyond_infinite_model(condition, strategies):
            raise ModelError(reason)
        tables = tables_under(strategies, condition)
        shares = np.divide(sizes, sum(sizes))
        tables_by_mix.append(tables)
        tasks_by_mix.append(tasks_of(tables, shares, condition, all_opinions=opinions))

    solved_by_mix = _solve_in_batches(tasks_by_mix, condition, starts)
    return [
        {start: _join_tasks(tables, solved_tasks, start, condition) for start in starts}
        for tables, solved_tasks in zip(tables_by_mix, solved_by_mix, strict=True)
    ]


def _solve_in_batches(
    tasks_by_mix: list[list[Task]], condition: Condition, starts: Sequence[Start]
) -> list[list[_SolvedTask]]:
    """Solve all tasks of one shape together, and hand each mix the results of its own tasks."""
    by_shape: dict[Shape, list[tuple[int, Task]]] = defaultdict(list)
    for mix_number, tasks in enumerate(tasks_by_mix):
        for task in tasks:
            by_shape[task.shape].append((mix_number, task))

    solved_by_mix: list[list[_SolvedTask]] = [[] for _ in tasks_by_mix]
    for numbered_tasks in by_shape.values():
        batch = batch_of([task for _, task in numbered_tasks])
        results = dict(zip(starts, solve(batch, condition, starts), strict=True))
        for case, (mix_number, task) in enumerate(numbered_tasks):
            solved = _SolvedTask(task=task, batch_results=results, case=case)
            solved_by_mix[mix_number].append(solved)
    return solved_by_mix


def _join_tasks(
    tables: list[PlayedTables], solved_tasks: list[_SolvedTask], start: Start, condition: Condition
) -> MixEquilibrium:
    """One mix's equilibrium from one start. Each task fills in the entries of its members.

    All tasks share the residents, so they agree on `a` and on the entries that they have in common.
    """
    matrix_shape = (len(tables), len(tables))
    image = np.full(matrix_shape, np.nan)
    cooperation = np.full(matrix_shape, np.nan)
    change = np.full(matrix_shape, np.nan)
    agreement, error, stable = np.nan, 0.0, True

    for judge, table in enumerate(tables):
        if has_fixed_opinions(table, condition):
            image[judge] = fixed_opinion(table, condition)

    for solved in solved_tasks:
        task, case, results = solved.task, solved.case, solved.batch_results[start]
        among_members = np.ix_(task.members, task.members)
        cooperation[among_members] = results.cooperation[case]
        change[among_members] = results.change[case]
        for judge, table in enumerate(tables):
            if table.assess in task.rules:
                image[judge, task.members] = results.image[case, task.rules.index(table.assess)]
        agreement = float(results.a[case])
        error = max(error, float(results.error[case]))
        stable = stable and bool(results.stable[case])

    return MixEquilibrium(
        image=image, cooperation=cooperation, a=agreement, error=error, change=change, stable=stable
    )
