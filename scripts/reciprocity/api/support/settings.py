"""The keyword arguments of the public functions, checked by the model of the config file.

The typed dictionaries are for editors and type checkers. A test holds them to `settings/keys.py`.
Where a function here takes a `kind`, it is one of these dictionaries, and says which keys apply.
"""

from collections.abc import Callable, Mapping
from functools import wraps
from inspect import cleandoc
from os import PathLike
from textwrap import fill, indent
from typing import Any, Literal, TypedDict, TypeVar, cast

from reciprocity.api.results.text import SettingValues
from reciprocity.conditions import Condition, Rate, Start
from reciprocity.errors import InputError, shown
from reciprocity.mechanisms.definition import Mechanism
from reciprocity.notes.settings import idle_keys
from reciprocity.settings.config import Config
from reciprocity.settings.keys import KEYS, ONE_CASE, OwnMechanism, Population, keys_of
from reciprocity.settings.presets import layered
from reciprocity.settings.values import (
    Choice,
    Number,
    Several,
    as_list,
    checked,
    suggestion,
    with_ranges,
)

_ALLOWED_THREADS = Number(1, 1024, whole=True)
# A config must name strategies, but the public functions take theirs as separate arguments.
_PLACEHOLDER_STRATEGY = "ALLC"
# These are spelt correctly, so no similar setting should be suggested in their place.
_ARGUMENTS_OF_SOME_FUNCTIONS = ("threads", "progress", "model", "mutation")
_ONE_VALUE_HINT = (
    "give one value, or use `sweep`, `compete`, `invade` or `evolve`, which take lists"
)
_TYPE_TEXTS = {"mechanism": "mechanism or path", "parameters": "dict of str to number"}
_RAISES_HEADING = "Raises\n------"
_MEANING_WIDTH = 88  # characters, so that `help` shows lines as long as the rest of a docstring

Function = TypeVar("Function", bound=Callable[..., object])


class ConditionSettings(TypedDict, total=False):
    """By default ε = 0.1, μ = 0.01, ψ = 1 and N = 100, with every extension off."""

    epsilon: float
    mu: float
    psi: Rate
    population: int
    seed: int
    preset: str
    assessment_generosity: float
    action_generosity: float
    execution_error: float
    pleasing: int
    gossip: float
    witnesses: int
    reach: float
    participants_observe: bool
    start: Start
    public: bool
    empathy: float
    scores: int
    recipient_mu: float
    in_turns: bool
    mechanism: Mechanism | str | PathLike[str] | None
    parameters: Mapping[str, Any]


class SimulationSettings(ConditionSettings, total=False):
    """The condition, and when the simulation of one strategy stops."""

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
    """The condition, and how long a mix of strategies is simulated."""

    burn_in: int
    sweeps: int
    runs: int
    exclude_range: float


def keys_in(kind: type) -> list[str]:
    """The keys of one of the dictionaries above, including those that it inherits."""
    return list(kind.__annotations__)


def refuse_unknown(settings: Mapping[str, object], kind: type) -> None:
    """Raise an error for the first key that is not of this kind, and suggest a similar key."""
    known = keys_in(kind)
    for key in settings:
        if key not in known:
            belongs_elsewhere = key in KEYS or key in _ARGUMENTS_OF_SOME_FUNCTIONS
            hint = (
                " (only other functions take it)" if belongs_elsewhere else suggestion(key, known)
            )
            if "mechanism" in settings:
                hint += f" (for a parameter of your mechanism, write parameters={{{key!r}: …}})"
            raise InputError(f"unknown setting {key!r}{hint}; the settings are {', '.join(known)}")


