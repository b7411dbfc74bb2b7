"""The outline of one opening."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from overbreak.arrays import Real, as_rows
from overbreak.checks import Checks, set_fields
from overbreak.errors import warn_of
from overbreak.geometry import fillets, sections, shapes
from overbreak.geometry.fit import Fit as Fit
from overbreak.geometry.outline import FINE_CUTS, Outline
from overbreak.geometry.segments import Segment
from overbreak.geometry.validity import checked_outline

Pair = Sequence[float] | Real

MAX_POINTS = 10**7  # asked of `points`: 160 MB
SMOOTH_AS_DRAWN = 100  # with this many pieces, a wall's chords alone look smooth
# How far rounding error may put a point of the wall off it.
WALL_ROUNDING = 1e-11  # of the size, from the polynomial pieces
ORIGIN_ROUNDING = 4e-15  # of the distance from (0, 0): the last digits of the coordinates


@dataclass(frozen=True, eq=False, repr=False)
class Profile:
    """The wall of one opening: a closed curve that does not cross itself.

    Build one with a class method, such as `circle`, `horseshoe` or `from_points`, or read one with `read_profile`.
    x runs to the right and y upward. In a `Problem` the ground surface is y = 0, so a tunnel has negative y.
    Lengths are given here in metres, but any one unit will do. Angles are in degrees.

    A profile cannot be changed, and it pickles. A builder raises `InputError` if its arguments give no such wall.

    Attributes
    ----------
    segments : tuple of Segment
        The smooth stretches of the wall, counter-clockwise, measured from `origin`.
    origin : complex
        A point x + iy (m) in or near the section. Measuring from it keeps digits in grid coordinates.
    shape : str
        How the wall was made, such as `"circle"`, `"polygon"` or `"fitted"`.
    notes : tuple of str
        What reading or fitting did to the data.
    fit : Fit or None
        For a wall fitted to measured points, how closely it follows them and which were left out.
    warnings : tuple of str
        Reasons why this may not be the right wall. A solution repeats them.

    Examples
    --------
    >>> tunnel = ob.Profile.d_shape((0, -12), radius=4, wall_height=3)
    >>> round(tunnel.area, 2), round(tunnel.perimeter, 2)
    (49.13, 26.57)
    >>> tunnel.corners.round(2).tolist()
    [[-4.0, -15.0], [4.0, -15.0]]
    """

    segments: tuple[Segment, ...]
    origin: complex
    shape: str
    notes: tuple[str, ...] = ()
    fit: Fit | None = None
    warnings: tuple[str, ...] = field(default=(), kw_only=True)

    @classmethod
    def _from_outline(cls, outline: Outline, shape: str, **details: Any) -> "Profile":
        profile = cls(outline.segments, outline.origin, shape, **details)
        set_fields(profile, outline=outline)  # so that it is not built again
        return profile

    @classmethod
    def from_segments(cls, segments: Sequence[Segment], origin: complex, shape: str, fillet: float = 0) -> "Profile":
        """A wall from a closed chain of segments. The other builders and the file readers use this.

        Parameters
        ----------
        segments : sequence of Segment
            From `overbreak.geometry.segments`, each starting where the last ends. They may run either way round.
        origin : complex
            The point x + iy (m) that the segments are measured from.
        shape : str
            A name for the kind of wall, which summaries repeat.
        fillet : float, default 0
            A radius (m) that rounds every corner.

        Returns
        -------
        Profile
            The wall, turned to run counter-clockwise.
        """
        rounded = fillets.fillet(segments, origin, fillet)
        return cls._from_outline(checked_outline(rounded, origin), shape)

    @classmethod
    def circle(cls, center: Pair, radius: float) -> "Profile":
        """A circle.

        Parameters
        ----------
        center : (float, float)
            Its centre (x, y), in m.
        radius : float
            Its radius, in m.

        Returns
        -------
        Profile
            The wall.

        Examples
        --------
        >>> ob.Profile.circle((0, -20), 3)
        <Profile circle: x -3 to 3, y -23 to -17, area 28.2743>
        """
        segments, origin = shapes.circle(center, radius)
        return cls(tuple(segments), origin, "circle")

    @classmethod
    def ellipse(cls, center: Pair, semi_axes: Pair, angle: float = 0) -> "Profile":
        """An ellipse, which may be tilted.

        Parameters
        ----------
        center : (float, float)
            Its centre (x, y), in m.
        semi_axes : (float, float)
            Half its width and half its height before it is tilted, in m.
        angle : float, default 0
            The angle of the first semi-axis, in degrees counter-clockwise from x.

        Returns
        -------
        Profile
            The wall.

        Examples
        --------
        >>> ob.Profile.ellipse((0, -20), (5, 3), angle=90)
        <Profile ellipse: x -3 to 3, y -25 to -15, area 47.1239>
        """
        segments, origin = shapes.ellipse(center, semi_axes, angle)
        return cls(tuple(segments), origin, "ellipse")

    @classmethod
    def half_ellipses(cls, center: Pair, left: float, right: float, half_height: float) -> "Profile":
        """Two half ellipses that share a vertical axis: the lopsided tunnel of the series method's paper (Eq. 7.2).

        Parameters
        ----------
        center : (float, float)
            The middle (x, y) of the shared axis, in m.
        left, right : float
            How far the wall reaches to each side of that axis, in m. Both are positive.
        half_height : float
            Half the length of that axis, in m.

        Returns
        -------
        Profile
            The wall.

        Examples
        --------
        >>> ob.Profile.half_ellipses((0, -10), left=4, right=6, half_height=5)
        <Profile half_ellipses: x -4 to 6, y -15 to -5, area 78.5398>
        """
        segments, origin = shapes.half_ellipses(center, left, right, half_height)
        return cls(tuple(segments), origin, "half_ellipses")

    @classmethod
    def polygon(cls, points: ArrayLike, bulges: ArrayLike | None = None, fillet: float = 0) -> "Profile":
        """Straight sides and true arcs between exact points, as in a CAD polyline.

        Parameters
        ----------
        points : array_like, shape (n, 2)
            The vertices (x, y), in m, in order either way round. The last may repeat the first.
        bulges : array_like, shape (n,), optional
            For the side from each point to the next, tan(sweep / 4): 0 for a line, and 1 for a semicircle that
            turns counter-clockwise. By default every side is straight.
        fillet : float, default 0
            A radius (m) that rounds every corner.

        Returns
        -------
        Profile
            The wall.

        Examples
        --------
        A box whose top side is a semicircle:

        >>> ob.Profile.polygon([(-3, -14), (3, -14), (3, -10), (-3, -10)], bulges=[0, 0, 1, 0])
        <Profile polygon: x -3 to 3, y -14 to -7, area 38.1372>
        """
        segments, origin = shapes.polygon(points, bulges)
        return cls.from_segments(segments, origin, "polygon", fillet)

    @classmethod
    def rectangle(cls, center: Pair, width: float, height: float, fillet: float = 0) -> "Profile":
        """A box with a level floor.

        Parameters
        ----------
        center : (float, float)
            Its centre (x, y), in m.
        width, height : float
            Its full size, in m.
        fillet : float, default 0
            A radius (m) that rounds every corner. Elastic stress at a sharp corner is infinite.

        Returns
        -------
        Profile
            The wall.

        Examples
        --------
        >>> ob.Profile.rectangle((0, -10), width=8, height=5, fillet=1)
        <Profile rectangle: x -4 to 4, y -12.5 to -7.5, area 39.1416>
        """
        segments, origin = sections.rectangle(center, width, height)
        return cls.from_segments(segments, origin, "rectangle", fillet)

    @classmethod
    def d_shape(cls, center: Pair, radius: float, wall_height: float, fillet: float = 0) -> "Profile":
        """A semicircular roof on vertical walls and a flat floor.

        Parameters
        ----------
        center : (float, float)
            The centre (x, y) of the roof, at the level of the springline, in m.
        radius : float
            The radius of the roof, in m.
        wall_height : float
            From the floor up to the springline, in m. It may be 0.
        fillet : float, default 0
            A radius (m) that rounds the two corners of the floor.

        Returns
        -------
        Profile
            The wall.

        Examples
        --------
        >>> ob.Profile.d_shape((0, -12), radius=4, wall_height=3)
        <Profile d_shape: x -4 to 4, y -15 to -8, area 49.1327>
        """
        segments, origin = sections.d_shape(center, radius, wall_height)
        return cls.from_segments(segments, origin, "d_shape", fillet)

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
        """A semicircular roof, two side arcs that curve in below it, and an invert arc.

        The defaults give the standard horseshoe, which is as high as it is wide.

        Parameters
        ----------
        center : (float, float)
            The centre (x, y) of the roof, at the level of the springline, in m.
        radius : float
            The radius of the roof, in m.
        side_radius : float, optional
            The radius of the side arcs, in m. By default twice `radius`.
        side_angle : float, optional
            The angle that each side arc sweeps below the springline, in degrees, up to 90. By default 24.3.
        invert_radius : float, optional
            The radius of the invert, in m, or `math.inf` for a flat floor. By default twice `radius`.
        fillet : float, default 0
            A radius (m) that rounds the two corners where the sides meet the invert.

        Returns
        -------
        Profile
            The wall.

        Examples
        --------
        >>> ob.Profile.horseshoe((0, -12), radius=4)
        <Profile horseshoe: x -4 to 4, y -16 to -8, area 53.0767>
        """
        segments, origin = sections.horseshoe(center, radius, side_radius, side_angle, invert_radius)
        return cls.from_segments(segments, origin, "horseshoe", fillet)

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
        """A symmetric multi-centred section: tangent arcs from the crown down, then vertical walls and a floor.

        Parameters
        ----------
        crown : (float, float)
            The top (x, y) of the section, in m.
        radii : array_like
            The radius of each arc of one side, from the crown down, in m.
        angles : array_like
            The angle that each of those arcs sweeps, in degrees. They sum to at most 180.
        wall_height : float, default 0
            The height of the vertical walls below the last arc, in m.
        invert_radius : float, default inf
            The radius of the floor, in m. By default it is flat.
        fillet : float, default 0
            A radius (m) that rounds every corner.

        Returns
        -------
        Profile
            The wall.

        Examples
        --------
        A three-centred roof on walls 3 m high:

        >>> ob.Profile.arch((0, -8), radii=[6, 2], angles=[30, 60], wall_height=3)
        <Profile arch: x -4 to 4, y -13.5359 to -8, area 40.1101>
        """
        segments, origin = sections.arch(crown, radii, angles, wall_height, invert_radius)
        return cls.from_segments(segments, origin, "arch", fillet)

    @classmethod
    def polar(cls, center: Pair, radius: float, harmonics: ArrayLike) -> "Profile":
        """A circle with waves on it: r = radius + the sum of amplitude · cos(order · θ + phase).

        θ runs counter-clockwise from x.

        Parameters
        ----------
        center : (float, float)
            The point (x, y) that r is measured from, in m.
        radius : float
            The radius without the waves, in m.
        harmonics : array_like, shape (n, 3)
            Rows of order (a whole number of waves round the wall), amplitude (m) and phase (degrees).

        Returns
        -------
        Profile
            The wall.

        Examples
        --------
        A ring that has squatted by 0.1 m at the crown and at the invert:

        >>> ob.Profile.polar((0, -20), 3, [[2, 0.1, 0]])
        <Profile polar: x -3.1 to 3.1, y -22.9 to -17.1, area 28.29>
        """
        segments, origin = shapes.polar(center, radius, harmonics)
        return cls(tuple(segments), origin, "polar")

    @classmethod
    def conformal(cls, a: float, alpha: float, b: ArrayLike, x: float = 0) -> "Profile":
        """The image of the circle |ζ| = alpha under a conformal map: Eq. 7.4 of the series method's paper.

        The map is z = x - i·a·(1 + ζ) / (1 - ζ) + i·Σ b[k - 1]·(ζ^k - ζ^-k), for k from 1. It takes the unit circle
        to the ground surface.

        Parameters
        ----------
        a : float
            The scale of the map, in m: the depth to which its first term takes ζ = 0. It is positive.
        alpha : float
            The radius of the circle, from 1e-6 to 0.95. The greater it is, the thinner the cover for a given size.
        b : array_like
            Up to 40 real coefficients, in m. With none, the wall is a circle.
        x : float, default 0
            The x of the wall's axis of symmetry, in m.

        Returns
        -------
        Profile
            The wall.
        """
        segments, origin = shapes.conformal(a, alpha, b, x)
        return cls.from_segments(segments, origin, "conformal")

    @classmethod
    def spline(cls, points: ArrayLike) -> "Profile":
        """The smooth closed curve through exact points. For measured points, which have noise, use `from_points`.

        Parameters
        ----------
        points : array_like, shape (n, 2)
            Six or more rows (x, y), in m, in order either way round. The last may repeat the first.

        Returns
        -------
        Profile
            A wall with no corners.
        """
        segments, origin = shapes.spline(points)
        return cls.from_segments(segments, origin, "spline")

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
        """A wall fitted to measured points, with its corners kept.

        Ducts, cables, spoil and bad shots are left out, and stretches with no points are bridged.

        Parameters
        ----------
        points : array_like, shape (n, 2)
            Three or more rows (x, y) of one section, in m, in any order.
        smoothing : float, optional
            The wavelength (m) of roughness that keeps half its height. Shorter roughness is dropped, and longer is
            kept. By default it is chosen from the noise, and a wall that is a few lines and arcs is fitted with those.
        fit : {"auto", "smooth", "polygon", "circle"}, default "auto"
            `"smooth"` rounds every corner, `"polygon"` joins the points in their given order, and `"circle"` fits
            one circle. `"auto"` chooses from the points.
        design : Profile, optional
            The design, in the same frame. It guides the wall across gaps, and gives an invert that has no points,
            which is otherwise closed with a straight line.
        exclude : region or list of regions, optional
            Points in these are left out. A region is a circle `(x, y, radius)`, a box `(xmin, ymin, xmax, ymax)`,
            a polygon's rows `(x, y)`, or a `Profile`.
        keep_all : bool, default False
            Take every point outside `exclude` as rock.

        Returns
        -------
        Profile
            The wall. Its `notes` say what was done, and its `fit` holds the residuals and the points left out.

        Raises
        ------
        InputError
            If the points do not lie along one closed wall.

        Warns
        -----
        AccuracyWarning
            For each reason why the wall may be wrong. These also stay in `warnings`.

        Examples
        --------
        A scan with 3 mm of noise and one shot that hit something in the opening:

        >>> true_wall = ob.Profile.d_shape((0, -12), radius=4, wall_height=3)
        >>> points = true_wall.points(400) + np.random.default_rng(0).normal(0, 0.003, (400, 2))
        >>> points[200] = (0, -10)
        >>> wall = ob.Profile.from_points(points)
        >>> round(wall.area, 1), len(wall.corners), len(wall.fit.strays)
        (49.1, 2, 1)
        """
        profile = fit_wall(points, smoothing, fit=fit, design=design, exclude=exclude, keep_all=keep_all)
        warn_of(profile.warnings)
        return profile

    @cached_property
    def outline(self) -> Outline:
        """The wall as polynomial pieces, measured from `origin`. The methods of solution work on this."""
        return Outline(self.segments, self.origin)

    @property
    def area(self) -> float:
        """The area of the opening, in m². It is positive."""
        return self.outline.signed_area

    @property
    def perimeter(self) -> float:
        """The length of the wall, in m."""
        return self.outline.perimeter

    @property
    def centroid(self) -> tuple[float, float]:
        """The centre (x, y) of the opening's area, in m."""
        z = self.origin + self.outline.centroid
        return z.real, z.imag

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        """The box round the wall, as (xmin, ymin, xmax, ymax), in m."""
        left, bottom, right, top = self.outline.bounds
        x, y = self.origin.real, self.origin.imag
        return x + left, y + bottom, x + right, y + top

    @property
    def size(self) -> float:
        """The greater of width and height, in m."""
        return self.outline.size

    @property
    def corners(self) -> Real:
        """Rows (x, y), in m and counter-clockwise, where the wall has a kink of more than 0.001 rad."""
        joints = self.outline.joints
        return as_rows(self.origin + joints.points[joints.is_corner])

    @property
    def rounding(self) -> float:
        """The rounding error of the wall's position, in m. A point this close to the wall counts as on it."""
        return WALL_ROUNDING * self.size + ORIGIN_ROUNDING * abs(self.origin)

    def points(self, n: int | None = None) -> Real:
        """Points on the wall, counter-clockwise.

        Parameters
        ----------
        n : int, optional
            The number of points, at equal steps along the wall from the invert. By default the points are a closed
            ring for drawing, which holds every corner and ends with its first point.

        Returns
        -------
        ndarray, shape (n, 2)
            Rows (x, y), in m.

        Examples
        --------
        >>> ob.Profile.circle((5, -20), 3).points(4).round(3).tolist()
        [[5.0, -23.0], [8.0, -20.0], [5.0, -17.0], [2.0, -20.0]]
        """
        if n is None:
            cuts = FINE_CUTS if len(self.outline.position) < SMOOTH_AS_DRAWN else 1
            return as_rows(self.origin + self.outline.polyline(cuts))
        with Checks() as check:
            n = check.integer("n", n, 1, MAX_POINTS)
        s = np.arange(n) * (self.perimeter / n)
        return as_rows(self.origin + self.outline.along(s).points)

    def distance(self, x: ArrayLike, y: ArrayLike) -> Real:
        """The distance from points to the wall.

        Parameters
        ----------
        x, y : array_like
            Coordinates in m, which broadcast together.

        Returns
        -------
        ndarray
            In m: positive in the ground, and negative inside the opening.

        Examples
        --------
        >>> ob.Profile.circle((0, -20), 3).distance([0, 5], -20).round(3).tolist()
        [-3.0, 2.0]
        """
        z = np.asarray(np.asarray(x, float) + 1j * np.asarray(y, float) - self.origin)
        return self.outline.project(z.ravel()).distances.reshape(z.shape)

    def filleted(self, radius: float) -> "Profile":
        """A copy with every corner rounded.

        Parameters
        ----------
        radius : float
            The radius of the fillets, in m.

        Returns
        -------
        Profile
            It keeps `notes` and `warnings`, and has no `fit`.

        Raises
        ------
        InputError
            If a corner is not between lines or arcs, or a side is too short for its fillets.

        Examples
        --------
        >>> box = ob.Profile.rectangle((0, -10), 8, 5)
        >>> len(box.corners), len(box.filleted(0.5).corners)
        (4, 0)
        """
        rounded = self.from_segments(self.segments, self.origin, self.shape, radius)
        return replace(rounded, notes=self.notes, warnings=self.warnings)

    def translated(self, dx: float, dy: float) -> "Profile":
        """A copy that is moved, as from a survey's own frame to its depth below the surface.

        Parameters
        ----------
        dx, dy : float
            The shift to the right and upward, in m.

        Returns
        -------
        Profile
            The points of its `fit` move with it.

        Examples
        --------
        >>> ob.Profile.circle((0, 0), 3).translated(10, -20)
        <Profile circle: x 7 to 13, y -23 to -17, area 28.2743>
        """
        with Checks() as check:
            shift = complex(check.number("dx", dx), check.number("dy", dy))
        return replace(self, origin=self.origin + shift)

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
        xmin, ymin, xmax, ymax = self.bounds
        return f"<Profile {self.shape}: x {xmin:.6g} to {xmax:.6g}, y {ymin:.6g} to {ymax:.6g}, area {self.area:.6g}>"


def fit_wall(
    points: Any,
    smoothing: Any = None,
    *,
    fit: Any = "auto",
    design: Any = None,
    exclude: Any = None,
    keep_all: Any = False,
) -> Profile:
    """As `Profile.from_points`, but the warnings are only left in the profile's `warnings`, and not raised."""
    from overbreak.geometry.fitting.wall import fitted_wall  # late, since it is slow to import

    wall = fitted_wall(points, smoothing, fit, design, exclude, keep_all)
    return Profile._from_outline(wall.outline, wall.shape, notes=wall.notes, fit=wall.fit, warnings=wall.warnings)
