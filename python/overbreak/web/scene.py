"""The parts of the picture that the case gives, as lines in m. Those that can be dragged have `moves`."""

from typing import Any

import numpy as np

from overbreak.arrays import Complex, Real
from overbreak.geometry.profile import Profile
from overbreak.io.toml_tables import Table
from overbreak.problem import Problem
from overbreak.problem.sequence import names_of
from overbreak.results.grid import Window, window_with_zones
from overbreak.results.solution import Solution
from overbreak.web.handles import level_moves, opening_moves, span_moves

Part = dict[str, Any]

DECIMALS = 4
OUTLINE_CUTS = 2
MAX_DOTS = 3000
SKY = 0.16  # of the picture's height
SHALLOW = 8  # of the picture's height without it: a surface this near is shown, if it is needed for a building


def rows(z: Complex | Real) -> list[list[float]]:
    """Points as [x, y]."""
    return np.column_stack([z.real, z.imag]).round(DECIMALS).tolist()  # type: ignore[no-any-return]


def default_window(problem: Problem, aspect: float) -> Window:
    """The works, with the street and some sky if they are near, widened to the picture's width over its height."""
    left, bottom, right, top = window_with_zones(problem)
    surface = float(problem.surface.y_at(np.linspace(left, right)).max())
    if surface - top < (SHALLOW if problem.buildings else 1) * (top - bottom):
        top = surface + SKY * (surface - bottom)
        for building in problem.buildings:
            left, right = min(left, building.x[0] - 1), max(right, building.x[1] + 1)
            top = max(top, float(problem.surface.y_at(building.x).max()) + 1.2 * building.height)
    half_height = max(top - bottom, (right - left) / aspect) / 2
    x, y = (left + right) / 2, (bottom + top) / 2
    return x - aspect * half_height, y - half_height, x + aspect * half_height, y + half_height


def scene(solution: Solution, tables: Table, window: Window) -> list[Part]:
    """From back to front."""
    return [*_site(solution.problem, window), *_openings(solution, tables), *_street(solution)]


def _outline(profile: Profile) -> list[list[float]]:
    return rows(profile.origin + profile.outline.polyline(OUTLINE_CUTS))


def _site(problem: Problem, window: Window) -> list[Part]:
    left, bottom, right, top = window
    strata, ground = problem.layout.strata, problem.ground
    x = np.unique(np.clip(np.concatenate([np.linspace(left, right), *(line.x for line in strata.tops)]), left, right))
    surface, *tops = strata.levels(x)
    parts: list[Part] = [{"kind": "zone", "points": _outline(zone.profile)} for zone in problem.zones]
    for number, (layer, y) in enumerate(zip(problem.layers, tops, strict=True)):
        moves = level_moves("layer", number, "top") if isinstance(layer.top, float) else []
        parts.append({"kind": "layer", "points": rows(x + 1j * y), "label": f"layer {number}", "moves": moves})
    above = max(top, surface.max()) + 1
    parts.append({"kind": "air", "points": [*rows(x + 1j * surface), [right, above], [left, above]]})
    parts.append({"kind": "surface", "points": rows(x + 1j * surface)})
    if ground.base is not None and ground.base > bottom:
        box = [[left, ground.base], [right, ground.base], [right, bottom], [left, bottom]]
        parts.append({"kind": "base", "points": box, "label": "rigid base", "moves": level_moves("ground", "base")})
    if ground.water_table is not None:
        line = [[left, ground.water_table], [right, ground.water_table]]
        parts.append(
            {"kind": "water", "points": line, "label": "water table", "moves": level_moves("ground", "water_table")}
        )
    return parts


def _openings(solution: Solution, tables: Table) -> list[Part]:
    problem = solution.problem
    step = problem.steps[solution.stage]
    parts = []
    for number, (name, opening) in enumerate(zip(names_of(problem.openings), problem.openings, strict=True)):
        own: list[Part] = [
            {"kind": "ring", "points": _outline(ring.outer)} for ring in opening.rings[: step.rings[number]]
        ]
        innermost = opening.rings[step.rings[number] - 1].inner if step.rings[number] else opening.profile
        label = opening.name or f"opening {name}"
        own.append({"kind": "opening" if step.dug[number] else "undug", "points": _outline(innermost), "label": label})
        if opening.design:
            own.append({"kind": "design", "points": _outline(opening.design)})
        if fit := opening.profile.fit:
            for kind, z in (("shots", fit.points), ("left-out", np.append(fit.strays, fit.excluded))):
                if len(z):
                    dots = opening.profile.origin + z[:: 1 + len(z) // MAX_DOTS]
                    own.append({"kind": kind, "points": rows(dots), "count": len(z)})
        moves = opening_moves(tables["opening"][number], number)
        parts += [part | {"moves": moves} for part in own]
    return parts


def _street(solution: Solution) -> list[Part]:
    problem = solution.problem
    parts: list[Part] = []
    for number, building in enumerate(problem.buildings):
        x = np.array(building.x)
        foot = x + 1j * problem.surface.y_at(x, building.foundation_depth)
        points = rows(np.append(foot, foot[::-1] + 1j * building.height))
        parts.append(
            {"kind": "building", "points": points, "label": building.name, "moves": span_moves("building", number)}
        )
    for number, (load, is_on) in enumerate(zip(problem.loads, problem.steps[solution.stage].loads, strict=True)):
        x = np.array(load.x)
        label = f"{load.name} {load.pressure:g} kPa".strip() + ("" if is_on else ", not yet on")
        points = rows(x + 1j * problem.surface.y_at(x))
        parts.append({"kind": "load", "points": points, "label": label, "moves": span_moves("load", number)})
    return parts
