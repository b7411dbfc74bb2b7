"""The series method's array work as one would write it in NumPy alone. Chunks keep it in the cache."""

import numpy as np

import overbreak as ob
from overbreak.arrays import Complex, Real

CHUNK = 2000


def forward(mapping: ob.ConformalMap, z: Complex) -> Complex:
    """Eq. A.1'."""
    charges, parts = mapping.charges, []
    for part in np.array_split(z - mapping.center, max(1, len(z) // CHUNK)):
        logs = np.log(1 - charges.points / part[:, None])
        parts.append(part * np.exp(charges.robin + logs @ charges.strengths))
    return np.concatenate(parts)


def pointwise_field(mapping: ob.ConformalMap, a: Complex, b: Complex, kappa: float, z: Complex) -> Real:
    """Stress and 2G times displacement from Eqs. 4.2, 4.4 and 5.9, by Horner's rule at each point.

    This is the cheapest NumPy route to the field. It leaves out the filter on circles that at() applies,
    which would cost NumPy an FFT for each point.
    """
    n, parts = len(a) // 2, []
    k = np.arange(-n, n + 1)
    by_power = 1 / np.where(k == -1, np.inf, k + 1)
    q = mapping.q
    orders = 1 - np.arange(len(q))

    def laurent(coefficients: Complex, zeta: Complex) -> Complex:
        return np.polyval(coefficients[n:][::-1], zeta) + np.polyval(coefficients[:n], 1 / zeta) / zeta

    def mapped(zeta: Complex, derivatives: int) -> list[Complex]:
        w = mapping.w_of_zeta(zeta)
        dw = -2j * mapping.a / (1 - zeta) ** 2
        values = [w * np.polyval(q[::-1], 1 / w), np.polyval((q * orders)[::-1], 1 / w) * dw]
        if derivatives > 1:
            second = np.polyval((q * orders * (orders - 1))[::-1], 1 / w) / w
            values.append(second * dw**2 + 2 * values[1] / (1 - zeta))
        return values

    for part in np.array_split(z, max(1, len(z) // (4 * CHUNK))):
        zeta = mapping.zeta_of_w(forward(mapping, part))
        mirror = 1 / zeta.conj()
        (here, slope, bend), (there, far_slope) = mapped(zeta, 2), mapped(mirror, 1)
        phi = laurent(a, zeta) / slope
        phi_slope = (laurent(a * k, zeta) / zeta - phi * bend) / slope**2
        psi = (laurent(b, mirror).conj() + phi * far_slope.conj()) / (zeta**2 * slope)
        deviator = (here - there).conj() * phi_slope + psi
        move = kappa * zeta * laurent(a * by_power, zeta) + mirror * laurent(b * by_power, mirror)
        move += (there - here) * phi.conj()
        parts.append([move.real, move.imag, 2 * phi.real - deviator.real, 2 * phi.real + deviator.real, deviator.imag])
    return np.concatenate(parts, axis=1)
