"""Independent pieces of work on several cores. No value depends on how many there are.

A kernel call lasts some ten microseconds, and threads that trade the interpreter's lock so often
gain only a third from a second core. So on Linux the workers are forked processes.
"""

import multiprocessing
import os
import signal
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent import futures
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, Self, TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")
Task = Callable[[Any], Any]

WORTH_IT = 0.5  # seconds of work, done or expected, from which workers are started
_COUNT = ContextVar("workers", default=1)
_own = threading.local()


def all_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def cores_in_use() -> int:
    """One outside `using`, and inside a worker."""
    return _COUNT.get()


@contextmanager
def using(count: int) -> Iterator[None]:
    token = _COUNT.set(count)
    try:
        yield
    finally:
        _COUNT.reset(token)


def per_worker(make: Callable[[], Result]) -> Callable[[], Result]:
    """Gives each worker a thing of its own, made when it first asks."""
    kept = threading.local()

    def own() -> Result:
        if not hasattr(kept, "thing"):
            kept.thing = make()
        thing: Result = kept.thing
        return thing

    return own


def can_fork() -> bool:
    return sys.platform == "linux" and not multiprocessing.current_process().daemon


def _enter(tasks: Sequence[Task], lifeline: Sequence[int] = ()) -> None:
    """A forked worker ends when the pipe closes, which it does also if the parent is killed."""
    _own.tasks = tasks
    _COUNT.set(1)
    if lifeline:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        os.close(lifeline[1])
        threading.Thread(target=_watch, args=lifeline[:1], daemon=True).start()


def _watch(pipe: int) -> None:
    os.read(pipe, 1)
    os._exit(0)


def _do(task: int, item: object) -> Any:
    return _own.tasks[task](item)


class Workers:
    """They do these `tasks`, and leaving the `with` stops them. Items and results are pickled.

    `seconds` is an estimate of all the work. `progress(0)` is called while it is waited for.
    """

    def __init__(
        self, *tasks: Task, seconds: float = 0, progress: Callable[[int], None] | None = None
    ) -> None:
        self._tasks, self._progress, self._count = tasks, progress, cores_in_use()
        self._alone_until = time.monotonic() + WORTH_IT - seconds
        self._pool: futures.Executor | None = None
        self._lifeline: tuple[int, ...] = ()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._lifeline:
            os.write(self._lifeline[1], bytes(self._count))
            for end in self._lifeline:
                os.close(end)
        if self._pool:
            forked = bool(self._lifeline)
            self._pool.shutdown(wait=forked, cancel_futures=not forked)

    def submit(self, task: Callable[[Item], Result], item: Item) -> "futures.Future[Result]":
        if not self._pool and self._count > 1 and time.monotonic() >= self._alone_until:
            self._pool = self._start()
        if self._pool:
            return self._pool.submit(_do, self._tasks.index(task), item)
        done: futures.Future[Result] = futures.Future()
        with using(1):
            done.set_result(task(item))
        return done

    def result(self, future: "futures.Future[Result]") -> Result:
        while not future.done():
            self._wait([future])
        return future.result()

    def map(self, task: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
        """In order. An item is asked for only when a worker is free, so it can use the news."""
        queue: deque[futures.Future[Result]] = deque()
        for item in items:
            queue.append(self.submit(task, item))
            while len(busy := [x for x in queue if not x.done()]) >= self._count:
                self._wait(busy)
            while queue and queue[0].done():
                yield queue.popleft().result()
        yield from map(self.result, queue)

    def _wait(self, busy: "Sequence[futures.Future[Any]]") -> None:
        futures.wait(busy, 0.2, futures.FIRST_COMPLETED)
        if self._progress:
            self._progress(0)

    def _start(self) -> futures.Executor:
        if not can_fork():
            return futures.ThreadPoolExecutor(self._count, "", _enter, (self._tasks,))
        self._lifeline = os.pipe()
        fork = multiprocessing.get_context("fork")
        return futures.ProcessPoolExecutor(self._count, fork, _enter, (self._tasks, self._lifeline))


def in_order(
    task: Callable[[Item], Result],
    items: Sequence[Item],
    seconds: float = 0,
    progress: Callable[[int], None] | None = None,
) -> list[Result]:
    """The result for each item. A lone item keeps the cores for the work inside it."""
    if len(items) == 1:
        return [task(items[0])]
    with Workers(task, seconds=seconds, progress=progress) as workers:
        return list(workers.map(task, items))
