"""Measuring who thinks well of whom, and who helps whom, in mixes of strategies.

`compete`, `invade` and `evolve` differ in which mixes they need. Each mix is simulated, or solved
by the model of infinitely many players. The model has no runs. It gives its solution plus and minus
its numerical error as two "runs", so that the code for standard errors carries that error along.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import cast

import numpy as np
from pandas import DataFrame

from reciprocity.errors import ModelError
from reciprocity.measures.sampling import Floats, Indices, mean_and_error
from reciprocity.models.infinite.mixes import solve_mixes
from reciprocity.models.infinite.states import both_ways
from reciprocity.notes import Note
from reciprocity.notes.mechanisms import mechanism_notes
from reciprocity.notes.models import solution_notes
from reciprocity.notes.simulations import mix_notes
from reciprocity.questions.cases import Case, Measurement
from reciprocity.questions.results import refusal
from reciprocity.simulation.lineups import Lineup
from reciprocity.simulation.protocols import DEFAULT_PRECISION, ConvergedProtocol, Progress
from reciprocity.strategies.named import label_of

_AXES = ("run", "mix", "group", "other_group")
_MATRICES = ("image", "cooperation", "help_for_payoffs")
_OVERALL = "overall_"  # begins the name of a column that describes the whole population
_OF_GROUP = "mean_"  # and of one that describes a player of the row's group
_LENGTHS = ("runs", "scale", "wait", "measured")  # which the protocol found for a mix
_RUNS_OF_THE_MODEL = 2


@dataclass(frozen=True)
class Mixes:
    """Each matrix is [run, mix, group that judges or gives, group that is judged or receives].

    It is NaN where the groups never met, where a mix did not settle, and where a mix has fewer
    groups or fewer runs than others.
    """

    image: Floats
    cooperation: Floats
    help_for_payoffs: Floats  # which differs from `cooperation` only under a user's mechanism
    overall: dict[str, Floats]  # measures of the whole population by name, each as [run, mix]
    # What a user's mechanism adds for a player in a sweep, each as [run, mix, group].
    by_group: dict[str, Floats] = field(default_factory=dict)
    lengths: dict[str, Indices] = field(default_factory=dict)  # of a simulation, each as [mix]

    def only(self, mix: int) -> "Mixes":
        """One mix, with as many runs as it had."""
        chosen = (slice(self.lengths["runs"][mix] if self.lengths else None), [mix])
        return Mixes(
            **{name: getattr(self, name)[chosen] for name in _MATRICES},
            overall={name: values[chosen] for name, values in self.overall.items()},
            by_group={name: values[chosen] for name, values in self.by_group.items()},
            lengths={name: values[[mix]] for name, values in self.lengths.items()},
        )

    @property
    def extra_payoff(self) -> Floats:
        """What a mechanism adds to the payoffs, which is 0 without one."""
        return self.by_group.get("payoff", np.zeros(self.image.shape[:-1]))

    def tallies(self) -> tuple[dict[str, Floats], dict[str, Floats]]:
        """Each tally's mean in each group of the first mix, and the standard errors."""
        names = [name for name in self.by_group if name != "payoff"]
        estimates = {name: mean_and_error(self.by_group[name][:, 0]) for name in names}
        means = {name: mean for name, (mean, _) in estimates.items()}
        return means, {name: error for name, (_, error) in estimates.items()}

    def table(self, lineups: Sequence[Lineup]) -> DataFrame:
        """A row for each entry of the matrices, with the number of `players` in its `group`."""
        shape = self.image.shape
        indices = np.indices(shape, np.int32).reshape(len(_AXES), -1)
        run, mix, group, _ = indices
        players = np.zeros(shape[1:3])
        for index, lineup in enumerate(lineups):
            players[index, : len(lineup)] = [size for _, size in lineup]
        columns: dict[str, object] = dict(zip(_AXES, indices, strict=True))
        columns |= {"players": players[mix, group]}
        columns |= {name: getattr(self, name).ravel() for name in _MATRICES}
        columns |= {_OVERALL + name: values[run, mix] for name, values in self.overall.items()}
        columns |= {_OF_GROUP + name: of[run, mix, group] for name, of in self.by_group.items()}
        columns |= {name: values[mix] for name, values in self.lengths.items()}
        return DataFrame(columns, copy=False)

    @classmethod
    def of(cls, measurement: Measurement) -> "Mixes":
        """Read the arrays back from a measurement's `table`."""
        table = measurement.table
        shape = [table[axis].iloc[-1] + 1 for axis in _AXES]
        arrays = {name: table[name].to_numpy().reshape(shape) for name in table}
        overall = {
            name.removeprefix(_OVERALL): values[:, :, 0, 0]
            for name, values in arrays.items()
            if name.startswith(_OVERALL)
        }
        by_group = {
            name.removeprefix(_OF_GROUP): values[..., 0]
            for name, values in arrays.items()
            if name.startswith(_OF_GROUP)
        }
        lengths = {name: arrays[name][0, :, 0, 0] for name in _LENGTHS if name in arrays}
        matrices = {name: arrays[name] for name in _MATRICES}
        return cls(**matrices, overall=overall, by_group=by_group, lengths=lengths)


