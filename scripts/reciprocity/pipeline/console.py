"""What a person sees of a run. Snakemake's log file keeps everything."""

import logging
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from snakemake_interface_logger_plugins.common import LogEvent

_WORTH_SHOWING = (
    "Complete log",
    "Elapsed time",
    "Creating conda",
    "Will exit",
    "Trying to restart",
)


class Console(logging.Filter):
    """Once jobs are to run, this puts progress in the place of Snakemake's account of each."""

    def __init__(self, summary: Callable[[], None]) -> None:
        super().__init__()
        self._summary = summary
        self._running = False
        self._bar: Any = None
        self._tenths = 0

    def attach(self, logger: logging.Logger) -> None:
        for handler in logger.handlers:
            is_file = isinstance(handler, logging.FileHandler)
            if isinstance(handler, logging.StreamHandler) and not is_file:
                handler.addFilter(self)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()

    def filter(self, record: logging.LogRecord) -> bool:
        event, text = getattr(record, "event", None), str(record.msg)
        self._running |= event == LogEvent.WORKFLOW_STARTED
        if not self._running:
            return True
        if event == LogEvent.RUN_INFO:
            self._begin(vars(record)["stats"]["total"])
        elif event == LogEvent.PROGRESS:
            self._advance(vars(record)["done"], vars(record)["total"])
        elif text.startswith("Nothing to be done"):  # then Snakemake calls no handler
            print("Nothing to be done: the results are up to date.", file=sys.stderr)
            self._summary()
        shown = record.levelno > logging.INFO or text.startswith(_WORTH_SHOWING)
        if shown and self._bar is not None:
            self._bar.clear()
        return shown

    def _begin(self, total: int) -> None:
        print(f"Running {total} job{'s' * (total != 1)}.", file=sys.stderr)
        if sys.stderr.isatty():
            from tqdm import tqdm

            self._bar = tqdm(total=total, unit=" jobs", leave=False, smoothing=0)

    def _advance(self, done: int, total: int) -> None:
        if self._bar is not None:
            self._bar.update(done - self._bar.n)
        elif 10 * done // total > self._tenths:
            self._tenths = 10 * done // total
            print(f"{done} of {total} steps done", file=sys.stderr)


def repeat_causes(folder: Path, since: float) -> None:
    """Print the failed jobs' logs again, below Snakemake's long account of their commands."""
    logs = [log for log in folder.rglob("*.log") if log.stat().st_mtime >= since]
    texts = {log: log.read_text("utf-8", "replace").splitlines() for log in sorted(logs)}
    failed = [
        log for log in texts if any(x.startswith(("error:", "Traceback")) for x in texts[log])
    ]
    for log in failed[:3]:
        print(f"\nFrom {log}:", *texts[log][-25:], "", sep="\n", file=sys.stderr)
