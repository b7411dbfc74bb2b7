"""The tables of the report that repeat what was given."""

from collections.abc import Iterator
from typing import Any

from overbreak.geometry.profile import Profile
from overbreak.problem import Building, Ground, Layer, Lining, Problem, Reinforcement
from overbreak.problem.horizons import Polyline
from overbreak.problem.sequence import before_the_works, names_of
from overbreak.problem.stages import Step
from overbreak.problem.strength import Criterion
from overbreak.report.phrases import Block, Rows, figure, mm, point
from overbreak.report.wording import plain_rows
from overbreak.results.capacity import tensile_strength_of
from overbreak.results.inputs import strength_as_dict
from overbreak.results.summary import Summary

GROUND_UNITS = {"young": " kPa", "unit_weight": " kN/m³", "water_table": " m", "base": " m"}
MOST_POINTS_LISTED = 6
MM2_PER_M2 = 1e6


def input_blocks(summary: Summary) -> Iterator[Block]:
    """A table for each part that the problem has."""
    problem = summary.problem
    yield Block("Ground: the top layer" if problem.layers else "Ground", list(_ground_rows(problem.ground)), [])
    for number, layer in enumerate(problem.layers):
        yield Block(f"Layer {number}", list(_layer_rows(layer)), [])
    yield Block("Layout", list(_layout_rows(problem)), [])
    for number, opening in enumerate(problem.openings):
        for ring, lining in enumerate(opening.lining):
            yield Block(f"Lining of opening {number}, ring {ring}", list(_lining_rows(lining)), [])
    for building in problem.buildings:
        yield Block(f"Building {building.name}", list(_building_rows(building)), [])
    if len(problem.steps) > 1 or problem.stages:
        yield Block("Stages", list(_stage_rows(problem)), [])
    yield Block("Method", plain_rows(summary.method_settings), [summary.method_reason] if summary.method_reason else [])
    if summary.strength_settings:
        yield Block("Strength (kPa, degrees)", plain_rows(summary.strength_settings), [])


def _ground_rows(ground: Ground) -> Rows:
    values: dict[str, Any] = dict(vars(ground))
    for name in ("field_stress", "young_gradient", "terrain", "plastic", "strength"):
        del values[name]
    for name, value in values.items():
        if value is not None:
            yield name.replace("_", " "), f"{value}{GROUND_UNITS.get(name, '')}"
    yield from _gradient_rows(ground)
    if ground.terrain:
        yield "terrain", _line(ground.terrain)
    if ground.plastic:
        yield "plastic", "yields at its strength"
    if stress := ground.field_stress:
        along = stress.minor if stress.out_of_plane is None else stress.out_of_plane
        in_plane = f"major {figure(stress.major)} kPa at {stress.angle:g}° from x; minor {figure(stress.minor)} kPa"
        yield "field stress", f"{in_plane}; out of plane {figure(along)} kPa; compression positive"


def _layer_rows(layer: Layer) -> Rows:
    yield "top", _line(layer.top)
    yield "young", f"{figure(layer.young)} kPa"
    yield from _gradient_rows(layer)
    yield "poisson", f"{layer.poisson:g}"
    yield "unit weight", f"{layer.unit_weight:g} kN/m³"
    yield "k0", f"{layer.k0:g}"
    yield from _strength_rows("strength", layer.strength)


def _gradient_rows(stratum: Ground | Layer) -> Rows:
    if stratum.young_gradient:
        yield "young gradient", f"{figure(stratum.young_gradient)} kPa for each m below its top"


def _strength_rows(label: str, strength: Criterion | None) -> Rows:
    if settings := strength_as_dict(strength):
        yield f"{label} (kPa, degrees)", "; ".join(f"{name} {text}" for name, text in plain_rows(settings))


def _line(line: float | Polyline) -> str:
    if not isinstance(line, tuple):
        return f"y = {line:g} m"
    if len(line) <= MOST_POINTS_LISTED:
        return ", ".join(point(x, y) for x, y in line)
    levels = [y for _, y in line]
    return f"{len(line)} points from {point(*line[0])} to {point(*line[-1])}; y = {min(levels):g} to {max(levels):g} m"


