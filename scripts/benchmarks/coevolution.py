"""Compare `coevolve` with `evolve`: how it approaches that, and how well its notes find errors."""

import random
import warnings
from collections import Counter
from typing import Any

import reciprocity

WRONG, RIGHT = 0.05, 0.02  # the largest gap in an abundance or in the cooperation
CASES = 60  # for each seed
CHOICES: dict[str, list[Any]] = {
    "population": [6, 10],
    "benefit": [2, 5],
    "psi": [1, 0.5],
    "selection": [0.3, 1],
    "mutation": [0.3, 0.1, 0.03, 0.003, 0.0003],
}


def print_approach() -> None:
    strategies = ["staying", "ALLC", "ALLD"]
    settings: dict[str, Any] = {"population": 12, "epsilon": 0.05, "mutation": 0.1}
    for sweeps in (1, 5, 20, 200):
        result = reciprocity.coevolve(strategies, sweeps=sweeps, generations=60_000, **settings)
        print(
            f"{sweeps} sweeps: cooperation {result.cooperation:.3f} ± {result.cooperation_se:.3f}"
        )
    exact = reciprocity.evolve(strategies, sweeps=20_000, **settings)
    print(f"evolve: cooperation {exact.cooperation:.3f} ± {exact.cooperation_se:.3f}")


def count_notes(seed: int) -> Counter[str]:
    """How many answers to random cases are wrong or right, with or without a note."""
    chance = random.Random(seed)
    counts: Counter[str] = Counter()
    for _ in range(CASES):
        strategies = [chance.choice(["staying", "SS", "SJ", "scoring"]), "ALLC", "ALLD"]
        settings: dict[str, Any] = {key: chance.choice(values) for key, values in CHOICES.items()}
        length = chance.choice([300, 3000, 10_000])
        exact = reciprocity.evolve(strategies, **settings)
        result = reciprocity.coevolve(
            strategies, sweeps=100, generations=length, seed=seed, **settings
        )
        gaps = [
            *abs(result.abundance - exact.abundance),
            abs(result.cooperation - exact.cooperation),
        ]
        verdict = "wrong" if max(gaps) > WRONG else "right" if max(gaps) < RIGHT else "between"
        counts[f"{verdict} {'without' if result.settled else 'with'} a note"] += 1
    return counts


if __name__ == "__main__":
    warnings.simplefilter("ignore", reciprocity.ReciprocityWarning)
    print_approach()
    for seed in (1, 2):
        print(f"Seed {seed}: {dict(sorted(count_notes(seed).items()))}")
