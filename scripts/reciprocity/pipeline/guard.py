"""Keeps stale results from passing as current, whatever their dates and `.snakemake/` say.

Every job gets one more input, a clock file that is newer than every result. If the job's receipt
matches its recipe and its files, the clock is `ancient` and Snakemake ignores it. Otherwise
Snakemake reruns the job and what follows, as it would for any newer input.

Snakemake asks for that input while it plans, before any job starts and whatever its options are.
So this is also where a run locks its folder. A hook would be skipped under `--no-hooks`.
"""

import errno
import fcntl
import json
import os
import sys
import time
from collections.abc import Iterable
from contextlib import closing
from functools import cache, partial
from importlib.util import find_spec
from pathlib import Path
from typing import IO

from reciprocity.errors import FileError
from reciprocity.pipeline.receipts import (
    CLOCK,
    NEVER_MADE,
    Recipe,
    belongs_to_others,
    contradicting_parameters,
    read_receipt,
    receipt_path,
    results_folder,
    why_stale,
)
from reciprocity.pipeline.snakemake_internals import ScriptRule, SnakemakeRun, ancient, local
from reciprocity.pipeline.sources import packages_needed, pins_hash
from reciprocity.storage.files import PARTIAL, checksum, write_text

MOST_REASONS = 12  # that are printed for results that are out of date
# These scripts only record or hand on what other jobs have made, so replacing that loses no work.
_KEEP_NO_WORK = ("core/save_config", "sharing/")


class Guard:
    """Checks the receipt of each job that Snakemake plans, and has the stale jobs run again."""

    def __init__(self, snakemake: SnakemakeRun, locks_folder: bool, unnamed: str) -> None:
        """`unnamed` is the hash of the run's unnamed settings, or empty: see receipts.py."""
        # Both are keyed by a job's first output.
        self.recipes: dict[Path, Recipe] = {}  # of all jobs that the present command depends on
        self.seconds: dict[Path, float] = {}  # the estimates of those that are to run and have one
        self.new_rules: set[str] = set()  # the rules with a result that was never made
        self._unnamed = unnamed
        self._snakemake = snakemake
        self._needs_lock = locks_folder
        self._checksum = cache(checksum)  # no result changes while Snakemake plans
        self._checksum_after_run = cache(checksum)
        self._printed: set[str] = set()

    def watch_rules(self) -> None:
        """Add the clock to every rule that has a recipe, and make it newer than their results."""
        folders = set()
        for rule in self._snakemake.script_rules():
            rule.add_input("clock", partial(self._clock, rule))
            if "results" in rule.output_pattern.parts:
                folders.add(results_folder(rule.output_pattern))
        if self._snakemake.is_main_process:
            wind_clock(folders)

    def made(self) -> set[Path]:
        """The results that this command depends on, or none unless all of them are current now."""
        checksum_of = cache(checksum)  # a fresh cache, since jobs have run after the planning
        results: set[Path] = set()
        for first_output, recipe in self.recipes.items():
            if why_stale(first_output, recipe, checksum_of):
                return set()
            receipt = read_receipt(receipt_path(first_output))
            results.update(Path(name) for name in receipt["outputs"])
        return results

    def _clock(self, rule: ScriptRule, wildcards: object) -> str:
        """The clock as one job's input. It is marked as ancient if the job need not run."""
        clock = local(str(CLOCK))  # which no prefix of an importing workflow moves
        if not self._snakemake.is_main_process:
            return ancient(clock)
        self._lock_folder()

        output = rule.first_output(wildcards)
        recipe = json.loads(rule.recipe(wildcards))
        self.recipes[output] = recipe
        # Under --report-after-run, Snakemake plans again once the jobs have changed the files.
        checksum_of = self._checksum_after_run if self._snakemake.has_plan else self._checksum
        reason = why_stale(output, recipe, checksum_of)
        if reason and self._snakemake.makes_report:
            # A report runs no job, so its results may come from conda or from this Python.
            other_pins = pins_hash(rule.environment, uses_conda=not self._snakemake.uses_conda)
            reason = why_stale(output, recipe | {"pins": other_pins}, checksum_of) and reason
        if reason is None:
            return ancient(clock)

        if self._snakemake.is_dry_run or self._snakemake.runs_jobs:
            self._refuse_to_replace(output, recipe)
        if self._snakemake.runs_jobs and not (
            self._snakemake.uses_conda or self._snakemake.only_touches
        ):
            _require_packages(recipe["script"])
        seconds = rule.seconds(wildcards)
        if seconds is not None:
            self.seconds[output] = seconds
        # `publish` and `verify` have the time of asking in their recipes, so that they always run.
        always_runs = "asked" in recipe["parameters"]
        if not always_runs:
            self._report_stale(rule.name, output, reason)
        return clock

    def _refuse_to_replace(self, output: Path, recipe: Recipe) -> None:
        """Exit if unnamed settings would replace a result that other settings have made."""
        if recipe["script"].startswith(_KEEP_NO_WORK) or self._snakemake.only_touches:
            return
        receipt = read_receipt(receipt_path(output))
        is_made = output.exists() and isinstance(receipt.get("parameters"), dict)
        if not (is_made and belongs_to_others(receipt, self._unnamed)):
            return
        if changed := contradicting_parameters(receipt["parameters"], recipe["parameters"]):
            sys.exit(
                f"error: these settings would replace {output}, which was made with other "
                f"settings ({', '.join(changed)}). Add `study=NAME` after --config, or "
                "`study: NAME` to your file, and their results go to results/studies/NAME/"
            )

    def _lock_folder(self) -> None:
        """Claim the working folder once, if this command runs jobs. Exit if it is taken."""
        if self._needs_lock and self._snakemake.runs_jobs:
            try:
                is_locked = claim_folder()
            except FileError as error:  # Snakemake would wrap it in a traceback
                sys.exit(f"error: {error}")
            self._needs_lock = False
            if is_locked and self._snakemake.runs_locally:
                os.environ["RECIPROCITY_LOCK"] = str(LOCK.absolute())  # see warm.py

    def _report_stale(self, rule: str, output: Path, reason: str) -> None:
        """Say why a job has to run again. A report cannot run it, and so ends with an error."""
        if self._snakemake.makes_report:
            sys.exit(
                f"error: the report needs {output}, but {reason}. "
                "First run `snakemake --cores all` with the same targets and settings, "
                "or give the report those of the last run"
            )
        if self._snakemake.only_touches:
            self._print_once("note: --touch makes no result current; a run without it does")
        elif reason == NEVER_MADE:
            self.new_rules.add(rule)
        else:
            self._print_once(f"{rule} is out of date: {reason}")

    def _print_once(self, text: str) -> None:
        """Print a text unless it was printed before. After MOST_REASONS texts, end the list."""
        if text in self._printed:
            return
        self._printed.add(text)
        if len(self._printed) <= MOST_REASONS:
            print(text, file=sys.stderr)
        elif len(self._printed) == MOST_REASONS + 1:
            print("and more", file=sys.stderr)


