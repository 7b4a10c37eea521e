"""Where a survey's batches run: on this machine or on a Dask cluster, behind one interface."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager
from typing import NamedTuple

from sage_finlabel.errors import FinLabelError
from sage_finlabel.surveys.pool import Batch, Pool, Results, run_on_cluster
from sage_finlabel.surveys.store import Job

_CONNECT_SECONDS = 10
_WORKER_SECONDS = 3600  # a batch system may keep the workers queued for a while


class Site(NamedTuple):
    """An executor, the task to give it, and how many tasks it can run at once just now."""

    executor: Executor
    task: Callable[[Job, Batch], Results]
    width: Callable[[], int]
    deaths: tuple[type[Exception], ...] = ()  # the errors of a task that mean that its worker died


@contextmanager
def local(jobs: int) -> Iterator[Site]:
    """Run on ``jobs`` local processes."""
    pool = Pool()
    with ThreadPoolExecutor(jobs) as executor:
        try:
            yield Site(executor, pool.run, lambda: jobs)
        finally:
            pool.close()


@contextmanager
def cluster(address: str) -> Iterator[Site]:
    """Run on the workers of a Dask scheduler."""
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise FinLabelError("a scheduler needs Dask: pip install distributed") from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise FinLabelError(f"cannot reach the Dask scheduler at {address}: {error}") from None

    def width() -> int:
        if not (threads := sum(client.nthreads().values())):
            print(f"finlabel: waiting for a worker to join {address}", file=sys.stderr)
            client.wait_for_workers(1, timeout=_WORKER_SECONDS)
        return max(1, threads)

    with client:
        yield Site(client.get_executor(pure=False), run_on_cluster, width, (KilledWorker,))
