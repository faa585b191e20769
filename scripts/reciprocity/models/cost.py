"""How much work the infinite model has with a mix, to choose a resolution or announce a wait."""

from collections.abc import Sequence

from reciprocity.conditions import Condition
from reciprocity.models.infinite.tables import heavy_rules, tables_under
from reciprocity.strategies.table import Strategy

# Rough figures for one mix. Each further rule multiplies the number of states, and so the time.
_SECONDS_WITH_ONE_RULE = 0.001
_FACTOR_PER_RULE = 15
_FACTOR_PER_RULE_WITH_SELF_IMAGES = 45


def axes_needed(strategies: Sequence[Strategy], condition: Condition) -> int:
    """The number of assessment rules to be solved together if all strategies are residents."""
    shares = [1.0] * len(strategies)
    return len(heavy_rules(tables_under(strategies, condition), shares, condition))


def solving_seconds(strategies: Sequence[Strategy], condition: Condition) -> float:
    """Roughly how long it takes to solve one mix in which all these strategies are residents."""
    # An action rule has no β if it reads the self-image.
    if condition.self_images and any(strategy.beta is None for strategy in strategies):
        factor = _FACTOR_PER_RULE_WITH_SELF_IMAGES
    else:
        factor = _FACTOR_PER_RULE
    further_rules = axes_needed(strategies, condition) - 1
    return _SECONDS_WITH_ONE_RULE * factor**further_rules
