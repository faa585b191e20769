"""The stored spread of our numbers over seeds, and whether it still describes this code."""

import math
from collections.abc import Iterable
from io import BytesIO
from pathlib import Path

from pandas import DataFrame, read_csv

from reciprocity.errors import FileError
from reciprocity.storage.files import read_bytes
from reciprocity.studies.paper.claims.verdicts import Claim

_COLUMNS = ["mean", "standard_deviation", "seeds", "seed_1"]
FAR = 6  # standard deviations


def spread_table(values: DataFrame) -> DataFrame:
    """From each seed's `claim` and `value`. Seed 1 is kept apart, to recognise the code by."""
    first, further = values[values.seed == 1], values[values.seed != 1]
    table = further.groupby("claim", sort=False).value.agg(
        seeds="size", mean="mean", standard_deviation="std", low="min", high="max"
    )
    return table.assign(seed_1=first.set_index("claim").value).round(10).reset_index()


def read_spread(path: Path) -> DataFrame:
    try:
        return read_csv(BytesIO(read_bytes(path))).set_index("claim")[_COLUMNS].astype(float)
    except (ValueError, KeyError) as error:
        raise FileError(f"{path} is damaged ({error}); `make spread` writes it again") from None


def misfits(claims: Iterable[Claim], spread: DataFrame, seed: int) -> list[str]:
    """The numbers that the stored seeds did not give. Seed 1 must repeat, and others lie near."""

    def fits(claim: Claim) -> bool:
        if claim.text not in spread.index:
            return False
        stored = spread.loc[claim.text]
        if seed == 1 and not math.isclose(claim.ours, stored.seed_1, rel_tol=1e-5, abs_tol=1e-9):
            return False
        return abs(claim.ours - stored["mean"]) <= claim.rounding + FAR * stored.standard_deviation

    return [claim.text for claim in claims if not fits(claim)]


def warning(texts: list[str]) -> str:
    return (
        f"config/seed_spread.csv does not fit this run in {len(texts)} of its numbers, such as "
        f'"{texts[0]}". This run is judged in place of the mean, and the tolerances may be '
        "wrong: run `make spread`."
    )
