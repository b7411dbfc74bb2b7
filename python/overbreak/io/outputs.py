"""The folder that `overbreak solve` writes."""

import json
from collections.abc import Collection
from pathlib import Path
from typing import Any

import numpy as np

from overbreak.arrays import Real
from overbreak.io.staging import staged
from overbreak.results.field import COMPONENTS, Field
from overbreak.results.solution import Solution


def write_outputs(
    solution: Solution,
    summary: dict[str, Any],
    folder: Path,
    *,
    plots: bool,
    legacy: bool,
    inputs: Collection[Path] = (),
) -> list[str]:
    """Returns the names of the files written. Files of an earlier run that this one lacks are removed."""
    with staged(folder, _earlier_files(folder), inputs) as scratch:
        walls = [
            {
                "opening": np.full(wall.shape, number),
                **_columns(wall, "s", "x", "y", *COMPONENTS, "hoop", "normal", "shear"),
            }
            for number, wall in enumerate(map(solution.wall, range(len(solution.problem.openings))))
        ]
        if walls:
            _write_csv(scratch / "wall.csv", {name: np.concatenate([w[name] for w in walls]) for name in walls[0]})
        _write_csv(scratch / "surface.csv", _columns(solution.surface(), "x", "y", *COMPONENTS))
        if legacy:
            from overbreak.io.legacy import write_legacy_files

            write_legacy_files(solution, scratch)
        if plots:
            from overbreak.plot.sheets import standard_figures

            for name, figure in standard_figures(solution, summary["title"]):
                figure.savefig(scratch / f"{name}.png", dpi=150)
        names = sorted([path.name for path in scratch.iterdir()] + ["summary.json"])
        text = json.dumps({**summary, "files": names}, indent=2, allow_nan=False)
        (scratch / "summary.json").write_text(text + "\n", encoding="utf-8")
    return names


def _earlier_files(folder: Path) -> list[str]:
    try:
        names = json.loads((folder / "summary.json").read_text(encoding="utf-8"))["files"]
        return [name for name in names if name == Path(name).name and (folder / name).is_file()]
    except (OSError, ValueError, KeyError, TypeError):
        return []


def _columns(field: Field, *names: str) -> dict[str, Real]:
    return {f"{name}_{'m' if name in ('s', 'x', 'y', 'ux', 'uy') else 'kPa'}": getattr(field, name) for name in names}


def _write_csv(path: Path, columns: dict[str, Real]) -> None:
    rows = np.column_stack(list(columns.values()))
    np.savetxt(path, rows, fmt="%.12g", delimiter=",", header=",".join(columns), comments="")
