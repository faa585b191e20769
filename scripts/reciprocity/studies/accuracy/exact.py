"""The exact reputation among players who always help, or who never do.

Every act is then the same, so one observer's opinions depend on nobody else's. The number of
players whom that observer likes moves up and down by one, and is a birth-death chain. How often the
observer watches only sets its speed.
"""

import numpy as np

from reciprocity.conditions import Condition
from reciprocity.strategies.table import Strategy


def exact_reputation(strategy: Strategy, condition: Condition) -> float:
    """The long-run r under the paper's step, at any observation rate and any μ above 0."""
    epsilon, mu, others = condition.epsilon, condition.mu, condition.population - 1
    sees_help = 1 - epsilon if all(strategy.act) else epsilon
    by_the_rule = np.reshape(strategy.assess, (2, 2, 2)) @ [sees_help, 1 - sees_help]
    approves = mu + (1 - 2 * mu) * by_the_rule  # [donor, recipient], with good before bad

    # Between k and k + 1 liked players, the donor changes. The recipient is one of the rest.
    liked = np.arange(others)
    recipient_is_liked = liked / (others - 1)
    keeps_liking, comes_to_like = approves @ [recipient_is_liked, 1 - recipient_is_liked]
    up, down = (others - liked) * comes_to_like, (liked + 1) * (1 - keeps_liking)
    log_weights = np.concatenate([[0], np.cumsum(np.log(up / down))])
    weights = np.exp(log_weights - log_weights.max())
    return float(weights @ np.arange(others + 1) / (weights.sum() * others))
