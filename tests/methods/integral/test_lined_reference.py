"""Linings against finite elements (tests/data/README.md) and against closed forms."""

import numpy as np
import pytest

import overbreak as ob
from support import DATA

P = ob.Profile
DEEP = (0, -5e3)  # so far down that the surface has no effect
FOLDER = DATA / "lined"
# The finite elements' own error, between two of their meshes.
DISPLACEMENT_ERROR, STRESS_ERROR, FORCE_ERROR_WITH_CORNERS = 3e-5, 1e-4, 6e-4


def misfit(found, wanted, names):
    found, wanted = np.array([getattr(found, name) for name in names]), np.array([wanted[name] for name in names])
    return np.abs(found - wanted).max() / np.abs(wanted).max()


@pytest.mark.parametrize("name", sorted(path.stem for path in FOLDER.glob("*.toml")))
def test_against_finite_elements(name):
    problem = ob.read_case(FOLDER / f"{name}.toml").problem
    solution = ob.solve(problem)
    points = np.genfromtxt(FOLDER / f"{name}.csv", delimiter=",", names=True, dtype=None, encoding="utf-8")
    field = solution.at(points["x"], points["y"])
    assert misfit(field, points, ("ux", "uy")) < DISPLACEMENT_ERROR
    assert misfit(field, points, ("sxx", "syy", "sxy")) < STRESS_ERROR

    sections = np.genfromtxt(FOLDER / f"{name}.lining.csv", delimiter=",", names=True)
    for opening, ring in {(int(row["opening"]), int(row["ring"])) for row in sections}:
        own = sections[(sections["opening"] == opening) & (sections["ring"] == ring)]
        face = problem.openings[opening].rings[ring].inner
        s = face.outline.from_invert(face.outline.project(own["x"] + 1j * own["y"] - face.origin).places)
        forces = solution.lining_at(s, opening, ring)
        for quantity in ("thickness", "thrust", "moment", "shear"):
            assert misfit(forces, own, [quantity]) < (FORCE_ERROR_WITH_CORNERS if len(face.corners) else STRESS_ERROR)


def deep(ground, radius, stress, support=0, earthquake=None, **lining):
    ground = ob.Ground(*ground, unit_weight=0, k0=1, field_stress=stress)
    opening = ob.Opening(P.circle(DEEP, radius), support, lining=ob.Lining(unit_weight=0, **lining))
    return ob.solve(ob.Problem(ground, opening, earthquake=earthquake))


def test_code_aster_sslp105():
    """A thick ring under uniform stress, put in at half the relief. The values are those that Code_Aster publishes."""
    solution = deep((4e6, 0.3), 1.5, ob.FieldStress(5e3, 5e3), thickness=0.3, young=20e6, poisson=0.2, installed_at=0.5)
    wall = solution.wall(n=8)
    assert wall.normal == pytest.approx(-1528.210, rel=1e-5)
    assert wall.hoop == pytest.approx(-8471.790, rel=1e-5)
    assert wall.transverse.mean() == pytest.approx(1.6925e-3, rel=1e-4)  # the mean has no rigid movement
    assert solution.lining(n=8).thrust == pytest.approx(1528.210 * 1.5, rel=1e-5)


