"""The key figures of a solution, as plain data."""

import math
from dataclasses import asdict, dataclass, field
from typing import Any

import overbreak
from overbreak.checks import Checks, set_fields
from overbreak.geometry.comparison import compare_profiles
from overbreak.geometry.outline import CORNER_ANGLE
from overbreak.geometry.profile import Profile
from overbreak.problem import Problem
from overbreak.problem.strength import Criterion
from overbreak.results import plausibility, quantities, sampling
from overbreak.results.extremes import Extreme, clear_of_corners, corner_clearance, extreme, wall_extreme
from overbreak.results.field import WallField
from overbreak.results.movement import surface_movement, wall_movement
from overbreak.results.overstress import ELASTIC_NOTE, overstress
from overbreak.results.solution import Solution
from overbreak.results.standoff import AtStandoff, at_standoff, standoff_distance, standoff_leads

HEAVE_NOTE = (
    "Heave depends on the free surface chosen: excavation leaves a net upward force, so the whole "
    "neighbourhood rises like ln(T2 - T1), while the stresses converge."
)
STANDOFF_NOTE = (
    "Stress on a rough or cornered wall depends on its finest detail, and is not repeatable. Design on the values "
    "at the standoff, a short way inside the ground."
)
CUT_SHORT_NOTE = (
    "The values at the standoff leave out cover thinner than that distance, and any pillar thinner than twice it. "
    "Look at the wall's own values there, or choose a shorter standoff."
)


@dataclass(frozen=True)
class Reporting:
    """How results are presented."""

    title: str = ""
    strength: Criterion | None = None
    compression_positive: bool = False
    reference_x: float | None = None
    standoff: float | None = field(default=None, kw_only=True)  # how far inside the ground stress is read

    def __post_init__(self) -> None:
        with Checks() as check:
            check.text("title", self.title)
            check.flag("compression_positive", self.compression_positive)
            if self.reference_x is not None:
                set_fields(self, reference_x=check.number("reference_x", self.reference_x))
            if self.standoff is not None:
                set_fields(self, standoff=check.positive("standoff", self.standoff))

    def doubts(self, problem: Problem) -> list[str]:
        """Settings that do not go with the problem."""
        found = list(plausibility.strength_doubts(problem, self.strength))
        if self.standoff and problem.openings and all(self.standoff > item.profile.size for item in problem.openings):
            found.append(f"standoff is {self.standoff:g} m, more than any opening's size. Is it in mm? Give it in m.")
        return found

    def at_standoff(self, solution: Solution, number: int, frame: Problem) -> AtStandoff:
        """For one opening. `frame` sets the default distance, so that design and as-built can share it."""
        distance = standoff_distance(frame.openings[number], self.standoff)
        return at_standoff(
            solution, number, distance, strength=self.strength, compression_positive=self.compression_positive
        )


def summarize(solution: Solution, **options: Any) -> dict[str, Any]:
    """What summary.json holds, in the units of case files. The options are the fields of Reporting."""
    problem, designed, shown = solution.problem, solution.as_designed, Reporting(**options)
    left, right = problem.free_surface
    wider = solution.method.solve(
        Problem(problem.ground, problem.openings, (1.5 * left - right / 2, 1.5 * right - left / 2), problem.loads)
    )
    figures = _figures(solution, problem, shown)
    surface = figures["surface"]
    surface["heave_change_if_doubled"] = float(wider.at(surface["middle_x"], 0.0, warn=False).uy) - surface["heave"]
    warnings = list(dict.fromkeys([*solution.warnings, *shown.doubts(problem)]))
    if designed:
        warnings += [f"As designed: {text}" for text in designed.method_warnings]
    if len(wider.method_warnings) > len(solution.method_warnings):
        warnings.append("The change in heave for a doubled free surface is unreliable with this method and setting.")
    is_rough = any(opening["leading"] == "at_standoff" for opening in figures["openings"])
    return {
        "title": shown.title,
        "version": overbreak.__version__,
        "units": {"length": "m", "stress": "kPa", "unit_weight": "kN/m3"},
        "sign": quantities.sign_name(shown.compression_positive),
        "method": {"name": solution.method.name, **vars(solution.method)},
        "ground": asdict(problem.ground),
        "free_surface": list(problem.free_surface),
        "loads": [asdict(load) for load in problem.loads],
        "strength": shown.strength and {"criterion": shown.strength.name, **vars(shown.strength)},
        **figures,
        "design": designed and _figures(designed, problem, shown),
        "diagnostics": solution.diagnostics.as_dict(),
        "warnings": warnings,
        "notes": [HEAVE_NOTE] + [ELASTIC_NOTE] * bool(shown.strength) + [STANDOFF_NOTE] * is_rough,
    }


