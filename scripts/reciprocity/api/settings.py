"""The keyword arguments of the public functions, checked by the model of the config file.

The typed dictionaries are for editors and type checkers. A test holds them to `settings/keys.py`.
"""

import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Literal, TypedDict

from reciprocity.conditions import Condition, Rate, Start
from reciprocity.errors import InputError
from reciprocity.settings.config import Config
from reciprocity.settings.keys import ONE_CASE, World, keys_of
from reciprocity.settings.values import as_list, suggestion


class ConditionSettings(TypedDict, total=False):
    """By default ε = 0.1, μ = 0.01, ψ = 1 and N = 100, with every extension off."""

    epsilon: float
    mu: float
    psi: Rate
    population: int
    seed: int
    assessment_generosity: float
    action_generosity: float
    execution_error: float
    pleasing: int
    gossip: float
    witnesses: int
    reach: float
    participants_observe: bool
    start: Start


class SimulationSettings(ConditionSettings, total=False):
    protocol: Literal["paper", "converged"]
    segment_steps: int | Literal["auto"]
    stop_window: int
    stop_tolerance: float
    max_segments: int
    max_runs: int
    standard_error: float
    max_steps: int
    exclude_range: float


class MixedSettings(ConditionSettings, total=False):
    burn_in: int
    sweeps: int
    runs: int
    exclude_range: float


def resolve(
    settings: Mapping[str, object], kind: type, **further: object
) -> tuple[Config, Condition]:
    known = list(kind.__annotations__)
    for key, value in settings.items():
        if key not in known:
            hint = suggestion(key, known)
            raise InputError(f"unknown setting {key!r}{hint}; the settings are {', '.join(known)}")
        if len(as_list(value)) > 1:
            raise InputError(
                f"{key}: {value!r} is not one value; a grid is a study of the workflow"
            )
    standard = {key: ONE_CASE[key] for key in keys_of(World)}
    config = Config.read({"strategies": "ALLC", **standard, **settings, **further})
    (condition,) = config.conditions.values()
    return config, condition


@contextmanager
def progress_bar(shown: bool) -> Iterator[Callable[[int], object] | None]:
    """Counts steps on stderr, once the work has taken two seconds."""
    if not shown:
        yield None
        return
    from tqdm import tqdm

    pause = 0.2 if sys.stderr.isatty() else 5
    looks = {"desc": "simulating", "unit": " steps", "unit_scale": True, "leave": False}
    with tqdm(delay=2, mininterval=pause, **looks) as bar:
        yield bar.update
