"""The two sources of help rates and opinions in a mix of strategies.

`Simulated` plays N players, and `Solved` solves the model of infinitely many. They have nearly
the same methods, so `compete`, `invade` and `evolve` work alike with either.

Arrays have the run as their first axis. The model has no runs. It gives its solution plus and minus
its numerical error as two "runs", so that the code for standard errors carries that error along.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from reciprocity.api.results.text import SettingValues
from reciprocity.api.support.settings import MixedSettings, settings_of
from reciprocity.conditions import Condition
from reciprocity.errors import ModelError
from reciprocity.evolution.fixation import PairwiseHelp
from reciprocity.evolution.invasion import InvasionOutcome, exact_invasion, invasion_among
from reciprocity.measures.sampling import Floats, Steadiness
from reciprocity.models.cost import solving_seconds
from reciprocity.models.infinite.mixes import solve_mixes
from reciprocity.models.infinite.process import rounding
from reciprocity.models.infinite.states import both_ways, contests_of
from reciprocity.notes.infinite import limit_notes, solution_notes
from reciprocity.notes.mixtures import steadiness_notes
from reciprocity.notes.settings import option
from reciprocity.settings.config import Config
from reciprocity.settings.keys import Mixing, keys_of
from reciprocity.settings.values import Choice, checked
from reciprocity.simulation.cost import mixed_seconds
from reciprocity.simulation.lineups import Lineup
from reciprocity.simulation.protocols import Progress
from reciprocity.strategies.table import Strategy

# The settings that only a simulation uses.
SIMULATION_KEYS = ("seed", *keys_of(Mixing), "exclude_range")
# For the warning of long work. Mixes are simulated side by side, so a single mix takes about as
# long as this many add to a large batch.
_COST_OF_A_SINGLE_MIX = 16
_TO_SHORTEN_SIMULATING = (
    "to shorten it, lower the population, --sweeps or --burn-in, raise --psi, "
    "or use --model infinite"
)
_TO_SHORTEN_SOLVING = "to shorten it, use a smaller population"

Pair: TypeAlias = tuple[Strategy, Strategy]  # a resident and a mutant


@dataclass(frozen=True)
class MixesAnswer:
    """Each array is [run, mix, group that judges or gives, group that is judged or receives].

    Here and below, `doubts` are the notes on why the answer may be wrong.
    """

    image: Floats
    cooperation: Floats
    help_for_payoffs: Floats  # which differs from `cooperation` only under a user's mechanism
    doubts: list[str]


@dataclass(frozen=True)
class InvasionAnswer:
    """How a resident fares against one mutant, with the doubts and any other notes on that."""

    outcome: InvasionOutcome
    notes: list[str]


@dataclass(frozen=True)
class ContestsAnswer:
    """The help rates in every mix of each pair of strategies."""

    pairwise: PairwiseHelp
    doubts: list[str]


@dataclass(frozen=True)
class Simulated:
    """Answers from simulating the condition's N players."""

    config: Config
    condition: Condition
    progress: Progress | None

    def settings(self, config: Config, *unused_by_model: str) -> SettingValues:
        """The settings to report with a result. A simulation uses them all."""
        return settings_of(config, MixedSettings)

    def setting_notes(self, given: Iterable[str], *unused_by_model: str) -> list[str]:
        """Notes on given settings that have no effect. A simulation has none."""
        return []

    def seconds(self, strategies: Sequence[Strategy], mixes: int) -> float:
        """Roughly how long so many mixes take. Their strategies make no difference."""
        return mixed_seconds(self.condition, self.config.mixing, mixes)

    def invasion_seconds(self, pairs: Sequence[Pair]) -> float:
        """Roughly how long it takes to try the mutant of each pair."""
        from reciprocity.simulation.contests import LONGER

        mixes = max(len(pairs), _COST_OF_A_SINGLE_MIX)
        return mixed_seconds(self.condition, self.config.mixing, mixes * LONGER)

    def mixes(self, lineups: Sequence[Lineup], needs_opinions: bool) -> MixesAnswer:
        """Simulate each mix. With `needs_opinions`, the doubts cover the image too."""
        from reciprocity.simulation.mixed import simulate_mixed

        config = self.config
        runs = simulate_mixed(lineups, self.condition, config.mixing, config.seed, self.progress)
        steadiness = runs.steadiness(range(len(lineups)), needs_opinions)
        return MixesAnswer(
            image=runs.image,
            cooperation=runs.cooperation,
            help_for_payoffs=runs.help_for_payoffs,
            doubts=self._doubts(steadiness),
        )

    def invasions(self, pairs: Sequence[Pair]) -> list[InvasionAnswer]:
        """For each pair, simulate one mutant among N − 1 residents. The pairs run side by side."""
        from reciprocity.simulation.contests import simulate_attacks

        config = self.config
        attacks = simulate_attacks(pairs, self.condition, config.mixing, config.seed, self.progress)
        answers = []
        for (resident, mutant), attack in zip(pairs, attacks, strict=True):
            doubts = self._doubts(attack.steadiness)
            outcome = invasion_among(
                attack.cooperation, attack.sizes, same=resident == mutant, settled=not doubts
            )
            answers.append(InvasionAnswer(outcome=outcome, notes=doubts))
        return answers

    def contests(self, strategies: Sequence[Strategy]) -> ContestsAnswer:
        """Simulate every mix of each pair."""
        from reciprocity.simulation.contests import simulate_contests

        config = self.config
        (contests,) = simulate_contests(
            [strategies], self.condition, config.mixing, config.seed, self.progress
        )
        return ContestsAnswer(
            pairwise=PairwiseHelp(in_pairs=contests.cooperation, alone=contests.self_cooperation),
            doubts=self._doubts(contests.steadiness),
        )

    def _doubts(self, steadiness: Steadiness) -> list[str]:
        """Notes if the runs drifted, disagree, or depend on their start."""
        return list(steadiness_notes(steadiness, self.config.exclude_range))