def resolve(
    settings: Mapping[str, object], kind: type, **further: object
) -> tuple[Config, Condition]:
    """Check the settings of one case, fill in the rest, and return its config and its condition.

    `further` are config keys that the caller takes as arguments of its own, such as `benefit`.
    For those, None means that the user did not give them.
    """
    refuse_unknown(settings, kind)
    for key, value in settings.items():
        # A path such as C:\step.py is no range, and the parameters are counted one by one below.
        may_be_a_list = key not in keys_of(OwnMechanism)
        if may_be_a_list and len(checked(key, with_ranges, value)) > 1:
            raise InputError(f"{key}: {shown(value)} is not one value; {_ONE_VALUE_HINT}")

    given = dict(settings)
    for key, value in further.items():
        if value is not None:
            given[key] = value

    # A config's own defaults are the paper's whole grid. Here they are its standard condition.
    defaults = {key: ONE_CASE[key] for key in keys_of(Population)}
    config = Config.read(layered({"strategies": _PLACEHOLDER_STRATEGY, **defaults}, given))
    for name, values in config.parameter_values.items():
        if len(values) > 1:
            raise InputError(f"parameters: {name} has {len(values)} values; {_ONE_VALUE_HINT}")
    (condition,) = config.conditions.values()
    return config, condition


def settings_of(config: Config, kind: type) -> SettingValues:
    """The keyword arguments that would give this case again.

    It leaves out the keys that only the other protocol uses, and a preset or a mechanism if there
    is none.
    """
    keys = keys_in(kind)
    left_out = idle_keys(config.protocol) if "protocol" in keys else []
    if config.preset == "none":
        left_out = [*left_out, "preset"]
    if config.mechanism is None:
        left_out = [*left_out, *keys_of(OwnMechanism)]
    # The config holds some values as lists, which for one case have a single item.
    settings = {key: as_list(getattr(config, key))[0] for key in keys if key not in left_out}
    if config.mechanism:
        settings["parameters"] = {name: value for name, (value,) in config.parameter_values.items()}
    return settings


def listing(kind: type, **own_defaults: str) -> Callable[[Function], Function]:
    """A decorator that describes each setting in a function's docstring.

    It adds NumPy's section "Other Parameters" where that style puts it, just before "Raises".
    `own_defaults` gives, as text, any defaults in which the function departs from the others.
    """
    lines = ["Other Parameters", "----------------"]
    for key in keys_in(kind):
        default = own_defaults.get(key, repr(ONE_CASE[key]))
        lines.append(f"{key} : {_type_text(key)}, default {default}")
        meaning = fill(_as_sentence(KEYS[key].meaning), _MEANING_WIDTH)
        lines.append(indent(meaning, "    "))
    section = "\n".join(lines)

    def add_settings(function: Function) -> Function:
        description = cleandoc(function.__doc__ or "")
        function.__doc__ = description.replace(_RAISES_HEADING, f"{section}\n\n{_RAISES_HEADING}")
        return function

    return add_settings


def _type_text(key: str) -> str:
    """The values that a setting takes, as a docstring in NumPy's style names them."""
    if key in _TYPE_TEXTS:
        return _TYPE_TEXTS[key]
    parser = KEYS[key].parse
    if isinstance(parser, Several):
        parser = parser.each
    if isinstance(parser, Choice):
        return "{" + ", ".join(map(repr, parser.words)) + "}"
    if isinstance(parser, Number):
        number_type = "int" if parser.whole else "float"
        return " or ".join([number_type, *map(repr, parser.words)])
    return type(ONE_CASE[key]).__name__


def _as_sentence(meaning: str) -> str:
    """Begin with a capital and end with a full stop. A Greek symbol keeps its case."""
    first_letter = meaning[0].upper() if meaning[0].isascii() else meaning[0]
    return f"{first_letter}{meaning[1:].removesuffix('.')}."


def on_threads(function: Function) -> Function:
    """A decorator that lets a function's work use as many cores as its argument `threads` says.

    The decorator takes that argument away. The function only declares it, for `help` and editors.
    """

    @wraps(function)
    def call_on_threads(*arguments: object, threads: object = None, **keywords: object) -> object:
        from reciprocity.parallel.machine import on_cores

        cores = None if threads is None else checked("threads", _ALLOWED_THREADS, threads)
        with on_cores(cores):
            return function(*arguments, **keywords)

    return cast(Function, call_on_threads)
