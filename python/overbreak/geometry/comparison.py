"""Over-break and under-break."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from overbreak.arrays import Real
from overbreak.errors import InputError
from overbreak.geometry.profile import Profile

WALL_SAMPLES = 720
# Chords this many to a wall miss its area by about one part in 10⁷.
AREA_CHORDS = 8000


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """`offset` is the distance of the as-built wall outside the design, at (x, y) and arc length s from its invert."""

    overbreak_area: float
    underbreak_area: float
    max_overbreak: float
    max_underbreak: float
    s: Real
    x: Real
    y: Real
    offset: Real

    def figures(self) -> dict[str, float]:
        return {name: value for name, value in vars(self).items() if isinstance(value, float)}

    def __repr__(self) -> str:
        return f"<Comparison: {', '.join(f'{name} {value:.4g}' for name, value in self.figures().items())}>"


def region(profile: Profile, origin: complex = 0j, chords: int = AREA_CHORDS) -> Any:
    """A shapely polygon, measured from `origin`."""
    import shapely

    outline = profile.outline
    ring = outline.polyline(-(-chords // len(outline.curve.chord_ends))) + (profile.origin - origin)
    return shapely.polygons(np.column_stack([ring.real, ring.imag]))


def compare_profiles(design: Profile, as_built: Profile, chords: int = AREA_CHORDS) -> Comparison:
    """Both must be in one frame. The areas' error falls as the square of `chords`."""
    if not (isinstance(design, Profile) and isinstance(as_built, Profile)):
        raise InputError("compare_profiles takes two Profiles: the design, then the as-built.")
    planned, dug = region(design, design.origin, chords), region(as_built, design.origin, chords)
    if not (shared := planned.intersection(dug).area):
        raise InputError("The design and the as-built profile do not overlap. Move them into one frame.")
    outline, shift = as_built.outline, as_built.origin - design.origin

    def offsets(s: Real) -> Real:
        return design.outline.curve.project(outline.along(s)[0] + shift)[0]

    step = outline.perimeter / WALL_SAMPLES
    s = np.arange(WALL_SAMPLES) * step
    # The extremes are sought at corners and between the samples too.
    tried = np.append(s, outline.from_invert(outline.curve.chord_places))
    values = offsets(tried)
    deepest, tightest = (
        offsets(tried[k] + np.arange(-40, 41) * (step / 40)) for k in (values.argmax(), values.argmin())
    )
    over, under = (area - shared if area - shared > 1e-12 * area else 0.0 for area in (dug.area, planned.area))
    z = as_built.origin + outline.along(s)[0]
    return Comparison(
        float(over),
        float(under),
        max(0.0, float(deepest.max())),
        max(0.0, -float(tightest.min())),
        s,
        z.real,
        z.imag,
        values[: len(s)],
    )
