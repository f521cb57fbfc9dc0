"""Connects to a Dask cluster that the user has started. Dask does all the scheduling and retrying."""

from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from typing import NamedTuple

from ..linguistics.errors import PesquisaError
from .options import worker_count

_SECONDS_TO_CONNECT = 15


class Cluster(NamedTuple):
    executor: Executor | None  # None stands for this machine's own processes
    workers: int


@contextmanager
def cluster(address: str | None, workers: int | None = None) -> Iterator[Cluster]:
    """Without an address, this machine. Unless `workers` is given, there is one for each thread of the cluster."""
    if address is None:
        yield Cluster(None, worker_count(workers))
        return
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise PesquisaError("missing-extra", "--scheduler needs Dask", "Run pip install 'pesquisa[dask]'") from None
    try:
        client = Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError) as error:
        remedy = "Start it with `dask scheduler`, and give its address as tcp://HOST:PORT"
        raise PesquisaError("no-cluster", f"the scheduler cannot be reached ({error})", remedy, address) from None
    with client:
        threads = sum(client.nthreads().values())  # pyright: ignore[reportAttributeAccessIssue]
        if not threads:
            raise PesquisaError("no-cluster", "the scheduler has no workers", "Start some with `dask worker`", address)
        try:
            yield Cluster(client.get_executor(pure=False), workers or threads)
        except KilledWorker as error:
            problem = f"a task ended every worker that tried it ({error.task})"
            raise PesquisaError("worker-died", problem, "Give the workers more memory, or lower --memory") from None
