"""The folder that `overbreak solve` writes."""

from __future__ import annotations

import json
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import tomli_w

from overbreak.io import exports
from overbreak.io.case import Case
from overbreak.io.staging import staged
from overbreak.report.page import report_page
from overbreak.results.movement import surface_movement
from overbreak.results.solution import Solution
from overbreak.results.summary import Summary

if TYPE_CHECKING:
    from overbreak.results.reaction import GroundReaction


def write_outputs(
    case: Case,
    solution: Solution,
    summary: Summary,
    folder: Path,
    *,
    plots: bool,
    extras: Collection[str],
    source: Path | None,
    reactions: Sequence[GroundReaction] = (),
) -> list[str]:
    """Returns the names of the files written. Files of an earlier run that this one lacks are removed."""
    inputs = [source, *case.files] if source else list(case.files)
    with staged(folder, earlier_files(folder, inputs), inputs) as scratch:

        def write_the_rest() -> None:
            _write_tables(case, solution, scratch)
            _write_extras(case, solution, scratch, extras)
            if reactions:
                from overbreak.io.reaction_files import write_reactions

                write_reactions(reactions, scratch, plots=plots)

        figures = {}
        if plots:
            from overbreak.io.figure_files import write_figures

            figures = write_figures(solution, case.reporting, scratch, meanwhile=write_the_rest)
        else:
            write_the_rest()
        digests = {_as_named(path, source): _digest(path) for path in case.files}
        page = report_page(summary, figures, tomli_w.dumps(case.tables), digests)
        (scratch / "report.html").write_text(page, encoding="utf-8", errors="replace")
        names = sorted([path.name for path in scratch.iterdir()] + ["summary.json"])
        text = json.dumps({**summary.as_dict(), "files": names}, indent=2, allow_nan=False)
        (scratch / "summary.json").write_text(text + "\n", encoding="utf-8")
    return names


def _digest(path: Path) -> str:
    import hashlib

    return hashlib.sha256(path.read_bytes()).hexdigest()


def _as_named(path: Path, source: Path | None) -> str:
    """With its folders, since two files may share a name. A case file names them from its own folder."""
    if source is None:  # a case from the live page, whose files were dropped on it
        return path.name
    is_beside_case = source.suffix.lower() == ".toml" and path.is_relative_to(source.parent)
    return (path.relative_to(source.parent) if is_beside_case else path).as_posix()


def _write_tables(case: Case, solution: Solution, folder: Path) -> None:
    style = case.reporting.compression_positive, case.reporting.strength
    walls = {str(number): solution.wall(number) for number in range(len(solution.problem.openings))}
    lines = {
        line.name or str(k): solution.line(line.start, line.end, line.n, warn=False)
        for k, line in enumerate(case.lines)
    }
    if walls:
        exports.write_tables(folder / "wall.csv", walls, "opening", *style)
    if any(solution.problem.steps[solution.stage].rings):
        from overbreak.io.lining_table import write_lining_table

        write_lining_table(solution, folder / "lining.csv")
    if lines:
        exports.write_tables(folder / "lines.csv", lines, "line", *style)
    _write_surface(case, solution, folder)


def _write_surface(case: Case, solution: Solution, folder: Path) -> None:
    sign = case.reporting.compression_positive
    surface = solution.surface()
    gaussian = exports.gaussian_columns(solution, surface.x, sign)
    exports.write_tables(folder / "surface.csv", {"": surface}, None, sign, case.reporting.strength, gaussian)
    moved = surface_movement(solution, reference_x=case.reporting.reference_x)
    exports.write_movement(moved, folder / "movement.csv", sign, exports.gaussian_columns(solution, moved.x, sign))


def _write_extras(case: Case, solution: Solution, folder: Path, extras: Collection[str]) -> None:
    style = case.reporting.compression_positive, case.reporting.strength
    if "legacy" in extras:
        from overbreak.io.legacy import write_legacy_files

        write_legacy_files(solution, folder)
    if "vtk" in extras:
        exports.write_vtk(solution, folder / "ground.vtu", *style)
    if "dxf" in extras:
        elastic_quantity = "strength_factor" if case.reporting.strength else "max_shear"
        quantity = "yielded" if solution.problem.ground.plastic else elastic_quantity
        exports.write_dxf(solution, folder / "contours.dxf", quantity, *style)


def earlier_files(folder: Path, inputs: Collection[Path]) -> list[str]:
    """Those that the last run wrote there, as its summary lists them, apart from any that this run reads."""
    try:
        names = json.loads((folder / "summary.json").read_text(encoding="utf-8"))["files"]
        present = [name for name in names if name == Path(name).name and (folder / name).is_file()]
        return [name for name in present if not any((folder / name).samefile(path) for path in inputs)]
    except (OSError, ValueError, KeyError, TypeError):
        return []
