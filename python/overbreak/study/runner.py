"""Running the cases that a study's folder still lacks."""

from concurrent.futures import Executor
from contextlib import nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tqdm import tqdm

from overbreak.errors import InputError
from overbreak.io.text import FilePath, as_path
from overbreak.parallel import worker_count
from overbreak.study import executors
from overbreak.study.dispatch import Dispatcher
from overbreak.study.findings import write_findings
from overbreak.study.plan import Study, read_study
from overbreak.study.rows import blas
from overbreak.study.store import Store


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
                where if executor is None else nullcontext(executors.Crew(executor, 2 * count)) as crew,
                tqdm(total=len(study), initial=resumed, unit="case", disable=hidden) as bar,
            ):
                Dispatcher(store, crew, bar.update).run()
        store.finish()
        summary = write_findings(store, plots)
    return StudyResult(store.folder, len(study), summary["failed"], resumed, summary)
