"""The steps of Profile.from_points, and the notes that they leave."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from overbreak.arrays import Complex, Index
from overbreak.checks import Checks, place
from overbreak.errors import InputError
from overbreak.geometry.fitting import features, ordering
from overbreak.geometry.fitting.arcs import fit_arcs
from overbreak.geometry.fitting.smoothing import polygon_outline, simplified, smooth
from overbreak.geometry.outline import Outline
from overbreak.geometry.profile import Fit, Profile
from overbreak.geometry.segments import EllipticArc, Segment
from overbreak.geometry.shapes import as_complex, middle_of

FITS = ("auto", "smooth", "polygon", "circle")
MAX_POINTS = 2_000_000
# With fewer points than this, each one is taken as meant: none is noise or a stray.
SPARSE = 40
# The default smoothing leaves noise with this root-mean-square slope. A slope s changes hoop stress by about 2s.
NOISE_SLOPE = 0.0025


class _Survey:
    """Points are measured from `origin`. `ring` is an ordered, thinned and cleaned stand-in for them."""

    def __init__(self, given: Complex) -> None:
        self.notes: list[str] = []
        self.origin = middle_of(given)
        z = given - self.origin
        self.size = float(max(np.ptp(z.real), np.ptp(z.imag)))
        first = np.sort(np.unique(np.round(z / (1e-7 * self.size or 1)), return_index=True)[1])
        if len(first) < len(z):
            self.notes.append(f"Dropped {len(z) - len(first):,} repeated point(s).")
        self.z = z[first]
        spread = np.linalg.svd([self.z.real - self.z.real.mean(), self.z.imag - self.z.imag.mean()], compute_uv=False)
        if len(first) < 3 or spread[-1] < 1e-3 * spread[0]:
            raise InputError("The points enclose no area: there are fewer than three, or they lie on one line.")
        self.ring, self.strays, self.added = self.z, np.empty(0, complex), np.empty(0, complex)

        self.rounding = features.rounding_noise(given, self.size)

    @property
    def scatter(self) -> float:
        return max(features.noise(self.ring), self.rounding, 1e-5 * self.size)

    def put_in_order(self) -> None:
        given = ordering.thinned(self.z, self.size / 150) if len(self.z) >= SPARSE else self.z
        if len(given) < 3:
            farthest = self.z[np.abs(self.z - given[0]).argmax()]
            raise InputError(
                f"Nearly all the points crowd together, and a few lie far off, as at {place(self.origin + farthest)}. "
                "Check those for a slip in the decimal mark or the unit."
            )
        best = ordering.shortest_ring(given)
        sides, least = ordering.steps(given), ordering.steps(best).sum()
        if least > 3 * shapely.MultiPoint(np.column_stack([best.real, best.imag])).convex_hull.length:
            raise _not_one_wall(self.origin)
        simple = shapely.is_simple(shapely.linearrings(given.real, given.imag))
        if simple and sides.sum() < (1.5 if len(given) < SPARSE else 1.01) * least:
            best = given
        elif len(given) < 8 or (not simple and _loops(given)):
            _polygon(given + self.origin)  # refuses a crossing, and says where it is
            best = given
        elif sides.sum() > 1.3 * least or len(given) < SPARSE:
            self.notes.append("The points were not in order round the wall, and were put in order.")
        self.ring = ordering.counter_clockwise(best)

    def drop_strays(self) -> None:
        self.ring = ordering.evened(features.without_strays(self.ring), self.size / 200)
        self.ring = features.without_strays(self.ring)
        distance = polygon_outline(self.ring).curve.project(self.z)[0]
        # A thinned ring cuts corners by about half a step.
        merged = len(self.z) > 1.2 * len(self.ring)
        step = float(np.median(ordering.steps(self.ring)))
        stray = np.abs(distance) > 6 * features.robust_scatter(distance) + (0.5 if merged else 0.24) * step
        self.z, self.strays = self.z[~stray], self.z[stray]
        if stray.any():
            farthest = self.strays[np.abs(distance[stray]).argmax()]
            self.notes.append(
                f"Left out {stray.sum():,} stray point(s), up to {np.abs(distance).max():.3g} off the wall, "
                f"the farthest at {place(self.origin + farthest)}."
            )

    def close_gaps(self, design: Profile | None) -> None:
        ring, spacing = self.ring, float(np.median(ordering.steps(self.ring)))
        found = set(features.gaps(ring).tolist())
        longest = int(ordering.steps(ring).argmax())
        if features.is_invert(ring, longest) and ordering.steps(ring)[longest] > 2.2 * spacing:
            found.add(longest)
        for k in sorted(found, reverse=True):
            start, end = ring[k], ring[(k + 1) % len(ring)]
            where = f"from {place(self.origin + start)} to {place(self.origin + end)}"
            line = start + (end - start) * np.linspace(0, 1, math.ceil(abs(end - start) / spacing) + 1)[1:-1]
            bends = np.angle([(end - start) / (start - ring[k - 2]), (ring[(k + 3) % len(ring)] - end) / (end - start)])
            short = abs(end - start) < 0.15 * self.size
            if features.is_invert(ring, k):
                line = line if design is None else _design_invert(design, self.origin, start, end, spacing)
                how = "a straight line" if design is None else "the design's invert"
                self.notes.append(f"There are no points on the invert {where}; it was closed with {how}.")
            elif bends.max() < -0.8:  # a link between two separate loops
                raise _not_one_wall(self.origin + start)
            elif np.abs(bends).max() < 0.6 and (short or abs(bends[0] - bends[1]) < 0.15 + 0.3 * abs(bends.sum())):
                self.notes.append(f"A gap of {abs(end - start):.3g} {where} was bridged smoothly.")
                continue
            else:
                self.notes.append(f"A gap of {abs(end - start):.3g} {where} was closed with a straight line.")
            self.ring, self.added = np.insert(self.ring, k + 1, line), np.append(self.added, line)

    def corners(self, dense: bool) -> Index:
        """Vertices of the ring, which gains one at each corner if there are points enough to place it."""
        if not dense:
            return np.flatnonzero(features.sparse_corners(self.ring))
        sides, points = features.dense_corners(self.ring, min(self.scatter, self.size / 300))
        ring = np.insert(self.ring, sides + 1, points)
        corner = np.zeros(len(ring), bool)
        corner[sides + 1 + np.arange(len(sides))] = True
        beside = (np.roll(corner, 1) | np.roll(corner, -1)) & ~corner
        nearest = np.where(np.roll(corner, -1), ordering.steps(ring), np.roll(ordering.steps(ring), 1))
        beside &= nearest < 0.02 * self.size  # these may lie on the wrong side of the corner
        self.ring = ring[~beside]
        return np.flatnonzero(corner[~beside])

    def default_smoothing(self, dense: bool) -> float:
        if not dense:
            return self.size / 20
        density = self.scatter**2 * float(np.median(ordering.steps(self.ring)))
        length = math.tau * (density / (3 * math.pi * NOISE_SLOPE**2)) ** (1 / 3)
        return float(f"{min(max(length, self.size / 20), self.size / 5):.2g}")


def _not_one_wall(where: complex) -> InputError:
    return InputError(
        f"The points do not lie along one closed wall; see near {place(where)}. Check that they are of one section, "
        "and lower smoothing if you set it."
    )


def _loops(ring: Complex) -> bool:
    """Whether points in their given order walk steadily along a line that crosses itself, as a figure of eight."""
    sides = ordering.steps(ring)
    if np.mean(np.abs(features.turns(ring)) < 0.6) < 0.9 or sides.max() > 4 * np.median(sides):
        return False
    parts = shapely.get_parts(shapely.make_valid(shapely.polygons(np.column_stack([ring.real, ring.imag]))))
    areas = np.sort(shapely.area(parts))
    return len(areas) > 1 and bool(areas[-2] > 0.01 * areas[-1])


def _design_invert(design: Profile, origin: complex, start: complex, end: complex, spacing: float) -> Complex:
    """Points along the design from one end of the gap to the other, eased out to meet the survey."""
    outline, shift = design.outline, design.origin - origin
    first, last = outline.from_invert(outline.curve.project(np.array([start, end]) - shift)[1])
    length = (last - first) % outline.perimeter
    if not abs(end - start) / 2 < length < 0.6 * outline.perimeter:
        raise InputError("The design does not lie under the gap in the survey. Give both in one frame.")
    s = np.linspace(0, length, math.ceil(length / spacing) + 2)
    z = shift + outline.along(first + s)[0]
    ease = np.cos(np.pi / 2 * np.minimum(s / (0.2 * length), 1)) ** 2
    return np.asarray(z + (start - z[0]) * ease + (end - z[-1]) * ease[::-1])[1:-1]


def _is_round(z: Complex) -> bool:
    """Points near one circle and well spread round it. Any rectangle's four corners are too, so five are needed."""
    center, radius = features.best_circle(z)
    angles = np.sort(np.angle(z - center))
    widest = np.diff(angles, append=angles[0] + math.tau).max()
    spread = widest < min(math.radians(140), 2.3 * math.tau / len(z))
    return len(z) > 4 and bool(spread and np.abs(np.abs(z - center) - radius).max() < 0.015 * radius)


