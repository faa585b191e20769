"""All settings together. The workflow, the command line and the API are checked by this model."""

import math
from collections.abc import Mapping
from dataclasses import fields
from functools import cached_property
from itertools import product
from typing import Any

from pydantic import (
    BaseModel,
    ConfigDict,
    ValidationError,
    model_validator,
)

from reciprocity.conditions import ERRORS, SCORES_AND_RECIPIENTS, Condition
from reciprocity.errors import InputError
from reciprocity.settings.keys import (
    DEFAULTS,
    KEYS,
    ONE_CASE,
    Extensions,
    Mixing,
    Payoffs,
    Stopping,
    Study,
    Thresholds,
    World,
    keys_of,
)
from reciprocity.settings.presets import layered
from reciprocity.settings.values import suggestion
from reciprocity.simulation.protocols import (
    ConvergedProtocol,
    MixedProtocol,
    PaperProtocol,
    Protocol,
)
from reciprocity.strategies.parsing import parse_strategies
from reciprocity.strategies.table import Strategy, unique_strategies

MAX_CONDITIONS = 5_000
MAX_CASES = 2_000_000
# What a further study takes from the main config.
INHERITED = ("population", "seed", "standard_error", "max_steps", "exclude_distance")
# The keys of a condition that take a list, in the order in which a study goes through them.
_GRID = sorted(
    (field.name for field in fields(Condition) if KEYS[field.name].takes_list),
    key=lambda key: key != "psi",
)


# pydantic lists the keys of the last base first.
class Config(BaseModel, Mixing, Payoffs, Extensions, Thresholds, Stopping, World, Study):
    """The settings of a study. The defaults are the paper's."""

    model_config = ConfigDict(frozen=True, extra="forbid", title="reciprocity configuration")

    @classmethod
    def read(cls, settings: Mapping[str, object]) -> "Config":
        """Check settings as they were typed. The error names each key and value that is wrong."""
        known, settings = list(cls.model_fields), layered(settings)
        problems = [
            f"unknown key {key!r}{suggestion(str(key), known)}; the keys are {', '.join(known)}"
            for key in settings
            if key not in known
        ]
        try:
            config = cls(**{key: settings[key] for key in known if key in settings})
        except ValidationError as error:
            for problem in error.errors():
                cause = problem.get("ctx", {}).get("error", problem["msg"])
                problems.append(": ".join([*map(str, problem["loc"]), str(cause)]))
        if problems:
            raise InputError("\n".join(problems))
        return config

    def but(self, **changes: object) -> "Config":
        return Config.read(self.settings() | changes)

    def settings(self) -> dict[str, Any]:
        """Plain values that `read` takes back."""
        values = {key: getattr(self, key) for key in Config.model_fields}
        if len(self.population) == 1:  # which readers of a saved config expect as a number
            values["population"] = self.population[0]
        return {key: list(x) if isinstance(x, tuple) else x for key, x in values.items()}

    @model_validator(mode="after")
    def _fits_together(self) -> "Config":
        size = math.prod(len(getattr(self, key)) for key in _GRID)
        if size > MAX_CONDITIONS or size * len(self.strategy_list) > MAX_CASES:
            lists = [f"{len(getattr(self, key))} {key}" for key in self.varied]
            raise InputError(
                f"the grid of {' × '.join(lists)} has {size} conditions for "
                f"{len(self.strategy_list)} strategies; the limits are {MAX_CONDITIONS} "
                f"conditions and {MAX_CASES} cases, so split the study"
            )
        for key in ("pleasing", "witnesses"):
            if (most := max(getattr(self, key))) > (fewest := min(self.population)) - 2:
                raise InputError(
                    f"{key}: {most} is more than the {fewest - 2} players beside donor "
                    f"and recipient in a population of {fewest}"
                )
        if any(self.witnesses) and self.psi != (1.0,):
            raise InputError(
                f"psi: {list(self.psi)} does not go with witnesses, who take the place of the "
                "observers; set psi to 1"
            )
        if self.public and (
            self.psi != (1.0,) or any(self.witnesses + self.gossip + self.pleasing + self.empathy)
        ):
            raise InputError(
                "public: everyone shares one opinion, so set psi to 1 and leave out witnesses, "
                "gossip, pleasing and empathy"
            )
        if any(self.scores) and (
            any(self.recipient_mu) or any(s.recipient for s in self.strategy_list)
        ):
            raise InputError(SCORES_AND_RECIPIENTS)
        if self.reach != (1.0,) and not any(self.witnesses + self.gossip):
            raise InputError(f"reach: {list(self.reach)} has no effect without gossip or witnesses")
        if self.protocol == "converged" and self.start != "random":
            raise InputError(
                f"start: {self.start!r} does not go with the converged protocol, which runs from "
                "all three starts; leave start out"
            )
        return self

    @cached_property
    def strategy_list(self) -> list[Strategy]:
        return parse_strategies(self.strategies)

    def label(self, condition: Condition) -> str:
        """The name of a condition's files. It has N only where the study varies it."""
        return condition.label + f"_population-{condition.population}" * (len(self.population) > 1)

    @property
    def varied(self) -> list[str]:
        return [key for key in _GRID if len(getattr(self, key)) > 1]

    @cached_property
    def conditions(self) -> dict[str, Condition]:
        """The grid, by label."""
        shared = {f.name: getattr(self, f.name) for f in fields(Condition) if f.name not in _GRID}
        grid = {}
        for values in product(*(getattr(self, key) for key in _GRID)):
            chosen = dict(zip(_GRID, values, strict=True))
            if not (chosen["gossip"] or chosen["witnesses"]):
                del chosen["reach"]
            condition = Condition(**chosen, **shared)
            grid[self.label(condition)] = condition
        return grid

    @property
    def stopping(self) -> Protocol:
        if self.protocol == "converged":
            return ConvergedProtocol(self.standard_error, self.max_steps)
        steps = None if self.segment_steps == "auto" else self.segment_steps
        limits = (self.max_segments, self.max_runs)
        return PaperProtocol(steps, self.stop_window, self.stop_tolerance, *limits)

    @property
    def mixing(self) -> MixedProtocol:
        return MixedProtocol(self.burn_in, self.sweeps, self.runs)

    def derived(self, **changes: object) -> "Config":
        """The config of a further study: converged runs at this size, seed and precision."""
        base = {key: getattr(self, key) for key in INHERITED} | {"protocol": "converged"}
        return Config.read(base | changes)

    @property
    def errors(self) -> dict[str, Any]:
        """A further study's error rates: these, or the standard ones for the paper's lists."""
        rates = {key: getattr(self, key) for key in ERRORS}
        return {key: ONE_CASE[key] if x == DEFAULTS[key] else x for key, x in rates.items()}

    @property
    def is_paper(self) -> bool:
        """Whether this is the paper's study, with any seed, and so can be held to its claims."""
        free = ["study", "strategies", "seed", "segment_steps", "standard_error", "max_steps"]
        free += keys_of(Payoffs, Mixing)
        return (
            all(getattr(self, key) == DEFAULTS[key] for key in KEYS if key not in free)
            and self.segment_steps in ("auto", 1000)
            and set(self.strategy_list) == set(unique_strategies())
        )
