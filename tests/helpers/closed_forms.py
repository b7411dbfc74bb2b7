"""Exact solutions. Each function returns Integral's error against one, measured as tol is."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np

import overbreak as ob
from hard_cases import star, wavy
from overbreak.methods.integral.adaptive import solve_walls
from overbreak.methods.integral.half_plane import HalfPlane
from overbreak.methods.integral.stress import Stress
from overbreak.methods.integral.walls import Walls
from overbreak.results.components import COMPONENTS, Components
from support import GROUND, STRESS, error, kirsch

WEIGHTLESS = replace(GROUND, unit_weight=0)


def jeffery_error(tol, depth=5.1, radius=5.0):
    """A pressurised hole near a free surface (Jeffery 1921; Timoshenko and Goodier, Art. 68)."""
    opening = ob.Opening(ob.Profile.circle((0, -depth), radius), support_pressure=1)
    solution = ob.solve(ob.Problem(WEIGHTLESS, opening, (-1e8, 1e8)), ob.Integral(tol))
    wall, surface, focus2 = solution.wall(), solution.surface(np.linspace(-20, 20, 801)), depth**2 - radius**2
    hoop, along = 1 + 2 * (wall.x / wall.y) ** 2, 4 * radius**2 * (focus2 - surface.x**2) / (focus2 + surface.x**2) ** 2
    errors = [wall.hoop - hoop, wall.normal + 1, wall.shear, surface.sxx - along, surface.syy, surface.sxy]
    return np.abs(np.concatenate(errors)).max() / hoop.max()


def strip_error(tol):
    """A uniform strip load on a half plane (Johnson, Contact Mechanics, Eqs. 2.27 and 2.30)."""
    solution = ob.solve(ob.Problem(WEIGHTLESS, [], (-1e13, 1e13), ob.StripLoad((-2, 2), 1)), ob.Integral(tol))
    x, y = np.meshgrid([-900, -7, -2.001, -1, 0, 1.999, 3, 450], [0, -1e-6, -1, -30, -2000])
    first, second = np.arctan2(np.abs(y), x - 2), np.arctan2(np.abs(y), x + 2)
    angle, sines = first - second, (np.sin(2 * first) - np.sin(2 * second)) / 2
    shear = (np.cos(2 * first) - np.cos(2 * second)) / 2
    wanted = {"sxx": -(angle + sines) / np.pi, "syy": -(angle - sines) / np.pi, "sxy": -shear / np.pi}
    found = solution.at(x, y)
    sag = ((x[0] + 2) * np.log(np.abs(x[0] + 2)) - (x[0] - 2) * np.log(np.abs(x[0] - 2))) * 2 * 0.91 / (np.pi * 20e3)
    return max(error(found, wanted, STRESS), np.ptp(found.uy[0] - sag) / np.abs(found.uy).max())


def deep_solution(profile, tol):
    """The initial stress changes across the opening by its size over its depth, which the limits leave out."""
    solution = ob.Integral(tol).solve(ob.Problem(replace(GROUND, k0=0.5), profile))  # ob.solve would doubt the strain
    assert not solution.method_warnings
    return solution


def kirsch_error(tol, depth=1e7):
    """Opposite points are averaged, which cancels the first-order effect of gravity's gradient."""
    solution, z = (
        deep_solution(ob.Profile.circle((0, -depth), 2), tol),
        np.outer([2, 2.5, 6], np.exp(1j * np.arange(25))),
    )
    both = solution.at([z.real, -z.real], [z.imag - depth, -z.imag - depth])
    return error(
        {name: getattr(both, name).mean(axis=0) for name in STRESS}, kirsch(z, 2, -10 * depth, -20 * depth), STRESS
    )


def inglis_error(tol, depth=1e7, a=4.0, b=1.0):
    """Hoop stress round an ellipse under principal stresses along its axes (Inglis 1913)."""
    wall = deep_solution(ob.Profile.ellipse((0, -depth), (a, b)), tol).wall(n=400)
    sine2 = (b * wall.tangent.real) ** 2 / ((b * wall.tangent.real) ** 2 + (a * wall.tangent.imag) ** 2)
    sxx, syy = -10 * depth, -20 * depth
    hoop = (sxx * ((a + b) ** 2 * sine2 - b**2) + syy * ((a + b) ** 2 * (1 - sine2) - a**2)) / (
        a**2 * sine2 + b**2 * (1 - sine2)
    )
    return np.abs((wall.hoop + np.roll(wall.hoop, 200)) / 2 - hoop).max() / np.abs(hoop).max()


def manufactured_error(tol, seed, corners=False):
    """φ = Y R with poles of R inside the openings and their images is an exact field for any shapes."""
    rng = np.random.default_rng(seed)
    profiles = [star(seed, 5) if corners else wavy(seed), wavy(seed + 100, (9.5, -rng.uniform(3.5, 12)), 2.5)]
    t1, t2, kappa = -rng.uniform(5, 300), rng.uniform(5, 300), rng.uniform(1, 3)
    walls = Walls(profiles, [-profile.bounds[3] for profile in profiles], 0.0)
    a = 0.5 - 0.5j * np.log(kappa) / np.pi
    poles = walls.center + rng.uniform(-0.3, 0.3, (2, 2)) @ [1, 1j]
    poles, strengths = np.append(poles + 0.1, poles.conj()), rng.normal(size=(4, 2)) @ [1, 1j]

    def potential(z):
        y, d = (t2 - z) * np.exp(a * np.log((z - t1) / (t2 - z))), z[:, None] - poles
        r, r1, r2 = (factor * d**-power @ strengths for factor, power in ((1, 1), (-1, 2), (2, 3)))
        y1, y2 = a / (z - t1) + (1 - a) / (z - t2), -a / (z - t1) ** 2 - (1 - a) / (z - t2) ** 2
        return y * r, y * (r1 + y1 * r), y * (r2 + 2 * y1 * r1 + (y1**2 + y2) * r)

    def exact(z):
        (phi, first, second), (image, image_first, _), gap = potential(z), potential(z.conj()), 2j * z.imag
        deviator = image_first + first.conj() - gap * second.conj()
        return Stress(first, deviator), kappa * phi + image - gap * first.conj()

    loading = SimpleNamespace(
        forces=np.zeros(2, complex),
        target_traction=lambda wall, z, conj_tangent_sq: exact(z)[0].traction(conj_tangent_sq),
        background=lambda z: Stress(0 * z, 0 * z),
    )
    solved = solve_walls(walls, HalfPlane(t1, t2, kappa), loading, tol)
    parts = []
    for profile in profiles:
        s = rng.uniform(0, profile.perimeter, 400)
        z, tangent = profile.outline.along(s[profile.outline.corner_distance(s) > 1e-3 * profile.size])
        parts += [profile.origin + z - 1j * tangent * gap for gap in (0, 1e-6, 1e-2)]
    z = np.concatenate([*parts, np.linspace(-30, 30, 60) - 1e-9j, np.linspace(-30, 30, 60) - 17j])
    stress, displacement = exact(z)
    found = Components(np.empty((len(COMPONENTS), len(z))))
    solved.potential.sources.sums.fill(z.real.copy(), z.imag.copy(), 0.0, np.ones(len(z), np.uint8), 1.0, found)
    wrong = Stress(
        (found.sxx + found.syy) / 4 - stress.d_phi, (found.sxx - found.syy) / 2 + 1j * found.sxy - stress.deviator
    )
    return max(
        wrong.magnitude().max() / stress.magnitude().max(),
        np.abs(found.ux + 1j * found.uy - displacement).max() / np.abs(displacement).max(),
    )
