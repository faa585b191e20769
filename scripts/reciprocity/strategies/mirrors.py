"""Which of two mirror images gives its name to the pair."""

from reciprocity.strategies.named import name_of
from reciprocity.strategies.table import Strategy


def naming_order(strategy: Strategy) -> tuple[float, ...]:
    """A key that sorts a strategy before its mirror image if the pair goes by its name.

    It reads only the tables, so a pair has the same name under all conditions. First comes a
    strategy with a name of its own, then one that helps good recipients more often than bad ones,
    and then one that calls helpers good more often than those who refuse. The entries of the
    tables decide the rest.
    """
    after_help, after_refusal = strategy.assess[::2], strategy.assess[1::2]
    to_good, to_bad = strategy.act[::2], strategy.act[1::2]
    return (
        name_of(strategy) is None,
        sum(to_bad) - sum(to_good),
        sum(after_refusal) - sum(after_help),
        *(-chance for chance in (*strategy.assess, *strategy.act)),
    )


def names_its_pair(strategy: Strategy) -> bool:
    """Whether the strategy and its mirror image go by this strategy's name."""
    return naming_order(strategy) <= naming_order(strategy.mirror())
