"""Over-break and under-break."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from overbreak.arrays import Real
from overbreak.errors import InputError
from overbreak.geometry.profile import Profile

WALL_SAMPLES = 720
SEARCH_STEPS = 500  # round a wall, at least
# Chords this many to a wall miss its area by about one part in 10⁷.
AREA_CHORDS = 8000


class Allowance(NamedTuple):
    """A depth that digging may give. Blocks are no smaller in a small tunnel, so it is a length held between shares."""

    metres: float
    least_share: float
    greatest_share: float

    def depth(self, size: float) -> float:
        """For a section of this size. In a unit much shorter than the metre, the least share applies."""
        return min(max(self.metres, self.least_share * size), self.greatest_share * size)


# Each is well beyond ordinary blasting, which leaves 0.1 to 0.4 m of over-break and a stray block of under-break.
MEAN_OVERBREAK = Allowance(0.5, 0.06, 0.15)
DEEPEST_OVERBREAK = Allowance(1.5, 0.18, 0.35)
DEEPEST_UNDERBREAK = Allowance(1.0, 0.12, 0.25)
LEAST_AREA_SHARE = 0.9
FAR_FROM_DESIGN = "The wall is far from its design"


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """`offset` is the distance of the as-built wall outside the design, at (x, y) and arc length s from its invert."""

    design: Profile
    as_built: Profile
    overbreak_area: float
    underbreak_area: float
    max_overbreak: float
    max_underbreak: float

    @property
    def s(self) -> Real:
        return np.arange(WALL_SAMPLES) * (self.as_built.perimeter / WALL_SAMPLES)

    @cached_property
    def _points(self) -> Real:
        return self.as_built.points(WALL_SAMPLES)

    @property
    def x(self) -> Real:
        return self._points[:, 0]

    @property
    def y(self) -> Real:
        return self._points[:, 1]

    @cached_property
    def offset(self) -> Real:
        return self.design.distance(self.x, self.y)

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
    over, under = (area - shared if area - shared > 1e-12 * area else 0.0 for area in (dug.area, planned.area))
    least, greatest = _offset_range(design, as_built)
    return Comparison(design, as_built, float(over), float(under), max(0.0, greatest), max(0.0, -least))


def doubts_against_design(design: Profile, as_built: Profile) -> list[str]:
    """A warning if the wall is further from its design than digging explains, and else none.

    Both must be in one frame. The text names no place, so it stays the same when the two are moved together.
    """
    steps = np.arange(SEARCH_STEPS) * (as_built.perimeter / SEARCH_STEPS)
    wall = as_built.outline.curve.along(steps, 0.0)[0] + (as_built.origin - design.origin)
    offsets = design.outline.curve.project(wall)[0]
    area_share = as_built.area / design.area
    mean_overbreak = 2 * (as_built.area - design.area) / (as_built.perimeter + design.perimeter)

    signs = []
    if mean_overbreak > MEAN_OVERBREAK.depth(design.size) or area_share < LEAST_AREA_SHARE:
        signs.append(f"its area is {100 * area_share:.0f} % of the design's")
    if offsets.max() > DEEPEST_OVERBREAK.depth(design.size):
        signs.append(f"over-break reaches {offsets.max():.3g} m")
    if -offsets.min() > DEEPEST_UNDERBREAK.depth(design.size):
        signs.append(f"under-break reaches {-offsets.min():.3g} m")
    if not signs:
        return []
    return [
        f"{FAR_FROM_DESIGN}: {', and '.join(signs)}. Check that this is the right design, that both "
        "have one unit and one frame, and that the wall follows the rock."
    ]


def _offset_range(design: Profile, as_built: Profile) -> tuple[float, float]:
    """Sought at the ends of the wall's chords, which include its corners, then between the best one's neighbours."""
    curve, shift = as_built.outline.curve, as_built.origin - design.origin
    ends = curve.chord_places

    def offsets(places: Real) -> Real:
        return design.outline.curve.project(curve.evaluate(places % ends[-1])[0] + shift)[0]

    cuts = np.ceil(np.abs(np.diff(curve.chord_ends)) * (SEARCH_STEPS / as_built.perimeter))
    counted = np.append(0, cuts.cumsum())
    places = np.interp(np.arange(counted[-1] + 1), counted, ends)
    values, ring = offsets(places[:-1]), np.append(places[-2] - ends[-1], places)
    near = np.add.outer([values.argmin(), values.argmax()], np.arange(65) / 32).ravel()
    refined = offsets(np.interp(near, np.arange(len(ring)), ring))
    return float(refined.min()), float(refined.max())
