"""Rough times on one core of a recent processor, for warnings and for a cluster's time limits."""

from reciprocity.conditions import SINGLE, Condition
from reciprocity.simulation.protocols import MixedProtocol, PaperProtocol, Protocol


def step_seconds(condition: Condition, populations: int) -> float:
    """A step draws its events once, and plays them for eight populations at a time."""
    one_word = condition.psi == SINGLE and not condition.participants_observe
    words = 1 if one_word else -(-condition.population // 64)
    slower = (3 if condition.population > 500 else 1) * (3 if condition.extensions else 1)
    return 1e-9 * (3 + 2 * words) * (1 + -(-populations // 8)) * slower


def simulation_seconds(condition: Condition, protocol: Protocol, strategies: int) -> float:
    """The steps that most strategies need, and those of a few slow ones among them."""
    if isinstance(protocol, PaperProtocol):
        most = protocol.max_segments * protocol.max_runs
        usual, slow = (min(n, most) * protocol.steps_per_segment(condition) for n in (600, 15_000))
        slow = slow * min(strategies, 16) // 16
    else:
        rounds = 600 / min(max(condition.mu, 0.001), 0.02)
        usual, slow = min(int(rounds * condition.steps_per_round), 2 * protocol.max_steps), 0
    return usual * step_seconds(condition, strategies) + slow * step_seconds(condition, 1)


def mixed_seconds(condition: Condition, protocol: MixedProtocol, mixes: int) -> float:
    """Counting by group doubles the time of a measured step. Two runs try the other starts."""
    steps = protocol.burn_in * condition.steps_per_round + 2 * protocol.measured_steps(condition)
    return (protocol.runs + 2) * steps * step_seconds(condition, mixes)
