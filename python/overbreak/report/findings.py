"""What a checker asks first, answered in plain sentences."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Literal, NamedTuple

from overbreak.report import numbers
from overbreak.report.accuracy import accuracy_sentence, check_sentence
from overbreak.report.names import capitalized, in_words, opening_name, ring_name
from overbreak.report.phrases import at_stage, point, zone_size
from overbreak.results.opening_summary import OpeningSummary
from overbreak.results.pillars import Pillar
from overbreak.results.settlement import BuildingRating
from overbreak.results.summary import Summary

if TYPE_CHECKING:
    from overbreak.results.ring_summary import RingSummary

Topic = Literal["ground", "lining", "surface", "buildings", "doubt"]
Verdict = Literal["good", "bad", "neutral"]
LEAST_MOVEMENT = 5e-6  # m; less is written as 0 mm
SLIGHT = 2  # the category of damage that is still only to a building's looks; worse calls for a closer assessment


class Finding(NamedTuple):
    """One answer. Its `verdict` is "neutral" where the case gives nothing to judge by."""

    topic: Topic
    sentence: str
    verdict: Verdict


def findings(summary: Summary, *, with_advice: bool = True) -> list[Finding]:
    """Of the ground, the linings, the surface, the buildings and the doubts, in that order. They are plain text.

    Without advice, each warning is cut to its first sentence.
    """
    dug = [(number, opening) for number, opening in enumerate(summary.as_built.openings) if opening.is_dug]
    return [
        *(_ground(summary, number, opening) for number, opening in dug),
        *_ground_elsewhere(summary),
        *(_pillar(summary, pillar) for pillar in summary.as_built.pillars),
        *(
            _lining(summary, ring_name(summary.problem, number, ring), figures)
            for number, opening in dug
            for ring, figures in enumerate(opening.linings)
        ),
        _surface(summary),
        *map(_building, summary.settlement.buildings),
        *_doubts(summary, with_advice),
    ]


def _ground(summary: Summary, number: int, opening: OpeningSummary) -> Finding:
    name = opening_name(summary.problem, number)
    ground = f"The ground round {name}"
    if opening.opening.ground_loss:
        loss = numbers.given(opening.relief * opening.opening.ground_loss.percent)
        sentence = f"{ground} is given a volume loss of {loss} %, so its stress is no check of stability."
        return Finding("ground", sentence, "neutral")
    zone = opening.overstress
    if not zone:
        unchecked = f"{ground} is not checked for overstress, as no strength is given."
        return Finding("ground", f"{unchecked} {_greatest_compression(summary, opening)}", "neutral")
    if opening.yielded:
        moves = f"The wall moves by up to {numbers.mm(opening.displacement_max.value)}."
        if zone.area:
            extent = f"over {zone_size(zone)}" if zone.area >= numbers.LEAST_AREA else "in a thin skin at the wall"
            return Finding("ground", f"{ground} stands, but yields {extent}. {moves}", "bad")
        return Finding("ground", f"{ground} does not yield. {moves}", "good")

    least, where = _least_strength_factor(opening)
    details = f"Its least strength factor is {numbers.factor(least)} {where}."
    speck = opening.at_standoff.distance**2 if opening.corner_clearance else 0  # of ground, at a sharp corner
    is_in_tension = bool(zone.tension_area > speck or opening.wall_in_tension)
    if is_in_tension:
        details += " Tension passes its tensile strength."
    on_wall = opening.strength_factor_min
    is_short = least < 1 or bool(on_wall and on_wall.value < 1)
    is_thin = zone.depth < opening.at_standoff.distance
    if zone.area and is_thin and opening.corner_clearance and not is_short:
        sentence = f"{ground} is overstressed only at its sharp corners, where elastic stress is unbounded. {details}"
        return Finding("ground", sentence, "bad" if is_in_tension else "neutral")
    if zone.area >= numbers.LEAST_AREA:
        return Finding("ground", f"{ground} is overstressed over {zone_size(zone)}. {details}", "bad")
    if zone.area or is_short:
        return Finding("ground", f"{ground} is overstressed, but only in a thin skin at the wall. {details}", "bad")
    if is_in_tension:
        return Finding("ground", f"{ground} holds in shear, but may crack. {details}", "bad")
    return Finding("ground", f"{ground} is not overstressed. {details}", "good")


def _inside(opening: OpeningSummary) -> str:
    return f"{numbers.length(opening.at_standoff.distance)} inside the ground"


def _least_strength_factor(opening: OpeningSummary) -> tuple[float, str]:
    """The one to design on, and its place in words."""
    if opening.standoff_leads and (least := opening.at_standoff.strength_factor):
        return least.value, f"at {point(least.x, least.y)}, {_inside(opening)}"
    least = opening.strength_factor_min
    assert least
    return least.value, f"on the wall at {point(least.x, least.y)}"


def _greatest_compression(summary: Summary, opening: OpeningSummary) -> str:
    sign = summary.compression_sign
    if opening.standoff_leads and (peak := opening.at_standoff.sigma3):
        where = f"at {point(peak.x, peak.y)}, {_inside(opening)}"
    else:
        peak = opening.hoop_max if sign > 0 else opening.hoop_min
        where = f"on the wall at {point(peak.x, peak.y)}"
    if sign * peak.value <= 0:
        return "Its wall is nowhere in compression."
    return f"Its greatest compression is {numbers.stress(sign * peak.value)} {where}."


def _ground_elsewhere(summary: Summary) -> Iterator[Finding]:
    if area := summary.yielded_elsewhere:
        yield Finding("ground", f"Away from any wall, {numbers.area(area, 3)} of ground yields.", "bad")
    elif not any(opening.is_dug for opening in summary.as_built.openings):
        if summary.problem.ground.plastic:
            yield Finding("ground", "The ground near the works does not yield.", "good")
        else:
            yield Finding("ground", "No opening is dug, and overstress is checked only round openings.", "neutral")


def _pillar(summary: Summary, pillar: Pillar) -> Finding:
    first, second = (opening_name(summary.problem, number) for number in pillar.openings)
    sign = summary.compression_sign
    now, before = sign * pillar.mean_stress, sign * pillar.initial_stress
    carries = f"a mean {'compression' if now >= 0 else 'tension'} of {numbers.stress(abs(now))}"
    if now > 0 and before >= 1:  # a ratio to next to nothing says nothing
        carries += f", {now / before:.2f} times that before the works"
    sentence = f"The pillar between {first} and {second} is {numbers.length(pillar.width)} wide"
    if any(summary.problem.openings[number].ground_loss for number in pillar.openings):
        return Finding("ground", f"{sentence}.", "neutral")  # its stress only follows from the movement given
    return Finding("ground", f"{sentence}, and carries {carries}.", "neutral")


def _lining(summary: Summary, name: str, figures: RingSummary) -> Finding:
    lining = capitalized(name)
    capacity = figures.capacity
    if not capacity:
        thrust = max(line.thrust_max for line in figures.history)
        moment = max(max(line.moment_max, -line.moment_min) for line in figures.history)
        forces = f"a thrust of up to {numbers.force(thrust)} and a moment of up to {numbers.force(moment, 'kNm/m')}"
        sentence = f"{lining} is not checked, as no compressive strength is given. It carries {forces}."
        return Finding("lining", sentence, "neutral")
    if capacity.factor_of_safety >= numbers.UNLOADED:
        return Finding("lining", f"{lining} carries no load.", "neutral")
    holds = capacity.factor_of_safety >= 1
    when = f", {at_stage(capacity.stage, capacity.is_reversed)}" if len(figures.history) > 1 else ""
    sentence = (
        f"{lining} {'holds' if holds else 'does not hold'}: its least factor of safety is "
        f"{numbers.factor(capacity.factor_of_safety)}, in thrust and {capacity.mode} at "
        f"{point(capacity.x, capacity.y)}{when}."
    )
    return Finding("lining", sentence, "good" if holds else "bad")


def _surface(summary: Summary) -> Finding:
    surface, settlement = summary.as_built.surface, summary.settlement
    if settlement.computed and settlement.gaussian and settlement.gaussian.x is not None:
        sentence = (
            f"The surface settles by up to {numbers.mm(settlement.gaussian.max_settlement)} on the empirical Gaussian "
            f"trough, and {numbers.mm(settlement.computed.max_settlement)} on the computed one."
        )
        return Finding("surface", sentence, "neutral")
    # Without a base, only the movement against another point is free of the width of the free surface.
    is_relative = bool(summary.problem.clamps)
    ends = surface.extremes["relative_uy" if is_relative else "uy"]
    moves = [(-ends.min.value, "settles", ends.min.x), (ends.max.value, "rises", ends.max.x)]
    parts = [
        f"{verb} by up to {numbers.mm(size)} at x = {numbers.coordinate(round(x, 1))} m"
        for size, verb, x in sorted(moves, reverse=True)
        if size >= LEAST_MOVEMENT
    ]
    sentence = f"The surface {', and '.join(parts) or 'rises or settles by under 0.01 mm'}"
    if is_relative:
        sentence += f", relative to the point at x = {numbers.coordinate(round(surface.middle.reference_x, 2))} m"
    return Finding("surface", f"{sentence}.", "neutral")


def _building(rating: BuildingRating) -> Finding:
    damage = rating.worse
    sentence = (
        f"Damage to building '{rating.building.name}' is rated {damage.category_name} (category {damage.category}), "
        f"at a tensile strain of {100 * damage.max_strain:.3f} %."
    )
    if damage.category == SLIGHT:
        return Finding("buildings", sentence, "neutral")
    return Finding("buildings", sentence, "good" if damage.category < SLIGHT else "bad")


def _doubts(summary: Summary, with_advice: bool) -> Iterator[Finding]:
    for warning in summary.warnings:
        statement, stop, _ = warning.partition(". ")
        text = warning if with_advice else statement + stop.rstrip()
        yield Finding("doubt", in_words(text, summary.problem), "bad")
    accuracy = accuracy_sentence(summary)
    if summary.check:
        accuracy += f" {check_sentence(summary.check)}"
    if summary.warnings:
        yield Finding("doubt", accuracy, "neutral")
    else:
        yield Finding("doubt", f"There are no warnings. {accuracy}", "good")
