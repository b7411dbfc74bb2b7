"""Running the cases that a study's folder still lacks."""

import json
import logging
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from overbreak.arrays import Real
from overbreak.errors import InputError
from overbreak.io.staging import staged
from overbreak.io.text import FilePath, as_path
from overbreak.methods.elements import Elements
from overbreak.optional import require
from overbreak.parallel import worker_count
from overbreak.results.quantities import heading
from overbreak.reuse import forget, reusing
from overbreak.study import executors
from overbreak.study.conclusions import Conclusions
from overbreak.study.dispatch import Dispatcher
from overbreak.study.findings import Findings
from overbreak.study.page import study_page
from overbreak.study.plan import Study, read_study
from overbreak.study.rows import STATIONS, blas
from overbreak.study.statistics import PERCENTILES
from overbreak.study.store import Store
from overbreak.study.versions import other_versions_note


@dataclass(frozen=True)
class StudyResult:
    """What `run_study` did. The rows themselves are in `folder / "results.csv"`.

    Attributes
    ----------
    folder : Path
        The study's folder.
    cases : int
        The number of cases.
    failed : int
        How many gave an error, which their rows hold in place of values.
    resumed : int
        How many were already done when this run began.
    summary : dict
        What `summary.json` holds: the `findings`, the counts, the `worst` cases, and a drive's `volume` or a random
        study's `percentiles` and probability of `overstress`. A lined study has `lining` too, with a drive's `volume`
        of it or a random study's probability of its `failure`. Names end in their unit, and `sign` gives the sign of
        stress.
    """

    folder: Path
    cases: int
    failed: int
    resumed: int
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

    Each case gets a row of `results.csv`, in m and kPa. One that fails does not stop the others.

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
        Whether to draw the figures. `report.html` is written either way.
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

    Examples
    --------
    >>> study = ob.Study({
    ...     "ground": {"young": 50e3, "poisson": 0.3, "unit_weight": 20, "k0": 1},
    ...     "opening": [{"shape": "circle", "center": [0, -20], "radius": 3}],
    ...     "study": {"sweep": {"ground.k0": [0.5, 1]}},
    ... })
    >>> result = ob.run_study(study, "sweep", workers=1, plots=False, progress=False)
    >>> result.cases, result.failed
    (2, 0)
    >>> worst = result.summary["worst"]["hoop_min_kPa"][0]
    >>> worst["ground.k0"], round(worst["value"])
    (0.5, -1013)
    """
    if not isinstance(study, Study):
        study = read_study(study)
    workers = worker_count(workers)
    if executor is not None and (scheduler or not hasattr(executor, "submit")):
        raise InputError("Give either a concurrent.futures executor or a scheduler's address.")
    if executor is None and not scheduler:
        _require_method(study)
    with Store(study, as_path(folder)) as store:
        resumed = store.done
        left = len(study) - resumed
        if left:
            if note := other_versions_note(store.versions):
                # Said now, while there is time to stop. Not a warning, which a strict caller turns into an error.
                logging.getLogger("overbreak").warning("Resuming. %s", note)
            with (
                blas().limit(limits=1),
                _worker_pool(executor, scheduler, workers, left) as pool,
                _progress_bar(len(study), resumed, progress) as advance,
            ):
                try:
                    Dispatcher(store, pool, advance).run()
                finally:
                    forget()
        store.finish()
        summary = write_findings(store, plots)
    return StudyResult(store.folder, len(study), summary["failed"], resumed, summary)


@contextmanager
def _progress_bar(cases: int, done: int, wanted: bool | None) -> Iterator[Callable[[int], object]]:
    """Yields what to call with each number of cases finished."""
    if wanted is not None and not wanted:
        yield lambda count: None
        return
    from tqdm import tqdm

    with tqdm(total=cases, initial=done, unit="case", disable=False if wanted else None) as bar:
        yield bar.update


def _require_method(study: Study) -> None:
    """Without NGSolve every row would hold the same error, and a resume would keep them all."""
    if find_spec("ngsolve"):
        return
    try:
        with reusing():
            method = study.case(0).method
    except InputError:  # its row will report it
        return
    if isinstance(method, Elements):
        require("ngsolve", "elements", "The method Elements")


def _worker_pool(
    executor: Executor | None, scheduler: str | None, workers: int, cases: int
) -> AbstractContextManager[executors.WorkerPool]:
    if executor is not None:
        return executors.given(executor, workers)
    if scheduler:
        return executors.dask(scheduler)
    return executors.local(min(workers, cases))


def write_findings(store: Store, plots: bool) -> dict[str, Any]:
    """Write a finished study's summary, bands, figures and report, and return the summary."""
    findings = Findings(store)
    summary = findings.summary()
    conclusions = list(Conclusions(findings, summary))
    summary["findings"] = [finding._asdict() for finding in conclusions]
    with staged(store.folder) as scratch:
        (scratch / "summary.json").write_text(json.dumps(summary, indent=2, default=str) + "\n", encoding="utf-8")
        if findings.bands is not None:
            _write_bands(scratch / "bands.csv", findings.bands, findings.compression_positive)
        figures = _write_figures(findings, summary, scratch) if plots else {}
        page = study_page(store.study, summary, figures)
        (scratch / "report.html").write_text(page, encoding="utf-8", errors="replace")
    return summary


def _write_figures(findings: Findings, summary: dict[str, Any], folder: Path) -> dict[str, bytes]:
    """Returns each PNG image by its title."""
    from overbreak.plot.sheets import DOTS_PER_INCH
    from overbreak.study.figures import study_figures

    images = {}
    for name, title, figure in study_figures(findings, summary):
        path = folder / f"{name}.png"
        figure.savefig(path, dpi=DOTS_PER_INCH, bbox_inches="tight")
        images[title] = path.read_bytes()
    return images


def _write_bands(path: Path, bands: Real, compression_positive: bool) -> None:
    """A row for each station, and a column for each percentile of each quantity."""
    quantities = heading("hoop", compression_positive), "strength_factor"
    names = [f"{quantity}_p{level}" for quantity in quantities for level in PERCENTILES]
    table = np.column_stack([np.arange(STATIONS) / STATIONS, bands.T.reshape(STATIONS, -1)])
    np.savetxt(path, table, "%.7g", ",", header=",".join(["share_of_perimeter", *names]), comments="")
