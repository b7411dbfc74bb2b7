"""Work on long arrays in chunks: memory stays bounded, threads share the work, and Ctrl-C gets through."""

import os
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from overbreak.checks import Checks

CHUNK = 16_384

_alone = ContextVar("alone", default=False)


def core_count() -> int:
    """The cores that this process may use, by its affinity and its container's CPU quota (cgroup v1 or v2)."""
    from loky import cpu_count  # slow to import, and most solves never ask

    try:
        return int(cpu_count())
    except (OSError, ValueError):  # some sandboxes have a quota file that is empty or cannot be read
        return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def single_threaded() -> Iterator[None]:
    """Within this, `workers=None` means one: for callers that are already one of many."""
    token = _alone.set(True)
    try:
        yield
    finally:
        _alone.reset(token)


def is_one_of_many() -> bool:
    """Whether this is within `single_threaded`."""
    return _alone.get()


def worker_count(workers: int | None) -> int:
    """None and -1 mean every core that this process may use."""
    if workers is None or (isinstance(workers, int) and workers == -1):
        return 1 if _alone.get() else core_count()
    with Checks() as check:
        return check.integer("workers", workers, 1, 4096)


def in_chunks(work: Callable[[slice], None], count: int, workers: int | None, chunk: int = CHUNK) -> None:
    """Call `work` on slices that cover range(count). The slices do not depend on `workers`."""
    chunks = -(-count // chunk)
    if workers is None and chunks <= 1:  # counting the cores would take longer than a few points do
        if count:
            work(slice(0, count))
        return
    starts = iter(range(0, count, chunk))
    helpers = min(worker_count(workers), chunks) - 1
    lock, failures = threading.Lock(), list[BaseException]()

    def drain() -> None:
        try:
            while not failures:
                with lock:
                    start = next(starts, None)
                if start is None:
                    return
                work(slice(start, min(start + chunk, count)))
        except BaseException as failure:  # Ctrl-C too: the others stop after their present chunk
            failures.append(failure)

    threads = [threading.Thread(target=drain) for _ in range(helpers)]
    try:
        for thread in threads:
            thread.start()
        drain()
        for thread in threads:
            thread.join()
    except BaseException as failure:
        failures.append(failure)
    if failures:
        raise failures[0]
