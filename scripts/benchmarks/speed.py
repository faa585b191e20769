"""Time the simulator on one core, against the literal simulator and, if given, a peer."""

import argparse
import time
import tracemalloc
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
from tabulate import tabulate

from benchmarks.assembly import describe_kernel
from reciprocity.conditions import Condition, Rate
from reciprocity.models.ar.equilibria import PAPER_MODELS
from reciprocity.settings.config import Config
from reciprocity.simulation import literal
from reciprocity.simulation.adaptive import simulate_adaptive
from reciprocity.simulation.contests import simulate_contests
from reciprocity.simulation.kernel.packing import batches
from reciprocity.simulation.kernel.populations import Populations
from reciprocity.simulation.lineups import Lineup, homogeneous
from reciprocity.simulation.mixed import simulate_mixed
from reciprocity.simulation.protocols import MixedProtocol, PaperProtocol
from reciprocity.strategies.named import BY_NAME
from reciprocity.strategies.parsing import parse_strategy
from reciprocity.strategies.table import Strategy, third_order_strategies

Work = Callable[[], float]  # does the work, and returns its strategy-steps
PAPER, STANDARD, NORM = Config(), Condition(), BY_NAME["simple-standing"]
PEER_KEYS = ("1", "0.75", "0.5", "0.25", "large", "mixed", "evolve")
EXTENSIONS = {
    "generosity in both rules": Condition(assessment_generosity=0.1, action_generosity=0.1),
    "pleasing, K = 5": Condition(pleasing=5),
    "gossip 0.5, reach 0.5": Condition(gossip=0.5, reach=0.5),
    "3 witnesses, reach 0.5": Condition(witnesses=3, reach=0.5),
    "participants observe": Condition(participants_observe=True),
    "empathy 0.5": Condition(empathy=0.5),
    "scores, R = 5": Condition(scores=5),
    "recipient flips": Condition(recipient_mu=0.02),
    "in turns": Condition(in_turns=True),
}


def fixed_length(strategies: list[Strategy], condition: Condition, steps: int) -> Work:
    def work() -> float:
        lineups = homogeneous(strategies, condition)
        for batch in batches(lineups, condition):
            populations = Populations([lineups[index] for index in batch], condition, 1)
            populations.begin(0)
            populations.advance(steps)
            del populations
        return len(strategies) * steps

    return work


def stopping_rule(psi: Rate) -> Work:
    grid = PAPER.but(psi=psi).conditions.values()
    return lambda: sum(
        simulate_adaptive(PAPER.strategy_list, condition, PaperProtocol(), 1)["steps"].sum()
        for condition in grid
    )


def mixed() -> float:
    lineup: Lineup = tuple((BY_NAME[name], 30) for name in ("L1", "ALLC", "ALLD"))
    condition = Condition(0.05, 0, 0.9, 90, participants_observe=True, start="good")
    protocol = MixedProtocol(burn_in=0, sweeps=20_000, runs=4)
    simulate_mixed([lineup], condition, protocol, 1)
    return protocol.runs * protocol.measured_steps(condition)


def evolving() -> float:
    """Each pair of three strategies in its 49 mixes, and each alone."""
    condition = Condition(0.05, 0, 0.9, 50, participants_observe=True, start="good")
    protocol, three = MixedProtocol(), [BY_NAME[name] for name in ("L1", "ALLC", "ALLD")]
    simulate_contests([three], condition, protocol, 1)
    steps = protocol.burn_in * condition.steps_per_round + protocol.measured_steps(condition)
    return 3 * 50 * protocol.runs * steps


def literal_steps() -> float:
    return len(literal.simulate([NORM] * 100, STANDARD, 3000, np.random.default_rng(1)))


def workloads() -> Iterator[tuple[str, str, Work]]:
    """A name, which of the peer's rates it is held against, and the work."""
    for psi in PAPER.psi:
        condition = replace(STANDARD, psi=psi)
        rate = condition.observation
        yield (
            f"171 strategies, ψ = {rate}",
            rate,
            fixed_length(PAPER.strategy_list, condition, 3 * 10**6),
        )
        yield f"171 strategies, ψ = {rate}, stopping rule", rate, stopping_rule(psi)
    yield "one strategy, one run", "1", fixed_length([NORM], STANDARD, 3 * 10**7)
    for population, key, steps in ((1000, "large", 300_000), (10_000, "", 100_000)):
        work = fixed_length(PAPER.strategy_list, Condition(population=population), steps)
        yield f"171 strategies, N = {population:,}", key, work
    yield "256 third-order norms", "1", fixed_length(third_order_strategies(), STANDARD, 2 * 10**6)
    chancy = parse_strategy("0.9,-0.8,0.5,0/1,0.1")
    yield "one strategy, four probabilities", "1", fixed_length([chancy], STANDARD, 10**7)
    judging = parse_strategy("GBBG/CD/GGGBGBGB")
    yield "one strategy, a rule for the recipient", "1", fixed_length([judging], STANDARD, 10**7)
    for name, condition in EXTENSIONS.items():
        yield f"one strategy, {name}", "1", fixed_length([NORM], condition, 10**7)
    yield "30 L1, 30 ALLC, 30 ALLD", "mixed", mixed
    yield "evolve L1 ALLC ALLD, N = 50", "evolve", evolving


def speed(work: Work, repeats: int) -> float:
    """Strategy-steps per CPU-second, in the best of several tries. The first may compile."""
    rates = []
    for _ in range(repeats):
        start = time.process_time()
        rates.append(work() / (time.process_time() - start))
    return max(rates)


def megabytes(population: int) -> float:
    work = fixed_length(PAPER.strategy_list, Condition(population=population), 1000)
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def solve_all() -> float:
    for condition in PAPER.conditions.values():
        for model in PAPER_MODELS.values():
            model(PAPER.strategy_list, condition)
    return 1


def peer_rate(text: str) -> tuple[str, float]:
    key, _, rate = text.rpartition("=")
    if (key or "1") not in PEER_KEYS or not float(rate) > 0:
        raise ValueError(text)
    return key or "1", float(rate)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    keys = "KEY is ψ (0.75, 0.5, 0.25), large (N = 1,000), mixed or evolve; without one, ψ = 1"
    peer = {"metavar": "[KEY=]RATE", "help": f"a peer's steps a second on this core. {keys}"}
    parser.add_argument("--peer", type=peer_rate, nargs="+", default=[], **peer)  # type: ignore[arg-type]
    parser.add_argument("--repeats", type=int, default=3, choices=range(2, 20), metavar="N")
    arguments = parser.parse_args()
    peers, slow = dict(arguments.peer), speed(literal_steps, arguments.repeats)
    rows = [("literal simulator", f"{1e9 / slow:,.0f}", "1", "")]
    for name, key, work in workloads():
        rate = speed(work, arguments.repeats)
        versus = f"{rate / slow:,.0f}" if "N =" not in name else ""
        rows.append(
            (name, f"{1e9 / rate:.2f}", versus, f"{rate / peers[key]:,.0f}" if key in peers else "")
        )
    headings = ["work", "ns a strategy-step", "× literal", "× peer"]
    print(tabulate(rows, headings, "github", disable_numparse=True), end="\n\n")
    print(f"All equilibria of both models: {1 / speed(solve_all, 1):.1f} CPU-seconds")
    sizes = (f"{megabytes(size):,.0f} MB at N = {size:,}" for size in (100, 1000, 10_000))
    print(f"Arrays for 171 strategies: {', '.join(sizes)}")
    print(describe_kernel())


if __name__ == "__main__":
    main()
