"""Results for other programs, in m and kPa. This module is `overbreak.export`."""

from __future__ import annotations

import csv
import json
import re
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from overbreak.arrays import Complex, Index, Real
from overbreak.geometry.profile import Profile
from overbreak.geometry.segments import Side
from overbreak.io.staging import staged_file
from overbreak.io.text import FilePath, as_path
from overbreak.optional import require
from overbreak.problem import Problem
from overbreak.problem.strength import Criterion
from overbreak.results import quantities
from overbreak.results.field import Field
from overbreak.results.lining import LiningForces
from overbreak.results.movement import SurfaceMovement
from overbreak.results.site import breaks_between, layer_tops
from overbreak.results.solution import Solution

if TYPE_CHECKING:
    from overbreak.results.grid import Window

__all__ = ["write_csv", "write_dxf", "write_json", "write_vtk"]

VTK_TRIANGLE = 5  # VTK's number for that type of cell
VTK_LARGEST = 1e30  # stands in for an infinite strength factor, which has no place on a colour scale
DXF_METRES = 6  # the code in $INSUNITS
# The arrays of LiningForces, with their units as headings give them.
LINING_UNITS = {
    "s": "m",
    "x": "m",
    "y": "m",
    "thickness": "m",
    "thrust": "kN_per_m",
    "moment": "kNm_per_m",
    "shear": "kN_per_m",
}

# Where the decimal mark is a comma, a spreadsheet starts a new cell after each semicolon, even within our quotes.
_FORMULA_AFTER_SEMICOLON = re.compile(r'(?<=;)(?=[\s"]*[-=+@])')


def plain_cell(text: str) -> str:
    """Text that a spreadsheet shows, and does not run as a formula, whether it splits at commas or semicolons."""
    text = re.sub(r"[\x00-\x1f\x7f]+", " ", text)
    text = _FORMULA_AFTER_SEMICOLON.sub("'", text)
    is_number = re.fullmatch(r"[-+]?\d+(\.\d+)?", text)
    if text.lstrip().startswith(("=", "+", "-", "@")) and not is_number:
        return "'" + text
    return text


def quoted_cell(cell: str) -> str:
    """A cell as a CSV file holds it."""
    if any(mark in cell for mark in ',;"'):
        return '"{}"'.format(cell.replace('"', '""'))
    return cell


def write_tables(
    path: Path,
    fields: Mapping[str, Field],
    key: str | None,
    compression_positive: bool,
    criterion: Criterion | None,
    last_columns: Mapping[str, Real] | None = None,
) -> None:
    """Several like fields in one CSV. The column `key` holds each one's name. `last_columns` are by heading."""
    last_columns = last_columns or {}
    # Excel reads UTF-8 only after a byte-order mark, which some other readers take for part of the first heading.
    is_ascii = not key or all(text.isascii() for text in (key, *fields))
    with path.open("w", newline="", encoding="utf-8" if is_ascii else "utf-8-sig") as file:
        for number, (name, field) in enumerate(fields.items()):
            table = quantities.table(field, compression_positive, criterion)
            if number == 0:
                headings = [quantities.heading(column, compression_positive, field.is_induced) for column in table]
                headings += last_columns
                csv.writer(file, lineterminator="\n").writerow([key, *headings] if key else headings)
            label = f"{quoted_cell(plain_cell(name))}," if key else ""
            rows = np.column_stack([np.ravel(values) for values in (*table.values(), *last_columns.values())])
            row_format = ",".join(["%.12g"] * rows.shape[1])
            file.writelines(f"{label}{row_format % tuple(row.tolist())}\n" for row in rows)


def _write_lining(forces: LiningForces, path: Path) -> None:
    columns = {f"{name}_{unit}": getattr(forces, name) for name, unit in LINING_UNITS.items()}
    np.savetxt(path, np.column_stack(list(columns.values())), "%.12g", ",", header=",".join(columns), comments="")


