"""Compare `coevolve` with `evolve`, which it approaches as its generations get longer."""

from typing import Any

import reciprocity


def print_approach() -> None:
    strategies = ["staying", "ALLC", "ALLD"]
    settings: dict[str, Any] = {"population": 12, "epsilon": 0.05, "mutation": 0.1}
    for sweeps in (1, 5, 20, 200):
        result = reciprocity.coevolve(strategies, sweeps=sweeps, standard_error=0.005, **settings)
        print(
            f"{sweeps} sweeps: cooperation {result.cooperation:.3f} ± {result.cooperation_se:.3f}"
        )
    exact = reciprocity.evolve(strategies, **settings)
    print(f"evolve: cooperation {exact.cooperation:.3f} ± {exact.cooperation_se:.3f}")


if __name__ == "__main__":
    print_approach()
