"""What each job was asked, read and wrote. A result is current only if its receipt says so.

A recipe is what a job is asked to do: its `script`, the hashes of its `code` and of its `pins`, and
its `parameters`. A receipt is the recipe of a finished job, with the checksums of its `inputs` and
`outputs` by path. It is a JSON file in results/provenance/, named after the job's first output.

Settings that come from the command line and name no study are *unnamed*. Their results share
results/ with those of config/config.yaml, so their receipts also hold a hash of these settings.
"""

import json
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

from reciprocity.storage.files import checksum, write_text
from reciprocity.storage.paths import portable

Recipe = Mapping[str, Any]
Receipt = dict[str, Any]

CLOCK = Path(".snakemake/clock")  # every job's extra input: see guard.py
NEVER_MADE = "it has not been made"


def results_folder(result: Path) -> Path:
    """The results/ that holds a file. A workflow that imports ours may have put a prefix on it."""
    return Path(*result.parts[: result.parts.index("results") + 1])


def receipt_path(first_output: Path) -> Path:
    """Where the receipt of the job with this first output is kept."""
    folder = results_folder(first_output)
    return folder / "provenance" / f"{first_output.relative_to(folder)}.json"


def checksums(paths: Iterable[Path]) -> dict[str, str | None]:
    return {portable(path): checksum(path) for path in paths}


def write_receipt(recipe: Recipe, inputs: Mapping[str, str | None], outputs: list[Path]) -> None:
    """Record a finished job. `inputs` has the checksums of the files that it read."""
    receipt = {**recipe, "inputs": inputs, "outputs": checksums(outputs)}
    write_text(receipt_path(outputs[0]), json.dumps(receipt, indent=1, sort_keys=True) + "\n")


def read_receipt(path: Path) -> Receipt:
    """The receipt in a file, or an empty one if the file is missing or damaged."""
    try:
        receipt = json.loads(path.read_bytes())
    except (OSError, ValueError):
        return {}
    return receipt if isinstance(receipt, dict) else {}


def why_stale(
    output: Path, recipe: Recipe, checksum_of: Callable[[Path], str | None] = checksum
) -> str | None:
    """Why the job with this first output has to run, or None if its results are current."""
    receipt = read_receipt(receipt_path(output))
    if not all(isinstance(receipt.get(key), dict) for key in ("parameters", "inputs", "outputs")):
        return f"{output} has no receipt" if output.exists() else NEVER_MADE
    return _change_of_recipe(receipt, recipe) or _change_of_files(receipt, checksum_of)


def _changed_parameters(receipt: Receipt, recipe: Recipe) -> list[str]:
    old, new = receipt["parameters"], recipe["parameters"]
    return [key for key in new | old if old.get(key) != new.get(key)]


def contradicting_parameters(old: Recipe, new: Recipe) -> list[str]:
    """The keys that have another value. One that only a later release records has none."""

    def differ(before: object, after: object) -> bool:
        if isinstance(before, dict) and isinstance(after, dict):
            return bool(contradicting_parameters(before, after))
        return before != after

    return [key for key in new if key in old and differ(old[key], new[key])]


def belongs_to_others(receipt: Receipt, unnamed: str) -> bool:
    """Whether a run must leave a result alone. `unnamed` hashes its unnamed settings, if any."""
    return bool(unnamed) and receipt.get("unnamed") != unnamed


def _change_of_recipe(receipt: Receipt, recipe: Recipe) -> str | None:
    """How a recipe differs from the one on a receipt, or None if it does not."""
    if changed := _changed_parameters(receipt, recipe):
        return f"it was made with other settings ({', '.join(changed)})"
    if receipt.get("script") != recipe["script"] or receipt.get("code") != recipe["code"]:
        return "its code has changed"
    if receipt.get("pins") != recipe["pins"]:
        return "its environment has changed"
    return None


def _change_of_files(receipt: Receipt, checksum_of: Callable[[Path], str | None]) -> str | None:
    """How the files differ from their checksums on a receipt, or None if they do not."""
    for name, expected in receipt["outputs"].items():
        actual = checksum_of(Path(name))
        if actual != expected:
            return NEVER_MADE if actual is None else f"{name} is damaged or was changed"
    for name, expected in receipt["inputs"].items():
        if checksum_of(Path(name).expanduser()) != expected:
            return "its inputs have changed"
    return None


def remove_unplanned(
    folders: Iterable[Path], planned: Iterable[str], unnamed: str = ""
) -> list[Path]:
    """Remove and return the workflow's figures and tables that the settings no longer yield."""
    planned_names = {str(name) for name in planned}
    removed = []
    for folder in folders:
        receipts_folder = receipt_path(folder / "any_file").parent
        for receipt_file in receipts_folder.glob("*.json"):
            receipt = read_receipt(receipt_file)
            outputs = receipt.get("outputs", {})
            if planned_names.isdisjoint(outputs) and not belongs_to_others(receipt, unnamed):
                removed += _remove_unless_edited(outputs)
                receipt_file.unlink()
    return sorted(removed)


def _remove_unless_edited(outputs: Mapping[str, str]) -> list[Path]:
    """Remove the files that still have these checksums. An edited file is the user's, and stays."""
    unedited = [Path(name) for name in outputs if checksum(Path(name)) == outputs[name]]
    for path in unedited:
        path.unlink()
    return unedited
