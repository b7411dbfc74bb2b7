"""Over-break and under-break."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from overbreak.arrays import Real, as_rows
from overbreak.errors import InputError
from overbreak.geometry.outline import Outline
from overbreak.geometry.profile import Profile

WALL_SAMPLES = 720  # every half degree on a circle
# Chords this many to a wall miss its area by about one part in 10⁷.
AREA_CHORDS = 8000
AREA_ROUNDING = 1e-12  # a smaller share of the area is rounding error, and is reported as 0
# The deepest offsets are sought in at least this many steps round the wall, and then in parts of a step.
SEARCH_STEPS = 500
PARTS_OF_A_STEP = 32


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """How an as-built wall differs from its design, as `compare_profiles` gives it.

    Lengths and areas are in the profiles' units (m, m²). The four figures are never negative.

    Attributes
    ----------
    design, as_built : Profile
        The two walls.
    overbreak_area : float
        The area that was dug outside the design.
    underbreak_area : float
        The area inside the design that was left undug.
    max_overbreak : float
        The greatest distance of the as-built wall outside the design.
    max_underbreak : float
        The greatest distance of the as-built wall inside the design.
    """

    design: Profile
    as_built: Profile
    overbreak_area: float
    underbreak_area: float
    max_overbreak: float
    max_underbreak: float

    @property
    def s(self) -> Real:
        """Arc lengths (m) of 720 evenly spaced points on the as-built wall, counter-clockwise from its invert."""
        return np.arange(WALL_SAMPLES) * (self.as_built.perimeter / WALL_SAMPLES)

    @cached_property
    def _points(self) -> Real:
        return self.as_built.points(WALL_SAMPLES)

    @property
    def x(self) -> Real:
        """The x (m) of the as-built wall at each `s`."""
        return self._points[:, 0]

    @property
    def y(self) -> Real:
        """The y (m, upward) of the as-built wall at each `s`."""
        return self._points[:, 1]

    @cached_property
    def offset(self) -> Real:
        """The distance (m) from the design at each `s`: positive for over-break, and negative for under-break."""
        return self.design.distance(self.x, self.y)

    def figures(self) -> dict[str, float]:
        """The two areas and the two depths.

        Returns
        -------
        dict of str to float
            `overbreak_area` and `underbreak_area` (m²), then `max_overbreak` and `max_underbreak` (m).
        """
        return {
            "overbreak_area": self.overbreak_area,
            "underbreak_area": self.underbreak_area,
            "max_overbreak": self.max_overbreak,
            "max_underbreak": self.max_underbreak,
        }

    def __repr__(self) -> str:
        figures = ", ".join(f"{name} {value:.4g}" for name, value in self.figures().items())
        return f"<Comparison: {figures}>"


def region(profile: Profile, origin: complex = 0j, chords: int = AREA_CHORDS) -> Any:
    """A shapely polygon with at least `chords` sides, measured from `origin`."""
    import shapely

    cuts = math.ceil(chords / len(profile.outline.curve.chord_ends))
    ring = profile.outline.polyline(cuts) + (profile.origin - origin)
    return shapely.polygons(as_rows(ring))


def compare_profiles(design: Profile, as_built: Profile, chords: int = AREA_CHORDS) -> Comparison:
    """The over-break and under-break of a wall against its design.

    Parameters
    ----------
    design : Profile
        The wall as it was drawn.
    as_built : Profile
        The wall as it was dug, in the same frame and unit.
    chords : int, default 8000
        Each wall is taken as a polygon of about this many sides to find the areas. Their error falls as its square,
        and is about one part in 10⁷ of the section by default.

    Returns
    -------
    Comparison
        Areas (m²), greatest depths (m), and the offset along the wall, which is positive for over-break.

    Raises
    ------
    InputError
        If the two do not overlap, as when they are in different frames.

    Examples
    --------
    A bore that is 0.1 m too wide all round, and 0.3 m off line:

    >>> design = ob.Profile.circle((0, -20), 3)
    >>> as_built = ob.Profile.circle((0.3, -20), 3.1)
    >>> found = ob.compare_profiles(design, as_built)
    >>> round(found.max_overbreak, 3), round(found.max_underbreak, 3)
    (0.4, 0.2)
    >>> round(found.overbreak_area - found.underbreak_area, 3)
    1.916
    """
    if not (isinstance(design, Profile) and isinstance(as_built, Profile)):
        raise InputError("compare_profiles takes two Profiles: the design, then the as-built.")
    planned = region(design, design.origin, chords)
    dug = region(as_built, design.origin, chords)
    shared_area = planned.intersection(dug).area
    if not shared_area:
        raise InputError("The design and the as-built profile do not overlap. Move them into one frame.")
    least_offset, greatest_offset = _offset_range(design.outline, as_built.outline)
    return Comparison(
        design,
        as_built,
        overbreak_area=_excess(dug.area, shared_area),
        underbreak_area=_excess(planned.area, shared_area),
        max_overbreak=max(0.0, greatest_offset),
        max_underbreak=max(0.0, -least_offset),
    )


def _excess(area: float, shared_area: float) -> float:
    excess = float(area - shared_area)
    return excess if excess > AREA_ROUNDING * area else 0.0


def _offset_range(design: Outline, as_built: Outline) -> tuple[float, float]:
    """Sought at the ends of the wall's chords, which include its corners, then between the best one's neighbours."""
    shift = as_built.origin - design.origin
    ends = as_built.curve.chord_places
    n_pieces = ends[-1]

    def offsets_at(places: Real) -> Real:
        return design.project(as_built.points_at(places % n_pieces) + shift).distances

    chord_lengths = np.abs(np.diff(as_built.curve.chord_ends))
    steps_per_chord = np.ceil(chord_lengths * (SEARCH_STEPS / as_built.perimeter))
    steps_to_end = np.append(0, steps_per_chord.cumsum())
    places = np.interp(np.arange(steps_to_end[-1] + 1), steps_to_end, ends)
    coarse = offsets_at(places[:-1])

    # With one place put in front, entries k to k + 2 are sample k and its two neighbours.
    wrapped = np.append(places[-2] - n_pieces, places)
    two_steps = np.arange(2 * PARTS_OF_A_STEP + 1) / PARTS_OF_A_STEP
    near_extremes = np.add.outer([coarse.argmin(), coarse.argmax()], two_steps).ravel()
    fine = offsets_at(np.interp(near_extremes, np.arange(len(wrapped)), wrapped))
    return float(fine.min()), float(fine.max())
