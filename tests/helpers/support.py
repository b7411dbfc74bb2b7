"""What several test files share."""

from pathlib import Path

import numpy as np

import overbreak as ob

ROOT = Path(__file__).parents[2]
DATA = ROOT / "tests" / "data"
GROUND = ob.Ground(young=20e3, poisson=0.3, unit_weight=20, k0=0.8)
DISPLACEMENT, STRESS = ("ux", "uy"), ("sxx", "syy", "sxy")


def paper_profile(depth=10.0, x=0.0):
    return ob.Profile.half_ellipses(center=(x, -depth), left=4, right=6, half_height=5)


def paper_problem(depth=10.0, reach=100.0):
    return ob.Problem(GROUND, paper_profile(depth), free_surface=(-reach, reach))


def read_table(path):
    return np.genfromtxt(path, delimiter=",", names=True, dtype=None, encoding="utf-8")


def stack(source, names):
    """The named components of a Field or a table, as rows."""
    return np.array([getattr(source, name) if isinstance(source, ob.Field) else source[name] for name in names])


def error(found, wanted, names, peak=None):
    """The greatest difference, over the peak of what is wanted. NaN anywhere gives NaN, which fails any bound."""
    wanted = stack(wanted, names)
    return np.abs(stack(found, names) - wanted).max() / (np.abs(wanted).max() if peak is None else peak)


def kirsch(z, radius, sxx, syy):
    """Stress round a circular hole at the origin of a plate (Kirsch 1898; Timoshenko and Goodier, Art. 35)."""
    ratio, angle = (radius / np.abs(z)) ** 2, 2 * np.angle(z)
    mean, half = (sxx + syy) / 2, (sxx - syy) / 2
    radial = mean * (1 - ratio) + half * (1 - 4 * ratio + 3 * ratio**2) * np.cos(angle)
    hoop = mean * (1 + ratio) - half * (1 + 3 * ratio**2) * np.cos(angle)
    shear = -half * (1 + 2 * ratio - 3 * ratio**2) * np.sin(angle)
    deviator = ((radial - hoop) / 2 + 1j * shear) * np.exp(1j * angle)
    total = (radial + hoop) / 2
    return {"sxx": total + deviator.real, "syy": total - deviator.real, "sxy": deviator.imag}


def force_on_circle(solution, center, radius, count=720):
    """The resultant of the induced tractions that the ground outside a circle puts on it."""
    normal = np.exp(2j * np.pi * np.arange(count) / count)
    z = center + radius * normal
    field, ground = solution.at(z.real, z.imag), solution.problem.ground
    sxx, syy = field.sxx - ground.k0 * ground.unit_weight * z.imag, field.syy - ground.unit_weight * z.imag
    traction = sxx * normal.real + field.sxy * normal.imag + 1j * (field.sxy * normal.real + syy * normal.imag)
    return traction.mean() * 2 * np.pi * radius
