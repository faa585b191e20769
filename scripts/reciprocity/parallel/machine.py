"""What this machine offers, within the limits that a cluster or a container sets."""

import os
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import loky
import psutil
from threadpoolctl import threadpool_limits

from reciprocity.parallel.processes import worker_processes
from reciprocity.parallel.threads import using

CORE_LIMITS = ("SLURM_CPUS_PER_TASK", "OMP_NUM_THREADS")
SHARE_OF_FREE_MEMORY = 0.8  # the rest is left for the results, and for other programs

CONTROL_GROUPS = Path("/sys/fs/cgroup")
OWN_CONTROL_GROUPS = Path("/proc/self/cgroup")


def default_cores() -> int:
    """The cores that this process may run on, or fewer if a quota or a variable says so."""
    limits = [loky.cpu_count()]  # which knows the affinity, and the quota of a container
    for name in CORE_LIMITS:
        first_entry = os.environ.get(name, "").partition(",")[0].strip()  # OpenMP takes a list
        if first_entry.isdecimal() and int(first_entry) > 0:
            limits.append(int(first_entry))
    for group in _control_groups("cpu"):
        quota = _numbers(group / "cpu.max") or [
            *_numbers(group / "cpu.cfs_quota_us"),
            *_numbers(group / "cpu.cfs_period_us"),
        ]
        if len(quota) == 2:  # without a quota, the first is "max" or −1
            microseconds, period = quota
            limits.append(-(-microseconds // period))
    return min(limits)


def free_memory() -> int:
    """The bytes that are free on the machine, and below the limit of each control group."""
    limits = [psutil.virtual_memory().available]
    in_use = psutil.Process().memory_info().rss
    for group in _control_groups("memory"):
        for limit in _numbers(group / "memory.max") + _numbers(group / "memory.limit_in_bytes"):
            limits.append(max(limit - in_use, 0))
    return int(min(limits))


def _control_groups(controller: str) -> Iterator[Path]:
    """The folders of this process's Linux control group and of the groups above it.

    Slurm, systemd and containers write their limits there. Version 1 of control groups has a tree
    for each controller, and version 2 has a single tree without a name.
    """
    for line in _text(OWN_CONTROL_GROUPS).splitlines():
        _, controllers, path = line.split(":", 2)
        if not controllers or controller in controllers.split(","):
            group = Path(path.lstrip("/"))
            for folder in (group, *group.parents):
                yield CONTROL_GROUPS / controllers / folder


def _numbers(path: Path) -> list[int]:
    return [int(word) for word in _text(path).split() if word.isdecimal()]


def _text(path: Path) -> str:
    try:
        return path.read_text("utf-8", "replace")
    except OSError:
        return ""


class _SingleThreadedAlgebra:
    """Holds the libraries of linear algebra to one thread while any call of ours is at work.

    Their own threads would compete with our workers, and can change a result's last digit. The
    setting is one for the whole process, so the first call makes it and the last one undoes it.
    """

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._calls = 0
        self._limit = ExitStack()

    def __enter__(self) -> None:
        with self._lock:
            if self._calls == 0:
                self._limit.enter_context(threadpool_limits(1, user_api="blas"))
            self._calls += 1

    def __exit__(self, *exception: object) -> None:
        with self._lock:
            self._calls -= 1
            if self._calls == 0:
                self._limit.close()


_SINGLE_THREADED_ALGEBRA = _SingleThreadedAlgebra()


@contextmanager
def on_cores(cores: int | None = None) -> Iterator[None]:
    """Let the work inside use up to so many cores, by default all, as far as memory allows."""
    memory = SHARE_OF_FREE_MEMORY * free_memory()
    with _SINGLE_THREADED_ALGEBRA, using(cores or default_cores(), memory), worker_processes():
        yield
