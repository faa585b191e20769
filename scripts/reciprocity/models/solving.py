"""Models applied to a whole list of strategies."""

from collections.abc import Iterator, Mapping, Sequence

from reciprocity.conditions import Condition
from reciprocity.models.ar.equations import inexpressible
from reciprocity.models.ar.equilibria import Equilibrium, Model
from reciprocity.strategies.table import Strategy


def solve(
    models: Mapping[str, Model], strategies: Sequence[Strategy], condition: Condition
) -> Iterator[tuple[str, Strategy, Equilibrium]]:
    """Every equilibrium of every case that the models can express."""
    expressible = [strategy for strategy in strategies if not inexpressible(strategy, condition)]
    for first in range(0, len(expressible), 256):
        batch = expressible[first : first + 256]
        for name, model in models.items():
            for strategy, states in zip(batch, model(batch, condition), strict=True):
                yield from ((name, strategy, state) for state in states)
