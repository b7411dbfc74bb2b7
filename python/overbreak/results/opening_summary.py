"""The key figures of one opening. The terminal, the report and a study's rows all take them from here."""

from __future__ import annotations

import math
from dataclasses import asdict
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from overbreak.arrays import Real
from overbreak.geometry.outline import CORNER_ANGLE
from overbreak.problem import Opening, Problem
from overbreak.results import quantities
from overbreak.results.extremes import Extreme, corner_clearance, extreme, wall_extremes
from overbreak.results.field import IN_TENSION, WallField
from overbreak.results.junctions import counted_on_wall, junction_clearance, junctions
from overbreak.results.movement import WallMovement
from overbreak.results.reporting import Reporting
from overbreak.results.solution import Solution
from overbreak.results.standoff import LARGEST_FACTOR, AtStandoff, at_standoff, standoff_distance, standoff_leads
from overbreak.reuse import CURVES_KEPT, reused

if TYPE_CHECKING:
    from overbreak.geometry.comparison import Comparison
    from overbreak.results.overstress import Overstress
    from overbreak.results.ring_summary import RingSummary
    from overbreak.results.yielded import YieldedZone

OWN_FRAME = "in the section's own frame."  # ends the note of a wall that was moved to its depth
CUT_SHORT_NOTE = (
    "The values at the standoff leave out cover thinner than that distance, and any pillar thinner than twice it. "
    "Look at the wall's own values there, or choose a shorter standoff."
)


class Corner(NamedTuple):
    """A kink in a wall. `angle` is that inside the opening, in degrees."""

    x: float
    y: float
    angle: float
    stress_unbounded: bool


class OpeningSummary(NamedTuple):
    """Stresses have the sign that was asked for. Those on the wall keep `corner_clearance` from sharp corners."""

    opening: Opening
    # At the solution's stage. Until it is dug, the figures are those of intact ground along its outline.
    is_dug: bool
    relief: float
    support_pressure: float
    cover: float
    against_design: Comparison | None
    corner_clearance: float
    standoff_leads: bool  # the wall is rough or cornered, or has junctions, so its own peak is not repeatable
    at_standoff: AtStandoff
    hoop_min: Extreme
    hoop_max: Extreme
    displacement_max: Extreme
    # These need a strength criterion.
    strength_factor_min: Extreme | None
    wall_in_tension: bool | None
    # These cost more, and a study may do without them.
    overstress: Overstress | None = None
    movement: WallMovement | None = None
    linings: tuple[RingSummary, ...] = ()  # the rings that stand, outermost first
    yielded: YieldedZone | None = None  # of plastic ground, whose `overstress` repeats it
    junctions: tuple[tuple[float, float], ...] = ()  # where the ground changes along the wall
    junction_clearance: float = 0.0

    @property
    def notes(self) -> list[str]:
        """How the wall was read and fitted, and what the standoff left out."""
        notes = list(self.opening.profile.notes)
        if self.at_standoff.cut_short:
            notes.append(CUT_SHORT_NOTE)
        return notes

    @property
    def placing_note(self) -> str:
        """How the wall's own frame differs from the problem's. It is empty if they are one."""
        return next((note for note in self.opening.profile.notes if note.endswith(OWN_FRAME)), "")

    @property
    def corners(self) -> list[Corner]:
        """In order round the wall."""
        profile = self.opening.profile
        points, turns, _ = profile.outline.joints
        return [
            Corner(z.real, z.imag, angle=180 - math.degrees(turn), stress_unbounded=turn > 0)
            for z, turn in zip((profile.origin + points).tolist(), turns.tolist(), strict=True)
            if abs(turn) > CORNER_ANGLE
        ]

    def as_dict(self) -> dict[str, Any]:
        """As summary.json holds it."""
        profile = self.opening.profile
        fit = profile.fit
        data = {
            "name": self.opening.name,
            "dug": self.is_dug,
            "area": profile.area,
            "perimeter": profile.perimeter,
            "bounds": list(profile.bounds),
            "cover": self.cover,
            "support_pressure": self.support_pressure,
            "relief": self.relief,
            "notes": self.notes,
            "fit": fit and {name: getattr(fit, name) for name in ("smoothing", "rms_residual", "max_residual")},
            "against_design": self.against_design and self.against_design.figures(),
            "corners": [corner._asdict() for corner in self.corners],
            "corner_clearance": self.corner_clearance,
            "leading": "at_standoff" if self.standoff_leads else "wall",
            "at_standoff": self.at_standoff.as_dict(),
        }
        if self.junctions:
            data["junctions"] = [{"x": x, "y": y} for x, y in self.junctions]
            data["junction_clearance"] = self.junction_clearance
        suffix = "_away_from_corners" if self.corner_clearance else ""
        data["hoop_min" + suffix] = asdict(self.hoop_min)
        data["hoop_max" + suffix] = asdict(self.hoop_max)
        if self.strength_factor_min:
            data["strength_factor_min" + suffix] = asdict(self.strength_factor_min)
        data["displacement_max"] = asdict(self.displacement_max)
        if self.movement:
            data["movement"] = asdict(self.movement)
        if self.wall_in_tension is not None:
            data["wall_in_tension"] = self.wall_in_tension
        if self.yielded:
            data["yielded"] = asdict(self.yielded)
        elif self.overstress:
            data["overstress"] = asdict(self.overstress)
        if self.opening.ground_loss:
            data["ground_loss"] = asdict(self.opening.ground_loss)
        if self.opening.lining:
            data["linings"] = [ring.as_dict() for ring in self.linings]
        return data


