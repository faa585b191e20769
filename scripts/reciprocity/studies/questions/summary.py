"""What a run says about each question when it ends. Snakemake's Python may have no pandas."""

import csv
from collections.abc import Iterable, Iterator
from pathlib import Path

from reciprocity.settings.wording import for_config


def summary(folder: Path, names: Iterable[str]) -> Iterator[str]:
    """For each question: how many rows have notes, the first of these, and its picture's notes."""
    for name in names:
        with (folder / f"questions/{name}.csv").open(encoding="utf-8", newline="") as file:
            notes = [row["notes"] for row in csv.DictReader(file)]
        noted = list(filter(None, notes))
        yield f"{name}: {len(noted)} of {len(notes)} rows have notes."
        if noted:
            yield f"  The first is: {for_config(noted[0])}"
        log = folder / f"logs/figures/{name}.log"
        for line in log.read_text("utf-8").splitlines() if log.exists() else ():
            if line.startswith("note: "):
                yield f"  On its picture: {for_config(line.removeprefix('note: '))}"
