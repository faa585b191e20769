"""The paper's statements beside our results, each with a computed verdict."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from pandas import DataFrame

METHOD = (
    "A result is reproduced if our mean over further seeds lies within the tolerance of the "
    "paper's number. The tolerance is half a unit of the paper's last digit, plus 3 standard "
    "deviations of the difference between one seed and that mean. What involves no chance must be "
    "equal. A statement is yes (1) or no (0) by the criterion in its note. A repeat of another "
    "number is listed and not counted."
)
Kind = Literal["result", "arithmetic", "statement", "repeat"]
_COUNTED = {
    "result": "computed results",
    "arithmetic": "counts and worked examples",
    "statement": "qualitative statements",
}


@dataclass(frozen=True)
class Claim:
    """`paper` is the number as printed, or None for a statement that the paper holds true."""

    text: str
    paper: str | None
    ours: float
    note: str = ""
    if_differs: str = "The cause is not known."
    exact: bool = False
    kind: Kind = "result"

    @property
    def rounding(self) -> float:
        """Half a unit of the paper's last digit."""
        if self.paper is None or self.exact:
            return 0.0
        return 0.5 * 10.0 ** int(Decimal(self.paper).as_tuple().exponent)


def judge(claims: Iterable[Claim], spread: DataFrame, outdated: bool = False) -> DataFrame:
    """`spread` has, by the claim's text, the `mean` and `standard_deviation` of so many `seeds`.

    If it is outdated, this run's value takes the place of the mean.
    """
    rows = []
    for claim in claims:
        paper, ours = float(claim.paper or 1), float(claim.ours)
        mean, tolerance = ours, claim.rounding
        if claim.text in spread.index and not claim.exact:
            stored = spread.loc[claim.text]
            mean, seeds = (ours, 1) if outdated else (stored["mean"], stored.seeds)
            tolerance += 3 * stored.standard_deviation * math.sqrt(1 + 1 / seeds)
        holds = abs(mean - paper) <= tolerance
        note = claim.note if holds else f"{claim.note} {claim.if_differs}".strip()
        verdict = "reproduced" if holds else "differs"
        rows.append((claim.text, paper, ours, tolerance, verdict, note, claim.kind, mean))
    columns = ["claim", "paper", "ours", "tolerance", "verdict", "note", "kind", "mean"]
    return DataFrame(rows, columns=columns)


def tally(verdicts: DataFrame) -> str:
    holds = (verdicts.verdict == "reproduced").groupby(verdicts.kind)
    parts = [f"{holds.sum()[k]} of {holds.size()[k]} {what}" for k, what in _COUNTED.items()]
    return f"Reproduced: {parts[0]}, {parts[1]}, and {parts[2]}."


def for_readers(claims: list[Claim], verdicts: DataFrame) -> DataFrame:
    """The same rows as text, those that differ first."""

    def text(claim: Claim, value: float) -> str:
        return f"{value:z.4g}" if claim.paper else ("yes" if value else "no")

    shown = verdicts.assign(
        paper=[claim.paper or "yes" for claim in claims],
        ours=list(map(text, claims, verdicts.ours)),
        mean=list(map(text, claims, verdicts["mean"])),
        tolerance=[f"{value:.2g}" if value else "" for value in verdicts.tolerance],
    )
    columns = ["claim", "kind", "paper", "ours", "mean", "tolerance", "verdict", "note"]
    return shown[columns].sort_values("verdict", kind="stable")
