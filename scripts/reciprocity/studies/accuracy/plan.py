"""The cases on which the models are tried."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass

from reciprocity.conditions import SINGLE, Rate
from reciprocity.settings.config import INHERITED, Config
from reciprocity.simulation.protocols import DEFAULT_PRECISION

GRIDS = ("grid", "unseen")
_GRID_KEYS = ("strategies", "epsilon", "mu", "psi")
READS = (*INHERITED, *_GRID_KEYS, "exclude_range")  # the config keys that the results depend on

_FEWEST_PLAYERS = 3  # a donor, a recipient and an observer


@dataclass(frozen=True)
class Extent:
    """How many cases the study has beside those of the config."""

    unseen_epsilon: list[float]  # these three lists span the grid "unseen"
    unseen_mu: list[float]
    unseen_psi: list[Rate]
    sizes: list[int]  # the populations in which the worst cases are simulated again
    trial_sizes: list[int]  # the populations of the trial on random norms
    trial_rates: int | None  # how many of its observation rates that trial takes; None is all
    mix_sizes: list[int]  # the populations of the trial on random mixes
    mix_draws: int  # the conditions drawn for each of those populations
    size_note_draws: int  # conditions, at some seconds each
    call_batches: int  # the jobs of the trial on default calls
    calls_in_a_batch: int


FULL = Extent(
    unseen_epsilon=[0.02, 0.15, 0.3],
    unseen_mu=[0.003, 0.02],
    unseen_psi=[0.9, 0.6, 0.1, SINGLE],
    sizes=[25, 50, 100, 200, 400, 1000],
    trial_sizes=[5, 7, 10, 14, 20, 30, 50, 80, 130, 300, 1000],
    trial_rates=None,
    mix_sizes=[30, 125, 500, 2000],
    mix_draws=24,
    size_note_draws=90,
    call_batches=13,
    calls_in_a_batch=40,
)
DRAFT = Extent(
    unseen_epsilon=[0.3],
    unseen_mu=[0.1],
    unseen_psi=[SINGLE],
    sizes=[25, 50],
    trial_sizes=[9],
    trial_rates=1,
    mix_sizes=[200],
    mix_draws=1,
    size_note_draws=1,
    call_batches=1,
    calls_in_a_batch=2,
)


def extent_of(config: Config) -> Extent:
    return DRAFT if config.draft else FULL


def grid(config: Config, name: str) -> Config:
    """The config of one of the GRIDS: the user's own conditions, or a fixed set of others."""
    if name == "grid":
        return config.derived(**{key: getattr(config, key) for key in _GRID_KEYS})
    extent = extent_of(config)
    # No condition here, nor this N, had a part in choosing the finite model's closure.
    return config.derived(
        strategies=config.strategies,
        population=[max(size * 3 // 5, _FEWEST_PLAYERS) for size in config.population],
        epsilon=extent.unseen_epsilon,
        mu=extent.unseen_mu,
        psi=extent.unseen_psi,
    )


def departures(config: Config) -> Iterator[str]:
    """A sentence if the user chose several populations, of which the map takes one."""
    if len(config.population) > 1:
        yield (
            "In the target accuracy, the map of equilibria uses only the last population, "
            f"{config.population[-1]}."
        )


def size_settings(config: Config, population: int) -> dict[str, object]:
    """The parameters of the job that simulates the worst cases with so many players."""
    stopping = asdict(config.derived().stopping)
    return {"population": population, "stopping": stopping, "seed": config.seed}


def trial_settings(config: Config, population: int) -> dict[str, object]:
    """The parameters of the job that tries random norms with so many players.

    Its long runs only have to tell an error of 0.01 from one of 0.05. So they may have twice the
    config's standard error, and take at most a quarter of its steps.
    """
    default, given = DEFAULT_PRECISION["simulate"], config.mixing
    # The limit grows with N up to 100 players, since more opinions have to be renewed. From 500
    # players on it falls as 1/N, since each step costs more.
    percent = min(population, 100, 50_000 // population)
    stopping = {
        "standard_error": 2 * (given.standard_error or default.standard_error),
        "max_steps": (given.max_steps or default.max_steps) * percent // (100 * 4),
    }
    return {
        "population": population,
        "stopping": stopping,
        "seed": config.seed,
        "exclude_range": config.exclude_range,
        "rates": extent_of(config).trial_rates,
    }


def call_settings(config: Config, batch: int) -> dict[str, object]:
    """The parameters of the job that tries one batch of default calls."""
    calls = extent_of(config).calls_in_a_batch
    return {"numbers": [batch * calls, (batch + 1) * calls], "seed": config.seed}


def finite_time(config: Config) -> float:
    """An estimate of the seconds that the finite models take for one condition."""
    # A strategy takes a second for every 30,000 players, and a fixed time worth 100 players.
    return len(config.strategy_list) * (max(config.population) + 100) / 30_000
