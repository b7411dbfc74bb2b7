"""Results for other programs, in m and kPa. This module is `overbreak.export`."""

import csv
import json
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from overbreak.geometry.profile import Profile
from overbreak.geometry.segments import Side
from overbreak.io.staging import staged_file
from overbreak.io.text import FilePath, as_path
from overbreak.optional import require
from overbreak.problem.strength import Criterion
from overbreak.results import quantities
from overbreak.results.field import Field
from overbreak.results.grid import Window, ground_grid
from overbreak.results.movement import SurfaceMovement
from overbreak.results.solution import Solution

# Where the decimal mark is a comma, a spreadsheet starts a new cell after each semicolon, even within our quotes.
_FORMULA_AFTER_SEMICOLON = re.compile(r'(?<=;)(?=[\s"]*[-=+@])')


def plain_cell(text: str) -> str:
    """Text that a spreadsheet shows, and does not run as a formula, whether it splits at commas or semicolons."""
    text = re.sub(r"[\x00-\x1f\x7f]+", " ", text)
    text = _FORMULA_AFTER_SEMICOLON.sub("'", text)
    is_number = re.fullmatch(r"[-+]?\d+(\.\d+)?", text)
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) and not is_number else text


def quoted_cell(cell: str) -> str:
    """A cell as a CSV file holds it."""
    return '"{}"'.format(cell.replace('"', '""')) if any(mark in cell for mark in ',;"') else cell


def write_tables(
    path: Path, fields: Mapping[str, Field], key: str | None, compression_positive: bool, criterion: Criterion | None
) -> None:
    """Several like fields in one CSV. The column `key` holds each one's name."""
    # Excel reads UTF-8 only after a byte-order mark, which some other readers take for part of the first heading.
    is_ascii = not key or all(text.isascii() for text in (key, *fields))
    with path.open("w", newline="", encoding="utf-8" if is_ascii else "utf-8-sig") as file:
        for number, (name, field) in enumerate(fields.items()):
            table = quantities.table(field, compression_positive, criterion)
            headings = [quantities.heading(column, compression_positive, field.is_induced) for column in table]
            if not number:
                csv.writer(file, lineterminator="\n").writerow([key] * bool(key) + headings)
            label = f"{quoted_cell(plain_cell(name))}," if key else ""
            line, rows = ",".join(["%.12g"] * len(table)), np.column_stack([np.ravel(v) for v in table.values()])
            file.writelines(f"{label}{line % tuple(row.tolist())}\n" for row in rows)


def write_csv(
    field: Field, path: FilePath, compression_positive: bool = False, criterion: Criterion | None = None
) -> None:
    """One row for each point. Each heading ends in its unit."""
    with staged_file(as_path(path)) as target:
        write_tables(target, {"": field}, None, compression_positive, criterion)


def write_movement(moved: SurfaceMovement, path: Path, compression_positive: bool) -> None:
    strain = {"strain_compression_positive": -moved.strain} if compression_positive else {"strain": moved.strain}
    columns = {f"{name}_m": getattr(moved, name) for name in ("x", "ux", "uy", "relative_ux", "relative_uy")}
    columns |= {"slope": moved.slope, **strain, "curvature_per_m": moved.curvature}
    np.savetxt(path, np.column_stack(list(columns.values())), "%.10g", ",", header=",".join(columns), comments="")


def write_json(
    field: Field, path: FilePath, compression_positive: bool = False, criterion: Criterion | None = None
) -> None:
    """Nested lists in the field's shape, with null for any value that is not finite."""
    table = quantities.table(field, compression_positive, criterion)
    data = {
        name: np.where(np.isfinite(values), values.astype(object), np.array(None)).tolist()
        for name, values in table.items()
    }
    content = {**quantities.description(field, compression_positive), "units": quantities.units(table), "data": data}
    with staged_file(as_path(path)) as target:
        target.write_text(json.dumps(content, allow_nan=False), encoding="utf-8")


def write_vtk(
    solution: Solution,
    path: FilePath,
    compression_positive: bool = False,
    criterion: Criterion | None = None,
    window: Window | None = None,
) -> None:
    """An unstructured grid (.vtu) of the ground for ParaView, with a displacement vector for Warp By Vector."""
    writer, grid = require("pyevtk.hl", "vtk", "Writing VTK"), ground_grid(solution.problem, window)
    field, count = solution.at(grid.z.real, grid.z.imag, warn=False), len(grid.triangles)
    table, flat = quantities.table(field, compression_positive, criterion), np.zeros(len(grid.z))
    data: dict[str, Any] = {
        quantities.heading(name, compression_positive): v.clip(max=1e30) for name, v in table.items()
    }
    data["displacement_vector_m"] = field.ux, field.uy, flat
    cells = grid.triangles.ravel(), 3 * np.arange(1, count + 1), np.full(count, 5, np.uint8)  # VTK's triangle is type 5
    with staged_file(as_path(path)) as target:
        written = writer.unstructuredGridToVTK(
            str(target.parent / "grid"), field.x, field.y, flat, *cells, pointData=data
        )
        Path(written).rename(target)


def _add_wall(space: Any, profile: Profile, layer: str) -> None:
    sides = [segment for segment in profile.segments if isinstance(segment, Side)]
    if len(sides) == len(profile.segments):
        vertices = [(profile.origin + side.start, side.bulge) for side in sides]
    else:  # arcs through each chord's ends and middle
        z = profile.origin + profile.outline.polyline(2)
        bulges = np.tan(np.angle((z[2::2] - z[1::2]) / (z[1::2] - z[:-1:2])) / 2)
        vertices = list(zip(z[:-1:2].tolist(), bulges.tolist(), strict=True))
    space.add_lwpolyline(
        [(z.real, z.imag, bulge) for z, bulge in vertices], "xyb", close=True, dxfattribs={"layer": layer}
    )


def write_dxf(
    solution: Solution,
    path: FilePath,
    quantity: str = "max_shear",
    compression_positive: bool = False,
    criterion: Criterion | None = None,
    window: Window | None = None,
) -> None:
    """Layers WALL, DESIGN and SURFACE, and one for each contour, named for its quantity, unit and level."""
    from matplotlib.figure import Figure

    from overbreak.plot.contouring import sample

    document = require("ezdxf", "dxf", "Writing DXF").new(units=6)
    space, sampled = document.modelspace(), sample(solution, quantity, compression_positive, criterion, window)
    for opening in solution.problem.openings:
        _add_wall(space, opening.profile, "WALL")
        if opening.design:
            _add_wall(space, opening.design, "DESIGN")
    space.add_line((sampled.grid.window[0], 0), (sampled.grid.window[2], 0), dxfattribs={"layer": "SURFACE"})
    lines = Figure().add_subplot().tricontour(sampled.triangulation, sampled.values, sampled.levels)
    for level, paths in zip(sampled.levels, lines.allsegs, strict=True):
        for points in (points for points in paths if len(points) > 1):
            layer = f"{quantities.heading(quantity, compression_positive)}_{level + 0:.6g}"
            space.add_lwpolyline(points.tolist(), dxfattribs={"layer": layer})
    for name in {entity.dxf.layer for entity in space}:
        document.layers.add(name)
    with staged_file(as_path(path)) as target:
        document.saveas(target)
