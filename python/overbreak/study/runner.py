"""Running the cases that a study's folder still lacks."""

import json
import logging
from concurrent.futures import Executor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from tqdm import tqdm

from overbreak.errors import InputError
from overbreak.io.staging import staged
from overbreak.io.text import FilePath, as_path
from overbreak.parallel import worker_count
from overbreak.results.quantities import heading
from overbreak.study import executors
from overbreak.study.dispatch import Dispatcher
from overbreak.study.findings import PERCENTILES, Findings
from overbreak.study.plan import Study, read_study
from overbreak.study.rows import STATIONS, blas
from overbreak.study.store import Store
from overbreak.study.versions import other_versions_note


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
    """Run a study, or resume it.

    Parameters
    ----------
    study : Study or path
        The study, or its case file.
    folder : path
        Where the rows go. Those already there are kept, and any from another version are noted in the summary.
    workers : int, optional
        Processes to use, or how many `executor` has. The default is every core that this process may use.
    executor : concurrent.futures.Executor, optional
        Runs the cases in place of local processes.
    scheduler : str, optional
        The address of a Dask scheduler, whose workers run the cases.
    plots : bool, default True
        Whether to draw the figures.
    progress : bool, optional
        Whether to show a bar. The default is to show one if standard error is a terminal.

    Returns
    -------
    StudyResult
        The counts, and what summary.json holds.

    Raises
    ------
    InputError
        If the folder cannot be used, or a worker runs another version of the package.
    ConvergenceError
        If the workers are lost. Finished rows are kept.
    """
    study, count = study if isinstance(study, Study) else read_study(study), worker_count(workers)
    if executor is not None and (scheduler or not hasattr(executor, "submit")):
        raise InputError("Give either a concurrent.futures executor or a scheduler's address.")
    with Store(study, as_path(folder)) as store:
        resumed = store.done
        if left := len(study) - resumed:
            if note := other_versions_note(store.versions):
                # Said now, while there is time to stop. Not a warning, which a strict caller turns into an error.
                logging.getLogger("overbreak").warning("Resuming. %s", note)
            if executor is not None:
                where = executors.given(executor, count)
            elif scheduler:
                where = executors.dask(scheduler)
            else:
                where = executors.local(min(count, left))
            hidden = None if progress is None else not progress
            with (
                blas().limit(limits=1),
                where as pool,
                tqdm(total=len(study), initial=resumed, unit="case", disable=hidden) as bar,
            ):
                Dispatcher(store, pool, bar.update).run()
        store.finish()
        summary = write_findings(store, plots)
    return StudyResult(store.folder, len(study), summary["failed"], resumed, summary)


def write_findings(store: Store, plots: bool) -> dict[str, Any]:
    findings = Findings(store)
    summary = findings.summary()
    with staged(store.folder) as scratch:
        (scratch / "summary.json").write_text(json.dumps(summary, indent=2, default=str) + "\n", encoding="utf-8")
        if findings.bands is not None:
            hoop = heading("hoop", findings.flipped)
            names = [f"{name}_p{level}" for name in (hoop, "strength_factor") for level in PERCENTILES]
            table = np.column_stack([np.arange(STATIONS) / STATIONS, findings.bands.T.reshape(STATIONS, -1)])
            np.savetxt(
                scratch / "bands.csv", table, "%.7g", ",", header=",".join(["share_of_perimeter", *names]), comments=""
            )
        if plots and findings.solved.any():
            from overbreak.study.figures import study_figures

            for name, figure in study_figures(findings, summary["title"]):
                figure.savefig(scratch / f"{name}.png", dpi=150, bbox_inches="tight")
    return summary
