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


def compare_profiles(design: Profile, as_built: Profile) -> Comparison:
    """Both must be in one frame."""
    if not (isinstance(design, Profile) and isinstance(as_built, Profile)):
        raise InputError("compare_profiles takes two Profiles: the design, then the as-built.")
    planned, dug = region(design, design.origin), region(as_built, design.origin)
    if not planned.intersects(dug):
        raise InputError("The design and the as-built profile do not overlap. Move them into one frame.")
    outline, shift = as_built.outline, as_built.origin - design.origin

    def offsets(s: Real) -> Real:
        return design.outline.curve.project(outline.along(s)[0] + shift)[0]

    step = outline.perimeter / WALL_SAMPLES
    s = np.arange(WALL_SAMPLES) * step
    # The extremes are sought at corners and between the samples too.
    fine = np.append(np.arange(8 * WALL_SAMPLES) * (step / 8), outline.from_invert(outline.curve.chord_places))
    values = offsets(fine)
    deepest, tightest = (
        offsets(fine[k] + np.linspace(-step, step, 201) / 8) for k in (values.argmax(), values.argmin())
    )
    z = as_built.origin + outline.along(s)[0]
    return Comparison(
        float(dug.difference(planned).area),
        float(planned.difference(dug).area),
        max(0.0, float(deepest.max())),
        max(0.0, -float(tightest.min())),
        s,
        z.real,
        z.imag,
        offsets(s),
    )
