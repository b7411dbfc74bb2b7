"""What was done to a survey, in words."""

from collections.abc import Iterator, Sequence

import numpy as np

from overbreak.checks import place
from overbreak.geometry.fitting.gaps import Bridge
from overbreak.geometry.fitting.survey import Survey
from overbreak.geometry.profile import Fit, Profile

MOST_NAMED = 4
# Gaps and things smaller than this share of the section's size are not named one by one.
WORTH_NAMING = 0.04
_THINGS = {"duct": "a duct", "fitting": "fittings", "spoil": "spoil"}
_CROSSINGS = {
    "curve": "bridged smoothly",
    "corner": "bridged with a corner where its two sides meet",
    "guided": "bridged along the design",
    "mirrored": "bridged with the shape of the section's other side",
    "line": "closed with a straight line",
}


def near(survey: Survey, z: complex) -> str:
    """A place in the survey's own frame, to about a thousandth of the section's size."""
    digits = 2 - int(np.floor(np.log10(survey.size / 3)))
    z += survey.origin
    return place(complex(round(z.real, digits), round(z.imag, digits)))


def of_strays(survey: Survey, profile: Profile) -> Iterator[str]:
    """How many points were left out, and what the largest groups of them were taken for."""
    if not len(survey.strays):
        return
    distance = np.abs(profile.outline.curve.project(survey.strays + survey.origin - profile.origin)[0])
    things = [pocket for pocket in survey.pockets if pocket.evidence > 1 and len(pocket.nodes) > 2]
    things.sort(key=lambda pocket: -len(pocket.nodes))
    named = [f"{_THINGS[thing.kind]} near {near(survey, thing.middle)}" for thing in things[:MOST_NAMED]]
    where = (
        f"among them {', '.join(named)}"
        if named
        else f"the farthest at {near(survey, survey.strays[distance.argmax()])}"
    )
    yield f"Left out {len(distance):,} stray point(s), up to {distance.max():.3g} off the wall, {where}."


def of_bridges(survey: Survey, bridges: Sequence[Bridge]) -> Iterator[str]:
    """How the invert and the widest other gaps were crossed."""
    wide = sorted((made for made in bridges if made.length > WORTH_NAMING * survey.size), key=lambda made: -made.length)
    for made in wide[:MOST_NAMED]:
        where = f"from {near(survey, made.path[0])} to {near(survey, made.path[-1])}"
        if made.kind in _CROSSINGS:
            yield f"A gap of {made.length:.3g} {where} was {_CROSSINGS[made.kind]}."
        else:
            how = "the design's invert" if made.kind == "design" else "a straight line"
            yield f"There are no points on the invert {where}; it was closed with {how}."
    if len(wide) > MOST_NAMED:
        yield f"{len(wide) - MOST_NAMED} more gap(s), of up to {wide[MOST_NAMED].length:.3g}, were bridged."


def of_residuals(fit: Fit) -> str:
    """How closely the wall follows the points that were kept."""
    length = f"Smoothing length {fit.smoothing:g}. " if fit.smoothing else ""
    return f"{length}The points lie {fit.rms_residual:.2g} (rms) and at most {fit.max_residual:.2g} from the wall."
