"""The paper's statements beside our results, each with a computed verdict."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal

from pandas import DataFrame

METHOD = (
    "A number is reproduced if ours lies within the tolerance of the paper's. The tolerance is "
    "half a unit of the paper's last digit plus 3·√2 standard deviations of our value over seeds, "
    "the paper's result being one such draw and ours another. Counts that involve no chance must "
    "be equal. A qualitative claim is yes (1) or no (0) by the criterion in its note."
)


@dataclass(frozen=True)
class Claim:
    """`paper` is the number as printed, or None for a statement that the paper holds true."""

    text: str
    paper: str | None
    ours: float
    note: str = ""
    if_differs: str = "The cause is not known."
    exact: bool = False

    @property
    def rounding(self) -> float:
        """Half a unit of the paper's last digit."""
        if self.paper is None or self.exact:
            return 0.0
        return 0.5 * 10.0 ** int(Decimal(self.paper).as_tuple().exponent)

    def tolerance(self, spread: Mapping[str, float]) -> float:
        if self.paper is None or self.exact:
            return 0.0
        return self.rounding + 3 * math.sqrt(2) * spread.get(self.text, 0.0)


def judge(claims: Iterable[Claim], spread: Mapping[str, float]) -> DataFrame:
    """`spread` is the standard deviation over seeds, by the claim's text."""
    rows = []
    for claim in claims:
        paper, ours, tolerance = float(claim.paper or 1), float(claim.ours), claim.tolerance(spread)
        holds = abs(ours - paper) <= tolerance
        note = claim.note if holds else f"{claim.note} {claim.if_differs}".strip()
        verdict = "reproduced" if holds else "differs"
        rows.append((claim.text, paper, ours, tolerance, verdict, note))
    return DataFrame(rows, columns=["claim", "paper", "ours", "tolerance", "verdict", "note"])


def for_readers(claims: list[Claim], verdicts: DataFrame) -> DataFrame:
    """The same rows as text, those that differ first."""
    shown = verdicts.assign(
        paper=[claim.paper or "yes" for claim in claims],
        ours=[f"{c.ours:z.4g}" if c.paper else ("yes" if c.ours else "no") for c in claims],
        tolerance=[f"{value:.2g}" if value else "" for value in verdicts.tolerance],
    )
    return shown.sort_values("verdict", kind="stable")
