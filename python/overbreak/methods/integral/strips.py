"""The field of strip loads on the unbroken half plane, in closed form: Eq. 13. half_plane.py has the symbols.

A line load at x has the potential φ = Λ(ℓ(z) - ℓ(x)). Since ∂Λ/∂x = -Y(z) / (Y(x) (z - x)), a strip has

    φ = ∫ Λ dx = [(x - z) Λ] - Y(z) ∫ dx / Y

with brackets for the change between its edges. Far away the two terms cancel, so a series takes over.
In the code φ, Φ and Φ' are phi, d_phi and d2_phi.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from overbreak.arrays import Complex, Index, Mask
from overbreak.legendre import gauss
from overbreak.methods.integral.half_plane import HalfPlane
from overbreak.methods.integral.records import Records
from overbreak.methods.integral.stress import Stress
from overbreak.problem.loads import StripLoad
from overbreak.results.components import Components

# Beyond this many widths from the strip's middle, each term of the series gains a factor of 200, so seven give 1e-16.
FAR_WIDTHS = 100
FAR_TERMS = 7
# ℓ is infinite at T1 and T2, so an edge stays this share of their size away. A load that near the clamp does nothing.
EDGE_MARGIN = 1e-15
# In v = ℓ(x) the integrands are smooth within π of the real axis, so these panels integrate them to rounding.
PANEL_LENGTH = 2
PANEL_ORDER = 16
# A point of the surface is the limit from below. As in the kernels, it sinks by this share of the free surface.
SURFACE_DEPTH = 1e-40


class StripField(NamedTuple):
    """What loads cause at some points."""

    stress: Stress
    displacement: Complex | complex  # 2G (ux + i uy); zero unless it was asked for


class _Points(NamedTuple):
    """Points of the ground, or their mirror images, and the half plane's functions there."""

    z: Complex
    x: Complex  # X
    y: Complex  # Y
    y_log_derivative: Complex
    of_left_edge: Complex  # Λ(ℓ(z) - ℓ(left))
    of_right_edge: Complex