def measure_mixes(
    case: Case,
    lineups: Sequence[Lineup],
    progress: Progress | None = None,
    *,
    question: str = "compete",
    opinions: bool = False,
    separately: bool = False,
    pools: Sequence[Sequence[int]] | None = None,
) -> Measurement:
    """Simulate or solve each lineup under the settings of the case.

    The `question` sets the default precision. With `opinions`, the image is part of the result: it
    has to settle too, and the model solves it even where nobody acts on it. With `separately`, each
    lineup gets runs and doubts of its own. `pools` divides the lineups into sets whose payoffs are
    added up, so that only the mean over each set has to be precise.
    """
    indices = range(len(lineups))
    parts = [[index] for index in indices] if separately else [list(indices)]
    if case.model:
        mixes, doubts = _solved(case, lineups, parts, opinions)
        return Measurement(table=mixes.table(lineups), doubts=doubts)

    from reciprocity.simulation.mixed import simulate_mixed  # which needs numba
    from reciprocity.simulation.settling import Verdict

    protocol, start = cast(ConvergedProtocol, case.stopping), case.condition.start
    runs = simulate_mixed(
        lineups,
        case.condition,
        protocol,
        case.seed,
        progress,
        precision=DEFAULT_PRECISION[question],
        parts=[pools] if pools else [[[index] for index in part] for part in parts],
        opinions=opinions,
    )
    is_wait_given = protocol.burn_in is not None
    concerned = {
        "unclear": runs.verdict == Verdict.UNCLEAR,
        "apart": runs.verdict == Verdict.APART,
        "imprecise": runs.imprecise,
    }
    doubts = []
    for part in parts:
        names = {
            key: [_name(lineups[i]) for i in part if flags[i]] for key, flags in concerned.items()
        }
        doubts.append(
            [note for key in names for note in mix_notes(key, names[key], is_wait_given, start)]
        )

    def known(values: Floats) -> Floats:
        """The values, with NaN for the mixes that did not settle."""
        values = values.copy()
        values[:, concerned["unclear"] & (not is_wait_given)] = np.nan
        return values

    mixes = Mixes(
        image=known(runs.image),
        cooperation=known(runs.cooperation),
        help_for_payoffs=known(runs.help_for_payoffs),
        overall={name: known(values) for name, values in runs.overall.items()},
        by_group={name: known(values) for name, values in runs.by_group.items()},
        lengths={name: getattr(runs, name) for name in _LENGTHS},
    )
    notes = list(mechanism_notes(case.condition))
    return Measurement(table=mixes.table(lineups), doubts=doubts, notes=notes)


def _name(lineup: Lineup) -> str:
    """A mix as `compete` takes it in the shell, such as `L8:3 ALLD:17`."""
    return " ".join(f"{label_of(strategy)}:{size}" for strategy, size in lineup if size)


def _solved(
    case: Case, lineups: Sequence[Lineup], parts: Sequence[Sequence[int]], opinions: bool
) -> tuple[Mixes, list[list[Note]]]:
    """The model's solutions, and the doubts on each part. What it does not solve stays NaN."""
    start, most_groups = case.condition.start, max(map(len, lineups))
    shape = (_RUNS_OF_THE_MODEL, len(lineups), most_groups, most_groups)
    image, cooperation = np.full((2, *shape), np.nan)
    agreement = np.full(shape[:2], np.nan)
    doubts = []
    for part in parts:
        its_lineups = [lineups[mix] for mix in part]
        try:
            solutions = solve_mixes(its_lineups, case.condition, opinions=opinions)
        except ModelError as error:
            doubts.append([refusal(error)])
            continue
        doubts.append(list(solution_notes(its_lineups, solutions, start)))
        for mix, by_start in zip(part, solutions, strict=True):
            state, groups = by_start[start], slice(len(lineups[mix]))
            if not state.is_reached:
                continue
            image[:, mix, groups, groups] = state.image + state.error, state.image - state.error
            cooperation[:, mix, groups, groups] = both_ways(state)
            agreement[:, mix] = state.a
    mixes = Mixes(
        image=image, cooperation=cooperation, help_for_payoffs=cooperation, overall={"a": agreement}
    )
    return mixes, doubts
