"""Handing a study's unfinished cases out in batches, and taking their rows in."""

import itertools
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import contextmanager
from typing import Any

from overbreak.errors import ConvergenceError
from overbreak.study.executors import WorkerPool
from overbreak.study.rows import Job, Row, run_batch
from overbreak.study.store import Store
from overbreak.study.versions import check_worker_version

# Long enough to hide the cost of handing a batch over, and short enough that a kill loses little.
BATCH_SECONDS = 0.25
MAX_BATCH = 200  # cases; those that fail at once would otherwise make batches without limit
WAIT_SECONDS = 1  # for a batch, before looking whether the workers are still there
CLOCK_TICK = 1e-9  # s; a batch may be timed at 0


@contextmanager
def _reporting_lost_workers() -> Iterator[None]:
    try:
        yield
    except Exception as error:
        raise ConvergenceError(
            f"A worker was lost: {error!r}. Finished rows are kept; run the same command to resume."
        ) from error


def _has_failed(future: Future[Any]) -> bool:
    return future.cancelled() or future.exception() is not None


class Dispatcher:
    """Keeps a pool busy until the store has every row. `advance` is told of each batch's number of rows."""

    def __init__(self, store: Store, pool: WorkerPool, advance: Callable[[int], object]) -> None:
        self.store = store
        self.pool = pool
        self.advance = advance
        self.pending = store.pending()
        self.left = len(store.study) - store.done  # cases not yet handed out
        self.batch_size = 1  # grows once the cases have been timed
        self.running: dict[Future[tuple[list[Row], float]], list[Job]] = {}

    def run(self) -> None:
        """Solve all the cases that are left."""
        while self.left or self.running:
            own = self._own_batch() if self.pool.with_caller else []
            while self.pool.executor and self.left and len(self.running) < self.pool.depth:
                jobs = self._take(self.batch_size)
                with _reporting_lost_workers():
                    self.running[self.pool.executor.submit(run_batch, jobs)] = jobs
            if own:
                self._record(*run_batch(own))
            self._collect(timeout=0 if own else WAIT_SECONDS)
            if self.running and self.pool.watch:
                with _reporting_lost_workers():
                    self.pool.watch()

    def _take(self, size: int) -> list[Job]:
        """Batches shrink towards the end, so that all finish together."""
        fair_share = self.left // (self.pool.depth + 1)
        count = max(1, min(size, fair_share))
        numbers = list(itertools.islice(self.pending, count))
        self.left -= len(numbers)
        return [self.store.study.job(number) for number in numbers]

    def _own_batch(self) -> list[Job]:
        if self.left:  # a short one, to be back before the pool runs dry
            return self._take(self.batch_size // 2 if self.pool.executor else self.batch_size)
        # Quick cases are sooner solved here than awaited from a worker that may still be starting.
        return self.running.popitem()[1] if self.batch_size > 1 else []

    def _collect(self, timeout: float) -> None:
        finished = wait(self.running, timeout, FIRST_COMPLETED).done
        for future in sorted(finished, key=_has_failed):  # failures last, so that finished rows are kept
            del self.running[future]
            with _reporting_lost_workers():
                rows, seconds = future.result()
            for row in rows:  # a worker may have joined since the study began
                check_worker_version(row.values.get("version", ""))
            self._record(rows, seconds)

    def _record(self, rows: list[Row], seconds: float) -> None:
        self.store.add(rows)
        self.advance(len(rows))
        affordable = int(BATCH_SECONDS * len(rows) / (seconds + CLOCK_TICK))
        self.batch_size = max(1, min(affordable, 2 * self.batch_size, MAX_BATCH))
