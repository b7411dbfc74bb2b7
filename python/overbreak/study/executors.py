"""Where batches run: in this process, in local ones, or on Dask."""

import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from multiprocessing import parent_process, resource_tracker

from overbreak.errors import InputError
from overbreak.optional import require
from overbreak.study.cluster import ClusterPool, WorkerWatch, check_workers

ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")
PARENT_POLL_SECONDS = 0.5  # short enough that an orphan is gone before anyone looks for it
BATCHES_PER_WORKER = 2  # one running and one waiting, so that no worker idles
# A cluster answers later, and may gain workers while the study runs.
BATCHES_PER_CLUSTER_THREAD = 3
MIN_CLUSTER_BATCHES = 16
CONNECT_SECONDS = 10  # so that a wrong address is soon reported


@dataclass(frozen=True)
class WorkerPool:
    """Whatever solves a study's batches."""

    executor: Executor | None
    depth: int  # batches to keep in the executor's hands
    with_caller: bool = False  # whether this process solves too
    watch: Callable[[], None] | None = None  # raises if the pool will never answer


def _wait_for_end(parent: int) -> None:
    # On Windows getppid() keeps the id of a dead parent, but there a worker is given a handle to wait on.
    process = parent_process()
    if process is not None and process.sentinel is not None:
        process.join()
        return
    while os.getppid() == parent:
        time.sleep(PARENT_POLL_SECONDS)


def _follow(parent: int) -> None:
    """A worker leaves Ctrl-C to its parent, and does not outlive it if it is killed."""

    def watch() -> None:
        _wait_for_end(parent)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def _ctrl_c_held() -> Iterator[None]:
    """Processes started in here inherit the hold, so Ctrl-C cannot break into their imports."""
    with ExitStack() as stack:
        if hasattr(signal, "pthread_sigmask"):
            resource_tracker.ensure_running()  # starting it later would lift the hold
            before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
            stack.callback(signal.pthread_sigmask, signal.SIG_SETMASK, before)
        yield


@contextmanager
def local(workers: int) -> Iterator[WorkerPool]:
    """The caller is one of the workers, so no time is lost while the others start."""
    if workers == 1:
        yield WorkerPool(None, 0, with_caller=True)
        return
    # Unlike the standard pool, loky's is safe beside threads and needs no __main__ guard in the user's script.
    from loky import ProcessPoolExecutor

    executor = ProcessPoolExecutor(workers - 1, initializer=_follow, initargs=(os.getpid(),), env=ONE_THREAD)
    try:
        with _ctrl_c_held():
            executor.submit(int)  # the first task starts the processes
        yield WorkerPool(executor, BATCHES_PER_WORKER * (workers - 1), with_caller=True)
    finally:
        executor.shutdown(kill_workers=True)


@contextmanager
def dask(address: str) -> Iterator[WorkerPool]:
    """The workers of the Dask scheduler at an address."""
    distributed = require("distributed", "dask", "Running on a scheduler")
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {address}: {error}. Start one, or check the address.") from None
    with client:
        check_workers(client)
        threads = sum(client.nthreads().values())
        depth = max(MIN_CLUSTER_BATCHES, BATCHES_PER_CLUSTER_THREAD * threads)
        yield WorkerPool(ClusterPool(client), depth, watch=WorkerWatch(client))


@contextmanager
def given(executor: Executor, workers: int) -> Iterator[WorkerPool]:
    """The caller's own executor, which stays open. One of Dask's is watched as a scheduler is."""
    is_dask = type(executor).__module__.startswith("distributed.")
    client = getattr(executor, "_client", None) if is_dask else None  # it has no public way to its client
    yield WorkerPool(executor, BATCHES_PER_WORKER * workers, watch=WorkerWatch(client) if client else None)
