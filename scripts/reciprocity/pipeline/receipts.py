"""What each job was asked, read and wrote. A result is current only if its receipt says so."""

import json
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from reciprocity.storage.files import checksum, write_text

RECEIPTS = Path("results/provenance")
CLOCK = Path(".snakemake/clock")  # every job's extra input: see guard.py


def receipt_path(first_output: Path) -> Path:
    return RECEIPTS / f"{first_output.relative_to('results')}.json"


def checksums(paths: Iterable[Path]) -> dict[str, str | None]:
    return {path.as_posix(): checksum(path) for path in paths}


def write_receipt(
    recipe: Mapping[str, Any], inputs: Mapping[str, str | None], outputs: list[Path]
) -> None:
    receipt = {**recipe, "inputs": inputs, "outputs": checksums(outputs)}
    write_text(receipt_path(outputs[0]), json.dumps(receipt, indent=1, sort_keys=True) + "\n")


def read_receipt(path: Path) -> dict[str, Any]:
    """Empty if it is missing or damaged."""
    try:
        receipt = json.loads(path.read_bytes())
    except (OSError, ValueError):
        return {}
    return receipt if isinstance(receipt, dict) else {}
