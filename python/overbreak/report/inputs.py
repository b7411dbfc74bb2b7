"""The tables of the report that repeat what was given."""

from collections.abc import Iterator
from typing import Any

from overbreak.geometry.profile import Profile
from overbreak.problem import Building, Ground, Layer, Lining, Problem, Reinforcement, Zone
from overbreak.problem.horizons import Polyline
from overbreak.problem.sequence import before_the_works, names_of
from overbreak.problem.stages import Step
from overbreak.problem.strength import Criterion
from overbreak.report import numbers
from overbreak.report.names import capitalized, name_of, opening_name, ring_name, value_of
from overbreak.report.phrases import Block, Rows, boundary, point
from overbreak.results.summary import Summary

CRITERION_NAMES = {"mohr_coulomb": "Mohr-Coulomb", "hoek_brown": "Hoek-Brown"}
MOST_POINTS_LISTED = 6
MM2_PER_M2 = 1e6


def input_blocks(summary: Summary) -> Iterator[Block]:
    """A table for each part that the problem has."""
    problem = summary.problem
    ground = [*_stratum_rows(problem.ground), *_strength_rows(summary.reporting.strength)]
    yield Block("Ground: the top layer" if problem.layers else "Ground", ground, [])
    for number, layer in enumerate(problem.layers):
        rows = [("top", _line(layer.top)), *_stratum_rows(layer), *_strength_rows(layer.strength)]
        yield Block(f"Layer {number}", rows, [])
    yield Block("Site", list(_site_rows(problem)), [])
    for number, zone in enumerate(problem.zones):
        yield Block(f"Zone {number}", list(_zone_rows(zone)), [])
    for number, opening in enumerate(problem.openings):
        yield Block(capitalized(opening_name(problem, number)), list(_opening_rows(problem, number)), [])
        for ring, lining in enumerate(opening.lining):
            yield Block(capitalized(ring_name(problem, number, ring)), list(_lining_rows(lining)), [])
    for building in problem.buildings:
        yield Block(f"Building '{building.name}'", list(_building_rows(building)), [])
    if len(problem.steps) > 1 or problem.stages:
        yield Block("Stages", list(_stage_rows(problem)), [])
    yield Block("Method", list(_method_rows(summary.method_settings)), [])


def _rows_of(part: object, *keys: str) -> Rows:
    for key in keys:
        yield name_of(key).words, value_of(key, getattr(part, key))


def _stratum_rows(stratum: Ground | Layer) -> Rows:
    yield from _rows_of(stratum, "young")
    if stratum.young_gradient:
        yield "  rising by", f"{numbers.modulus(stratum.young_gradient)} for each m below its top"
    yield from _rows_of(stratum, "poisson", "unit_weight", "k0")


def _strength_rows(strength: Criterion | None) -> Rows:
    if strength:
        yield "strength", CRITERION_NAMES[strength.name]
        for key, value in vars(strength).items():
            yield f"  {name_of(f'strength.{key}').words}", value_of(f"strength.{key}", value)


def _site_rows(problem: Problem) -> Rows:
    ground = problem.ground
    yield ("terrain", _line(ground.terrain)) if ground.terrain else ("surface", "level, at y = 0")
    yield boundary(problem)
    yield "water table", "none" if ground.water_table is None else _line(ground.water_table)
    if ground.plastic:
        yield "plastic ground", "yields at its strength"
    if stress := ground.field_stress:
        along = stress.minor if stress.out_of_plane is None else stress.out_of_plane
        yield "field stress", "compression positive"
        yield "  major", f"{value_of('major', stress.major)} at {numbers.given(stress.angle)}° from x"
        yield "  minor", value_of("minor", stress.minor)
        yield "  along the tunnel", value_of("out_of_plane", along)
    for name, load in zip(names_of(problem.loads), problem.loads, strict=True):
        yield f"load {name}", f"{value_of('pressure', load.pressure)} from {_between(*load.x)}"


def _line(line: float | Polyline) -> str:
    if not isinstance(line, tuple):
        return f"y = {numbers.coordinate(line)} m"
    if len(line) <= MOST_POINTS_LISTED:
        return ", ".join(point(x, y) for x, y in line)
    levels = [y for _, y in line]
    return f"{len(line)} points from {point(*line[0])} to {point(*line[-1])}; {_between(min(levels), max(levels), 'y')}"


