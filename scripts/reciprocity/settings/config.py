"""All settings together. The workflow, the command line and the API are checked by this model."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import fields
from functools import cached_property
from typing import Any, cast

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator

from reciprocity.conditions import ERRORS, SCORES_AND_RECIPIENTS, Condition
from reciprocity.errors import InputError
from reciprocity.mechanisms.coverage import refusal
from reciprocity.mechanisms.definition import MechanismCondition
from reciprocity.settings.keys import (
    DEFAULTS,
    KEYS,
    ONE_CASE,
    Extensions,
    Mixing,
    OwnMechanism,
    Payoffs,
    Stopping,
    Study,
    Thresholds,
    World,
    keys_of,
)
from reciprocity.settings.mechanism import check_names, parameter_lists
from reciprocity.settings.presets import layered
from reciprocity.settings.ranges import combinations_of
from reciprocity.settings.values import suggestion
from reciprocity.simulation.protocols import (
    ConvergedProtocol,
    MixedProtocol,
    PaperProtocol,
    Protocol,
)
from reciprocity.strategies.parsing import parse_strategies
from reciprocity.strategies.table import Strategy, unique_strategies

# The limits of one study. A case is one strategy in one condition.
MAX_CONDITIONS = 5_000
MAX_CASES = 2_000_000
# What a further study takes from the main config.
INHERITED = ("population", "seed", "standard_error", "max_steps", "exclude_distance")

_CONDITION_KEYS = [field.name for field in fields(Condition)]
# The keys of a condition that take a list. A study goes through all their combinations, in which
# the first key changes most slowly.
_GRID_KEYS = ["psi"] + [key for key in _CONDITION_KEYS if KEYS[key].takes_list and key != "psi"]

_PAPER_SEGMENT_STEPS = 1000  # which is also what "auto" gives at the paper's N
# These keys may differ from their defaults in the paper's study. `is_paper` checks the strategies
# and the segments by their meaning, and the other keys do not change what is studied.
_FREE_IN_THE_PAPER = (
    "study",
    "draft",
    "strategies",
    "seed",
    "segment_steps",
    "standard_error",
    "max_steps",
    *keys_of(Payoffs, Mixing),
)


# The topics stand in reverse, because pydantic lists the keys of the last base first.
class Config(
    BaseModel, Mixing, Payoffs, OwnMechanism, Extensions, Thresholds, Stopping, World, Study
):
    """The settings of a study. The defaults are the paper's."""

    model_config = ConfigDict(frozen=True, extra="forbid", title="reciprocity configuration")

    @classmethod
    def read(cls, settings: Mapping[str, object]) -> "Config":
        """Check settings as they were typed. The error names each key and value that is wrong."""
        settings = layered(settings)  # adds the values of a preset
        known = list(cls.model_fields)
        problems = [
            f"unknown key {key!r}{suggestion(str(key), known)}; the keys are {', '.join(known)}"
            for key in settings
            if key not in known
        ]
        try:
            config = cls(**{key: settings[key] for key in known if key in settings})
        except ValidationError as error:
            problems += _problems_in(error)
        if problems:
            raise InputError("\n".join(problems))
        return config

    def but(self, **changes: object) -> "Config":
        """A copy of this config with some settings changed, and checked again."""
        return Config.read(self.settings() | changes)

    def settings(self) -> dict[str, Any]:
        """Every setting as a plain value or list, which can be saved and given to `read` again."""
        settings = {}
        for key in Config.model_fields:
            value = getattr(self, key)
            settings[key] = list(value) if isinstance(value, tuple) else value
        if len(self.population) == 1:  # readers of a saved config expect a number here
            settings["population"] = self.population[0]
        if self.mechanism is None:
            del settings["mechanism"], settings["parameters"]
        else:
            settings["mechanism"] = self.mechanism.file or self.mechanism
            settings["parameters"] = self.parameter_values
        return settings

    @model_validator(mode="after")
    def _check_combinations(self) -> "Config":
        """Refuse settings that are each valid but do not go together. pydantic calls this."""
        self._check_grid_size()
        self._check_enough_bystanders()
        self._check_own_mechanism()
        self._check_mechanisms()
        if self.protocol == "converged" and self.start != "random":
            raise InputError(
                f"start: {self.start!r} does not go with the converged protocol, "
                "which runs from all three starts; leave start out"
            )
        return self

    def _check_grid_size(self) -> None:
        condition_count = math.prod(len(values) for values in self.grid.values())
        strategy_count = len(self.strategy_list)
        if condition_count > MAX_CONDITIONS or condition_count * strategy_count > MAX_CASES:
            grid = " × ".join(f"{len(self.grid[key])} {key}" for key in self.varied)
            raise InputError(
                f"the grid of {grid} has {condition_count} conditions "
                f"for {strategy_count} strategies; "
                f"the limits are {MAX_CONDITIONS} conditions and {MAX_CASES} cases, "
                "so split the study"
            )

    def _check_enough_bystanders(self) -> None:
        """Even the smallest population must have the players that a mechanism draws on."""
        smallest_population = min(self.population)
        bystanders = smallest_population - 2
        for key in ("pleasing", "witnesses"):
            needed = max(getattr(self, key))
            if needed > bystanders:
                raise InputError(
                    f"{key}: {needed} is more than the {bystanders} players besides donor and "
                    f"recipient in a population of {smallest_population}; lower {key}, or raise "
                    "population"
                )

    def _check_own_mechanism(self) -> None:
        """Refuse any setting that would not act in the user's step."""
        if self.mechanism is None:
            return
        check_names(self.mechanism, KEYS)
        for condition in self.conditions.values():
            reason = refusal(cast(MechanismCondition, condition), self.strategy_list)
            if reason:
                raise InputError(reason)

    def _check_mechanisms(self) -> None:
        """Refuse mechanisms that contradict each other, or that would have no effect."""
        everyone_observes = self.psi == (1.0,)
        if self._uses("witnesses") and not everyone_observes:
            raise InputError(
                f"psi: {list(self.psi)} does not go with witnesses, "
                "who take the place of the observers; set psi to 1"
            )
        needs_private_opinions = self._uses("witnesses", "gossip", "pleasing", "empathy")
        if self.public and (needs_private_opinions or not everyone_observes):
            raise InputError(
                "public: everyone shares one opinion, "
                "so set psi to 1 and leave out witnesses, gossip, pleasing and empathy"
            )
        has_recipient_rule = any(strategy.recipient for strategy in self.strategy_list)
        if self._uses("scores") and (self._uses("recipient_mu") or has_recipient_rule):
            raise InputError(SCORES_AND_RECIPIENTS)
        if self.reach != (1.0,) and not self._uses("witnesses", "gossip"):
            raise InputError(
                f"reach: {list(self.reach)} has no effect without gossip or witnesses; set one of "
                "them, or leave reach out"
            )

    def _uses(self, *mechanisms: str) -> bool:
        """Whether any of these settings has a value other than 0 in its list."""
        return any(value != 0 for key in mechanisms for value in getattr(self, key))

    @cached_property
    def strategy_list(self) -> list[Strategy]:
        """The study's strategies, with each named set replaced by its members."""
        return parse_strategies(self.strategies)

    @cached_property
    def parameter_values(self) -> dict[str, list[float]]:
        """The checked values of each parameter of the user's mechanism, if there is one."""
        return parameter_lists(self.mechanism, self.parameters or {})

    @property
    def grid(self) -> dict[str, Sequence[object]]:
        """The values of each setting or parameter that may differ between the conditions."""
        return {key: getattr(self, key) for key in _GRID_KEYS} | self.parameter_values

    def label(self, condition: Condition) -> str:
        """The name of a condition's files. It states N only if the study has several."""
        if len(self.population) > 1:
            return f"{condition.label}_population-{condition.population}"
        return condition.label

    @property
    def varied(self) -> list[str]:
        """The settings and parameters that have more than one value in this study."""
        return [key for key, values in self.grid.items() if len(values) > 1]

    @cached_property
    def conditions(self) -> dict[str, Condition]:
        """A condition for each combination of the listed values, by its label."""
        shared = {key: getattr(self, key) for key in _CONDITION_KEYS if key not in _GRID_KEYS}
        conditions = {}
        for combination in combinations_of({key: getattr(self, key) for key in _GRID_KEYS}):
            if not (combination["gossip"] or combination["witnesses"]):
                # Reach has no effect here, so all its values give one condition with one label.
                del combination["reach"]
            for condition in self._conditions_with(combination | shared):
                conditions[self.label(condition)] = condition
        return conditions

    def _conditions_with(self, settings: Mapping[str, Any]) -> list[Condition]:
        """The condition with these settings. A mechanism gives one for each set of parameters."""
        if self.mechanism is None:
            return [Condition(**settings)]
        return [
            MechanismCondition(
                **settings, mechanism=self.mechanism, parameters=tuple(parameters.items())
            )
            for parameters in combinations_of(self.parameter_values)
        ]

    @property
    def stopping(self) -> Protocol:
        """The protocol that says when the simulation of one strategy stops."""
        if self.protocol == "converged":
            return ConvergedProtocol(standard_error=self.standard_error, max_steps=self.max_steps)
        return PaperProtocol(
            segment_steps=None if self.segment_steps == "auto" else self.segment_steps,
            window=self.stop_window,
            tolerance=self.stop_tolerance,
            max_segments=self.max_segments,
            max_runs=self.max_runs,
        )

    @property
    def mixing(self) -> MixedProtocol:
        """The protocol that says how long a mixed population is simulated."""
        return MixedProtocol(burn_in=self.burn_in, sweeps=self.sweeps, runs=self.runs)

    def derived(self, **changes: object) -> "Config":
        """The config of a further study, which uses the converged protocol.

        It takes only the INHERITED settings from this config. `changes` win over both.
        """
        inherited = {key: getattr(self, key) for key in INHERITED}
        return Config.read(inherited | {"protocol": "converged"} | changes)

    @property
    def errors(self) -> dict[str, Any]:
        """The error rates for a further study.

        A rate that the user changed is passed on. A rate that is still at its default, such as
        the paper's whole list of ε, is replaced by its value in the standard condition.
        """
        rates = {}
        for key in ERRORS:
            values = getattr(self, key)
            rates[key] = ONE_CASE[key] if values == DEFAULTS[key] else values
        return rates

    @property
    def is_paper(self) -> bool:
        """Whether this is the paper's study, with any seed, and so can be held to its claims."""
        fixed_keys = [key for key in KEYS if key not in _FREE_IN_THE_PAPER]
        return (
            all(getattr(self, key) == DEFAULTS[key] for key in fixed_keys)
            and self.segment_steps in ("auto", _PAPER_SEGMENT_STEPS)
            and set(self.strategy_list) == set(unique_strategies())
        )


def _problems_in(error: ValidationError) -> list[str]:
    """A line `key: cause` for each problem, without the wording that pydantic puts around it."""
    lines = []
    for problem in error.errors():
        # pydantic keeps an InputError of ours in the problem's context.
        cause = problem.get("ctx", {}).get("error", problem["msg"])
        keys = [str(key) for key in problem["loc"]]  # none if the problem is in a combination
        lines.append(": ".join([*keys, str(cause)]))
    return lines
