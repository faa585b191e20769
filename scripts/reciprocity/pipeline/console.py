"""What a person sees of a run. Snakemake's log file keeps everything."""

import atexit
import io
import logging
import os
import signal
import sys
from pathlib import Path
from types import FrameType
from typing import TYPE_CHECKING

from reciprocity.pipeline.snakemake_internals import begins_run, progress_in

if TYPE_CHECKING:
    from tqdm import tqdm

# Snakemake's routine messages are hidden, unless they begin with one of these.
_WORTH_SHOWING = (
    "Complete log",
    "Elapsed time",
    "Creating conda",
    "Will exit",
    "Trying to restart",
)
# So much of the failed jobs' logs is repeated. More would scroll the first cause off the screen.
_MOST_LOGS = 3
_LAST_LINES = 25
_STATUS_INTERRUPTED = 128 + signal.SIGINT  # as shells give after Ctrl-C


class Console(logging.Filter):
    """If `is_brief`, shows progress or a dry run's table in place of an account of each job."""

    def __init__(self, is_brief: bool = True, is_dry_run: bool = False) -> None:
        super().__init__()
        self.is_interrupted = False
        self._is_brief = is_brief
        self._is_dry_run = is_dry_run
        self._has_listed_jobs = False
        self._running = is_dry_run
        self._bar: tqdm | None = None  # only a terminal gets a progress bar
        self._tenths_reported = 0  # elsewhere, each tenth of the jobs gets a line

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()

    def take_over_interrupts(self) -> None:
        """Let Ctrl-C end the run with one line, and not with an error for each of its jobs."""
        signal.signal(signal.SIGINT, self._interrupt)
        atexit.register(self._exit_if_interrupted)

    def _interrupt(self, signal_number: int, frame: FrameType | None) -> None:
        """Snakemake cancels its jobs on this exit, also those on a cluster."""
        self.is_interrupted = True
        sys.exit(_STATUS_INTERRUPTED)

    def _exit_if_interrupted(self) -> None:
        """Snakemake's own status would be that of a failure."""
        if self.is_interrupted:
            self.close()
            print("Interrupted. The same command resumes the work.", file=sys.stderr, flush=True)
            os._exit(_STATUS_INTERRUPTED)

    def filter(self, record: logging.LogRecord) -> bool:
        """Show the progress that a log record reports, and say whether to print the record too."""
        if self.is_interrupted:
            return False
        if begins_run(record):
            self._running = True
        if not (self._running and self._is_brief):
            return True

        progress = progress_in(record)
        if self._is_dry_run:
            if progress is None or self._has_listed_jobs:
                return record.levelno > logging.INFO
            self._has_listed_jobs = True  # Snakemake gives the table of jobs twice
            return True
        if progress is not None:
            if progress.done == 0:
                self._begin(progress.total)
            else:
                self._advance(progress.done, progress.total)

        is_shown = record.levelno > logging.INFO or str(record.msg).startswith(_WORTH_SHOWING)
        if is_shown and self._bar is not None:
            self._bar.clear()  # so that the message gets a line of its own
        return is_shown

    def _begin(self, total: int) -> None:
        """Announce the number of jobs, and open the progress bar on a terminal."""
        print("Running 1 job." if total == 1 else f"Running {total} jobs.", file=sys.stderr)
        if sys.stderr.isatty():
            from tqdm import tqdm

            self._bar = tqdm(total=total, unit=" jobs", leave=False, smoothing=0)

    def _advance(self, done: int, total: int) -> None:
        """Move the progress bar. Without a bar, print a line when a further tenth is done."""
        tenths_done = 10 * done // total
        if self._bar is not None:
            self._bar.update(done - self._bar.n)
        elif tenths_done > self._tenths_reported:
            self._tenths_reported = tenths_done
            print(f"{done} of {total} steps done", file=sys.stderr)


def escape_unprintable() -> None:
    """Print an escape code for a character that the output's encoding lacks, as stderr does."""
    if isinstance(sys.stdout, io.TextIOWrapper) and sys.stdout.errors != "backslashreplace":
        sys.stdout.reconfigure(errors="backslashreplace")


def repeat_causes(folder: Path, since: float) -> None:
    """Print the ends of the failed jobs' logs again, below Snakemake's account of their commands.

    Only the logs in `folder` that were written after the time `since` count.
    """
    recent_logs = sorted(log for log in folder.rglob("*.log") if log.stat().st_mtime >= since)
    failures = []
    for log in recent_logs:
        lines = log.read_text("utf-8", errors="replace").splitlines()
        if any(line.startswith(("error:", "Traceback")) for line in lines):
            failures.append("\n".join([f"From {log}:", *lines[-_LAST_LINES:]]))
    for failure in failures[:_MOST_LOGS]:
        print(f"\n{failure}\n", file=sys.stderr)
