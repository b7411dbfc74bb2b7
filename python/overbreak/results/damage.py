"""Damage to a building by Burland's deep beam (Mair, Taylor and Burland 1996). Tension is positive.

H   the wall's height, e its E/G and ν its Poisson's ratio
L   the length of a part between points of inflection
Δ   the part's greatest departure from its chord
εh  its horizontal strain: the change in ux over L. On a slope, the change that its tilt alone gives is left out.
t   the distance from the neutral axis to the edge in tension, and I the second moment of area about that axis
εb  the bending strain, (Δ/L) / (L / (12 t) + 3 I e / (2 t L H))
εd  the diagonal strain, (Δ/L) / (1 + H L² / (18 I e))

With the horizontal strain these become εb + εh, and εh (1 - ν)/2 + √((εh (1 + ν)/2)² + εd²).
"""

import math
from bisect import bisect_left
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from overbreak.arrays import Real
from overbreak.checks import Checks, shown
from overbreak.errors import InputError
from overbreak.problem.buildings import Building, check_buildings
from overbreak.results.gaussian import Trough
from overbreak.results.inflections import inflections
from overbreak.results.troughs import Source, check_source, edges_of, hollows_of, movement_along

# Boscardin and Cording (1989): the greatest tensile strain of each category but the last.
CATEGORY_LIMITS = (0.0005, 0.00075, 0.0015, 0.003)
CATEGORY_NAMES = ("negligible", "very slight", "slight", "moderate", "severe or very severe")
HOGGING, SAGGING = "hogging", "sagging"

# Points of inflection are sought at this many steps to the narrowest trough's width, within these bounds in all.
STEPS_PER_WIDTH = 50
LEAST_STEPS, MOST_STEPS = 64, 4000
PART_SAMPLES = 201  # they give Δ to about 1 part in 40,000


@dataclass(frozen=True)
class DamagePart:
    """A length of a building that bends one way. Strains are plain numbers, with tension positive.

    Attributes
    ----------
    kind : str
        "hogging" or "sagging".
    x : (float, float)
        Its ends, in m.
    deflection_ratio : float
        Its greatest departure from its chord, over its length. It is never negative.
    horizontal_strain : float
        The ground's mean strain along it.
    bending_strain, diagonal_strain : float
        The greatest tensile strains from bending and from shear, each with the horizontal strain.
    """

    kind: str
    x: tuple[float, float]
    deflection_ratio: float
    horizontal_strain: float
    bending_strain: float
    diagonal_strain: float

    @property
    def length(self) -> float:
        """In m."""
        return self.x[1] - self.x[0]

    @property
    def max_strain(self) -> float:
        """The limiting tensile strain: the greater of `bending_strain` and `diagonal_strain`."""
        return max(self.bending_strain, self.diagonal_strain)

    @property
    def category(self) -> int:
        """Of damage, from 0 to 4."""
        return bisect_left(CATEGORY_LIMITS, self.max_strain)


@dataclass(frozen=True)
class BuildingDamage:
    """A building's rating on one trough.

    Attributes
    ----------
    building : Building
        What was rated.
    parts : tuple of DamagePart
        From left to right.
    max_settlement : float
        The greatest along the foundation, in m, positive downwards. It is negative if all of the foundation rises.
    max_slope : float
        The steepest along the foundation, either way.
    """

    building: Building
    parts: tuple[DamagePart, ...]
    max_settlement: float
    max_slope: float

    @property
    def worst_part(self) -> DamagePart:
        """The one with the greatest strain."""
        return max(self.parts, key=lambda part: part.max_strain)

    @property
    def max_strain(self) -> float:
        """The limiting tensile strain of the worst part, as a plain number: 0.001 is 0.1 %."""
        return self.worst_part.max_strain

    @property
    def category(self) -> int:
        """0 negligible, 1 very slight, 2 slight, 3 moderate, or 4 severe or very severe."""
        return self.worst_part.category

    @property
    def category_name(self) -> str:
        """The category in words."""
        return CATEGORY_NAMES[self.category]

    def as_dict(self) -> dict[str, Any]:
        """As plain data."""
        figures = ("max_strain", "category", "category_name", "max_settlement", "max_slope")
        parts = [
            asdict(part) | {"x": list(part.x), "max_strain": part.max_strain, "category": part.category}
            for part in self.parts
        ]
        return {name: getattr(self, name) for name in figures} | {"parts": parts}


