"""The folder that `overbreak fit` writes."""

import json
import math
import os
from pathlib import Path
from typing import Any

import tomli_w

from overbreak.back_analysis.case_fit import CaseFit
from overbreak.back_analysis.result import Fit
from overbreak.back_analysis.trough_fit import TroughFit
from overbreak.io.exports import plain_cell, quoted_cell
from overbreak.io.outputs import earlier_files
from overbreak.io.staging import staged
from overbreak.results.summary import Summary
from overbreak.study.plan import FILE_KEYS

FITTED_CASE = "fitted.toml"


def write_outputs(
    fit: CaseFit, trough: TroughFit | None, summary: Summary, folder: Path, *, plots: bool, source: Path
) -> list[str]:
    """Returns the names of the files written. `summary` is that of the fitted case."""
    inputs = [source, *fit.case.files, *fit.files]
    with staged(folder, earlier_files(folder, inputs), inputs) as scratch:
        tables = _moved(fit.case.tables, fit.case.folder, folder)
        (scratch / FITTED_CASE).write_text(tomli_w.dumps(tables), encoding="utf-8")
        _write_residuals(fit, scratch / "residuals.csv")
        if trough:
            _write_residuals(trough, scratch / "trough_residuals.csv")
        if plots:
            _draw(fit, trough, scratch / "fit.png")
        names = sorted([path.name for path in scratch.iterdir()] + ["summary.json"])
        data = summary.as_dict()
        data["fit"] = {**fit.as_dict(), "trough": trough.as_dict() if trough else None}
        data["warnings"] = [*fit.warnings, *summary.warnings]
        text = json.dumps({**data, "files": names}, indent=2, allow_nan=False)
        (scratch / "summary.json").write_text(text + "\n", encoding="utf-8")
    return names


def _moved(node: Any, old: Path, new: Path, is_file: bool = False) -> Any:
    """A case's tables, with the names of its files as they are from another folder."""
    if isinstance(node, dict):
        return {key: _moved(value, old, new, key.endswith((*FILE_KEYS, "readings"))) for key, value in node.items()}
    if isinstance(node, list):
        return [_moved(value, old, new, is_file) for value in node]
    if not (is_file and isinstance(node, str)) or Path(node).is_absolute() or not (old / node).is_file():
        return node
    path = (old / node).resolve()
    try:
        return Path(os.path.relpath(path, new.resolve())).as_posix()
    except ValueError:  # they are on different drives
        return path.as_posix()


def _write_residuals(fit: Fit, path: Path) -> None:
    readings = fit.readings
    std = [math.nan] * len(readings) if readings.std is None else readings.std
    columns: dict[str, Any] = {
        "reading": range(len(readings)),
        "name": readings.name,
        "kind": readings.kind,
        "x_m": readings.x,
        "y_m": readings.y,
        "relative_x_m": readings.relative_x,
        "relative_y_m": readings.relative_y,
        "stage": readings.stage,
        "since": readings.since,
        "measured_m": readings.value,
        "computed_m": fit.computed,
        "residual_m": fit.residuals,
        "std_m": std,
        "residual_over_std": fit.residuals / std,
        "outlier": [int(entry in fit.outliers) for entry in range(len(readings))],
    }
    rows = [",".join(map(_cell, row)) for row in zip(*columns.values(), strict=True)]
    path.write_text("\n".join([",".join(columns), *rows, ""]), encoding="utf-8")


def _cell(value: str | float | None) -> str:
    if isinstance(value, str):
        return quoted_cell(plain_cell(value))
    return "" if value is None or math.isnan(value) else f"{value:.9g}"


def _draw(fit: CaseFit, trough: TroughFit | None, path: Path) -> None:
    from overbreak.plot.readings import readings_figure

    gaussian = (trough.readings, trough.computed) if trough else None
    figure = readings_figure(fit.readings, fit.computed, fit.surface, outliers=fit.outliers, gaussian=gaussian)
    figure.savefig(path, dpi=150, bbox_inches="tight")