def _fitted(survey: _Survey, fit: str, smoothing: float | None, design: Profile | None) -> tuple[Profile, float]:
    dense = len(survey.z) >= SPARSE
    if fit == "circle" or (fit == "auto" and not dense and _is_round(survey.z)):
        center, radius = features.best_circle(survey.z)
        survey.notes.append(f'Fitted a circle of radius {radius:.5g}; fit="smooth" or "polygon" follows each point.')
        return Profile.circle((0, 0), radius).translated(
            (survey.origin + center).real, (survey.origin + center).imag
        ), 0
    survey.put_in_order()
    if dense := dense and len(survey.ring) >= SPARSE // 2:
        survey.drop_strays()
    straight = np.abs(features.turns(survey.ring)) < 1e-3
    if (
        fit == "auto"
        and not dense
        and (len(survey.ring) < 6 or (features.sparse_corners(survey.ring) | straight).all())
    ):
        survey.notes.append('Joined the points with straight sides; fit="smooth" draws a curve through them.')
        return _polygon(survey.ring[~straight] + survey.origin), 0
    survey.close_gaps(design)
    corners = survey.corners(len(survey.ring) >= SPARSE // 2) if fit == "auto" else np.empty(0, np.intp)
    may_recognise = dense and fit == "auto" and smoothing is None
    smoothing = survey.default_smoothing(dense) if smoothing is None else max(smoothing, survey.size / 500)
    points = np.append(survey.z, survey.added)
    segments = simplified(smooth(points, survey.ring, corners, smoothing), points, 1e-5 * survey.size)
    if may_recognise and (arcs := _recognised(survey, points, corners, segments, smoothing)):
        segments, smoothing = arcs, 0
        survey.notes.append(
            f"The points lie on {len(arcs)} line(s) and arc(s) to within their noise, so those were fitted with no "
            "smoothing length; set one to follow the points more closely."
        )
    if len(corners):
        survey.notes.append(f'Kept {len(corners)} corner(s); fit="smooth" rounds them.')
    return Profile.from_segments(segments, survey.origin, "fitted"), smoothing


def _recognised(
    survey: _Survey, points: Complex, corners: Index, spline: list[Segment], smoothing: float
) -> list[Segment] | None:
    """A circle or a few arcs, if they beat the spline once each is charged for its free parameters."""
    scatter = survey.scatter
    points = points[:: 1 + len(points) // 3000]

    def squares(segments: list[Segment]) -> float:
        return float((Outline(segments, 0j).curve.project(points)[0] ** 2).sum())

    def wins(segments: list[Segment] | None) -> bool:
        saved = 2 * float(ordering.steps(survey.ring).sum()) / smoothing - 4 * len(segments or ())
        return bool(segments and squares(segments) < allowed * (1 + 3.5 * saved / len(points)))

    allowed, (center, radius) = squares(spline) + len(points) * (1e-5 * survey.size) ** 2, features.best_circle(points)
    circle: list[Segment] = [EllipticArc(center, radius, 1j * radius, math.pi / 2, math.tau)]
    if not len(corners) and wins(circle):
        return circle
    arcs = fit_arcs(points, survey.ring, corners, scatter)
    return arcs if wins(arcs) else None


def _polygon(z: Complex) -> Profile:
    return Profile.polygon(np.column_stack([z.real, z.imag]))


def fit_wall(points: Any, smoothing: Any, fit: Any, design: Any) -> Profile:
    with Checks() as check:
        given, fit = as_complex(check.array("points", points, 2, at_least=3)), check.choice("fit", fit, FITS)
        smoothing = None if smoothing is None else check.number("smoothing", smoothing, 0)
        if len(given) > MAX_POINTS:
            check.fail(f"There are {len(given):,} points, and the limit is {MAX_POINTS:,}. Thin the scan.")
        if design is not None and not isinstance(design, Profile):
            check.fail("design must be a Profile, in the same frame as the points.")
    survey = _Survey(given)
    if smoothing and smoothing > survey.size:
        raise InputError(f"smoothing is {smoothing:g}, more than the section's size of {survey.size:.4g}. Reduce it.")
    if fit == "polygon":
        profile, smoothing = _polygon(survey.z + survey.origin), 0
    else:
        profile, smoothing = _fitted(survey, fit, smoothing, design)
    shift = survey.origin - profile.origin
    misfit = np.abs(profile.outline.curve.project(survey.z + shift)[0])
    rms, worst = math.sqrt(np.mean(misfit**2)), float(misfit.max())
    allowed = min(0.03 * survey.size, 0.15 * profile.area / profile.perimeter)  # the second holds for slivers
    if rms > allowed or len(survey.strays) > 0.3 * len(given):
        raise _not_one_wall(survey.origin + survey.z[misfit.argmax()])
    if profile.shape != "polygon":
        length = f"Smoothing length {smoothing:g}. " if smoothing else ""
        survey.notes.append(f"{length}The points lie {rms:.2g} (rms) and at most {worst:.2g} from the wall.")
    return replace(
        profile, notes=tuple(survey.notes), fit=Fit(smoothing, rms, worst, survey.z + shift, survey.strays + shift)
    )
