"""Where batches run: in this process, in local ones, or on Dask."""

import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future
from contextlib import contextmanager
from typing import Any

from overbreak.errors import InputError
from overbreak.optional import require

ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class _Here(Executor):
    def submit(self, function: Callable[..., Any], /, *arguments: Any, **options: Any) -> Future[Any]:
        future: Future[Any] = Future()
        future.set_result(function(*arguments, **options))
        return future


def _follow(parent: int) -> None:
    """A worker leaves Ctrl-C to its parent, and does not outlive it if it is killed."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def local(workers: int) -> Iterator[tuple[Executor, int]]:
    """An executor, and how many batches to keep in its hands."""
    if workers == 1:
        yield _Here(), 1
        return
    # Unlike the standard pool, loky's is safe beside threads and needs no __main__ guard in the user's script.
    from loky import ProcessPoolExecutor

    pool = ProcessPoolExecutor(workers, initializer=_follow, initargs=(os.getpid(),), env=ONE_THREAD)
    try:
        yield pool, 2 * workers
    finally:
        pool.shutdown(kill_workers=True)


@contextmanager
def dask(address: str) -> Iterator[tuple[Executor, int]]:
    distributed = require("distributed", "dask", "Running on a scheduler")
    try:
        client = distributed.Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {address}: {error}. Start one, or check the address.") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=60)
        except TimeoutError:
            raise InputError(f"The scheduler at {address} has no workers. Start some with `dask worker`.") from None
        yield client.get_executor(pure=False), max(16, 3 * sum(client.nthreads().values()))
