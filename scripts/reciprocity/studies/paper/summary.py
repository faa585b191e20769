"""The headline numbers at the end of a run, read from its tables."""

import csv
from collections.abc import Iterator, Sequence
from pathlib import Path


def headline(results: Sequence[Path]) -> Iterator[str]:
    files = {path.name: path for path in results}
    if table := files.get("table1.csv"):
        rows = csv.DictReader(table.read_text("utf-8").splitlines())
        shares = [
            f"{float(row['within_0.01']):.1f}% at ψ = {row['observation']}"
            for row in rows
            if row["within_0.01"]
        ]
        if shares:
            more = ", …" * (len(shares) > 8)
            yield f"A-R-model within 0.01 of the simulation: {', '.join(shares[:8])}{more}."
    for page in filter(None, map(files.get, ("claims.md", "notes.md"))):
        yield page.read_text("utf-8").partition("\n")[0]
