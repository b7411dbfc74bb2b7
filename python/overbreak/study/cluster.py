"""Work on a Dask cluster, whose workers may come, go, or run another version of the package."""

import math
import time
from collections.abc import Callable
from concurrent.futures import Executor, Future
from importlib import import_module
from typing import Any

from overbreak.errors import InputError
from overbreak.study.versions import check_worker_version

# Long enough for a worker to be restarted, or for its machine to import the package.
WORKER_WAIT_SECONDS = 60.0
# Asking after every batch would load the scheduler.
LOOK_SECONDS = 1.0


def check_workers(client: Any) -> None:
    """Wait for a first worker, then refuse any that lack this version. Later ones are known by their rows."""

    # A nested function is sent whole, so that a worker without the package can run it too.
    # It asks the worker's own installation, by the one name that every version has.
    def version_or_fault() -> tuple[str, str]:
        try:
            return import_module("overbreak").__version__, ""
        except Exception as error:
            return "", repr(error)

    try:
        client.wait_for_workers(1, timeout=WORKER_WAIT_SECONDS)
    except TimeoutError:
        address = client.scheduler.address
        raise InputError(f"The scheduler at {address} has no workers. Start some with `dask worker`.") from None
    # A worker that leaves just now gives no answer, and takes no cases either.
    answers = client.run(version_or_fault, on_error="ignore")
    for address, (version, fault) in sorted(answers.items()):
        if fault:
            raise InputError(f"The worker at {address} cannot import overbreak: {fault}. Install it there.")
        check_worker_version(version, f"The worker at {address}")


class ClusterPool(Executor):
    """In place of Dask's own executor, which fails a finished batch if its worker leaves just after handing it in."""

    def __init__(self, client: Any) -> None:
        self._client = client

    def submit(self, function: Callable[..., Any], /, *arguments: Any, **options: Any) -> Future[Any]:
        """Run a call on any worker."""
        import asyncio

        task = self._client.submit(function, *arguments, pure=False, **options)

        async def outcome() -> Any:
            return await self._client.gather(task, asynchronous=True)

        return asyncio.run_coroutine_threadsafe(outcome(), self._client.loop.asyncio_loop)


class WorkerWatch:
    """Call it now and then. It raises once a cluster's workers have gone for good, for Dask would wait for ever."""

    def __init__(self, client: Any) -> None:
        self._client = client
        self._had_workers = bool(client.nthreads())  # one that scales up from none may take any time to do so
        self._looked_at = -math.inf
        self._empty_since = math.inf

    def __call__(self) -> None:
        now = time.monotonic()
        if now - self._looked_at < LOOK_SECONDS:
            return
        self._looked_at = now
        if self._client.nthreads():
            self._had_workers = True
            self._empty_since = math.inf
        elif self._had_workers:
            self._empty_since = min(self._empty_since, now)
        if now - self._empty_since >= WORKER_WAIT_SECONDS:
            raise ConnectionError(f"the scheduler has had no workers for {WORKER_WAIT_SECONDS:g} s")
