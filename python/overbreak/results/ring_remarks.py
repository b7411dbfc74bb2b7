"""What a summary says of rings in words: the basis of their check, and the doubts about them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from overbreak.problem.sequence import stage_phrase
from overbreak.results.load_cases import case_label

if TYPE_CHECKING:
    from overbreak.results.ring_summary import RingSummary

SIGN_NOTE = (
    "In a lining, thrust is positive in compression, and moment is about mid-thickness and positive when the inner "
    "face is in tension. Places are on the inner face, and peaks leave out sections within half a thickness of a "
    "corner."
)
PLAIN_NOTE = (
    "Plain concrete is checked as elastic and uncracked, after Carranza-Torres and Diederichs (2009), with no partial "
    "factor on its strengths. So a factor under 1 in tension means a first crack, and not a collapse. The default "
    "tensile strength is fctk,0.05 of EN 1992-1-1."
)
REINFORCED_NOTE = (
    "Reinforced concrete is checked by EN 1992-1-1 (2004): the rectangular stress block, and 6.2.2 for shear without "
    "stirrups. Its strengths are divided by 1.5 for concrete and 1.15 for steel, with no national annex."
)
LEFT_OUT_NOTE = (
    "A lining's factor of safety is the multiple of a section's forces that reaches its envelope. It leaves out load "
    "factors, least eccentricity, buckling, crack width, joints, creep, shrinkage, temperature, the loss of stiffness "
    "on cracking, and sections within half a thickness of a corner."
)


def ring_notes(rings: Sequence[RingSummary]) -> Iterator[str]:
    """The signs, whose formulas are used, and what they leave out."""
    checked = [figures.ring.lining for figures in rings if figures.capacity]
    if rings:
        yield SIGN_NOTE
    if any(not lining.reinforcement for lining in checked):
        yield PLAIN_NOTE
    if any(lining.reinforcement for lining in checked):
        yield REINFORCED_NOTE
    if checked:
        yield LEFT_OUT_NOTE


def ring_warnings(opening: int, rings: Sequence[RingSummary]) -> Iterator[str]:
    """Of one opening's rings: the doubts about their figures, and any factor of safety under 1."""
    for number, figures in enumerate(rings):
        for text in (*_doubts(figures), *_failures(figures)):
            yield f"Opening {opening}, ring {number}: {text}"


def _doubts(figures: RingSummary) -> Iterator[str]:
    """Where the model or the check does not hold."""
    if tension := figures.contact_tension:
        yield (
            f"its slipping contact is in tension, by up to {tension.value:.3g} kPa at {_place(tension.x, tension.y)} "
            f"in {stage_phrase(tension.stage)}. A real one would open a gap there, and the forces would differ."
        )
    if water := figures.water_shortfall:
        yield (
            f"the stress across its contact is under the pore pressure: {water.compression:.0f} kPa against "
            f"{water.pore_pressure:.0f} kPa at {_place(water.x, water.y)}. A watertight ring comes to carry all of "
            "the water's pressure, so these forces may be too low. Check it under that pressure too."
        )
    lining = figures.ring.lining
    if not (bars := lining.reinforcement):
        return
    thinnest = figures.least_thickness
    if thinnest.value < 2 * bars.cover:
        yield (
            f"it is only {thinnest.value:.3g} m thick at {_place(thinnest.x, thinnest.y)}, which leaves its bars no "
            "room for their cover. They are taken to lie at mid-thickness there."
        )
    fills_overbreak = figures.design_volume not in (None, figures.volume)
    if lining.inner and fills_overbreak and bars.outer_area and not bars.outer_depth:
        yield "its outer bars are taken to follow the wall into the over-break. If they do not, give outer_depth."


def _failures(figures: RingSummary) -> Iterator[str]:
    capacity = figures.capacity
    if capacity and capacity.factor_of_safety < 1:
        factor = min(capacity.factor_of_safety, 0.999)  # so that it is not rounded up to 1
        yield (
            f"its factor of safety is {factor:.3g}, under 1, in thrust and {capacity.mode} at "
            f"{_place(capacity.x, capacity.y)} in {stage_phrase(case_label(capacity.stage, capacity.is_reversed))}."
        )


def _place(x: float, y: float) -> str:
    return f"({round(x, 2) + 0:.2f}, {round(y, 2) + 0:.2f})"  # adding 0 turns -0.0 into 0.0
