"""A published number beside ours, and the rule that judges the two."""

import math
from collections.abc import Iterable
from dataclasses import asdict, dataclass

from pandas import DataFrame, read_csv

from reciprocity.studies.literature.plan import PAPERS, PUBLISHED

METHOD = (
    "A value agrees if ours lies within half a unit of the last published digit, plus three "
    "standard errors of the difference, plus what a stated difference of protocol allows. Where a "
    "simulated value has no published error, it is taken to have that of one of our runs."
)


def published(name: str) -> DataFrame:
    return read_csv(PUBLISHED / f"{name}.csv", comment="#")


@dataclass(frozen=True)
class Value:
    """`rounding` is half a unit of their last digit; `protocol` a known difference of method."""

    quantity: str
    case: str
    theirs: float
    ours: float
    rounding: float
    our_se: float = 0.0
    their_se: float = 0.0
    protocol: float = 0.0

    @property
    def tolerance(self) -> float:
        return self.rounding + 3 * math.hypot(self.our_se, self.their_se) + self.protocol


def judged(paper: str, values: Iterable[Value]) -> DataFrame:
    """Values that were not published are left out."""
    table = DataFrame(
        asdict(v) | {"tolerance": v.tolerance} for v in values if not math.isnan(v.theirs)
    )
    agrees = (table.ours - table.theirs).abs() <= table.tolerance + 1e-12
    return table.assign(paper=paper, verdict=agrees.map({True: "agrees", False: "differs"}))


def overview(values: DataFrame) -> DataFrame:
    rows = []
    for paper, own in values.groupby("paper", sort=False):
        differing = own[own.verdict == "differs"].quantity.value_counts(sort=False)
        rows.append(
            {
                "paper": PAPERS[paper],
                "preset": paper,
                "values": len(own),
                "agree": len(own) - differing.sum(),
                "differ": ", ".join(f"{name} ({count})" for name, count in differing.items())
                or "none",
            }
        )
    return DataFrame(rows)
