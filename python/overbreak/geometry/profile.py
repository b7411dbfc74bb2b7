"""The outline of one opening."""

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from overbreak.arrays import Complex, Real
from overbreak.checks import SMALLEST, Checks
from overbreak.errors import warn_of
from overbreak.geometry import fillets, sections, shapes
from overbreak.geometry.outline import CORNER_ANGLE, Outline
from overbreak.geometry.segments import EllipticArc, Segment
from overbreak.geometry.validity import require_simple

Pair = Sequence[float] | Real


@dataclass(frozen=True, eq=False)
class Fit:
    """How a wall was fitted to measured points. Those are x + iy, measured from the profile's origin."""

    smoothing: float  # 0 for a circle or polygon
    rms_residual: float
    max_residual: float
    points: Complex = field(repr=False)
    strays: Complex = field(repr=False)  # left out as not being rock
    _: KW_ONLY
    excluded: Complex = field(default_factory=lambda: np.empty(0, complex), repr=False)  # left out by the user
    gaps: tuple[tuple[complex, complex], ...] = field(default=(), repr=False)  # the ends of each stretch with no points


@dataclass(frozen=True, eq=False, repr=False)
class Profile:
    """A closed wall that does not cross itself. Build one with the class methods."""

    segments: tuple[Segment, ...]  # counter-clockwise, measured from origin
    origin: complex
    shape: str
    notes: tuple[str, ...] = ()
    fit: Fit | None = None
    warnings: tuple[str, ...] = field(default=(), kw_only=True)  # doubts that this is the right wall

    @classmethod
    def from_segments(cls, segments: Sequence[Segment], origin: complex, shape: str, fillet: float = 0) -> "Profile":
        """Check a closed chain of segments, which may run either way round."""
        segments = fillets.fillet(segments, origin, fillet)
        profile = cls(tuple(segments), origin, shape)
        require_simple(profile.outline)
        if profile.outline.signed_area > 0:
            return profile
        return cls(tuple(segment.reversed() for segment in reversed(segments)), origin, shape)

    @classmethod
    def circle(cls, center: Pair, radius: float) -> "Profile":
        with Checks() as check:
            origin, radius = check.point("center", center), check.positive("radius", radius)
        return cls((EllipticArc(0, radius, 1j * radius, math.pi / 2, 2 * math.pi),), origin, "circle")

    @classmethod
    def ellipse(cls, center: Pair, semi_axes: Pair, angle: float = 0) -> "Profile":
        """The first semi-axis lies `angle` degrees counter-clockwise from x."""
        with Checks() as check:
            origin, (a, b) = check.point("center", center), check.pair("semi_axes", semi_axes, SMALLEST)
            turn = complex(np.exp(1j * math.radians(check.number("angle", angle))))
        return cls((EllipticArc(0, a * turn, 1j * b * turn, math.pi / 2, 2 * math.pi),), origin, "ellipse")

    @classmethod
    def half_ellipses(cls, center: Pair, left: float, right: float, half_height: float) -> "Profile":
        """Two half ellipses that reach `left` and `right` of a shared vertical axis (Eq. 7.2)."""
        with Checks() as check:
            origin, up = check.point("center", center), 1j * check.positive("half_height", half_height)
            left, right = check.positive("left", left), check.positive("right", right)
        halves = (
            EllipticArc(0, left, up, math.pi / 2, math.pi),
            EllipticArc(0, right, up, -math.pi / 2, math.pi),
        )
        return cls(halves, origin, "half_ellipses")

    @classmethod
    def polygon(cls, points: ArrayLike, bulges: ArrayLike | None = None, fillet: float = 0) -> "Profile":
        """Lines and true arcs, either way round. bulges[i] is tan(sweep / 4) of the side from point i.

        Here and in the other builders, `fillet` is a radius that rounds every corner.
        """
        return cls.from_segments(*shapes.polygon(points, bulges), "polygon", fillet)

    @classmethod
    def rectangle(cls, center: Pair, width: float, height: float, fillet: float = 0) -> "Profile":
        return cls.from_segments(*sections.rectangle(center, width, height), "rectangle", fillet)

    @classmethod
    def d_shape(cls, center: Pair, radius: float, wall_height: float, fillet: float = 0) -> "Profile":
        """A semicircular roof about `center`, on vertical walls and a flat floor."""
        return cls.from_segments(*sections.d_shape(center, radius, wall_height), "d_shape", fillet)

    @classmethod
    def horseshoe(
        cls,
        center: Pair,
        radius: float,
        side_radius: float | None = None,
        side_angle: float | None = None,
        invert_radius: float | None = None,
        fillet: float = 0,
    ) -> "Profile":
        """A semicircular roof about `center`, side arcs that sweep `side_angle` below it, and an invert arc.

        The defaults give the standard horseshoe: both radii twice `radius`, and as high as wide.
        An infinite `invert_radius` gives a flat floor.
        """
        shape = sections.horseshoe(center, radius, side_radius, side_angle, invert_radius)
        return cls.from_segments(*shape, "horseshoe", fillet)

    @classmethod
    def arch(
        cls,
        crown: Pair,
        radii: ArrayLike,
        angles: ArrayLike,
        wall_height: float = 0,
        invert_radius: float = math.inf,
        fillet: float = 0,
    ) -> "Profile":
        """A symmetric multi-centred section: tangent arcs down one side from `crown`, each sweeping its angle.

        Below them come vertical walls, if any, and a floor that is flat or has `invert_radius`.
        """
        return cls.from_segments(*sections.arch(crown, radii, angles, wall_height, invert_radius), "arch", fillet)

    @classmethod
    def polar(cls, center: Pair, radius: float, harmonics: ArrayLike) -> "Profile":
        """r = radius + sum of amplitude * cos(order * theta + phase), from rows [order, amplitude, phase]."""
        segments, origin = shapes.polar(center, radius, harmonics)
        return cls(tuple(segments), origin, "polar")

    @classmethod
    def conformal(cls, a: float, alpha: float, b: ArrayLike, x: float = 0) -> "Profile":
        """The image of the circle |zeta| = alpha under the paper's Eq. 7.4, with its axis at x."""
        return cls.from_segments(*shapes.conformal(a, alpha, b, x), "conformal")

    @classmethod
    def spline(cls, points: ArrayLike) -> "Profile":
        """The smooth closed curve through exact points, in order."""
        return cls.from_segments(*shapes.spline(points), "spline")

    @classmethod
    def from_points(
        cls,
        points: ArrayLike,
        smoothing: float | None = None,
        *,
        fit: str = "auto",
        design: "Profile | None" = None,
        exclude: Any = None,
        keep_all: bool = False,
    ) -> "Profile":
        """A wall fitted to measured rows (x, y), in any order, with its corners kept.

        Roughness shorter than `smoothing` is dropped. `fit` may force "smooth", "polygon" or "circle". An invert
        with no points is closed with a straight line, or with that of `design`. Ducts, cables, spoil and bad shots
        are left out unless `keep_all` is set. So are the points in each region of `exclude`: a circle
        (x, y, radius), a box (xmin, ymin, xmax, ymax), a polygon's rows or a Profile.

        `notes` says what was done. Each doubt is an AccuracyWarning, and stays in `warnings`.
        """
        from overbreak.geometry.fitting.wall import fit_wall

        profile = fit_wall(points, smoothing, fit=fit, design=design, exclude=exclude, keep_all=keep_all)
        warn_of(profile.warnings)
        return profile

    @cached_property
    def outline(self) -> Outline:
        return Outline(self.segments, self.origin)

    @property
    def area(self) -> float:
        return self.outline.signed_area

    @property
    def perimeter(self) -> float:
        return self.outline.perimeter

    @property
    def centroid(self) -> tuple[float, float]:
        z = self.origin + self.outline.centroid
        return z.real, z.imag

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        """(xmin, ymin, xmax, ymax)"""
        left, low, right, high = self.outline.bounds
        x, y = self.origin.real, self.origin.imag
        return x + left, y + low, x + right, y + high

    @property
    def size(self) -> float:
        """The greater of width and height."""
        left, low, right, high = self.outline.bounds
        return max(right - left, high - low)

    @property
    def corners(self) -> Real:
        """Rows (x, y) where the wall has a kink."""
        points, turns, _ = self.outline.joints
        return _rows(self.origin + points[np.abs(turns) > CORNER_ANGLE])

    @property
    def rounding(self) -> float:
        """A point this close to the wall counts as on it."""
        return 1e-11 * self.size + 4e-15 * abs(self.origin)

    def points(self, n: int | None = None) -> Real:
        """Rows (x, y): n at equal steps from the invert, or by default a closed ring fit for drawing."""
        if n is None:
            return _rows(self.origin + self.outline.polyline(4 if len(self.outline.position) < 100 else 1))
        with Checks() as check:
            n = check.integer("n", n, 1, 10**7)
        return _rows(self.origin + self.outline.along(np.arange(n) * (self.perimeter / n))[0])

    def distance(self, x: ArrayLike, y: ArrayLike) -> Real:
        """Distance from the wall, negative inside the opening."""
        z = np.asarray(np.asarray(x, float) + 1j * np.asarray(y, float) - self.origin)
        return self.outline.curve.project(z.ravel())[0].reshape(z.shape)

    def filleted(self, radius: float) -> "Profile":
        """With every corner rounded. The corners must lie between lines and arcs."""
        rounded = self.from_segments(self.segments, self.origin, self.shape, radius)
        return replace(rounded, notes=self.notes, warnings=self.warnings)

    def translated(self, dx: float, dy: float) -> "Profile":
        with Checks() as check:
            offset = complex(check.number("dx", dx), check.number("dy", dy))
        return replace(self, origin=self.origin + offset)

    def __eq__(self, other: object) -> bool:
        """Built alike, to the last bit."""
        if not isinstance(other, Profile):
            return NotImplemented
        return self.origin == other.origin and np.array_equal(self.outline.position, other.outline.position)

    def __hash__(self) -> int:
        return hash((self.origin, len(self.segments)))

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "outline"}

    def __repr__(self) -> str:
        left, low, right, high = self.bounds
        return f"<Profile {self.shape}: x {left:.6g} to {right:.6g}, y {low:.6g} to {high:.6g}, area {self.area:.6g}>"


def _rows(z: Complex) -> Real:
    return z.view(float).reshape(-1, 2)
