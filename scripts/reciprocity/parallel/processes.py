"""Worker processes for work that is mostly Python. The library loky starts and stops them.

A worker needs about a second to import what it needs. So the caller does not wait for the workers:
it takes items itself, and each worker joins in when it is ready. Short work starts none.
"""

import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import Any, Generic, TypeVar

from reciprocity.errors import ReciprocityError
from reciprocity.parallel.threads import result_of, using, workers_allowed

Item = TypeVar("Item")
Result = TypeVar("Result")

SECONDS_ALONE = 0.3  # that the caller works before the first worker is started
INTERPRETER_BYTES = 400_000_000  # of a worker with its libraries and a model's arrays
# A worker takes several items at a time, since sending them costs some milliseconds. It takes this
# part of its share of the waiting items, so that all workers finish at about the same time.
_PART_OF_A_SHARE = 1 / 8
_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)


class _Workers:
    """The processes of one call to the library. They start when they are first asked for."""

    def __init__(self) -> None:
        self.wanted_from = time.monotonic() + SECONDS_ALONE
        self._lock = threading.Lock()
        self._executors: dict[int, Any] = {}
        self._stopped = False

    def worker(self, number: int) -> Executor:
        """Each worker has an executor of its own, so that we know which of them is ready."""
        from loky import ProcessPoolExecutor  # which not every environment of the workflow has

        with self._lock:
            if self._stopped:
                raise ReciprocityError("the workers have been stopped")
            if number not in self._executors:
                # loky starts Python by -m, which would let a user's signal.py hide Python's own.
                variables = _ONE_THREAD | {"PYTHONSAFEPATH": "1"}
                self._executors[number] = ProcessPoolExecutor(
                    1, initializer=_enter_worker, initargs=(os.getpid(),), env=variables
                )
            executor: Executor = self._executors[number]
            return executor

    def stop(self) -> None:
        with self._lock:
            self._stopped = True
        for executor in self._executors.values():
            executor.shutdown(kill_workers=True)


_WORKERS: ContextVar[_Workers | None] = ContextVar("workers", default=None)


@contextmanager
def worker_processes() -> Iterator[None]:
    """Let `map_in_processes` start workers inside this block. None of them outlives it."""
    workers = _Workers()
    may_have_children = not multiprocessing.current_process().daemon
    token = _WORKERS.set(workers if may_have_children else None)
    try:
        yield
    finally:
        _WORKERS.reset(token)
        workers.stop()


def map_in_processes(
    task: Callable[[Item], Result],
    items: Sequence[Item],
    progress: Callable[[int], None] | None = None,
    bytes_each: float = 0,
) -> list[Result]:
    """The task's result for each item, in order. `progress` is told of finished items.

    The task, the items and the results are pickled. `bytes_each` is the memory that one item needs.
    """
    workers = _WORKERS.get()
    count = min(workers_allowed(INTERPRETER_BYTES + bytes_each), len(items))
    work = _SharedWork(task, items, count, progress)
    if workers is None or count < 2:
        work.do_here()  # the work inside an item may still use the cores
        return work.results

    # For each worker, a thread of the caller hands it items and waits for their results.
    messengers = ThreadPoolExecutor(count - 1, "reciprocity")
    try:
        for number in range(count - 1):
            messengers.submit(work.do_in_worker, workers, number)
        with using(1):
            work.do_here()
        return result_of(work.outcome)
    except BrokenExecutor as error:
        raise ReciprocityError(
            "a worker process ended before its work was done, perhaps for lack of memory; try "
            "fewer `threads`"
        ) from error
    finally:
        work.abandon()
        messengers.shutdown(wait=False)


class _SharedWork(Generic[Item, Result]):
    """A list of items from which the caller and the workers take the next ones."""

    def __init__(
        self,
        task: Callable[[Item], Result],
        items: Sequence[Item],
        takers: int,
        progress: Callable[[int], None] | None,
    ) -> None:
        self.results: list[Any] = [None] * len(items)
        self.outcome: Future[list[Result]] = Future()  # all results, or a worker's error
        self._task, self._items, self._takers, self._progress = task, items, takers, progress
        self._taken = self._finished = 0
        self._lock = threading.Lock()
        self._over = threading.Event()

    def do_here(self) -> None:
        while taken := self._take(1):
            self._deliver(taken, [self._task(self._items[taken.start])])

    def do_in_worker(self, workers: _Workers, number: int) -> None:
        if self._over.wait(workers.wanted_from - time.monotonic()):
            return
        try:
            worker = workers.worker(number)
            worker.submit(_do_each, self._task, []).result()  # which imports the task's module
            while taken := self._take(self._portion()):
                items = self._items[taken.start : taken.stop]
                self._deliver(taken, worker.submit(_do_each, self._task, items).result())
        except BaseException as error:
            with self._lock:
                if not self.outcome.done():
                    self.outcome.set_exception(error)
            self.abandon()

    def abandon(self) -> None:
        self._over.set()

    def _portion(self) -> int:
        waiting = len(self._items) - self._taken
        return max(int(_PART_OF_A_SHARE * waiting / self._takers), 1)

    def _take(self, count: int) -> range:
        with self._lock:
            if self._over.is_set():
                return range(0)
            taken = range(self._taken, min(self._taken + count, len(self._items)))
            self._taken = taken.stop
            return taken

    def _deliver(self, taken: range, results: list[Result]) -> None:
        if self._progress:
            self._progress(len(taken))
        with self._lock:
            self.results[taken.start : taken.stop] = results
            self._finished += len(taken)
            if self._finished == len(self._items) and not self.outcome.done():
                self.outcome.set_result(self.results)


def _do_each(task: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
    return [task(item) for item in items]


def _enter_worker(caller: int) -> None:
    """The caller answers Ctrl-C by stopping its workers. If it is killed, they end themselves."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with, args=(caller,), daemon=True).start()


def _end_with(caller: int) -> None:
    import psutil

    with suppress(psutil.NoSuchProcess):
        process = psutil.Process(caller)
        while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.2)
    os._exit(1)