class Strip:
    """A uniform pressure on the surface from `left` to `right`."""

    def __init__(self, plane: HalfPlane, left: float, right: float, pressure: float) -> None:
        self.plane = plane
        self.strength = -pressure / (2j * math.pi)
        margin = EDGE_MARGIN * max(abs(plane.t1), abs(plane.t2))
        edges = np.clip([left, right], plane.t1 + margin, plane.t2 - margin)
        self.left, self.right = edges
        self.middle = edges.mean()
        self.width = self.right - self.left

        at_edges = plane.terms_at(edges + 0j)
        self.log_map_left, self.log_map_right = at_edges["log_map"].real
        self.x_left, self.x_right = at_edges["X"]["value"]
        self.change_in_1_over_x = 1 / self.x_right - 1 / self.x_left
        self.integral_of_1_over_y, self.d_phi_moments, self.phi_moments = self._integrals()

    def _integrals(self) -> tuple[complex, Complex, Complex]:
        """∫ dx / Y, and the moments about the middle of dx / X and of (x - left) dx / Y, for the far series.

        They are taken in v = ℓ(x) - ℓ(left), which stays accurate when an edge is near T1 or T2.
        """
        plane = self.plane
        span = plane.t2 - plane.t1
        t1_to_left = self.left - plane.t1
        left_to_t2 = plane.t2 - self.left
        v_at_right = math.log1p(self.width * span / (t1_to_left * (plane.t2 - self.right)))

        n_panels = math.ceil(v_at_right / PANEL_LENGTH) or 1
        step = v_at_right / n_panels
        rule = gauss(PANEL_ORDER)
        v = ((np.arange(n_panels)[:, None] + (rule.nodes + 1) / 2) * step).ravel()
        dv = np.tile(rule.weights, n_panels) * (step / 2)

        exp_v = np.exp(v)
        denominator = left_to_t2 + t1_to_left * exp_v
        from_left = t1_to_left * left_to_t2 * np.expm1(v) / denominator
        to_t2 = span * left_to_t2 / denominator
        dx_over_y = dv * t1_to_left * exp_v / denominator * np.exp(-plane.alpha * (v + self.log_map_left))
        dx_over_x = dx_over_y * (t1_to_left + from_left) * to_t2
        powers = (from_left - self.width / 2) ** np.arange(FAR_TERMS)[:, None]
        return dx_over_y.sum(), powers @ dx_over_x, powers @ (dx_over_y * from_left)

    def field(self, z: Complex, terms: Records, with_displacement: bool) -> StripField:
        """Eq. 2 at points under the surface, given the half plane's terms there."""
        x = terms["X"]
        y = terms["Y"]
        log_map = terms["log_map"]
        of_left, mirrored_of_left = self.plane.force_potential(log_map - self.log_map_left)
        of_right, mirrored_of_right = self.plane.force_potential(log_map - self.log_map_right)
        points = _Points(z, x["value"], y["value"], y["log_derivative"], of_left, of_right)
        images = _Points(
            z.conj(), x["mirrored"], y["mirrored"], y["mirrored_log_derivative"], mirrored_of_left, mirrored_of_right
        )
        is_far = np.abs(z - self.middle) > FAR_WIDTHS * self.width
        far = is_far if is_far.any() else None

        image_to_point = 2j * z.imag
        d_phi = self._d_phi(points, far)
        conj_d_phi = d_phi.conj()
        d2_phi = self._d2_phi(points, x["log_derivative"], far)
        stress = Stress(d_phi, deviator=self._d_phi(images, far) + conj_d_phi - image_to_point * d2_phi.conj())
        if not with_displacement:
            return StripField(stress, 0j)
        displacement = self.plane.kappa * self._phi(points, far) + self._phi(images, far) - image_to_point * conj_d_phi
        return StripField(stress, displacement)

    def _phi(self, at: _Points, far: Mask | None) -> Complex:
        between_edges = (self.right - at.z) * at.of_right_edge - (self.left - at.z) * at.of_left_edge
        phi = between_edges - at.y * self.integral_of_1_over_y
        if far is not None:
            w = 1 / (at.z[far] - self.middle)
            phi[far] = self.width * at.of_right_edge[far] + at.y[far] * _multipole_sum(self.phi_moments, w)
        return np.asarray(self.strength * phi)

    def _d_phi(self, at: _Points, far: Mask | None) -> Complex:
        d_phi = at.of_left_edge - at.of_right_edge
        d_phi -= at.x * self.change_in_1_over_x
        d_phi -= at.y * at.y_log_derivative * self.integral_of_1_over_y
        if far is not None:
            w = 1 / (at.z[far] - self.middle)
            d_phi[far] = at.x[far] * _multipole_sum(self.d_phi_moments, w)
        return np.asarray(self.strength * d_phi)

    def _d2_phi(self, at: _Points, x_log_derivative: Complex, far: Mask | None) -> Complex:
        left_pole = 1 / (self.x_left * (at.z - self.left))
        right_pole = 1 / (self.x_right * (at.z - self.right))
        d2_phi = at.x * (left_pole - right_pole - x_log_derivative * self.change_in_1_over_x)
        d2_phi -= at.y * self.plane.d2y_over_y(at.z, at.y_log_derivative) * self.integral_of_1_over_y
        if far is not None:
            w = 1 / (at.z[far] - self.middle)
            series = _multipole_sum(self.d_phi_moments, w)
            differentiated = self.d_phi_moments * np.arange(1, FAR_TERMS + 1)
            d_series = -(w**2) * np.polyval(differentiated[::-1], w)
            d2_phi[far] = at.x[far] * (d_series + x_log_derivative[far] * series)
        return np.asarray(self.strength * d2_phi)


def _multipole_sum(moments: Complex, w: Complex) -> Complex:
    """The sum of moments[k] w^(k + 1)."""
    return np.asarray(w * np.polyval(moments[::-1], w))


def strips_of(loads: Sequence[StripLoad], plane: HalfPlane, shift: float) -> list[Strip]:
    """A strip for each load, with x measured from `shift`."""
    return [Strip(plane, load.x[0] - shift, load.x[1] - shift, load.pressure) for load in loads]


def strip_field(strips: Sequence[Strip], z: Complex, *, with_displacement: bool = False) -> StripField:
    """The field of one or more strips, which share one half plane."""
    first, *others = strips
    plane = first.plane
    z = z.real + 1j * np.minimum(z.imag, -SURFACE_DEPTH * (plane.t2 - plane.t1))
    terms = plane.terms_at(z)
    total = first.field(z, terms, with_displacement)
    for strip in others:
        field = strip.field(z, terms, with_displacement)
        total = StripField(total.stress.plus(field.stress), total.displacement + field.displacement)
    return total


def add_strip_field(
    strips: Sequence[Strip], z: Complex, compliance: float, out: Components, points: Index | slice
) -> None:
    """Add the displacement and stress at z to those `points` of out. `compliance` is 1 / 2G."""
    field = strip_field(strips, z, with_displacement=True)
    displacement = compliance * field.displacement
    mean = 2 * field.stress.d_phi.real
    deviator = field.stress.deviator
    out.ux[points] += displacement.real
    out.uy[points] += displacement.imag
    out.sxx[points] += mean + deviator.real
    out.syy[points] += mean - deviator.real
    out.sxy[points] += deviator.imag