def _between(low: float, high: float, axis: str = "x") -> str:
    return f"{axis} = {numbers.coordinate(low)} to {numbers.coordinate(high)} m"


def _size(profile: Profile) -> str:
    left, low, right, high = profile.bounds
    return f"{numbers.length(right - left)} wide, {numbers.length(high - low)} high"


def _zone_rows(zone: Zone) -> Rows:
    yield "size", _size(zone.profile)
    yield "centroid", point(*zone.profile.centroid)
    yield from _rows_of(zone, "young", "poisson")
    yield from _strength_rows(zone.strength)


def _opening_rows(problem: Problem, number: int) -> Rows:
    opening = problem.openings[number]
    yield "size", _size(opening.profile)
    if opening.design:
        yield "  as designed", _size(opening.design)
    yield "centroid", point(*opening.profile.centroid)
    yield "cover", numbers.length(problem.cover(number))
    if opening.ground_loss:
        yield from _rows_of(opening.ground_loss, "percent", "ovalization", "trough_width")
    else:
        yield from _rows_of(opening, "support_pressure")
        yield "relief of stress", numbers.percent(problem.steps[-1].relief[number])


def _building_rows(building: Building) -> Rows:
    yield "ends", _between(*building.x)
    yield from _rows_of(building, "height", "foundation_depth", "e_over_g", "poisson")


def _lining_rows(lining: Lining) -> Rows:
    if lining.thickness:
        yield "thickness", numbers.mm(lining.thickness)
    if lining.inner:
        yield "inner face", _size(lining.inner)
    yield from _rows_of(lining, "young", "poisson", "unit_weight", "contact")
    if not lining.compressive_strength:
        return
    yield "compressive strength", numbers.modulus(lining.compressive_strength)
    if lining.reinforcement:
        yield from _bar_rows(lining.reinforcement)
    else:
        source = ", by default" if lining.tensile_strength is None else ""
        from overbreak.results.capacity import tensile_strength_of

        yield "tensile strength", numbers.modulus(tensile_strength_of(lining), digits=4) + source


def _bar_rows(bars: Reinforcement) -> Rows:
    inner, outer = (numbers.given(MM2_PER_M2 * area) for area in (bars.inner_area, bars.outer_area))
    yield "inner, outer bars", f"{inner}, {outer} mm²/m"
    yield "cover to their centres", numbers.mm(bars.cover)
    if bars.outer_depth:
        yield "outer bars", f"{numbers.mm(bars.outer_depth)} from the inner face"
    yield from _rows_of(bars, "yield_strength")


def _method_rows(settings: dict[str, Any]) -> Rows:
    for key, value in settings.items():
        if key == "tol":
            yield "tolerance", f"{numbers.number(100 * value, 3, decimals=15)} % of the peak"
        elif isinstance(value, str | int | float):  # a list of points is in the case file
            yield name_of(key).words, value_of(key, value)


def _stage_rows(problem: Problem) -> Rows:
    before = before_the_works(problem.openings, problem.loads)
    for step in problem.steps:
        yield step.name, "; ".join(_changes(problem, before, step)) or "no change"
        before = step


def _changes(problem: Problem, before: Step, step: Step) -> Iterator[str]:
    for number in range(len(problem.openings)):
        name = opening_name(problem, number)
        for ring in range(before.rings[number], step.rings[number]):
            yield f"{ring_name(problem, number, ring)} goes in"
        if step.relief[number] != before.relief[number]:
            if loss := problem.openings[number].ground_loss:
                yield f"ground loss of {name} rises to {step.relief[number] * loss.percent:g} %"
            else:
                yield f"relief of {name} rises to {numbers.percent(step.relief[number])}"
        if step.support_pressure[number] != before.support_pressure[number]:
            yield f"support of {value_of('pressure', step.support_pressure[number])} comes on in {name}"
    for name, was_on, is_on in zip(names_of(problem.loads), before.loads, step.loads, strict=True):
        if is_on and not was_on:
            yield f"load {name} comes on"
    if step.shear_strain:
        yield f"the free field is sheared by {numbers.percent(step.shear_strain)}"
