"""The tables of an opening, and of the pillars between openings."""

import re
from collections.abc import Iterator

from overbreak.report import numbers
from overbreak.report.names import capitalized, opening_name
from overbreak.report.phrases import Block, Rows, compared, listed, placed, point, zone_size
from overbreak.results.extremes import Extreme
from overbreak.results.movement import WallMovement
from overbreak.results.opening_summary import OpeningSummary
from overbreak.results.pillars import Pillar
from overbreak.results.summary import Summary

PLACE = re.compile(r"\(-?[\d.]+, -?[\d.]+\)")
PILLAR_NOTE = (
    "The stress is the total across the shortest line between the walls, which is vertical stress if that is level."
)


def opening_block(summary: Summary, number: int, designed: OpeningSummary | None) -> Block:
    """Its size, stress, strength and movement, beside those of its design."""
    built = summary.as_built.openings[number]
    title = capitalized(opening_name(summary.problem, number))
    if not built.is_dug:
        return Block(title, [("state", "not yet dug")], [])

    def rows(figures: OpeningSummary) -> Rows:
        stresses = [_wall_rows(figures, summary.compression_sign), _standoff_rows(figures, summary.compression_sign)]
        yield from _size_rows(figures)
        for part in reversed(stresses) if built.standoff_leads else stresses:
            yield from part
        yield from _overstress_rows(figures)
        yield "greatest displacement", placed(numbers.mm, figures.displacement_max)
        if figures.movement:
            yield from _movement_rows(figures.movement)

    notes = [*_clearance_notes(built, "wall"), *(_clearance_notes(designed, "design") if designed else ())]
    return compared(title, rows(built), rows(designed) if designed else None, [*notes, *_reading_notes(built)])


def _reading_notes(figures: OpeningSummary) -> Iterator[str]:
    """Those of a wall that was moved quote places as its file has them, so that they can be found there."""
    for note in figures.notes:
        if note != figures.placing_note:
            yield f"In the section's own frame: {note}" if figures.placing_note and PLACE.search(note) else note


def _size_rows(figures: OpeningSummary) -> Rows:
    yield "area, cover", f"{numbers.area(figures.opening.profile.area)}, {numbers.length(figures.cover)}"
    if breaks := figures.against_design:
        yield "over-break", f"{numbers.area(breaks.overbreak_area)}, at most {numbers.mm(breaks.max_overbreak)} deep"
        yield "under-break", f"{numbers.area(breaks.underbreak_area)}, at most {numbers.mm(breaks.max_underbreak)} deep"


def _compression(peak: Extreme, sign: int) -> str:
    return placed(numbers.stress, peak, sign) if sign * peak.value > 0 else "none"


def _standoff_rows(figures: OpeningSummary, sign: int) -> Rows:
    inside = figures.at_standoff
    yield "at the standoff", f"{numbers.length(inside.distance)} inside the ground"
    if inside.sigma3:
        yield "  greatest compression", _compression(inside.sigma3, sign)
    if inside.strength_factor:
        yield "  least strength factor", placed(numbers.factor, inside.strength_factor)


def _wall_rows(figures: OpeningSummary, sign: int) -> Rows:
    most, least = (figures.hoop_max, figures.hoop_min) if sign > 0 else (figures.hoop_min, figures.hoop_max)
    yield "along the wall", "depends on its finest detail" if figures.standoff_leads else "smooth and exact"
    yield "  greatest compression", _compression(most, sign)
    yield "  least compression", _compression(least, sign)
    yield "  greatest tension", _compression(least, -sign)
    if figures.strength_factor_min:
        yield "  least strength factor", placed(numbers.factor, figures.strength_factor_min)


def _clearance_notes(figures: OpeningSummary, whose: str) -> Iterator[str]:
    if sharp := [point(corner.x, corner.y) for corner in figures.corners if corner.stress_unbounded]:
        yield (
            f"The {whose}'s peak stress is unbounded, at the sharp corners {listed(sharp)}. The values along it are "
            f"{numbers.number(figures.corner_clearance, 2)} m or more from a corner."
        )
    if figures.junctions:
        yield (
            f"Along the {whose} the ground changes at {listed([point(x, y) for x, y in figures.junctions])}. The "
            f"values along it keep {numbers.number(figures.junction_clearance, 2)} m away."
        )


def _area(area: float) -> str:
    return numbers.area(area, 3) if area else "none"


def _overstress_rows(figures: OpeningSummary) -> Rows:
    if not (zone := figures.overstress):
        return
    if yielded := figures.yielded:
        yield "yielded zone", zone_size(zone)
        yield "  in shear, in tension", f"{_area(yielded.shear_area)}, {_area(yielded.tension_area)}"
        return
    yield "overstressed zone", zone_size(zone)
    is_thin = figures.wall_in_tension and zone.tension_area < numbers.LEAST_AREA
    yield "tension past the cut-off", "a thin skin at the wall" if is_thin else _area(zone.tension_area)


def _movement_rows(moved: WallMovement) -> Rows:
    def at_target(name: str, value: float, senses: tuple[str, str]) -> str:
        return f"{numbers.mm(abs(value))} {senses[value >= 0]} at {point(**moved.targets[name])}"

    for name, (_, uy) in (("crown", moved.crown), ("invert", moved.invert)):
        yield f"  {name}", at_target(name, uy, ("down", "up"))
    for name, (ux, _) in (("left", moved.left), ("right", moved.right)):
        yield f"  {name} side", at_target(name, ux, ("left", "right"))
    vertical, horizontal = numbers.mm(moved.vertical_convergence), numbers.mm(moved.horizontal_convergence)
    yield "convergence", f"{vertical} vertical, {horizontal} horizontal"
    yield "loss of area", f"{numbers.area(moved.area_loss, 3)}, {numbers.number(moved.area_loss_percent, 3, 3)} %"


def pillar_blocks(summary: Summary) -> Iterator[Block]:
    """One for each pillar, beside that between the designs."""
    designs = {pillar.openings: pillar for pillar in summary.as_designed.pillars} if summary.as_designed else {}
    sign = summary.compression_sign
    for pillar in summary.as_built.pillars:
        first, second = (opening_name(summary.problem, number) for number in pillar.openings)
        designed = designs.get(pillar.openings)
        yield compared(
            f"Pillar between {first} and {second}",
            _pillar_rows(pillar, sign),
            _pillar_rows(designed, sign) if designed else None,
            [PILLAR_NOTE],
        )


def _pillar_rows(pillar: Pillar, sign: int) -> Rows:
    def in_words(stress: float) -> str:
        return f"{numbers.stress(abs(stress))} in {'compression' if sign * stress >= 0 else 'tension'}"

    yield "least width", numbers.length(pillar.width)
    yield "  from, to", f"{point(*pillar.start)}, {point(*pillar.end)}"
    yield "mean stress", in_words(pillar.mean_stress)
    yield "  before the works", in_words(pillar.initial_stress)