@pytest.mark.parametrize("contact", ["bonded", "slip"])
def test_einstein_and_schwartz(contact):
    """Their thin ring (1979) is off by about 1.6 thicknesses in the radius, so this ring is very thin."""
    young, nu, lining_young, lining_nu, radius, thickness, p, k = 48e3, 0.34, 25e6, 0.15, 5, 0.025, 600, 0.5
    stress = ob.FieldStress(p, k * p, angle=90)
    solution = deep(
        (young, nu), radius, stress, thickness=thickness, young=lining_young, poisson=lining_nu, contact=contact
    )
    w = 1 - nu
    c = young * radius * (1 - lining_nu**2) / (lining_young * thickness * (1 - nu**2))
    f = 12 * c * (radius / thickness) ** 2
    q = p * radius * (1 - k) / 2
    if contact == "slip":
        thrust_2 = q * (1 - 2 * (f + 6) * w / (2 * f * w + 6 * (5 - 6 * nu)))
        moment_2 = radius * thrust_2
    else:
        beta = ((6 + f) * c * w + 2 * f * nu) / (3 * f + 3 * c + 2 * c * f * w)
        b = c * w / (2 * (c * w + 4 * nu - 6 * beta - 3 * beta * c * w))
        thrust_2 = q * (1 + 2 * beta * b)
        moment_2 = q * radius * (1 - 2 * beta * b + 2 * b) / 2

    forces = solution.lining(n=4)  # invert, side, crown, side
    assert forces.thrust.mean() == pytest.approx(p * radius * (1 + k) * (c + f) / (2 * (c + f + c * f * w)), rel=0.005)
    assert (forces.thrust[1] - forces.thrust[0]) / 2 == pytest.approx(thrust_2, rel=0.02)
    assert (forces.moment[0] - forces.moment[1]) / 2 == pytest.approx(moment_2, rel=0.02)


@pytest.mark.parametrize("contact", ["bonded", "slip"])
def test_wang_ovaling(contact):
    """Wang (1993), for a thin ring. The peaks lie at 45°."""
    young, nu, lining_young, lining_nu, radius, thickness, strain = 312e3, 0.3, 24.8e6, 0.2, 3, 0.02, 0.00252
    lining = {"thickness": thickness, "young": lining_young, "poisson": lining_nu, "contact": contact}
    forces = deep((young, nu), radius, None, earthquake=ob.Earthquake(strain), **lining).lining(n=8)
    w, m, load = 1 - nu, 1 - 2 * nu, young / (2 * (1 + nu)) * strain * radius
    compressibility = young * radius * (1 - lining_nu**2) / (lining_young * thickness * (1 - nu**2))
    c, f = compressibility * w / m, 2 * compressibility * (radius / thickness) ** 2 * w
    if contact == "slip":
        assert forces.moment.max() == pytest.approx(4 * w * load / (2 * f + 5 - 6 * nu) * radius, rel=0.02)
    else:
        below = f * (3 - 2 * nu + m * c) + c * (2.5 - 8 * nu + 6 * nu**2) + 6 - 8 * nu
        assert forces.thrust.max() == pytest.approx(load * (1 + (f * m * (1 - c) - m**2 / 2 + 2) / below), rel=0.02)


def test_a_pressure_tunnel_is_lames_cylinder_in_a_hole():
    young, nu, lining_young, lining_nu, outer, inner, pressure = 5e6, 0.25, 30e6, 0.2, 2.0, 1.6, 1000
    solution = deep((young, nu), outer, None, pressure, thickness=outer - inner, young=lining_young, poisson=lining_nu)
    give = (1 + lining_nu) / (lining_young * (outer**2 - inner**2))
    contact = 2 * (1 - lining_nu) * give * inner**2 * pressure
    contact /= (1 + nu) / young + give * ((1 - 2 * lining_nu) * outer**2 + inner**2)
    assert solution.wall(n=4).normal == pytest.approx(-contact, rel=1e-5)
    assert solution.lining(n=4).thrust == pytest.approx(contact * outer - pressure * inner, rel=1e-5)


def test_a_soft_zone_under_racking_is_eshelbys_inclusion():
    ground = ob.Ground(1e5, 0.3, 0, 1)
    zone = ob.Zone(P.circle(DEEP, 4), young=2e4, poisson=0.2)
    far_load = ob.StripLoad((-1, 1), 0)  # a problem needs an opening or a load
    problem = ob.Problem(ground, [], (-1e6, 1e6), far_load, zones=zone, earthquake=ob.Earthquake(0.001))
    ratio = zone.young / (2 * (1 + zone.poisson)) / ground.shear_modulus
    inside = ground.shear_modulus * 0.001 * ratio * (ground.kappa + 1) / (ratio * ground.kappa + 1)
    assert ob.solve(problem).at([0, 2, -3], np.array([0, 1, -2]) + DEEP[1]).sxy == pytest.approx(inside, rel=1e-5)
