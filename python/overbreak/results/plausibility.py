"""Inputs and results that cannot be right, each with the slip that is likely behind it.

Any consistent units may be in use, so the evidence is a ratio, unless the units are known to be m, kPa and kN/m³.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from overbreak.problem import Ground, Layer, Lining, Problem
from overbreak.problem.linings import Ring
from overbreak.problem.loads import StripLoad
from overbreak.problem.strength import Criterion, HoekBrown, MohrCoulomb
from overbreak.results.field import WallField
from overbreak.results.loading_doubts import loading_warnings, unstressed_warnings


class Range(NamedTuple):
    """The values that are plausible."""

    least: float
    greatest: float

    def holds(self, value: float) -> bool:
        """Ends included."""
        return self.least <= value <= self.greatest


# Movement of a wall over half its size. Ordinary soft ground gives a few per cent.
MAX_STRAIN = 0.1
# Under a cover thicker than this share of the size, no shape moves by more than so many times stress / 2G.
THICK_COVER = 0.25
MAX_SHAPE_FACTOR = 4

# In m, kPa and kN/m³. Each range is wider than real ground and real tunnels.
YOUNG = Range(500, 2e8)
UNIT_WEIGHT = Range(4, 60)
DENSITY = Range(1000, 3500)  # kg/m³
SIZE = Range(0.05, 200)
MAX_DEPTH = 4000
ROCK_WEIGHT = 24
LEAST_ROCK_YOUNG = 5e4

LEAST_SATURATED_WEIGHT = 12  # only peat is lighter, and most buoyant weights are under this

LINING_YOUNG = Range(2.5e5, 1e9)  # steel in MPa is just under this, and shotcrete a few hours old is over it
LINING_WEIGHT = Range(4, 100)
COMPRESSIVE_STRENGTH = Range(300, 1e6)
TENSILE_STRENGTH = Range(20, 1e6)
YIELD_STRENGTH = Range(5e3, 5e6)
MAX_STEEL_SHARE = 0.04  # of a section: As,max of EN 1992-1-1, 9.2.1.1 and 9.6.2
LEAST_GROWTH = 0.01  # of young, over the depth of the works. A gradient that gives less was not meant.
SOFTEST_ZONE = 0.02  # of the ground's modulus. Blasting leaves a tenth or more.
# A field stress is in MPa if it is less than this, and the ground is stiffer than that.
LEAST_FIELD_STRESS, HARD_ROCK_YOUNG = 150, 1e6

# Young's modulus over each of these.
MODULUS_OVER_SIGMA_CI = Range(1, 5000)
MODULUS_OVER_COHESION = Range(20, 1e5)
ROCK_MODULUS_OVER_STRESS = 2000  # sand may have next to no cohesion, but is never this stiff
RIGHT_ANGLE = np.pi / 2

SLIPS = "young in MPa or GPa in place of kPa, a density in place of unit_weight, or lengths in mm in place of m"


def movement_warnings(problem: Problem, wall_of: Callable[[int], WallField]) -> Iterator[str]:
    """Movement too large for small strains. `wall_of` samples a wall, and is spared where the loads are too small."""
    surcharge = max((abs(load.pressure) for load in problem.loads), default=0.0)
    strain = max((abs(load.pressure) / _young_under(problem, load) for load in problem.loads), default=0.0)
    if strain > MAX_STRAIN:
        yield (
            f"A surface load is {100 * strain:.3g} % of young, too much for small strains. "
            "Look for young in MPa or GPa, or a pressure in Pa, in place of kPa."
        )
    advice = (
        f"It may be near to collapse. Or else look for {SLIPS}." if problem.ground.plastic else f"Look for {SLIPS}."
    )
    # A ring only holds a wall back, but a soft zone lets it move further.
    softest = min(region.material.shear_modulus for region in problem.regions if not region.is_ring)
    for number, opening in enumerate(problem.openings):
        profile = opening.profile
        left, low, _, _ = profile.bounds
        deepest = problem.initial.at(np.array(left), np.array(low))
        initial = max(abs(float(deepest.sxx)), abs(float(deepest.syy))) + abs(float(deepest.sxy))
        stress = initial + abs(opening.support_pressure) + surcharge
        has_thick_cover = problem.cover(number) > THICK_COVER * profile.size
        is_bounded = has_thick_cover and not problem.ground.plastic
        if is_bounded and MAX_SHAPE_FACTOR * stress < MAX_STRAIN * 2 * softest:
            continue
        wall = wall_of(number)
        moved = wall.ux + 1j * wall.uy
        rigid = np.average(moved, weights=np.gradient(wall.s))
        strain = np.abs(moved - rigid).max() / (profile.size / 2)
        if strain > MAX_STRAIN:
            yield (
                f"Opening {number}: the wall moves by up to {np.abs(moved).max():.3g} m, and deforms by "
                f"{100 * strain:.0f} % of its half size, which is too large for small strains. {advice}"
            )


def _young_under(problem: Problem, load: StripLoad) -> float:
    """That of the layer at the surface, half the load's width down."""
    left, right = load.x
    x = np.array((left + right) / 2)
    y = problem.surface.y_at(x)
    region = problem.regions[problem.layout.layer_regions[int(problem.layout.strata.layer_at(x, y))]]
    return float(region.young_at(x, y - (right - left) / 2))


