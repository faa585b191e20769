"""The simulations that several papers have in common: a norm against ALLC and ALLD."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from reciprocity.evolution.fixation import EvolutionOutcome, evolution_of
from reciprocity.evolution.payoffs import Game, help_rates
from reciprocity.measures.sampling import Floats, Steadiness, jackknife, mean_and_error
from reciprocity.notes.mixtures import steadiness_notes
from reciprocity.settings.keys import DEFAULTS
from reciprocity.simulation.contests import simulate_contests
from reciprocity.simulation.mixed import simulate_mixed
from reciprocity.strategies.table import Strategy
from reciprocity.studies.literature.trial import RIVALS, Trial

NORM, ALLC, ALLD = 0, 1, 2  # the place of each strategy in a result
GROUP_SIZE = 30  # in the figures of opinions by Schmid et al.


@dataclass(frozen=True)
class Measured:
    """A simulated value. `steps` counts the measured steps of all its runs."""

    value: float
    error: float
    steps: int
    notes: str

    def error_of_one_run(self, steps: int) -> float:
        """The standard error that a single run of so many steps would have."""
        return float(self.error * (self.steps / steps) ** 0.5)


@dataclass(frozen=True)
class Evolved:
    """The evolution of a norm, ALLC and ALLD when mutations are rare."""

    evolution: EvolutionOutcome
    steps: int
    notes: str

    def abundance(self, strategy: int) -> Measured:
        return self._entry(self.evolution.abundance, self.evolution.abundance_se, strategy)

    def fixation(self, mutant: int, resident: int) -> Measured:
        return self._entry(self.evolution.fixation, self.evolution.fixation_se, mutant, resident)

    def _entry(self, values: Floats, errors: Floats, *index: int) -> Measured:
        return Measured(
            value=float(values[index]),
            error=float(errors[index]),
            steps=self.steps,
            notes=self.notes,
        )

    def cooperation_of_norm(self) -> Measured:
        evolution = self.evolution
        return self._entry(evolution.self_cooperation, evolution.self_cooperation_se, NORM)


def notes_on(steadiness: Steadiness) -> str:
    """The warnings that a command would print with these runs."""
    return " ".join(steadiness_notes(steadiness, DEFAULTS["exclude_range"]))


def opinions_held_by(
    norms: Sequence[Strategy], trial: Trial, **changes: float
) -> list[list[Measured]]:
    """For each norm, its opinion of itself, of ALLC and of ALLD, in three equal groups."""
    lineups = [tuple((strategy, GROUP_SIZE) for strategy in (norm, *RIVALS)) for norm in norms]
    condition = trial.condition(population=3 * GROUP_SIZE, **changes)
    # This population is larger than the preset's, so the same number of steps is fewer sweeps.
    steps_per_run = trial.config.mixing.measured_steps(trial.condition())
    protocol = replace(trial.config.mixing, sweeps=steps_per_run // condition.population)
    runs = simulate_mixed(lineups, condition, protocol, trial.config.seed)

    steps = protocol.runs * protocol.measured_steps(condition)
    opinions = []
    for index in range(len(norms)):
        means, errors = mean_and_error(runs.image[:, index, NORM])
        notes = notes_on(runs.steadiness([index], opinions=True))
        opinions.append(
            [
                Measured(value=float(mean), error=float(error), steps=steps, notes=notes)
                for mean, error in zip(means, errors, strict=True)
            ]
        )
    return opinions


def evolve_with_rivals(norms: Sequence[Strategy], trial: Trial) -> list[Evolved]:
    """For each norm, its evolution together with ALLC and ALLD."""
    config, condition = trial.config, trial.condition()
    game = Game(benefit=config.benefit, cost=config.cost, selection=config.selection)
    triples = [[norm, *RIVALS] for norm in norms]
    all_contests = simulate_contests(triples, condition, config.mixing, config.seed)

    steps = config.runs * config.mixing.measured_steps(condition)
    results = []
    for triple, contests in zip(triples, all_contests, strict=True):
        notes = notes_on(contests.steadiness)
        evolution = evolution_of(
            triple, contests.cooperation, contests.self_cooperation, game, settled=not notes
        )
        results.append(Evolved(evolution=evolution, steps=steps, notes=notes))
    return results


def neutral_ratios(norms: Sequence[Strategy], mutant: Strategy, trial: Trial) -> list[Measured]:
    """For each norm, the c/b at which one mutant earns what a resident does.

    Unlike b/c, this ratio stays finite where the two receive equally often. As in Murase's code,
    the residents' payoff leaves out their meetings with the mutant.
    """
    config, condition = trial.config, trial.condition()
    lineups = [((norm, condition.population - 1), (mutant, 1)) for norm in norms]
    runs = simulate_mixed(lineups, condition, config.mixing, config.seed)

    steps = config.runs * config.mixing.measured_steps(condition)
    ratios = []
    for index in range(len(norms)):
        received, given = help_rates(runs.cooperation[:, index], (1, 0), infinite=True)
        extra_received = received[:, 0] - received[:, 1]
        extra_given = given[:, 0] - given[:, 1]
        ratio, error = jackknife(lambda gain, loss: gain / loss, extra_received, extra_given)
        notes = notes_on(runs.steadiness([index]))
        ratios.append(Measured(value=float(ratio), error=float(error), steps=steps, notes=notes))
    return ratios
