"""Keeps stale results from passing as current, whatever their dates and `.snakemake/` say.

Every job gets one more input, a clock file that is newer than every result. If the job's receipt
matches its recipe and its files, the clock is `ancient` and Snakemake ignores it. Otherwise
Snakemake reruns the job and what follows, as it would for any newer input.

Snakemake asks for that input while it plans, before any job starts and whatever its options are.
So this is also where a run locks its folder. A hook would be skipped under `--no-hooks`.
"""

import json
import sys
from functools import cache, partial
from importlib.util import find_spec
from pathlib import Path

from reciprocity.errors import FileError
from reciprocity.pipeline.engine import Engine, ScriptRule, ancient, local
from reciprocity.pipeline.environments import pins_hash
from reciprocity.pipeline.folder import claim_folder, wind_clock
from reciprocity.pipeline.receipts import (
    CLOCK,
    NEVER_MADE,
    Recipe,
    read_receipt,
    receipt_path,
    results_folder,
    why_stale,
)
from reciprocity.pipeline.sources import packages_needed
from reciprocity.storage.files import checksum

MOST_REASONS = 12  # that are printed for results that are out of date


class Guard:
    """Checks the receipt of each job that Snakemake plans, and has the stale jobs run again."""

    def __init__(self, engine: Engine, locks_folder: bool) -> None:
        # Both are keyed by a job's first output.
        self.recipes: dict[Path, Recipe] = {}  # of all jobs that the present command depends on
        self.seconds: dict[Path, float] = {}  # the estimates of those that are to run and have one
        self._engine = engine
        self._needs_lock = locks_folder
        self._checksum = cache(checksum)  # no result changes while Snakemake plans
        self._checksum_after_run = cache(checksum)
        self._printed: set[str] = set()

    def watch_rules(self) -> None:
        """Add the clock to every rule that has a recipe, and make it newer than their results."""
        folders = set()
        for rule in self._engine.script_rules():
            rule.add_input("clock", partial(self._clock, rule))
            if "results" in rule.output_pattern.parts:
                folders.add(results_folder(rule.output_pattern))
        if self._engine.is_main_process:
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
        if not self._engine.is_main_process:
            return ancient(clock)
        self._lock_folder()

        output = rule.first_output(wildcards)
        recipe = json.loads(rule.recipe(wildcards))
        self.recipes[output] = recipe
        # Under --report-after-run, Snakemake plans again once the jobs have changed the files.
        checksum_of = self._checksum_after_run if self._engine.has_plan else self._checksum
        reason = why_stale(output, recipe, checksum_of)
        if reason and self._engine.makes_report:
            # A report runs no job, so its results may come from conda or from this Python.
            other_pins = pins_hash(rule.environment, uses_conda=not self._engine.uses_conda)
            reason = why_stale(output, recipe | {"pins": other_pins}, checksum_of) and reason
        if reason is None:
            return ancient(clock)

        if self._engine.runs_jobs and not (self._engine.uses_conda or self._engine.only_touches):
            _require_packages(recipe["script"])
        seconds = rule.seconds(wildcards)
        if seconds is not None:
            self.seconds[output] = seconds
        # `publish` and `verify` have the time of asking in their recipes, so that they always run.
        always_runs = "asked" in recipe["parameters"]
        if not always_runs:
            self._report_stale(rule.name, output, reason)
        return clock

    def _lock_folder(self) -> None:
        """Claim the working folder once, if this command runs jobs. Exit if it is taken."""
        if self._needs_lock and self._engine.runs_jobs:
            try:
                claim_folder()
            except FileError as error:  # Snakemake would wrap it in a traceback
                sys.exit(f"error: {error}")
            self._needs_lock = False

    def _report_stale(self, rule: str, output: Path, reason: str) -> None:
        """Say why a job has to run again. A report cannot run it, and so ends with an error."""
        if self._engine.makes_report:
            sys.exit(
                f"error: the report needs {output}, but {reason}. "
                "First run `snakemake --cores all` with the same targets and settings, "
                "or give the report those of the last run"
            )
        if self._engine.only_touches:
            self._print_once("note: --touch makes no result current; a run without it does")
        elif reason != NEVER_MADE:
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