def _size(profile: Profile) -> str:
    left, low, right, high = profile.bounds
    return f"{right - left:.4g} m by {high - low:.4g} m"


def _layout_rows(problem: Problem) -> Rows:
    t1, t2 = problem.free_surface
    yield "free surface", f"x = {t1:g} to {t2:g} m" if problem.clamps else "all of it, over the base"
    for number, (opening, relief) in enumerate(zip(problem.openings, problem.steps[-1].relief, strict=True)):
        cause = f"support {opening.support_pressure:g} kPa; relief {relief:g}"
        if loss := opening.ground_loss:
            cause = (
                f"ground loss {loss.percent:g} %; ovalization {loss.ovalization:g}; trough width {loss.trough_width:g}"
            )
        yield f"opening {number} {opening.name}".rstrip(), f"{_size(opening.profile)}; {cause}"
    for load in problem.loads:
        left, right = load.x
        yield f"load {load.name}".rstrip(), f"{load.pressure:g} kPa from x = {left:g} to {right:g} m"
    for number, zone in enumerate(problem.zones):
        material = f"young {figure(zone.young)} kPa; poisson {zone.poisson:g}"
        yield f"zone {number}", f"{_size(zone.profile)} round {point(*zone.profile.centroid)}; {material}"
        yield from _strength_rows(f"strength of zone {number}", zone.strength)


def _building_rows(building: Building) -> Rows:
    left, right = building.x
    yield "ends", f"x = {left:g} to {right:g} m"
    yield "height", f"{building.height:g} m"
    yield "foundation depth", f"{building.foundation_depth:g} m"
    yield "E/G", f"{building.e_over_g:g}"
    yield "poisson", f"{building.poisson:g}"


def _lining_rows(lining: Lining) -> Rows:
    if lining.thickness:
        yield "thickness", mm(lining.thickness)
    if lining.inner:
        yield "inner face", f"{lining.inner.shape}, {_size(lining.inner)}"
    yield "young", f"{figure(lining.young)} kPa"
    yield "poisson", f"{lining.poisson:g}"
    yield "unit weight", f"{lining.unit_weight:g} kN/m³"
    yield "contact", lining.contact
    if not lining.compressive_strength:
        return
    yield "compressive strength", f"{figure(lining.compressive_strength)} kPa"
    if lining.reinforcement:
        yield from _bar_rows(lining.reinforcement)
    else:
        source = ", by default" if lining.tensile_strength is None else ""
        yield "tensile strength", f"{figure(tensile_strength_of(lining))} kPa{source}"


def _bar_rows(bars: Reinforcement) -> Rows:
    yield "inner, outer bars", f"{figure(MM2_PER_M2 * bars.inner_area)}, {figure(MM2_PER_M2 * bars.outer_area)} mm²/m"
    yield "cover to their centres", mm(bars.cover)
    if bars.outer_depth:
        yield "outer bars", f"{mm(bars.outer_depth)} from the inner face"
    yield "yield strength", f"{figure(bars.yield_strength)} kPa"


def _stage_rows(problem: Problem) -> Rows:
    before = before_the_works(problem.openings, problem.loads)
    for step in problem.steps:
        yield step.name, "; ".join(_changes(problem, before, step)) or "no change"
        before = step


def _changes(problem: Problem, before: Step, step: Step) -> Iterator[str]:
    for number, name in enumerate(names_of(problem.openings)):
        for ring in range(before.rings[number], step.rings[number]):
            yield f"ring {ring} goes into opening {name}"
        if step.relief[number] != before.relief[number]:
            if loss := problem.openings[number].ground_loss:
                yield f"ground loss of opening {name} rises to {step.relief[number] * loss.percent:g} %"
            else:
                yield f"relief of opening {name} rises to {step.relief[number]:g}"
        if step.support_pressure[number] != before.support_pressure[number]:
            yield f"support of {step.support_pressure[number]:g} kPa comes on in opening {name}"
    for name, was_on, is_on in zip(names_of(problem.loads), before.loads, step.loads, strict=True):
        if is_on and not was_on:
            yield f"load {name} comes on"
    if step.shear_strain:
        yield f"the free field is sheared by {step.shear_strain:g}"
