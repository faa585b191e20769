"""Keeps stale results from passing as current, whether or not `.snakemake/` remembers them.

Every job gets one more input, a clock file. If the job's receipt matches its recipe and its files,
the clock is `ancient` and Snakemake ignores it. Otherwise the clock is wound on, and Snakemake
reruns the job and what follows, as it would for any newer input. A dry run changes no result.
"""

import errno
import fcntl
import json
import sys
import time
from collections.abc import Callable, Iterable
from functools import cache
from pathlib import Path
from typing import IO, Any

from snakemake.io import ancient

from reciprocity.errors import FileError
from reciprocity.pipeline.receipts import CLOCK, RECEIPTS, read_receipt, receipt_path
from reciprocity.storage.files import PARTIAL, checksum, write_text

LOCK = Path(".snakemake/running")
_held: list[IO[str]] = []
_checksum = cache(checksum)


def guard_rules(workflow: Any) -> None:
    """Add the clock to every rule that has a recipe."""
    if not CLOCK.exists():
        write_text(CLOCK, "")
    for rule in workflow.rules:
        if rule.params.get("recipe"):
            rule.set_input(clock=_clock_for(rule, workflow.is_main_process))


def _clock_for(rule: Any, decides: bool) -> Callable[[Any], Any]:
    def clock(wildcards: Any) -> Any:
        output = str(rule.output[0].apply_wildcards(dict(wildcards.items())))
        if not decides or _is_current(Path(output), rule.params.recipe(wildcards)):
            return ancient(str(CLOCK))
        _wind_clock()
        return str(CLOCK)

    return clock


@cache
def _is_current(output: Path, recipe: str) -> bool:
    receipt = read_receipt(receipt_path(output))
    if any(receipt.get(key) != value for key, value in json.loads(recipe).items()):
        return False
    changed = [
        name
        for name, expected in (receipt["inputs"] | receipt["outputs"]).items()
        if _checksum(Path(name)) != expected
    ]
    for name in changed:
        if name in receipt["outputs"] and Path(name).exists():
            print(f"{name} is damaged or was changed; it will be made again.", file=sys.stderr)
    return not changed


@cache
def _wind_clock() -> None:
    lock = _try_lock()
    if lock:  # a live run keeps its own time
        with lock:
            write_text(CLOCK, str(time.time_ns()))


def _try_lock() -> IO[str] | None:
    file = LOCK.open("a")
    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        if error.errno in (errno.EAGAIN, errno.EACCES):
            file.close()
            return None
        print(f"Cannot lock {LOCK} ({error.strerror}): start no second run.", file=sys.stderr)
    return file


def claim_folder() -> None:
    """Hold the folder for this run. The system frees the lock when the run ends, even if killed."""
    lock = _try_lock()
    if not lock:
        raise FileError(f"another run is at work in {Path.cwd()}; wait for it or stop it")
    _held.append(lock)
    for leftover in Path("results").rglob(f".*{PARTIAL}"):
        leftover.unlink(missing_ok=True)


def remove_unplanned(folders: Iterable[Path], planned: Iterable[str]) -> None:
    """Remove the workflow's own figures and tables that the present settings no longer yield."""
    wanted = set(map(str, planned))
    for folder in folders:
        for path in (RECEIPTS / folder.relative_to("results")).glob("*.json"):
            outputs = read_receipt(path).get("outputs", {})
            if wanted.isdisjoint(outputs):
                for name, expected in outputs.items():
                    if checksum(Path(name)) == expected:
                        Path(name).unlink()
                path.unlink()