def _strata(problem: Problem) -> list[tuple[str, Ground | Layer]]:
    """The top layer and those below it, each with the words that start a warning about it."""
    return [("", problem.ground), *((f"Layer {number}: ", layer) for number, layer in enumerate(problem.layers))]


def _typical_young(problem: Problem, stratum: Ground | Layer) -> float:
    """Ground that stiffens with depth may have next to no stiffness at its top."""
    return stratum.young + stratum.young_gradient * problem.length_scale


def density_warnings(problem: Problem) -> Iterator[str]:
    """For unknown units. No usual system gives ground such a weight, where its other numbers suit m and kPa."""
    in_metres = all(SIZE.holds(opening.profile.size) for opening in problem.openings)
    for name, stratum in _strata(problem):
        if in_metres and YOUNG.holds(_typical_young(problem, stratum)) and DENSITY.holds(stratum.unit_weight):
            yield from (name + text for text in _weight_warnings(stratum.unit_weight))


def unit_warnings(problem: Problem) -> Iterator[str]:
    """For a problem in m, kPa and kN/m³."""
    for name, stratum in _strata(problem):
        for text in (*_stiffness_warnings(problem, stratum), *_weight_warnings(stratum.unit_weight)):
            yield name + text
    yield from works_warnings(problem)
    yield from _initial_stress_warnings(problem)
    yield from unstressed_warnings(problem)
    for number, opening in enumerate(problem.openings):
        size = opening.profile.size
        centroid_x, centroid_y = opening.profile.centroid
        depth = float(problem.surface.y_at(centroid_x)) - centroid_y
        if size > SIZE.greatest or depth > MAX_DEPTH:
            yield (
                f"Opening {number}: it is {size:.4g} m across and {depth:.5g} m deep, beyond any tunnel. "
                "Are lengths in mm or cm? Give them in m."
            )
        elif size < SIZE.least:
            yield f"Opening {number}: it is only {size:.3g} m across. Were lengths in m read as mm? Give them in m."


def works_warnings(problem: Problem) -> Iterator[str]:
    """For stages, and for linings, zones and a field stress in m, kPa and kN/m³."""
    yield from loading_warnings(problem)
    ground = problem.ground
    for number, opening in enumerate(problem.openings):
        for ring, placed in enumerate(opening.rings):
            for text in (*_lining_warnings(placed.lining), *lining_strength_warnings(placed)):
                yield f"Opening {number}, ring {ring}: {text}"
    softest = min(stratum.young for _, stratum in _strata(problem))
    plausible = Range(max(YOUNG.least, SOFTEST_ZONE * softest), YOUNG.greatest)
    for number, zone in enumerate(problem.zones):
        for text in _stress_unit_warnings("young", zone.young, plausible, "a zone in this ground"):
            yield f"Zone {number}: {text}"
    stress = ground.field_stress
    if stress and 0 < stress.major < LEAST_FIELD_STRESS and ground.young > HARD_ROCK_YOUNG:
        yield f"field_stress: major is {stress.major:g} kPa, next to nothing in rock. Is it in MPa? Give it in kPa."


def _initial_stress_warnings(problem: Problem) -> Iterator[str]:
    stress, water_table = problem.ground.field_stress, problem.ground.water_table
    strata = problem.layout.strata
    is_all_field_stress = stress and not any(strata.unit_weights)
    if stress and is_all_field_stress and stress.major <= 0 and stress.minor < 0:
        yield "field_stress puts all the ground in tension. Unlike results, it is given with compression positive."
    if water_table is None or is_all_field_stress:
        return
    bottoms = [*(top.y.min() for top in strata.tops[1:]), -np.inf]
    for (name, stratum), bottom in zip(_strata(problem), bottoms, strict=True):
        if bottom < water_table and stratum.unit_weight < LEAST_SATURATED_WEIGHT:
            yield (
                f"{name}unit_weight is {stratum.unit_weight:g}, too light for ground under a water table. Is it the "
                "buoyant weight? Give the total weight, with the water in it."
            )


def _lining_warnings(lining: Lining) -> Iterator[str]:
    yield from _stress_unit_warnings("young", lining.young, LINING_YOUNG, "a lining")
    if lining.unit_weight and not LINING_WEIGHT.holds(lining.unit_weight):
        yield f"unit_weight is {lining.unit_weight:g}, and concrete weighs about 25 kN/m³. Is it a density? Give kN/m³."


