"""What each job was asked, read and wrote. A result is current only if its receipt says so."""

import json
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

from reciprocity.storage.files import checksum, write_text

CLOCK = Path(".snakemake/clock")  # every job's extra input: see guard.py
NEVER_MADE = "it has not been made"


def results_folder(result: Path) -> Path:
    """The results/ that holds a file. A workflow that imports ours may have put a prefix on it."""
    return Path(*result.parts[: result.parts.index("results") + 1])


def receipt_path(first_output: Path) -> Path:
    folder = results_folder(first_output)
    return folder / "provenance" / f"{first_output.relative_to(folder)}.json"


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


def why_stale(
    output: Path, recipe: Mapping[str, Any], checksum_of: Callable[[Path], str | None] = checksum
) -> str | None:
    """What speaks against the job with this first output, or None if its results are current."""
    receipt = read_receipt(receipt_path(output))
    if not all(isinstance(receipt.get(key), dict) for key in ("parameters", "inputs", "outputs")):
        return f"{output} has no receipt" if output.exists() else NEVER_MADE
    old, new = receipt["parameters"], recipe["parameters"]
    if changed := [key for key in new | old if old.get(key) != new.get(key)]:
        return f"it was made with other settings ({', '.join(changed)})"
    for key, what in (("script", "its code"), ("code", "its code"), ("pins", "its environment")):
        if receipt.get(key) != recipe[key]:
            return f"{what} has changed"
    for name, expected in receipt["outputs"].items():
        if (found := checksum_of(Path(name))) != expected:
            return f"{name} is damaged or was changed" if found else NEVER_MADE
    if any(checksum_of(Path(name)) != expected for name, expected in receipt["inputs"].items()):
        return "its inputs have changed"
    return None


def remove_unplanned(folders: Iterable[Path], planned: Iterable[str]) -> None:
    """Remove the workflow's own figures and tables that the present settings no longer yield."""
    wanted = set(map(str, planned))
    for folder in folders:
        for path in receipt_path(folder / "any").parent.glob("*.json"):
            outputs = read_receipt(path).get("outputs", {})
            if wanted.isdisjoint(outputs):
                for name, expected in outputs.items():
                    if checksum(Path(name)) == expected:
                        Path(name).unlink()
                path.unlink()