def write_csv(
    field: Field | LiningForces, path: FilePath, compression_positive: bool = False, criterion: Criterion | None = None
) -> None:
    """Write a field, or the forces in a ring, as a CSV table with a row for each point and a column for each quantity.

    Each heading ends in its unit, as in `uy_m` and `sxx_kPa`. The file is written whole or not at all.

    Parameters
    ----------
    field : Field or LiningForces
        From `at`, `wall`, `surface`, `line` or `lining` of a solution in m and kPa. A ring's forces keep their own
        signs, with compression a positive thrust, so the last two arguments do not change them.
    path : str or path
        The file to write. Missing folders are made.
    compression_positive : bool, default False
        Whether to give stress and strain with compression positive. Their headings then say so.
    criterion : MohrCoulomb or HoekBrown, optional
        Adds the columns `strength_factor` and `in_tension`.

    Examples
    --------
    >>> ground = ob.Ground(50e3, 0.3, 20, k0=1)
    >>> solution = ob.solve(ob.Problem(ground, ob.Profile.circle((0, -20), 3)))
    >>> ob.export.write_csv(solution.wall(n=8), "wall.csv")
    >>> table = np.genfromtxt("wall.csv", delimiter=",", names=True)
    >>> len(table), table.dtype.names[:5]
    (8, ('s_m', 'x_m', 'y_m', 'ux_m', 'uy_m'))
    """
    with staged_file(as_path(path)) as target:
        if isinstance(field, LiningForces):
            _write_lining(field, target)
        else:
            write_tables(target, {"": field}, None, compression_positive, criterion)


def gaussian_columns(solution: Solution, x: Real, compression_positive: bool) -> dict[str, Real]:
    """The Gaussian trough at points of the surface, by heading. There is none without ground loss."""
    if not solution.problem.has_ground_loss:
        return {}
    from overbreak.results.gaussian import gaussian_trough

    moved = gaussian_trough(solution).at(x)
    columns = {"gaussian_ux_m": moved.ux, "gaussian_uy_m": moved.uy}
    if compression_positive:
        return columns | {"gaussian_strain_compression_positive": -moved.exx}
    return columns | {"gaussian_strain": moved.exx}


def write_movement(
    moved: SurfaceMovement, path: Path, compression_positive: bool, last_columns: Mapping[str, Real]
) -> None:
    """The movement of the surface as a CSV table."""
    columns = {f"{name}_m": getattr(moved, name) for name in ("x", "ux", "uy", "relative_ux", "relative_uy")}
    columns["slope"] = moved.slope
    if compression_positive:
        columns["strain_compression_positive"] = -moved.strain
    else:
        columns["strain"] = moved.strain
    columns["curvature_per_m"] = moved.curvature
    columns |= last_columns
    np.savetxt(path, np.column_stack(list(columns.values())), "%.10g", ",", header=",".join(columns), comments="")


def write_json(
    field: Field, path: FilePath, compression_positive: bool = False, criterion: Criterion | None = None
) -> None:
    """Write a field as JSON.

    Under `data`, each quantity is nested lists in the field's shape, with null for any value that is not finite.
    `units` gives each one's unit, `sign` the sign convention, and `stress` whether it is total or induced.

    Parameters
    ----------
    field : Field
        From a solution in m and kPa.
    path : str or path
        The file to write.
    compression_positive : bool, default False
        Whether to give stress and strain with compression positive.
    criterion : MohrCoulomb or HoekBrown, optional
        Adds `strength_factor` and `in_tension`.
    """
    table = quantities.table(field, compression_positive, criterion)
    data = {
        name: np.where(np.isfinite(values), values.astype(object), np.array(None)).tolist()
        for name, values in table.items()
    }
    content = {**quantities.description(field, compression_positive), "units": quantities.units(table), "data": data}
    with staged_file(as_path(path)) as target:
        target.write_text(json.dumps(content, allow_nan=False), encoding="utf-8")