def lining_strength_warnings(ring: Ring) -> Iterator[str]:
    """The formulas for capacity hold only in m and kPa, and for as much steel as can be built in."""
    lining = ring.lining
    for name, value, plausible in (
        ("compressive_strength", lining.compressive_strength, COMPRESSIVE_STRENGTH),
        ("tensile_strength", lining.tensile_strength, TENSILE_STRENGTH),
        ("yield_strength", lining.reinforcement and lining.reinforcement.yield_strength, YIELD_STRENGTH),
    ):
        if value:
            yield from _stress_unit_warnings(name, value, plausible, "a lining")
    if bars := lining.reinforcement:
        thickness = lining.thickness or ring.area / ring.inner.perimeter
        share = (bars.inner_area + bars.outer_area) / thickness
        if share > MAX_STEEL_SHARE:
            yield (
                f"the bars are {100 * share:.3g} % of the section, and EN 1992-1-1 allows {100 * MAX_STEEL_SHARE:g} %. "
                "Give inner_area and outer_area in m²/m: 1,000 mm²/m, or 10 cm²/m, is 0.001."
            )


def _stress_unit_warnings(name: str, value: float, plausible: Range, owner: str) -> Iterator[str]:
    if value < plausible.least:
        yield f"{name} is {value:g} kPa, very low for {owner}. Is it in MPa or GPa? Give it in kPa."
    elif value > plausible.greatest:
        yield f"{name} is {value:g} kPa, very high for {owner}. Is it in Pa? Give it in kPa."


def _stiffness_warnings(problem: Problem, stratum: Ground | Layer) -> Iterator[str]:
    given = f"young is {stratum.young:g} kPa"
    young = _typical_young(problem, stratum)
    if young < YOUNG.least:
        yield f"{given}, softer than any ground that stands. Is it in MPa or GPa? Give it in kPa."
    elif young > YOUNG.greatest:
        yield f"{given}, stiffer than any rock. Is it in Pa? Give it in kPa."
    elif young < LEAST_ROCK_YOUNG and ROCK_WEIGHT <= stratum.unit_weight <= UNIT_WEIGHT.greatest:
        yield f"{given}, as for a soil, but unit_weight is that of rock. Is young in MPa? Give it in kPa."
    if 0 < young - stratum.young < LEAST_GROWTH * stratum.young:
        yield (
            f"young_gradient is {stratum.young_gradient:g} kPa/m, which adds next to nothing to young. "
            "Is it in MPa/m? Give it in kPa/m."
        )


def _weight_warnings(unit_weight: float) -> Iterator[str]:
    if unit_weight == 0 or UNIT_WEIGHT.holds(unit_weight):
        return
    readings = (  # each with the greatest number that it explains
        (0.1, "in MN/m³"),
        (UNIT_WEIGHT.least, "a density in t/m³ or g/cm³"),
        (250, "in lb/ft³"),
        (1000 * UNIT_WEIGHT.least, "a density in kg/m³"),
        (np.inf, "in N/m³"),
    )
    slip = next(text for greatest, text in readings if unit_weight <= greatest)
    yield (
        f"unit_weight is {unit_weight:g}, and ground weighs about 15 to 30 kN/m³. Is it {slip}? "
        "Give the unit weight in kN/m³."
    )


def strength_warnings(problem: Problem, strength: Criterion | None) -> Iterator[str]:
    """A strength that does not go with its ground's stiffness, or that is not the one in use."""
    ground = problem.ground
    yield from _criterion_warnings(problem, strength, _typical_young(problem, ground))
    for name, stratum in _strata(problem)[1:]:
        young = _typical_young(problem, stratum)
        yield from (name + text for text in _criterion_warnings(problem, stratum.strength, young))
    for number, zone in enumerate(problem.zones):
        yield from (f"Zone {number}: {text}" for text in _criterion_warnings(problem, zone.strength, zone.young))
    if strength is None and any(region.strength for region in problem.regions):
        yield "A layer or a zone has a strength, but the rest of the ground has none, so none is checked. Give one."
    if ground.plastic and strength not in (None, ground.strength):
        yield "The strength factors are for the strength that was given, but the ground has yielded by its own."


def _criterion_warnings(problem: Problem, strength: Criterion | None, young: float) -> Iterator[str]:
    if isinstance(strength, HoekBrown):
        yield from _ratio_warnings("sigma_ci", young / strength.sigma_ci, *MODULUS_OVER_SIGMA_CI)
    if isinstance(strength, MohrCoulomb):
        if 0 < strength.friction_angle < RIGHT_ANGLE:
            yield f"friction_angle is {strength.friction_angle:g} degrees. Is it in radians? Give it in degrees."
        if strength.cohesion:
            least, greatest = MODULUS_OVER_COHESION
            is_rock = young > ROCK_MODULUS_OVER_STRESS * problem.ground.unit_weight * problem.length_scale
            yield from _ratio_warnings("cohesion", young / strength.cohesion, least, greatest if is_rock else np.inf)


def _ratio_warnings(name: str, ratio: float, least: float, greatest: float) -> Iterator[str]:
    if ratio < least:
        yield f"young is only {ratio:.3g} times {name}. Is young in MPa or GPa, or {name} in Pa? Give both in kPa."
    elif ratio > greatest:
        yield f"young is {ratio:,.0f} times {name}. Is {name} in MPa, or young in Pa? Give both in kPa."