def building_damage(source: Source, building: Building) -> BuildingDamage:
    """Rate a building by Burland's deep beam, on the ground's movement at the depth of its foundation.

    The building is split at the points of inflection, and each hogging or sagging part is rated alone. It follows the
    ground's free movement: its own stiffness, which usually lessens the strain, is ignored. On a slope the foundation
    steps with the terrain.

    Parameters
    ----------
    source : Solution or GaussianTrough
        Or one of a solution's `stages`, or a sum of troughs.
    building : Building
        It need not be one of the problem's.

    Returns
    -------
    BuildingDamage
        With `max_strain`, `category` and the `parts`.

    Raises
    ------
    InputError
        If the foundation meets an opening, or is deeper than the crown of a Gaussian trough's tunnel.

    Examples
    --------
    >>> trough = ob.GaussianTrough(x=0, depth=18, diameter=8, percent=1.5)
    >>> damage = ob.building_damage(trough, ob.Building("terrace", x=(-25, 6.5), height=5.6))
    >>> [(part.kind, round(100 * part.max_strain, 3)) for part in damage.parts], damage.category
    ([('hogging', 0.101), ('sagging', 0.041)], 2)
    """
    _check(source, building)
    left, right = building.x
    narrowest = min(length for _, length in hollows_of(source))
    steps = int(np.clip(STEPS_PER_WIDTH * (right - left) / narrowest, LEAST_STEPS, MOST_STEPS))
    x, step = np.linspace(left, right, steps + 1, retstep=True)
    uy = movement_along(source, x, building.foundation_depth).uy

    # At the surface, curvature changes sign through infinity at an edge, which samples place only to within a step.
    edges = [] if building.foundation_depth else edges_of(source)
    is_piecewise = not isinstance(source, Trough) and source.method.name == "elements"
    turns = inflections(x, uy, is_piecewise=is_piecewise)
    splits = {next((edge for edge in edges if abs(edge - at) < step), at) for at in turns}
    ends = np.array(sorted({left, right} | splits))
    along_parts = np.linspace(ends[:-1], ends[1:], PART_SAMPLES, axis=1)
    moved = movement_along(source, along_parts, building.foundation_depth)
    return BuildingDamage(
        building,
        parts=tuple(_part(building, *rows) for rows in zip(along_parts, moved.y, moved.ux, moved.uy, strict=True)),
        max_settlement=float(-moved.uy.min()) + 0.0,
        max_slope=float(np.abs(np.diff(uy)).max() / step),
    )


def holds_at_foundation(trough: Trough, building: Building) -> bool:
    """Whether the foundation is above every crown."""
    return all(building.foundation_depth <= tunnel.cover for tunnel in trough.tunnels)


def _check(source: Source, building: Building) -> None:
    check_source(source)
    if not isinstance(building, Building):
        raise InputError(f"building is {shown(building)}. Give a Building.")
    with Checks() as check:
        if not isinstance(source, Trough):
            problem = source.problem
            check_buildings(check, [building], [opening.profile for opening in problem.openings], problem.surface)
        elif not holds_at_foundation(source, building):
            check.fail(
                f"Building {shown(building.name)}: its foundation, {building.foundation_depth:g} m deep, is below a "
                "tunnel's crown, where a Gaussian trough does not hold. Rate it on a solution."
            )


def _part(building: Building, x: Real, y: Real, ux: Real, uy: Real) -> DamagePart:
    length = float(x[-1] - x[0])
    over_chord = uy - np.linspace(uy[0], uy[-1], len(uy))
    deflection = float(over_chord[np.abs(over_chord).argmax()])
    kind = HOGGING if deflection >= 0 else SAGGING
    deflection_ratio = abs(deflection) / length
    tilt = (uy[-1] - uy[0]) / length
    horizontal = float(ux[-1] - ux[0] + tilt * (y[-1] - y[0])) / length

    bending_factor, diagonal_factor = strain_factors(building, kind, length)
    centre = horizontal * (1 - building.poisson) / 2  # of Mohr's circle of strain
    radius = math.hypot(horizontal * (1 + building.poisson) / 2, diagonal_factor * deflection_ratio)
    return DamagePart(
        kind,
        x=(float(x[0]), float(x[-1])),
        deflection_ratio=deflection_ratio,
        horizontal_strain=horizontal,
        bending_strain=bending_factor * deflection_ratio + horizontal,
        diagonal_strain=centre + radius,
    )


def strain_factors(building: Building, kind: str, length: float) -> tuple[float, float]:
    """εb and εd, each over Δ/L. The ground holds a hogging wall's base, so its neutral axis is there."""
    height = building.height
    to_edge, inertia = (height, height**3 / 3) if kind == HOGGING else (height / 2, height**3 / 12)
    bending = length / (12 * to_edge) + 3 * inertia * building.e_over_g / (2 * to_edge * length * height)
    diagonal = 1 + height * length**2 / (18 * inertia * building.e_over_g)
    return 1 / bending, 1 / diagonal


def allowed_deflection_ratio(building: Building, part: DamagePart, horizontal_strain: Real, limit: float) -> Real:
    """The Δ/L that brings a part to a limiting strain, at each εh. It is 0 where εh alone does so."""
    bending_factor, diagonal_factor = strain_factors(building, part.kind, part.length)
    in_bending = np.maximum(limit - horizontal_strain, 0)
    diagonal_squared = (limit - horizontal_strain) * (limit + building.poisson * horizontal_strain)
    in_shear = np.sqrt(np.maximum(diagonal_squared, 0))
    return np.asarray(np.minimum(in_bending / bending_factor, in_shear / diagonal_factor))