def _ground_and_rings(solution: Solution, window: Window | None) -> tuple[Complex, Index]:
    """The points and triangles of the ground's grid, and then of the rings that stand, as far as the window goes."""
    from overbreak.results.grid import ground_grid
    from overbreak.results.ring_grid import ring_grid

    problem = solution.problem
    ground = ground_grid(problem, window, solution.stage)
    left, low, right, high = ground.window
    z, triangles = ground.z, ground.triangles
    for opening, standing in zip(problem.openings, problem.steps[solution.stage].rings, strict=True):
        if standing:
            rings = ring_grid(opening.rings[:standing])
            x, y = rings.z.real, rings.z.imag
            in_window = (x >= left) & (x <= right) & (y >= low) & (y <= high)
            kept = rings.triangles[in_window[rings.triangles].all(axis=1)]
            used, renumbered = np.unique(kept, return_inverse=True)
            triangles = np.concatenate([triangles, len(z) + renumbered.reshape(-1, 3)])
            z = np.append(z, rings.z[used])
    return z, triangles


def write_vtk(
    solution: Solution,
    path: FilePath,
    compression_positive: bool = False,
    criterion: Criterion | None = None,
    window: Window | None = None,
) -> None:
    """Write the ground and the rings as a grid of triangles for ParaView. This needs the `vtk` extra.

    The grid follows the walls. Its points hold every quantity, named with its unit, and `displacement_vector_m`
    for Warp By Vector. With linings, zones or layers they also hold `region`, an index into `problem.regions`.
    Plastic ground has `yielded`.

    Parameters
    ----------
    solution : Solution
        In m and kPa.
    path : str or path
        The file to write, which should end in `.vtu`.
    compression_positive : bool, default False
        Whether to give stress and strain with compression positive.
    criterion : MohrCoulomb or HoekBrown, optional
        Adds `strength_factor` and `in_tension`.
    window : (xmin, ymin, xmax, ymax), optional
        The ground to cover, in m. The default holds the openings and loads, with an opening's size round them.
    """
    writer = require("pyevtk.hl", "vtk", "Writing VTK")
    z, triangles = _ground_and_rings(solution, window)
    field = solution.at(z.real, z.imag, warn=False)
    out_of_plane = np.zeros(len(z))
    data: dict[str, Any] = {
        quantities.heading(name, compression_positive): values.clip(max=VTK_LARGEST)
        for name, values in quantities.table(field, compression_positive, criterion).items()
    }
    data["displacement_vector_m"] = field.ux, field.uy, out_of_plane
    if field.region is not None:
        data["region"] = field.region.astype(np.int32)
    count = len(triangles)
    with staged_file(as_path(path)) as target:
        written = writer.unstructuredGridToVTK(
            str(target.parent / "grid"),
            field.x,
            field.y,
            out_of_plane,
            connectivity=triangles.ravel(),
            offsets=3 * np.arange(1, count + 1),
            cell_types=np.full(count, VTK_TRIANGLE, np.uint8),
            pointData=data,
        )
        Path(written).rename(target)


def _add_wall(space: Any, profile: Profile, layer: str) -> None:
    """As a closed polyline. Each side's bulge is the tangent of a quarter of the angle that it sweeps."""
    sides = [segment for segment in profile.segments if isinstance(segment, Side)]
    if len(sides) == len(profile.segments):
        vertices = [(profile.origin + side.start, side.bulge) for side in sides]
    else:  # arcs through each chord's ends and middle
        points = profile.origin + profile.outline.polyline(2)
        starts = points[:-1:2]
        middles = points[1::2]
        ends = points[2::2]
        half_sweeps = np.angle((ends - middles) / (middles - starts))
        vertices = list(zip(starts.tolist(), np.tan(half_sweeps / 2).tolist(), strict=True))
    rows = [(z.real, z.imag, bulge) for z, bulge in vertices]
    space.add_lwpolyline(rows, "xyb", close=True, dxfattribs={"layer": layer})


