"""The equations of docs/integral.md, summed plainly as they are printed, give what the compiled code gives."""

import numpy as np
import pytest

import overbreak as ob
from overbreak.methods.integral import records
from overbreak.methods.integral.panels import running_integral
from support import GROUND

T1, T2 = -30.0, 45.0
KAPPA = GROUND.kappa
ALPHA = 0.5 - 0.5j * np.log(KAPPA) / np.pi
POINTS = np.array([9 - 3j, -8 - 14j, 1 - 0.5j, 60 - 20j])  # clear of the wall, where the Gauss rule is enough


def log_map(z):
    return np.log((z - T1) / (T2 - z))


def plemelj_x(z):
    return np.exp(ALPHA * log_map(z)) / (z - T1)


def plemelj_y(z):
    return (T2 - z) * np.exp(ALPHA * log_map(z))


def derivative(function, z, radius=1e-2):
    """By Cauchy's formula on a small circle."""
    circle = radius * np.exp(2j * np.pi * np.arange(8) / 8)
    return sum(function(z + step) / step for step in circle) / len(circle)


def pole(plemelj, z, at):
    return plemelj(z) / (plemelj(at) * (z - at))


def dipole(plemelj, z, at):
    return derivative(lambda moved: pole(plemelj, z, moved), at)


def sources_on_wall(plemelj, z, t, own, image):
    terms = own * pole(plemelj, z, t) + image * pole(plemelj, z, t.conj())
    return (terms + (t.conj() - t) * own.conj() * dipole(plemelj, z, t.conj())).sum()


def force_potential(u):
    """Its defining integral, from far to the left."""
    nodes, weights = np.polynomial.legendre.leggauss(16)
    edges = np.append(0, np.geomspace(1e-3, 80, 60))
    half = np.diff(edges)[:, None] / 2
    v = u - (edges[:-1, None] + half * (nodes + 1))
    return (half * weights * np.exp(ALPHA * v) / np.expm1(v)).sum()


@pytest.fixture(scope="module")
def solution():
    profile = ob.Profile.ellipse((0, -9), (4, 2.5), 20)  # centred on x = 0, so that the solver shifts nothing
    return ob.Integral(1e-9).solve(ob.Problem(GROUND, ob.Opening(profile, 30, 0.7), (T1, T2)))


@pytest.mark.parametrize("z", POINTS)
def test_printed_equations_give_the_field(solution, z):
    potential = solution._potential
    panels = potential.panels
    t = panels.nodes
    dt = 2j * np.pi * panels.dt_over_2pi_i
    q = potential.density * dt / (2j * np.pi)
    (center,) = potential.centers

    # Eq. 7
    force = 0.7 * GROUND.unit_weight * solution.problem.openings[0].profile.area / (2j * np.pi * (1 + KAPPA))
    dilatation = -((t - center).conj() * q).sum().real

    def d_phi(z):  # Eq. 6
        of_force = force * (pole(plemelj_x, z, center) + KAPPA * pole(plemelj_x, z, center.conj()))
        return sources_on_wall(plemelj_x, z, t, q, q) + of_force + dilatation * dipole(plemelj_x, z, center.conj())

    # Eq. 10
    gain = (potential.density * dt).sum(axis=1)
    omega = (gain.cumsum() - gain)[:, None] + (potential.density * panels.dt_ds) @ running_integral(panels.order)
    r = omega * dt / (2j * np.pi)
    e = 2 * (omega * dt.conj()).real / (2j * np.pi)

    def phi(z):  # Eq. 11
        own = force_potential(log_map(z) - log_map(center))
        image = force_potential(log_map(z) - log_map(center).conj())
        of_wall = sources_on_wall(plemelj_y, z, t, r, (r - e).conj())
        return of_wall + force * (own + KAPPA * image) - dilatation * pole(plemelj_y, z, center.conj())

    # Eq. 2
    deviator = d_phi(z.conj()) + d_phi(z).conj() - (z - z.conj()) * derivative(d_phi, z).conj()
    displacement = (KAPPA * phi(z) + phi(z.conj()) - (z - z.conj()) * d_phi(z).conj()) / (2 * GROUND.shear_modulus)
    field = solution.at(z.real, z.imag)
    induced = field.induced
    assert induced.sxx + induced.syy == pytest.approx(4 * d_phi(z).real, rel=1e-7)
    assert (induced.sxx - induced.syy) / 2 + 1j * induced.sxy == pytest.approx(deviator, rel=1e-7)
    assert field.ux + 1j * field.uy == pytest.approx(displacement, rel=1e-7)


def test_a_record_that_does_not_match_its_struct_is_refused():
    with pytest.raises(ImportError, match=r"ob_force.*Rebuild"):
        records._mirror_of("ob_force", [("center", complex)])
