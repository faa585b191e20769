"""The grid of each extension's study."""

from collections.abc import Iterator
from dataclasses import dataclass

from reciprocity.conditions import ERRORS
from reciprocity.settings.config import INHERITED, Config
from reciprocity.settings.keys import DEFAULTS
from reciprocity.strategies.named import FEATURED

GRIDS = ("third-order", "generosity", "pleasing", "gossip", "witnesses")
READS = (*INHERITED, *ERRORS, "psi")  # the config keys that the results depend on


@dataclass(frozen=True)
class Extent:
    """The values that each extension takes."""

    generosity: list[float]
    pleasing: list[int]
    gossip: list[float]
    gossip_reach: list[float]
    witnesses: list[int]
    witness_reach: list[float]


FULL = Extent(
    generosity=[0, 0.03, 0.1, 0.2, 0.4],
    pleasing=[0, 1, 2, 3, 5, 7, 11, 15],
    gossip=[0, 0.1, 0.2, 0.4, 0.7, 1],
    gossip_reach=[0.5, 1],
    witnesses=[1, 3, 10],
    witness_reach=[0, 0.25, 0.5, 0.75, 0.9, 1],
)
# A draft keeps the values that the table of effects reads.
DRAFT = Extent(
    generosity=[0, 0.1],
    pleasing=[0, 3],
    gossip=[0, 1],
    gossip_reach=[1],
    witnesses=[1],
    witness_reach=[0, 1],
)


def grid(config: Config, name: str) -> Config:
    """The config of one of the GRIDS, which varies one extension at the user's error rates.

    It has the featured norms at ψ = 1, unless the extension's own settings say otherwise.
    """
    observers = min(config.population) - 2  # all but the donor and the recipient

    def possible(counts: list[int]) -> list[int]:
        """Those numbers of observers that the smallest population has."""
        return [count for count in counts if count <= observers]

    extent = DRAFT if config.draft else FULL
    varied: dict[str, dict[str, object]] = {
        "third-order": {"strategies": "third-order", "psi": config.psi},
        "generosity": {
            "assessment_generosity": extent.generosity,
            "action_generosity": extent.generosity,
        },
        "pleasing": {"pleasing": possible(extent.pleasing)},
        "gossip": {"gossip": extent.gossip, "reach": extent.gossip_reach},
        "witnesses": {"witnesses": possible(extent.witnesses), "reach": extent.witness_reach},
    }
    defaults = {"psi": 1, "strategies": [norm.code for norm in FEATURED.values()]}
    settings = config.errors | defaults | varied[name]
    return config.derived(**settings)


def departures(config: Config) -> Iterator[str]:
    """A sentence if the user chose observation rates, which most of the GRIDS do not take."""
    if config.psi not in (DEFAULTS["psi"], (1,)):
        yield (
            "The target extensions uses psi only for the third-order norms. It studies the other "
            "extensions at ψ = 1."
        )