def _figures(solution: Solution, frame: Problem, shown: Reporting) -> dict[str, Any]:
    """`frame` sets the surface points looked at and the standoff, so that two solutions can share them."""
    openings = [_opening(solution, number, frame, shown) for number in range(len(solution.problem.openings))]
    for opening, zone in zip(openings, overstress(solution, shown.strength) if shown.strength else (), strict=False):
        opening["overstress"] = asdict(zone)
    heave = heave_figures(solution, frame, shown)
    extremes = surface_movement(solution, sampling.surface_points(frame), heave["reference_x"]).extremes()
    if shown.compression_positive:
        pairs = ("min", "max"), ("max", "min")
        extremes["strain"] = {a: {**extremes["strain"][b], "value": -extremes["strain"][b]["value"]} for a, b in pairs}
    return {"openings": openings, "surface": {**heave, "extremes": extremes}}


def heave_figures(solution: Solution, frame: Problem, shown: Reporting) -> dict[str, float]:
    """The heave above the middle of `frame`: as it is, and against the reference point."""
    middle = sampling.middle(frame)
    reference = sampling.reference_point(frame) if shown.reference_x is None else shown.reference_x
    heave, at_reference = solution.at([middle, reference], 0.0, warn=False).uy.tolist()
    return {"middle_x": middle, "heave": heave, "reference_x": reference, "relative_heave": heave - at_reference}


def wall_in_tension(profile: Profile, wall: WallField, strength: Criterion) -> bool:
    """Whether tension passes the cut-off anywhere away from corners."""
    return bool((wall.in_tension(strength) & clear_of_corners(profile, wall.s)).any())


def wall_extremes(solution: Solution, number: int, wall: WallField, shown: Reporting) -> dict[str, Extreme]:
    """Away from any corners."""

    def found(name: str, greatest: bool) -> Extreme:
        def quantity(samples: WallField) -> Any:
            return quantities.values(samples, name, shown.compression_positive, shown.strength).clip(max=1e30)

        return wall_extreme(solution, number, wall, quantity, greatest)

    extremes = {"hoop_min": found("hoop", False), "hoop_max": found("hoop", True)}
    return extremes | ({"strength_factor_min": found("strength_factor", False)} if shown.strength else {})


def _opening(solution: Solution, number: int, frame: Problem, shown: Reporting) -> dict[str, Any]:
    opening, wall = solution.problem.openings[number], solution.wall(number)
    profile = opening.profile
    (points, turns, _), clearance = profile.outline.joints, corner_clearance(profile)
    suffix = "_away_from_corners" if clearance else ""
    inside = shown.at_standoff(solution, number, frame)
    figures = {
        "area": profile.area,
        "perimeter": profile.perimeter,
        "bounds": list(profile.bounds),
        "cover": -profile.bounds[3],
        "support_pressure": opening.support_pressure,
        "relief": opening.relief,
        "notes": [*profile.notes, *[CUT_SHORT_NOTE] * inside.cut_short],
        "fit": profile.fit
        and {name: getattr(profile.fit, name) for name in ("smoothing", "rms_residual", "max_residual")},
        "against_design": opening.design and compare_profiles(opening.design, profile).figures(),
        "corners": [
            {"x": z.real, "y": z.imag, "angle": 180 - math.degrees(turn), "stress_unbounded": turn > 0}
            for z, turn in zip((profile.origin + points).tolist(), turns.tolist(), strict=True)
            if abs(turn) > CORNER_ANGLE
        ],
        "corner_clearance": clearance,
        "leading": "at_standoff" if standoff_leads(profile) else "wall",
        "at_standoff": {
            "distance": inside.distance,
            "sigma3": inside.sigma3,
            "strength_factor": inside.strength_factor,
        },
        **{name + suffix: found for name, found in wall_extremes(solution, number, wall, shown).items()},
        "displacement_max": extreme(wall, wall.displacement, True),
        "movement": asdict(wall_movement(solution, number)),
    }
    if shown.strength:
        figures["wall_in_tension"] = wall_in_tension(profile, wall, shown.strength)
    return figures
