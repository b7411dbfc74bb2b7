"""The paper's two-step map between the ground z, the plane w and the annulus zeta (Appendix A)."""

import cmath
import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from overbreak._core.common import solve_complex
from overbreak._core.series import backward_system, map_backward
from overbreak.arrays import Complex
from overbreak.checks import Checks, place, shown
from overbreak.errors import ConvergenceError, InputError
from overbreak.geometry.profile import Pair, Profile
from overbreak.methods.series.collocation import given_nodes, map_center, paper_nodes, spread_nodes
from overbreak.methods.series.csm import fit_charges
from overbreak.methods.series.settings import SPACINGS, checked_assignment, checked_collocation
from overbreak.parallel import in_chunks
from overbreak.problem import check_layout

MAX_BACKWARD_CONDITION = 1e13  # beyond this, the series' coefficients keep under three digits


class ConformalMap:
    """Maps the ground round one smooth opening onto an annulus, and back.

    The first step takes the ground z to a plane w, where the wall is the unit circle. The second takes w to the
    annulus `alpha` ≤ |ζ| ≤ 1, where the wall is the inner circle and the surface the outer one. Points are complex
    numbers, x + iy in m for z, in arrays of any shape. The maps hold outside the opening only.

    Parameters
    ----------
    profile : Profile
        The opening. It must have no corners, and lie under y = 0.
    free_surface : tuple of float
        The x of T1 and of T2, in m. The surface is free between them, and clamped beyond.
    collocation : int or array_like of shape (n, 2), default 60
        How many points of the wall the map is fitted to, or the points themselves, as for `Series`.
    assignment : float, default 1.2
        How far inside the wall the charges lie, over the spacing of those points.
    spacing : {"auto", "paper"}, default "auto"
        How the points are placed, as for `Series`.

    Attributes
    ----------
    center : complex
        z_c, a point well inside the opening, in m.
    robin : float
        The Robin constant Γ: far away, |w| is exp(Γ) |z - z_c|.
    q : ndarray of complex
        The coefficients of the backward series (Eq. A.6), in m, from that of w down.
    alpha : float
        The annulus's inner radius.
    a, h : float
        Verruijt's constants (Eq. A.9c). The surface is taken to lie at Im w = h, and a² = h² - 1.
    theta1, theta2 : float
        The arguments of the images of T1 and T2, in radians. The clamped arc runs from `theta1` < 0 to `theta2` > 0.

    Raises
    ------
    InputError
        If the wall has a corner, the cover is too thin, or a charge falls outside the opening.
    ConvergenceError
        If the equations of either direction are singular.

    Examples
    --------
    >>> mapping = ob.ConformalMap(ob.Profile.circle((0, -5), 3), free_surface=(-50, 50))
    >>> round(mapping.alpha, 4)
    0.3333
    >>> zeta = mapping.forward([3 - 5j, 7 + 0j])  # on the wall, and on the surface
    >>> np.abs(zeta).round(4).tolist()
    [0.3333, 1.0]
    >>> mapping.backward(zeta).real.round(4).tolist()
    [3.0, 7.0]
    """

    def __init__(
        self,
        profile: Profile,
        free_surface: Pair,
        collocation: Any = 60,
        assignment: float = 1.2,
        *,
        spacing: str = "auto",
    ) -> None:
        if not isinstance(profile, Profile):
            raise InputError(f"profile is {shown(profile)}. Give a Profile.")
        with Checks() as check:
            t1, t2 = check.interval("free_surface", free_surface)
            count_or_points = checked_collocation(check, collocation)
            assignment = checked_assignment(check, assignment)
            spacing = check.choice("spacing", spacing, SPACINGS)
            check_layout([profile], check)
            if np.count_nonzero(profile.outline.joints.is_corner):
                corner = complex(*profile.corners[0])
                check.fail(
                    f"Series takes only smooth walls, and this one has a corner at {place(corner)}. "
                    "Round the corners, or use Integral."
                )
        center = map_center(profile)
        self.center = profile.origin + center
        if not isinstance(count_or_points, int):
            self._nodes = given_nodes(profile, center, np.array(count_or_points))
        elif spacing == "paper":
            self._nodes = paper_nodes(profile, count_or_points)
        else:
            self._nodes = spread_nodes(profile, center, count_or_points, assignment)

        self.charges = fit_charges(self._nodes, assignment)
        self.robin = self.charges.robin
        stray = profile.outline.curve.first_outside(self.charges.points, center)
        if stray is not None:
            raise InputError(
                f"A charge falls outside the opening, at {place(self.charge_points[stray])}. "
                "Raise collocation, lower assignment, or use Integral."
            )
        images = self.charges.forward(np.concatenate([self._nodes, [t1 - self.center, t2 - self.center]]))
        self._fit_backward(images[:-2])
        self._fit_verruijt(*images[-2:].tolist())

    def _fit_backward(self, node_images: Complex) -> None:
        """Eq. A.7: the series that takes each node's image back to the node."""
        self.q = self._nodes.copy()
        self.backward_condition = solve_complex(backward_system(node_images), self.q)
        if not self.backward_condition < MAX_BACKWARD_CONDITION:
            raise ConvergenceError(
                "The backward series cannot be fitted: the collocation points map too unevenly onto the circle. "
                "Use fewer of them, or use Integral."
            )

    def _fit_verruijt(self, w_of_t1: complex, w_of_t2: complex) -> None:
        """Eq. A.9c. The surface's image is slightly curved, and the level line through T2's stands in for it."""
        self.h = w_of_t2.imag
        if self.h <= 1:
            raise InputError("The cover is too thin for Series to map the ground onto an annulus. Use Integral.")
        self.a = math.sqrt(self.h**2 - 1)
        self.alpha = 1 / (self.h + self.a)
        # The surface runs once round the unit circle, from x = +infinity at angle 0.
        self.theta1 = -(-cmath.phase(self._verruijt(w_of_t1)) % math.tau)
        self.theta2 = cmath.phase(self._verruijt(w_of_t2)) % math.tau

    def _verruijt(self, w: Any) -> Any:
        return (w - 1j * (self.h - self.a)) / (w - 1j * (self.h + self.a))

    @property
    def collocation(self) -> Complex:
        """The points z_k of the wall that the map is fitted to: clockwise, as x + iy in m."""
        return self._nodes + self.center

    @property
    def charge_points(self) -> Complex:
        """The points Z_k inside the wall that hold the charges, as x + iy in m."""
        return self.charges.points + self.center

    def forward(self, z: ArrayLike, workers: int | None = None) -> Complex:
        """Both steps, from the ground to the annulus.

        Parameters
        ----------
        z : array_like of complex
            Points x + iy of the ground, in m.
        workers : int, optional
            How many threads share a long array. By default, one for each core.

        Returns
        -------
        ndarray of complex
            ζ, in the shape of `z`.
        """
        return _map_array(lambda part: self.zeta_of_w(self._w_of_z(part)), z, workers)

    def backward(self, zeta: ArrayLike, workers: int | None = None) -> Complex:
        """Both steps, from the annulus to the simulated ground. It inverts `forward` only approximately.

        Parameters
        ----------
        zeta : array_like of complex
            Points of the annulus.
        workers : int, optional
            How many threads share a long array. By default, one for each core.

        Returns
        -------
        ndarray of complex
            x + iy in m, in the shape of `zeta`.
        """
        return _map_array(lambda part: self._z_of_w(self.w_of_zeta(part)), zeta, workers)

    def w_of_z(self, z: ArrayLike, workers: int | None = None) -> Complex:
        """The first step forward, by the Charge Simulation Method (Eq. A.1).

        Parameters
        ----------
        z : array_like of complex
            Points x + iy outside the opening, in m.
        workers : int, optional
            How many threads share a long array. By default, one for each core.

        Returns
        -------
        ndarray of complex
            w, in the shape of `z`.
        """
        return _map_array(self._w_of_z, z, workers)

    def z_of_w(self, w: ArrayLike, workers: int | None = None) -> Complex:
        """The first step backward, by its series (Eq. A.6).

        Parameters
        ----------
        w : array_like of complex
            Points on or outside the unit circle.
        workers : int, optional
            How many threads share a long array. By default, one for each core.

        Returns
        -------
        ndarray of complex
            x + iy in m, in the shape of `w`.
        """
        return _map_array(self._z_of_w, w, workers)

    def zeta_of_w(self, w: ArrayLike) -> Complex:
        """The second step forward: Verruijt's map (Eq. A.9a, with the signs that make it the inverse of A.9b).

        Parameters
        ----------
        w : array_like of complex
            Points outside the unit circle and under Im w = `h`.

        Returns
        -------
        ndarray of complex
            ζ, in the shape of `w`.
        """
        return np.asarray(self._verruijt(np.asarray(w, complex)))

    def w_of_zeta(self, zeta: ArrayLike) -> Complex:
        """The second step backward (Eq. A.9b).

        Parameters
        ----------
        zeta : array_like of complex
            Points of the annulus. ζ = 1 stands for the point at infinity.

        Returns
        -------
        ndarray of complex
            w, in the shape of `zeta`.
        """
        zeta = np.asarray(zeta, complex)
        return np.asarray(1j * (self.h + self.a) - 2j * self.a / (1 - zeta))

    def _w_of_z(self, z: Complex) -> Complex:
        return self.charges.forward(z - self.center)

    def _z_of_w(self, w: Complex) -> Complex:
        return map_backward(self.q, w) + self.center


def _map_array(function: Callable[[Complex], Complex], points: ArrayLike, workers: int | None) -> Complex:
    """Apply a function of flat arrays to the user's points, in chunks."""
    try:
        source = np.asarray(points, complex)
    except (TypeError, ValueError):
        raise InputError(f"The points are {shown(points)}. Give complex numbers, x + iy.") from None
    flat = source.reshape(-1)
    images = np.empty(source.size, complex)

    def work(part: slice) -> None:
        with np.errstate(invalid="ignore", divide="ignore"):
            images[part] = function(flat[part])

    in_chunks(work, source.size, workers)
    return images.reshape(source.shape)
