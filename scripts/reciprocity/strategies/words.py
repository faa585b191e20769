"""A strategy's tables in words."""

from itertools import product

from reciprocity.strategies.table import Strategy

_OPINIONS = {True: "good", False: "bad"}


def _chance(probability: float, always: str, never: str) -> str:
    return {1.0: always, 0.0: never}.get(probability, f"{always} with chance {probability:g}")


def assessment_rows(strategy: Strategy) -> list[tuple[str, str, str]]:
    """What an observer sees, and then thinks of a donor it had thought good, and bad."""

    def verdict(likes_donor: bool, likes: bool, helps: bool) -> str:
        return _chance(strategy.judges_good(likes_donor, likes, helps), "good", "bad")

    return [
        (
            f"{'helps' if helps else 'refuses'} a {_OPINIONS[likes]} recipient",
            verdict(True, likes, helps),
            verdict(False, likes, helps),
        )
        for likes, helps in product((True, False), repeat=2)
    ]


def recipient_rows(strategy: Strategy) -> list[tuple[str, str, str]]:
    """The same for the recipient, by the new opinion of the donor."""
    return assessment_rows(Strategy(strategy.recipient_rule, strategy.act))


def action_rows(strategy: Strategy) -> list[tuple[str, str, str]]:
    """Whom a donor meets, and what it does with a good and with a bad self-image."""
    return [
        (
            f"a {opinion} recipient",
            _chance(strategy.helps(True, likes), "helps", "refuses"),
            _chance(strategy.helps(False, likes), "helps", "refuses"),
        )
        for likes, opinion in _OPINIONS.items()
    ]