def summarize_opening(solution: Solution, number: int, reporting: Reporting, as_built: Problem) -> OpeningSummary:
    """Without overstress and movement. `as_built` sets the default standoff, so that its design is read alike."""
    opening = solution.problem.openings[number]
    profile = opening.profile
    strength = reporting.strength
    wall = solution.wall(number)

    sought = [("hoop", False), ("hoop", True)] + [("strength_factor", False)] * bool(strength)
    names, greatest = zip(*sought, strict=True)

    def counted(samples: WallField) -> Real:
        found = {name: quantities.values(samples, name, reporting.compression_positive, strength) for name in {*names}}
        rows = np.minimum([found[name] for name in names], LARGEST_FACTOR)
        return np.where(counted_on_wall(solution.problem, number, samples.s), rows, np.nan)

    hoop_min, hoop_max, *least_factor = wall_extremes(solution, number, wall, counted, greatest)
    in_tension = None
    if strength:
        cracked = wall.in_tension(strength)
        if wall.yielded is not None:
            cracked = cracked | (wall.yielded & IN_TENSION > 0)
        in_tension = bool((cracked & counted_on_wall(solution.problem, number, wall.s)).any())
    distance = standoff_distance(as_built.openings[number], reporting.standoff)
    meetings = profile.origin + profile.outline.along(np.array(junctions(solution.problem, number)))[0]
    step = solution.problem.steps[solution.stage]
    return OpeningSummary(
        opening=opening,
        is_dug=step.dug[number],
        relief=step.relief[number],
        support_pressure=step.support_pressure[number],
        cover=solution.problem.cover(number),
        against_design=_against_design(opening),
        corner_clearance=corner_clearance(profile),
        standoff_leads=standoff_leads(profile) or bool(len(meetings)),
        at_standoff=at_standoff(
            solution, number, distance, strength=strength, compression_positive=reporting.compression_positive
        ),
        hoop_min=hoop_min,
        hoop_max=hoop_max,
        displacement_max=extreme(wall, wall.displacement, greatest=True),
        strength_factor_min=least_factor[0] if strength else None,
        wall_in_tension=in_tension,
        linings=_rings(solution, number),
        junctions=tuple((z.real, z.imag) for z in meetings.tolist()),
        junction_clearance=junction_clearance(solution.problem, number),
    )


def _against_design(opening: Opening) -> Comparison | None:
    if not opening.design:
        return None
    from overbreak.geometry.comparison import compare_profiles

    walls = opening.design, opening.profile
    return reused("comparison", walls, lambda: compare_profiles(*walls), CURVES_KEPT)


def _rings(solution: Solution, number: int) -> tuple[RingSummary, ...]:
    if not solution.problem.openings[number].lining:
        return ()
    from overbreak.results.ring_summary import summarize_rings

    return summarize_rings(solution, number)
