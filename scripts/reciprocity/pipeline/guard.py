"""Keeps stale results from passing as current, whatever their dates and `.snakemake/` say.

Every job gets one more input, a clock file that is newer than every result. If the job's receipt
matches its recipe and its files, the clock is `ancient` and Snakemake ignores it. Otherwise
Snakemake reruns the job and what follows, as it would for any newer input.
"""

import json
import sys
from functools import cache, partial
from pathlib import Path
from typing import Any

from snakemake.io import ancient, local

from reciprocity.pipeline.folder import wind_clock
from reciprocity.pipeline.receipts import (
    CLOCK,
    NEVER_MADE,
    read_receipt,
    receipt_path,
    results_folder,
    why_stale,
)
from reciprocity.storage.files import checksum

MOST_REASONS = 12


class Guard:
    """`recipes` has the first output of each job that the present command depends on."""

    def __init__(self, workflow: Any) -> None:
        self.recipes: dict[Path, dict[str, Any]] = {}
        self.seconds: dict[Path, float] = {}  # estimates, for those that are to run and have one
        self._workflow = workflow
        self._checksum = cache(checksum)
        self._said: set[str] = set()

    def watch_rules(self) -> None:
        """Add the clock to every rule that has a recipe."""
        outputs = []
        for rule in self._workflow.rules:
            if rule.params.get("script") and rule.params.get("recipe"):
                outputs.append(Path(str(rule.output[0])))
                if not rule.input.get("clock"):
                    rule.set_input(clock=partial(self._clock, rule))
        if self._workflow.is_main_process:
            wind_clock({results_folder(path) for path in outputs if "results" in path.parts})

    def made(self) -> set[Path]:
        """The results that this command depends on, if all of them are current now."""
        checksum_of = cache(checksum)
        if any(why_stale(*job, checksum_of) for job in self.recipes.items()):
            return set()
        receipts = map(read_receipt, map(receipt_path, self.recipes))
        return {Path(name) for receipt in receipts for name in receipt["outputs"]}

    def _clock(self, rule: Any, wildcards: Any) -> Any:
        clock = local(str(CLOCK))  # which no prefix of an importing workflow moves
        if not self._workflow.is_main_process:
            return ancient(clock)
        output = Path(str(rule.output[0].apply_wildcards(dict(wildcards.items()))))
        recipe = self.recipes[output] = json.loads(rule.params.recipe(wildcards))
        if not (reason := why_stale(output, recipe, self._checksum)):
            return ancient(clock)
        if rule.params.seconds:
            self.seconds[output] = rule.params.seconds(wildcards)
        if "asked" not in recipe["parameters"]:  # such a job runs whenever it is asked for
            self._object(rule.name, output, reason)
        return clock

    def _object(self, rule: str, output: Path, reason: str) -> None:
        reports = {"--report", "--reporter"} & {word.partition("=")[0] for word in sys.argv}
        if reports and self._workflow.executor_plugin is None:
            sys.exit(
                f"error: the report needs {output}, but {reason}. First run `snakemake --cores "
                "all` with the same targets and settings, or give the report those of the last run"
            )
        if self._workflow.touch:
            self._say("note: --touch makes no result current; a run without it does")
        elif reason != NEVER_MADE:
            self._say(f"{rule} is out of date: {reason}")

    def _say(self, text: str) -> None:
        if text not in self._said and len(self._said) <= MOST_REASONS:
            self._said.add(text)
            print(text if len(self._said) <= MOST_REASONS else "and more", file=sys.stderr)
