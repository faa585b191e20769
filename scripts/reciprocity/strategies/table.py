"""A strategy is two tables of probabilities; the paper's (α, β) is one way to write them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product

from reciprocity.conditions import Condition, number_text

Probabilities = tuple[float, ...]

# Opinion of the donor, opinion of the recipient, perceived action.
ASSESS_ENTRIES = ("gg_c", "gg_d", "gb_c", "gb_d", "bg_c", "bg_d", "bb_c", "bb_d")
# Self-image, opinion of the recipient.
ACT_ENTRIES = ("gg", "gb", "bg", "bb")
COCO = (1.0, 0.0)
KEEP_RECIPIENT = (1.0, 1.0, 0.0, 0.0) * 2


def _complement(probability: float) -> float:
    return round(1.0 - probability, 15)  # so that 1 − 0.8 is the 0.2 that a user would type


def _entry(likes_donor: bool, likes_recipient: bool, saw_help: bool) -> int:
    return 4 * (not likes_donor) + 2 * (not likes_recipient) + (not saw_help)


@dataclass(frozen=True)
class Strategy:
    """`assess` is P(good) for each of ASSESS_ENTRIES, and `act` is P(help) for ACT_ENTRIES.

    `recipient` is P(good) for the recipient, by the same entries with the new opinion of the donor.
    None keeps that opinion.
    """

    assess: Probabilities
    act: Probabilities
    recipient: Probabilities | None = None

    @classmethod
    def from_table(cls, assess: Sequence[float], act: Sequence[float]) -> "Strategy":
        """An action rule of two entries, β, ignores the self-image."""
        return cls(tuple(map(float, assess)), tuple(map(float, act)) * (4 // len(act)))

    @classmethod
    def from_alpha(cls, alpha: Sequence[float], beta: Sequence[float]) -> "Strategy":
        """α = (CG, DG, CB, DB). An entry x sets good (x > 0) or bad, with chance |x|."""
        if_good = [_complement(max(-x, 0.0)) for x in alpha]
        if_bad = [max(0.0, x) for x in alpha]
        return cls.from_table(if_good + if_bad, beta)

    def with_recipient_rule(self, rule: Sequence[float] | None) -> "Strategy":
        table = tuple(map(float, rule or KEEP_RECIPIENT))
        return replace(self, recipient=None if table == KEEP_RECIPIENT else table)

    @property
    def recipient_rule(self) -> Probabilities:
        return self.recipient or KEEP_RECIPIENT

    def judges_recipient_good(
        self, likes_donor: bool, likes_recipient: bool, saw_help: bool
    ) -> float:
        return self.recipient_rule[_entry(likes_donor, likes_recipient, saw_help)]

    def judges_good(self, likes_donor: bool, likes_recipient: bool, saw_help: bool) -> float:
        return self.assess[_entry(likes_donor, likes_recipient, saw_help)]

    def helps(self, likes_self: bool, likes_recipient: bool) -> float:
        return self.act[2 * (not likes_self) + (not likes_recipient)]

    @property
    def alpha(self) -> Probabilities | None:
        """The paper's α, if the assessment rule can be written as one."""
        pairs = list(zip(self.assess[:4], self.assess[4:], strict=True))
        if any(if_good != 1 and if_bad != 0 for if_good, if_bad in pairs):
            return None
        return tuple(if_bad - _complement(if_good) for if_good, if_bad in pairs)

    @property
    def beta(self) -> Probabilities | None:
        """The paper's β, unless the action rule reads the self-image."""
        return self.act[:2] if self.act[:2] == self.act[2:] else None

    @property
    def reads_opinions(self) -> bool:
        return len(set(self.act)) > 1

    @property
    def action_rule(self) -> str:
        names: dict[Probabilities | None, str] = {COCO: "Coco", (1, 1): "AllC", (0, 0): "AllD"}
        return names.get(self.beta, "other")

    @property
    def code(self) -> str:
        """The shortest notation, such as `1,-1,0,0/1,0`."""
        rules = (self.alpha or self.assess, self.beta or self.act, self.recipient)
        return "/".join(",".join(map(number_text, rule)) for rule in rules if rule)

    @property
    def letters(self) -> str:
        """Such as `GBKK/CD`. A rule with chances keeps its numbers."""
        verdicts = {1.0: "G", 0.0: "K", -1.0: "B"} if self.alpha else {1.0: "G", 0.0: "B"}
        rules = (
            (self.alpha or self.assess, verdicts),
            (self.beta or self.act, {1.0: "C", 0.0: "D"}),
            (self.recipient_rule, {1.0: "G", 0.0: "B"}),
        )
        return "/".join(
            "".join(map(words.__getitem__, rule)) if set(rule) <= set(words) else numbers
            for (rule, words), numbers in zip(rules, self.code.split("/"), strict=False)
        )

    def mirror(self) -> "Strategy":
        """The same behaviour with the labels good and bad exchanged."""
        assess, recipient = (
            [_complement(rule[entry ^ 0b110]) for entry in range(8)]
            for rule in (self.assess, self.recipient_rule)
        )
        return Strategy.from_table(assess, self.act[::-1]).with_recipient_rule(recipient)

    def with_good_self_image(self) -> "Strategy":
        """How the strategy acts where self-images are not kept."""
        return replace(self, act=self.act[:2] * 2)

    def under(self, condition: Condition) -> "Strategy":
        """The tables with the condition's generosity and execution error folded in."""
        assess = [p + (1 - p) * condition.assessment_generosity for p in self.assess]
        intended = [p + (1 - p) * condition.action_generosity for p in self.act]
        act = tuple(p * (1 - condition.execution_error) for p in intended)
        return Strategy(tuple(assess), act, self.recipient)


def as_played(strategies: Sequence[Strategy], condition: Condition) -> list[Strategy]:
    """Under public assessment the first strategy's rule judges everyone."""
    if not condition.public:
        return list(strategies)
    return [replace(strategies[0], act=strategy.act) for strategy in strategies]


def all_strategies() -> list[Strategy]:
    """The 3⁴ × 2² = 324 strategies of the paper's framework."""
    return [
        Strategy.from_alpha(alpha, beta)
        for beta in (COCO, (1, 1), (0, 0), (0, 1))
        for alpha in product((1, 0, -1), repeat=4)
    ]


def unique_strategies() -> list[Strategy]:
    """One of each pair of mirror images, 171 in all: the Coco, or else the larger α."""

    def rank(strategy: Strategy) -> tuple[Probabilities, Probabilities | None]:
        return strategy.act, strategy.alpha

    return [strategy for strategy in all_strategies() if rank(strategy) >= rank(strategy.mirror())]


def third_order_strategies() -> list[Strategy]:
    """All 256 deterministic assessment rules, with the Coco action rule."""
    return [Strategy.from_table(assess, COCO) for assess in product((1, 0), repeat=8)]


ACTION_RULES = tuple(product((1.0, 0.0), repeat=4))


def deterministic_strategies() -> list[Strategy]:
    """All 256 × 16 = 4,096 pairs of an assessment rule and an action rule."""
    return [Strategy(s.assess, act) for s in third_order_strategies() for act in ACTION_RULES]