@cache
def _require_packages(script: str) -> None:
    """Exit unless this Python, in which the jobs will run, has all that a script imports."""
    if missing := sorted(name for name in packages_needed(script) if not find_spec(name)):
        sys.exit(
            f"error: the jobs need {', '.join(missing)}, which {sys.executable} does not have. "
            "Add `--sdm conda` to run them in the pinned conda environments, or use "
            "`make reproduce`, which installs the pinned packages into .venv"
        )


# The working folder: one run at a time, and a clock that no result is ahead of.

LOCK = Path(".snakemake/running")
_held_locks: list[IO[str]] = []  # a lock lasts only as long as its file stays open
_BACKDATE_SECONDS = 2  # some file systems keep the time in steps of two seconds


def _try_lock() -> IO[str] | None:
    """The open lock file, or None if another run holds the lock.

    On a file system without locks this prints a warning, and returns the file closed.
    """
    LOCK.parent.mkdir(exist_ok=True)
    file = LOCK.open("a")
    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        file.close()
        if error.errno in (errno.EAGAIN, errno.EACCES):
            return None
        print(
            f"Cannot lock {LOCK} ({error.strerror}), "
            "so do not start a second run in this folder until this run has ended.",
            file=sys.stderr,
        )
    return file


def claim_folder() -> bool:
    """Hold the folder for this run, and say whether its file system could lock it.

    The system frees the lock when the run ends, even if it is killed.
    """
    lock = _try_lock()
    if lock is None:
        raise FileError(f"another run is at work in {Path.cwd()}; wait for it or stop it")
    _held_locks.append(lock)
    # No other run is at work, so any half-written file was left by one that was killed.
    for leftover in Path("results").rglob(f".*{PARTIAL}"):
        leftover.unlink(missing_ok=True)
    return not lock.closed


def wind_clock(folders: Iterable[Path]) -> None:
    """Make the clock newer than every file in these folders, unless another run is at work.

    A file dated ahead, as from a zip of another time zone, is dated back. Otherwise it would pass
    as current, and Snakemake would refuse whatever is made from it as older than its input.
    """
    lock = _try_lock()
    if lock is None:
        return
    with closing(lock):
        write_text(CLOCK, str(time.time_ns()))
        now = CLOCK.stat().st_mtime  # by the file system, whose time may be coarse or another's
        for folder in folders:
            for path in folder.rglob("*"):
                _date_before(path, now)


def _date_before(path: Path, now: float) -> None:
    """Date a file back to just before `now`, unless it is older already."""
    try:
        if path.is_file() and path.stat().st_mtime >= now:
            earlier = now - _BACKDATE_SECONDS
            os.utime(path, (earlier, earlier))
    except OSError as error:
        raise FileError(
            f"{path} is dated in the future and cannot be dated back ({error.strerror}); check the "
            "computer's clock and the file's permissions"
        ) from None