def _add_outlines(space: Any, solution: Solution) -> None:
    """The walls, designs and rings that stand at the solution's stage, and the zones."""
    problem = solution.problem
    step = problem.steps[solution.stage]
    for opening, is_dug, standing in zip(problem.openings, step.dug, step.rings, strict=True):
        if is_dug:
            _add_wall(space, opening.profile, "WALL")
        if opening.design:
            _add_wall(space, opening.design, "DESIGN")
        for ring in opening.rings[:standing]:
            _add_wall(space, ring.inner, "LINING")
    for zone in problem.zones:
        _add_wall(space, zone.profile, "ZONE")


def _add_site(space: Any, problem: Problem, left: float, right: float) -> None:
    """The surface, the tops of the layers, the water table and the base."""
    x = breaks_between(problem, left, right)
    levels = {"WATER_TABLE": problem.ground.water_table, "BASE": problem.ground.base}
    if problem.surface.is_level:
        levels = {"SURFACE": problem.surface.level} | levels
    else:
        space.add_lwpolyline(np.column_stack([x, problem.surface.y_at(x)]).tolist(), dxfattribs={"layer": "SURFACE"})
    for name, level in levels.items():
        if level is not None:
            space.add_line((left, level), (right, level), dxfattribs={"layer": name})
    _, *tops = problem.layout.strata.levels(x)
    for number, (y, middles) in enumerate(zip(tops, layer_tops(problem, (x[:-1] + x[1:]) / 2), strict=True)):
        for k in np.flatnonzero(np.isfinite(middles)):
            space.add_line((x[k], y[k]), (x[k + 1], y[k + 1]), dxfattribs={"layer": f"LAYER_{number}"})


def write_dxf(
    solution: Solution,
    path: FilePath,
    quantity: str = "max_shear",
    compression_positive: bool = False,
    criterion: Criterion | None = None,
    window: Window | None = None,
) -> None:
    """Write the walls and the contours of one quantity as a drawing in metres. This needs the `dxf` extra.

    The layers are WALL, DESIGN and SURFACE, and one for each contour, named for its quantity, unit and level.
    Where the problem has them, LINING holds the inner face of each ring, ZONE the zones and WATER_TABLE that level.
    BASE holds the base, and LAYER_0 and so on the top of each layer. The contours are the ground's.

    Parameters
    ----------
    solution : Solution
        In m and kPa.
    path : str or path
        The file to write.
    quantity : str, default "max_shear"
        Any quantity of a `Field`, such as "uy" or "sigma3", or else "strength_factor". "yielded" gives the edge of
        the zone where plastic ground has yielded.
    compression_positive : bool, default False
        Whether to give stress and strain with compression positive.
    criterion : MohrCoulomb or HoekBrown, optional
        Needed for "strength_factor".
    window : (xmin, ymin, xmax, ymax), optional
        The ground to cover, in m. The default is that of `write_vtk`.
    """
    from matplotlib.figure import Figure

    from overbreak.plot.contouring import sample

    document = require("ezdxf", "dxf", "Writing DXF").new(units=DXF_METRES)
    space = document.modelspace()
    sampled = sample(solution, quantity, compression_positive, criterion, window)
    _add_outlines(space, solution)
    left, _, right, _ = sampled.window
    _add_site(space, solution.problem, left, right)
    lines = Figure().add_subplot().tricontour(sampled.triangulation, sampled.values, sampled.levels)
    for level, paths in zip(sampled.levels, lines.allsegs, strict=True):
        layer = f"{quantities.heading(quantity, compression_positive)}_{level + 0:.6g}"  # adding 0 turns -0 into 0
        for points in paths:
            if len(points) > 1:
                space.add_lwpolyline(points.tolist(), dxfattribs={"layer": layer})
    for name in {entity.dxf.layer for entity in space}:
        document.layers.add(name)
    with staged_file(as_path(path)) as target:
        document.saveas(target)