@dataclass(frozen=True)
class Solved:
    """Answers from the model of infinitely many players."""

    condition: Condition

    def settings(self, config: Config, *unused_by_model: str) -> SettingValues:
        """The settings to report with a result, without a simulation's keys and those named."""
        unused = (*SIMULATION_KEYS, *unused_by_model)
        settings = settings_of(config, MixedSettings) | {"model": "infinite"}
        return {key: value for key, value in settings.items() if key not in unused}

    def setting_notes(self, given: Iterable[str], *unused_by_model: str) -> list[str]:
        """Notes on given settings that have no effect, and on what the model leaves out."""
        unused = (*SIMULATION_KEYS, *unused_by_model)
        unused_options = [option(key) for key in given if key in unused]
        notes = []
        if unused_options:
            options = " or ".join(unused_options)
            notes.append(f"The model does not use {options}, which only a simulation needs.")
        notes.extend(limit_notes(self.condition))
        return notes

    def seconds(self, strategies: Sequence[Strategy], mixes: int) -> float:
        """Roughly how long so many mixes take, if each of them holds these strategies."""
        return mixes * solving_seconds(strategies, self.condition)

    def invasion_seconds(self, pairs: Sequence[Pair]) -> float:
        """Roughly how long it takes to try the mutant of each pair."""
        return sum(self.seconds([resident], mixes=1) for resident, _ in pairs)

    def mixes(self, lineups: Sequence[Lineup], needs_opinions: bool) -> MixesAnswer:
        """Solve each mix. Opinions that no one acts on are NaN, unless `needs_opinions`."""
        start = self.condition.start
        solutions = solve_mixes(lineups, self.condition, opinions=needs_opinions)
        equilibria = [by_start[start] for by_start in solutions]
        upper_image = [equilibrium.image + equilibrium.error for equilibrium in equilibria]
        lower_image = [equilibrium.image - equilibrium.error for equilibrium in equilibria]
        cooperation = np.stack([both_ways(equilibrium) for equilibrium in equilibria], axis=1)
        return MixesAnswer(
            image=np.array([upper_image, lower_image]),
            cooperation=cooperation,
            help_for_payoffs=cooperation,
            doubts=list(solution_notes(solutions, start)),
        )

    def invasion(self, resident: Strategy, mutant: Strategy) -> InvasionAnswer:
        """Solve the mix in which the mutant has the share 0."""
        lineup = ((resident, 1), (mutant, 0))
        answer = self.mixes([lineup], needs_opinions=False)
        cooperation = answer.cooperation[:, 0]
        if np.isnan(cooperation).any():
            raise ModelError(
                "the model reaches no equilibrium for this pair; leave out --model to simulate it"
            )
        outcome = exact_invasion(cooperation, rounding(self.condition), settled=not answer.doubts)
        notes = list(answer.doubts)
        if outcome.extra_received == 0 and outcome.extra_given == 0:
            notes.append(
                "The mutant is neutral: at every b/c it earns the same as a resident, "
                "so it can spread by chance."
            )
        return InvasionAnswer(outcome=outcome, notes=notes)

    def contests(self, strategies: Sequence[Strategy]) -> ContestsAnswer:
        """Solve every mix of each pair."""
        in_pairs, alone, solutions = contests_of(strategies, self.condition)
        return ContestsAnswer(
            pairwise=PairwiseHelp(in_pairs=in_pairs, alone=alone),
            doubts=list(solution_notes(solutions, self.condition.start)),
        )


Source: TypeAlias = Simulated | Solved


def model_of(model: object) -> str | None:
    """Check the argument `model`: None simulates, and only the infinite model can solve a mix."""
    if model is None:
        return None
    return str(checked("model", Choice(("infinite",)), model))


def source_of(
    model: str | None, config: Config, condition: Condition, progress: Progress | None = None
) -> Source:
    """The model if one is named, and otherwise the simulation, which reports its steps."""
    if model:
        return Solved(condition)
    return Simulated(config=config, condition=condition, progress=progress)


def remedy_for(model: str | None) -> str:
    """How to shorten long work with this model, or with the simulation."""
    return _TO_SHORTEN_SOLVING if model else _TO_SHORTEN_SIMULATING
