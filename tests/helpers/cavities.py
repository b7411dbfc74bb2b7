"""Closed forms for a circular hole in plastic ground, under the uniform stress p0 and the wall pressure p."""

import math

import overbreak as ob


def deep_hole(young, poisson, p0, strength, radius=1.0, **opening):
    """So deep, and in ground so light, that the surface and gravity do not count."""
    uniform = ob.FieldStress(p0, p0, out_of_plane=p0)
    ground = ob.Ground(young, poisson, 0, k0=1, field_stress=uniform, plastic=True, strength=strength)
    return ob.Problem(ground, ob.Opening(ob.Profile.circle((0, -200 * radius), radius), **opening))


def salencon(young, poisson, p0, p, strength):
    """The plastic radius and the wall's inward movement, each over the radius (Salençon 1969). σzz does not yield."""
    k, j = (math.tan(math.radians(45 + angle / 2)) ** 2 for angle in (strength.friction_angle, strength.dilation_angle))
    h = strength.cohesion / math.tan(math.radians(strength.friction_angle))
    two_g = young / (1 + poisson)
    rho = (2 * (p0 + h) / ((k + 1) * (p + h))) ** (1 / (k - 1))
    if rho <= 1:
        return 1.0, (p0 - p) / two_g
    plastic = (1 - poisson) * ((k**2 - 1) * rho ** (k + j) + k * j + 1) / (k + j) - poisson
    return rho, ((2 * poisson - 1) * (p0 + h) + (p + h) * plastic) / two_g
