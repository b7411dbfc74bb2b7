"""The key figures of a solution, as plain data."""

import math
from dataclasses import asdict
from typing import Any

import numpy as np

import overbreak
from overbreak.geometry.comparison import compare_profiles
from overbreak.geometry.outline import CORNER_ANGLE
from overbreak.problem import Problem
from overbreak.results import sampling
from overbreak.results.extremes import corner_clearance, extreme, wall_extreme
from overbreak.results.solution import Solution

HEAVE_NOTE = (
    "Heave depends on the free surface chosen: excavation leaves a net upward force, so the whole "
    "neighbourhood rises like ln(T2 - T1), while the stresses converge."
)


def summarize(solution: Solution, title: str = "") -> dict[str, Any]:
    """What summary.json holds. The units named in it are those of case files."""
    problem, designed = solution.problem, solution.as_designed
    return {
        "title": title,
        "version": overbreak.__version__,
        "units": {"length": "m", "stress": "kPa", "unit_weight": "kN/m3"},
        "sign": "tension positive",
        "method": {"name": solution.method.name, **vars(solution.method)},
        "ground": asdict(problem.ground),
        "free_surface": list(problem.free_surface),
        "loads": [asdict(load) for load in problem.loads],
        "openings": [_opening(solution, number) for number in range(len(problem.openings))],
        "surface": _surface(solution, problem),
        "design": designed
        and {
            "openings": [_opening(designed, number) for number in range(len(problem.openings))],
            "surface": _surface(designed, problem),
        },
        "diagnostics": solution.diagnostics.as_dict(),
        "warnings": [*solution.warnings, *(f"As designed: {text}" for text in (designed.warnings if designed else ()))],
        "notes": [HEAVE_NOTE],
    }


def _opening(solution: Solution, number: int) -> dict[str, Any]:
    opening, wall = solution.problem.openings[number], solution.wall(number)
    (points, turns, _), clearance = opening.profile.outline.joints, corner_clearance(opening.profile)
    fit = opening.profile.fit
    suffix = "_away_from_corners" if clearance else ""
    return {
        "area": opening.profile.area,
        "perimeter": opening.profile.perimeter,
        "bounds": list(opening.profile.bounds),
        "cover": -opening.profile.bounds[3],
        "support_pressure": opening.support_pressure,
        "relief": opening.relief,
        "notes": list(opening.profile.notes),
        "fit": fit and {name: getattr(fit, name) for name in ("smoothing", "rms_residual", "max_residual")},
        "against_design": opening.design and compare_profiles(opening.design, opening.profile).figures(),
        "corners": [
            {"x": z.real, "y": z.imag, "angle": 180 - math.degrees(turn), "stress_unbounded": turn > 0}
            for z, turn in zip((opening.profile.origin + points).tolist(), turns.tolist(), strict=True)
            if abs(turn) > CORNER_ANGLE
        ],
        "corner_clearance": clearance,
        f"hoop_min{suffix}": wall_extreme(solution, number, wall, lambda field: field.hoop, False),
        f"hoop_max{suffix}": wall_extreme(solution, number, wall, lambda field: field.hoop, True),
        "displacement_max": extreme(wall, np.hypot(wall.ux, wall.uy), True),
    }


def _surface(solution: Solution, problem: Problem) -> dict[str, Any]:
    """`problem` sets the points looked at, so that two solutions can share them."""
    middle, reference = sampling.middle(problem), sampling.reference_point(problem)
    at_middle, at_reference = solution.at([middle, reference], 0.0).uy.tolist()
    surface = solution.surface(sampling.surface_points(problem))
    return {
        "middle_x": middle,
        "heave": at_middle,
        "reference_x": reference,
        "relative_heave": at_middle - at_reference,
        "relative_uy_min": extreme(surface, surface.uy - at_reference, False),
        "relative_uy_max": extreme(surface, surface.uy - at_reference, True),
    }
