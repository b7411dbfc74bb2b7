"""Running the cases that a study's folder still lacks."""

import itertools
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from contextlib import nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tqdm import tqdm

from overbreak.errors import ConvergenceError, InputError
from overbreak.io.text import FilePath, as_path
from overbreak.parallel import worker_count
from overbreak.study import executors
from overbreak.study.findings import write_findings
from overbreak.study.plan import Study, read_study
from overbreak.study.rows import Row, blas, run_batch
from overbreak.study.store import Store

# Long enough to hide the cost of handing a batch over, and short enough that a kill loses little.
BATCH_SECONDS = 0.25
MAX_BATCH = 200


@dataclass(frozen=True)
class StudyResult:
    folder: Path
    cases: int
    failed: int
    resumed: int  # already done when this run began
    summary: dict[str, Any]


def run_study(
    study: Study | FilePath,
    folder: FilePath,
    *,
    workers: int | None = None,
    executor: Executor | None = None,
    scheduler: str | None = None,
    plots: bool = True,
    progress: bool | None = None,
) -> StudyResult:
    """Run a Study or a study's case file, or resume it. The default is a process on every core.

    `executor` is any concurrent.futures executor, and `workers` then says how many it has. `scheduler` is the
    address of a Dask scheduler. `progress` defaults to a bar if standard error is a terminal.
    """
    study, count = study if isinstance(study, Study) else read_study(study), worker_count(workers)
    if executor is not None and (scheduler or not hasattr(executor, "submit")):
        raise InputError("Give either a concurrent.futures executor or a scheduler's address.")
    with Store(study, as_path(folder)) as store:
        resumed = store.done
        if left := len(study) - resumed:
            where = executors.dask(scheduler) if scheduler else executors.local(min(count, left))
            hidden = None if progress is None else not progress
            with (
                blas().limit(limits=1),
                where if executor is None else nullcontext((executor, 2 * count)) as (pool, depth),
                tqdm(total=len(study), initial=resumed, unit="case", disable=hidden) as bar,
            ):
                _drain(store, pool, depth, left, bar.update)
        store.finish()
        summary = write_findings(store, plots)
    return StudyResult(store.folder, len(study), summary["failed"], resumed, summary)


def _drain(store: Store, pool: Executor, depth: int, left: int, advance: Callable[[int], object]) -> None:
    pending, running, size = store.pending(), set[Future[tuple[list[Row], float]]](), 1
    while left or running:
        while left and len(running) < depth:
            numbers = list(itertools.islice(pending, max(1, min(size, left // depth))))
            left -= len(numbers)
            running.add(pool.submit(run_batch, [store.study.job(number) for number in numbers]))
        finished, running = wait(running, timeout=1, return_when=FIRST_COMPLETED)
        for future in sorted(finished, key=lambda future: future.cancelled() or future.exception() is not None):
            try:
                rows, seconds = future.result()
            except Exception as error:
                raise ConvergenceError(
                    f"A worker was lost: {error!r}. Finished rows are kept; run the same command to resume."
                ) from error
            store.add(rows)
            advance(len(rows))
            size = int(min(MAX_BATCH, 2 * size, BATCH_SECONDS * len(rows) / (seconds + 1e-9))) or 1
