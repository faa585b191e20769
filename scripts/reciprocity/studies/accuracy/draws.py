"""Conditions and norms drawn at random, far from the paper's grid."""

import numpy as np

from reciprocity.conditions import SINGLE, Condition, Rate
from reciprocity.strategies.table import COCO, Strategy, third_order_strategies

RATES: tuple[Rate, ...] = (1.0, 0.75, 0.5, 0.1, 0.02, SINGLE)


def draw(seed: int, population: int, psi: Rate) -> tuple[list[Strategy], Condition]:
    """16 third-order and 8 probabilistic norms, and a condition for them.

    Errors are uniform in the logarithm. The probabilistic norms arrange the same entries
    differently, and so can share the kernel.
    """
    random = np.random.default_rng([seed, population, RATES.index(psi)])

    def between(low: float, high: float) -> float:
        return float(f"{np.exp(random.uniform(np.log(low), np.log(high))):.2g}")

    epsilon = 0.0 if random.random() < 0.2 else between(0.001, 0.3)
    condition = Condition(epsilon, between(1e-4, 0.1), psi, population)
    rules = third_order_strategies()
    norms = [rules[index] for index in random.choice(len(rules), 16, replace=False)]
    assess = np.r_[0, 0, 1, 1, random.integers(2), random.integers(1, 100, 3) / 100]
    act = COCO if random.random() < 0.5 else (1, random.integers(1, 50) / 100)
    norms += [Strategy.from_table(random.permutation(assess).tolist(), act) for _ in range(8)]
    return list(dict.fromkeys(norms)), condition
