"""What was done to a survey, in words."""

from collections.abc import Iterator, Sequence

import numpy as np

from overbreak.checks import place
from overbreak.geometry.fit import Fit
from overbreak.geometry.fitting.gaps import Bridge
from overbreak.geometry.fitting.survey import Survey
from overbreak.geometry.outline import Outline

MOST_NAMED = 4  # gaps or objects, so that the notes stay short
# Gaps smaller than this share of the section's size, and objects with fewer nodes than this, are not named.
WORTH_NAMING = 0.04
FEWEST_NODES_NAMED = 3
# A place is given to the centimetre in a section from 3 m to 30 m across, and likewise at other scales.
PLACE_DECIMALS = 2
SMALL_SECTION = 3

_OBJECTS = {"duct": "a duct", "fitting": "fittings", "spoil": "spoil"}
_CROSSINGS = {
    "curve": "bridged smoothly",
    "corner": "bridged with a corner where its two sides meet",
    "guided": "bridged along the design",
    "mirrored": "bridged with the shape of the section's other side",
    "line": "closed with a straight line",
}


def near(survey: Survey, z: complex) -> str:
    """A place in the survey's own frame, to about a thousandth of the section's size."""
    decimals = PLACE_DECIMALS - int(np.floor(np.log10(survey.size / SMALL_SECTION)))
    z += survey.origin
    return place(complex(round(z.real, decimals), round(z.imag, decimals)))


def of_strays(survey: Survey, wall: Outline) -> Iterator[str]:
    """How many points were left out, and what the largest groups of them were taken for."""
    if not len(survey.strays):
        return
    distances = np.abs(wall.project(survey.strays + survey.origin - wall.origin).distances)
    objects = [pocket for pocket in survey.pockets if pocket.is_clutter and len(pocket.nodes) >= FEWEST_NODES_NAMED]
    objects.sort(key=lambda pocket: -len(pocket.nodes))
    named = [f"{_OBJECTS[pocket.kind]} near {near(survey, pocket.middle)}" for pocket in objects[:MOST_NAMED]]
    if named:
        where = f"among them {', '.join(named)}"
    else:
        where = f"the farthest at {near(survey, survey.strays[distances.argmax()])}"
    yield f"Left out {len(distances):,} stray point(s), up to {distances.max():.3g} off the wall, {where}."


def of_bridges(survey: Survey, bridges: Sequence[Bridge]) -> Iterator[str]:
    """How the invert and the widest other gaps were crossed."""
    wide = [bridge for bridge in bridges if bridge.length > WORTH_NAMING * survey.size]
    wide.sort(key=lambda bridge: -bridge.length)
    for bridge in wide[:MOST_NAMED]:
        where = f"from {near(survey, bridge.path[0])} to {near(survey, bridge.path[-1])}"
        if bridge.is_invert:
            how = "the design's invert" if bridge.kind == "design" else "a straight line"
            yield f"There are no points on the invert {where}; it was closed with {how}."
        else:
            yield f"A gap of {bridge.length:.3g} {where} was {_CROSSINGS[bridge.kind]}."
    if len(wide) > MOST_NAMED:
        yield f"{len(wide) - MOST_NAMED} more gap(s), of up to {wide[MOST_NAMED].length:.3g}, were bridged."


def of_residuals(fit: Fit) -> str:
    """How closely the wall follows the points that were kept."""
    length = f"Smoothing length {fit.smoothing:g}. " if fit.smoothing else ""
    return f"{length}The points lie {fit.rms_residual:.2g} (rms) and at most {fit.max_residual:.2g} from the wall."
