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
from overbreak.methods.series.csm import fit_charges, given_nodes, map_center, paper_nodes, spread_nodes
from overbreak.methods.series.method import SPACINGS, checked_collocation
from overbreak.parallel import in_chunks
from overbreak.problem import check_layout


class ConformalMap:
    """Maps the ground round one smooth opening onto the annulus alpha <= |zeta| <= 1, and back.

    Points are complex, x + iy, in arrays of any shape. The maps hold outside the opening only.

    center            z_c
    collocation       the points z_k, clockwise
    charge_points     Z_k
    robin             Γ
    alpha, a, h       Verruijt's constants (Eq. A.9c)
    theta1, theta2    arguments of the images of T1 and T2, in radians; the clamped arc lies between them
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
            ends = check.interval("free_surface", free_surface)
            wanted = checked_collocation(check, collocation)
            assignment = check.number("assignment", assignment, 0.05, 20)
            spacing = check.choice("spacing", spacing, SPACINGS)
            check_layout([profile], check)
            if len(corners := profile.corners):
                check.fail(
                    f"Series takes only smooth walls, and this one has a corner at {place(complex(*corners[0]))}. "
                    "Round the corners, or use Integral."
                )
        center = map_center(profile)
        if isinstance(wanted, int) and spacing == "paper":
            nodes = paper_nodes(profile, wanted)
        elif isinstance(wanted, int):
            nodes = spread_nodes(profile, center, wanted, assignment)
        else:
            nodes = given_nodes(profile, center, np.array(wanted))
        self.center = profile.origin + center
        self.charges = fit_charges(nodes, assignment)
        self._nodes = nodes
        self.robin = self.charges.robin
        if (stray := profile.outline.curve.first_outside(self.charges.points, center)) is not None:
            raise InputError(
                f"A charge falls outside the opening, at {place(self.charge_points[stray])}. "
                "Raise collocation, lower assignment, or use Integral."
            )
        images = self.charges.forward(np.concatenate([nodes, [end - self.center for end in ends]]))
        self._fit_backward(nodes, images[:-2])
        self._fit_verruijt(images[-2:])

    @property
    def collocation(self) -> Complex:
        return self._nodes + self.center

    @property
    def charge_points(self) -> Complex:
        return self.charges.points + self.center

    def _fit_backward(self, nodes: Complex, images: Complex) -> None:
        """Eq. A.7. q starts with the coefficient of w."""
        self.q = nodes.copy()
        self.backward_condition = solve_complex(backward_system(images), self.q)
        if not self.backward_condition < 1e13:
            raise ConvergenceError(
                "The backward series cannot be fitted: the collocation points map too unevenly onto the circle. "
                "Use fewer of them, or use Integral."
            )

    def _fit_verruijt(self, ends: Complex) -> None:
        """From the images of T1 and T2."""
        self.h = ends.item(1).imag
        if self.h <= 1:
            raise InputError("The cover is too thin for Series to map the ground onto an annulus. Use Integral.")
        self.a = math.sqrt(self.h**2 - 1)
        self.alpha = 1 / (self.h + self.a)
        # The surface runs once round the unit circle, from x = +infinity at angle 0.
        first, second = (cmath.phase(self._verruijt(w)) for w in ends.tolist())
        self.theta1, self.theta2 = -(-first % math.tau), second % math.tau

    def w_of_z(self, z: ArrayLike, workers: int | None = None) -> Complex:
        """The forward map of the Charge Simulation Method (Eq. A.1)."""
        return _map_array(lambda part: self.charges.forward(part - self.center), z, workers)

    def z_of_w(self, w: ArrayLike, workers: int | None = None) -> Complex:
        """The backward series (Eq. A.6)."""
        return _map_array(lambda part: map_backward(self.q, part) + self.center, w, workers)

    def zeta_of_w(self, w: ArrayLike) -> Complex:
        """Verruijt's map (Eq. A.9a, with the sign of h that makes it the inverse of A.9b)."""
        return np.asarray(self._verruijt(np.asarray(w, complex)))

    def _verruijt(self, w: Any) -> Any:
        return (w - 1j * (self.h - self.a)) / (w - 1j * (self.h + self.a))

    def w_of_zeta(self, zeta: ArrayLike) -> Complex:
        """Eq. A.9b. zeta = 1 is the point at infinity."""
        zeta = np.asarray(zeta, complex)
        return np.asarray(1j * (self.h + self.a) - 2j * self.a / (1 - zeta))

    def forward(self, z: ArrayLike, workers: int | None = None) -> Complex:
        """From the ground to the annulus."""
        return _map_array(lambda part: self.zeta_of_w(self.charges.forward(part - self.center)), z, workers)

    def backward(self, zeta: ArrayLike, workers: int | None = None) -> Complex:
        """From the annulus to the simulated ground."""
        return _map_array(lambda part: map_backward(self.q, self.w_of_zeta(part)) + self.center, zeta, workers)


def _map_array(function: Callable[[Complex], Complex], points: ArrayLike, workers: int | None) -> Complex:
    try:
        source = np.asarray(points, complex)
    except (TypeError, ValueError):
        raise InputError(f"The points are {shown(points)}. Give complex numbers, x + iy.") from None
    flat, images = source.reshape(-1), np.empty(source.size, complex)

    def work(part: slice) -> None:
        with np.errstate(invalid="ignore", divide="ignore"):
            images[part] = function(flat[part])

    in_chunks(work, source.size, workers)
    return images.reshape(source.shape)
