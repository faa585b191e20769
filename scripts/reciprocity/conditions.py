"""A condition: everything about a population except its strategies."""

from collections.abc import Container, Mapping
from dataclasses import dataclass, fields
from typing import Any, Final, Literal, NamedTuple

SINGLE: Final = "single"  # in place of an observation rate: each interaction has one observer

Rate = float | Literal["single"]
Start = Literal["random", "good", "bad"]
STARTS: tuple[Start, ...] = ("random", "good", "bad")
START_SHARE = {"random": 0.5, "good": 1.0, "bad": 0.0}  # the share of good opinions at the start
PAPER_SETTINGS: Final = ("epsilon", "mu", "psi", "population")  # all others are extensions


def number_text(value: float | str) -> str:
    """The shortest text that reads back as the same number: `1`, `0.75`, `1e-05`."""
    if isinstance(value, str):
        return value
    number = float(value) + 0.0  # adding 0.0 turns −0.0 into 0.0
    return repr(number).removesuffix(".0")


@dataclass(frozen=True)
class Condition:
    """The population's size, its errors and its mechanisms, by default the paper's standard ones.

    The values are not checked here, but by `condition_of` in settings/grid.py.
    """

    epsilon: float = 0.1  # the chance that an observer misperceives the action
    mu: float = 0.01  # the cognitive error: the chance that an observer's verdict flips
    psi: Rate = 1.0  # the chance that a player observes an interaction
    population: int = 100

    # Beyond the paper: see docs/extensions.md.
    assessment_generosity: float = 0.0  # the chance that a bad verdict becomes good
    action_generosity: float = 0.0  # the chance that a refusal becomes help
    execution_error: float = 0.0  # the chance that intended help fails
    pleasing: int = 0  # the donor acts on the majority opinion of so many others
    gossip: float = 0.0  # the chance that someone spreads an opinion after a step
    witnesses: int = 0  # only so many observe, and the others may adopt their verdicts
    reach: float = 1.0  # the chance that a player adopts gossip or a witness's verdict
    participants_observe: bool = False  # donor and recipient judge too
    start: Start = "random"  # the first opinions
    public: bool = False  # everyone shares one opinion of each player
    empathy: float = 0.0  # the chance to judge by the donor's opinion of the recipient
    scores: int = 0  # opinions are scores from −scores to +scores
    recipient_mu: float = 0.0  # the chance that an observer's opinion of the recipient flips
    in_turns: bool = False  # each player gives once and receives once in every N steps

    @property
    def observation(self) -> str:
        """ψ as text, such as `0.75` or `single`, which is how tables hold it."""
        return number_text(self.psi)

    @property
    def self_images(self) -> bool:
        """Whether players keep an opinion of themselves. Otherwise each thinks itself good."""
        return self.participants_observe or self.public

    @property
    def has_own_step(self) -> bool:
        """Whether a user's mechanism takes the place of the paper's step."""
        return False

    @property
    def tallies(self) -> tuple[str, ...]:
        """The names of what a user's mechanism counts."""
        return ()

    @property
    def update_rate(self) -> float:
        """The share of the opinions about a donor that one step's observers and witnesses renew.

        It is the A-R-model's ψ, and sets the length of a round. It does not count gossip, or what
        donor and recipient see. The infinite model has its limit for large N, in `rate_of`.
        """
        if self.witnesses:  # the recipient cannot be a witness, but can hear one
            all_but_donor = self.population - 1
            adopting_a_verdict = (all_but_donor - self.witnesses) * self.reach
            return (self.witnesses + adopting_a_verdict) / all_but_donor
        if self.psi == SINGLE:
            bystanders = self.population - 2  # all but the donor and the recipient
            return 1 / bystanders
        return float(self.psi)

    @property
    def steps_per_round(self) -> int:
        """The number of steps in which each opinion is renewed once, on average."""
        return round(self.population / self.update_rate)

    @property
    def built_in_settings(self) -> dict[str, Any]:
        """The value of each setting, without a user's mechanism and its parameters."""
        return {field.name: getattr(self, field.name) for field in fields(Condition)}

    @property
    def extensions(self) -> dict[str, float | str]:
        """The settings beyond the paper that are switched on, with their values."""
        return {
            field.name: getattr(self, field.name)
            for field in fields(self)
            if field.name not in PAPER_SETTINGS and getattr(self, field.name) != field.default
        }

    def beyond(self, implemented: Container[str]) -> list[str]:
        """The extensions that are switched on, but are not among those `implemented`.

        The simulator and each model list what they implement, and refuse these. So a new setting
        is refused everywhere until someone implements it.
        """
        return [name for name in self.extensions if name not in implemented]

    @property
    def label(self) -> str:
        """A file name that tells this condition from the others of a study."""
        values = {"epsilon": self.epsilon, "mu": self.mu, "psi": self.psi, **self.extensions}
        return "_".join(f"{name}-{number_text(value)}" for name, value in values.items())


@dataclass(frozen=True, kw_only=True)
class PublicCondition(Condition):
    """Public assessment in a mix, with the two rules of the norm that judges everyone.

    They are written as a `Strategy` has them.
    """

    assess: tuple[float, ...]
    recipient: tuple[float, ...] | None

    @property
    def extensions(self) -> dict[str, float | str]:
        """The norm's rules are no extensions, since they only replace those of the strategies."""
        return Condition(**self.built_in_settings).extensions


class Game(NamedTuple):
    """The donation game, and how strongly payoffs decide whom players imitate."""

    benefit: float
    cost: float
    selection: float = 1.0


# The two conditions in which the paper shows single strategies.
STANDARD = Condition()
EXTREME = Condition(epsilon=0.0, mu=0.001)

EXTENSIONS: Final = tuple(
    field.name for field in fields(Condition) if field.name not in PAPER_SETTINGS
)
ERRORS: Final = ("epsilon", "mu", "execution_error")
SYMBOLS: Final = {
    "epsilon": "ε",
    "mu": "μ",
    "psi": "ψ",
    "population": "N",
    "benefit": "b",
    "cost": "c",
}


def setting_name(key: str) -> str:
    """How a setting is shown to readers: by its symbol if it has one, and otherwise in words."""
    return SYMBOLS.get(key, key.replace("_", " "))


def describe(settings: Mapping[str, float | str], everything: bool = False) -> str:
    """Write settings as text, such as `ε = 0.1, gossip = 0.5, public`.

    Extensions that have their default value are left out, unless `everything` is true.
    """
    parts = []
    for key, value in settings.items():
        is_at_default = key in EXTENSIONS and value == getattr(STANDARD, key)
        if is_at_default and not everything:
            continue
        if str(value) == "True":  # compared as text, so that NumPy's True counts and 1 does not
            parts.append(setting_name(key))
        elif str(value) == "False":
            parts.append(f"{setting_name(key)} = off")
        else:
            parts.append(f"{setting_name(key)} = {number_text(value)}")
    return ", ".join(parts)


# The error message for scores together with any change to the recipient's reputation.
SCORES_AND_RECIPIENTS: Final = (
    "scores: scores cannot be combined with a rule for judging the recipient or with recipient_mu; "
    "leave out one of them"
)
