"""Worker processes that never outlive the command that started them."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from typing import Any, TypeVar

from .errors import PesquisaError

T = TypeVar("T")
_counter: Any = None  # in a worker: the items done, shared with the parent


def all_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def advance(count: int) -> None:
    """Called by a task to report items done. Outside our own workers it does nothing."""
    if _counter is not None:
        with _counter.get_lock():
            _counter.value += count


def _start_worker(counter: Any, lifeline: Any) -> None:
    global _counter
    _counter = counter
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle

    def end_with_parent() -> None:
        try:
            lifeline.recv_bytes()
        finally:
            os._exit(1)

    threading.Thread(target=end_with_parent, daemon=True).start()


class Workers:
    """Submits tasks, and reports progress while it waits for one."""

    def __init__(self, executor: Executor, progress: Callable[[int], None], counter: Any = None) -> None:
        self.submit = executor.submit
        self._progress, self._counter, self._reported = progress, counter, 0

    def result(self, future: Future[T], items: int) -> T:
        """Waits for a task of that many items."""
        if self._counter is None:
            result = future.result()
            self._progress(items)
            return result
        while True:
            finished = wait([future], 0.2).done
            done = self._counter.get_obj().value
            self._progress(done - self._reported)
            self._reported = done
            if finished:
                return future.result()


@contextmanager
def start_workers(count: int, progress: Callable[[int], None], executor: Executor | None = None) -> Iterator[Workers]:
    """`count` fresh processes, or else the caller's `executor`, such as a Dask cluster's."""
    if executor is not None:
        yield Workers(executor, progress)
        return
    context = multiprocessing.get_context("spawn")  # a forked worker would inherit the index's lock
    counter = context.Value("q", 0)
    lifeline, held = context.Pipe(duplex=False)  # closing it, or dying, ends the workers
    pool = ProcessPoolExecutor(count, context, _start_worker, (counter, lifeline))
    try:
        yield Workers(pool, progress, counter)
    except BrokenProcessPool:
        remedy = 'Use fewer workers if memory ran out; in a script, start the work under `if __name__ == "__main__":`'
        raise PesquisaError("worker-died", "a worker process ended abruptly", remedy) from None
    finally:
        held.close()
        pool.shutdown(cancel_futures=True)
        lifeline.close()
