"""Problems that strain Integral, and the points at which its tolerance is promised."""

from dataclasses import replace

import numpy as np

import overbreak as ob
from support import DISPLACEMENT, GROUND, STRESS, error, paper_problem, stack

P = ob.Profile


def star(seed, count=9):
    rng = np.random.default_rng(seed)
    z = rng.uniform(2, 5, count) * np.exp(2j * np.pi * (np.arange(count) + rng.uniform(0, 0.6, count)) / count)
    return P.polygon(np.column_stack([z.real, z.imag - 9]), rng.uniform(-0.08, 0.15, count))


def wavy(seed, center=(0, -8), radius=4):
    rng = np.random.default_rng(seed)
    orders = rng.choice(np.arange(2, 25), 4, replace=False)
    return P.polar(center, radius, [[k, radius * rng.uniform(0, 0.25) / k, rng.uniform(0, 360)] for k in orders])


def dug(*profiles, ground=GROUND, **options):
    return ob.Problem(ground, profiles, **options)


SMOOTH = {
    "paper": paper_problem,
    "cover 1 %": lambda: dug(P.circle((0, -5.1), 5)),
    "pillar 1 %": lambda: dug(P.circle((5.05, -12), 5), P.circle((-5.05, -12.3), 5)),
    "flat ellipse": lambda: dug(P.ellipse((0, -6), (5, 0.25), 20)),
    "wavy": lambda: dug(wavy(1)),
    "fillets": lambda: dug(P.rectangle((0, -6), 10, 6, fillet=0.3)),
    "three-centred": lambda: dug(P.arch((0, -4), [5, 8, 1.5], [70, 35, 55], invert_radius=12, fillet=1)),
    "spline": lambda: dug(P.spline(wavy(2).points(60))),
    "wide": lambda: dug(P.ellipse((0, -8), (5, 3)), free_surface=(-5e6, 5e6)),
    "lopsided": lambda: dug(P.circle((0, -4), 3), free_surface=(1, 3e6)),
    "clamped above": lambda: dug(P.circle((0, -3.5), 3), free_surface=(20, 21)),
    "loaded": lambda: dug(P.circle((0, -3.3), 3), loads=[ob.StripLoad((-0.5, 0.2), 900), ob.StripLoad((2, 30), 50)]),
    "incompressible": lambda: dug(wavy(3), ground=replace(GROUND, poisson=0.5)),
    "slight relief": lambda: dug(ob.Opening(wavy(4), relief=0.01), ground=replace(GROUND, poisson=0, plane="stress")),
    "deep": lambda: dug(P.ellipse((2e6, -1500), (4, 3))),
    "unequal": lambda: dug(P.circle((0, -12), 5), ob.Opening(P.circle((5.3, -12), 0.2), support_pressure=400)),
}
CORNERED = {
    "box": lambda: dug(P.rectangle((0, -9), 10, 6)),
    "horseshoe": lambda: dug(ob.Opening(P.horseshoe((0, -8), 4), support_pressure=40, relief=0.7)),
    "re-entrant": lambda: dug(P.polygon([(0, -12), (8, -12), (8, -9), (3, -9), (3, -4), (0, -4)])),
    "star": lambda: dug(star(0)),
    "acute": lambda: dug(P.polygon([(-4, -10), (4, -10), (-4, -7)])),
    "spike": lambda: dug(P.polygon([(-4, -10), (4, -9.5), (-4, -9)])),
    "blade of ground": lambda: dug(
        P.polygon([(-4, -12), (4, -12), (4, -6), (0.3, -6), (0, -10), (-0.3, -6), (-4, -6)])
    ),
    "thin roof": lambda: dug(P.rectangle((0, -3.1), 10, 6)),
    "thin wall": lambda: dug(P.rectangle((-3.03, -9), 6, 6), P.d_shape((3.03, -8), 3, 4.5)),
    "slight kink": lambda: dug(P.polygon([(-4, -9), (4, -9)], [1.0001, 1])),
    "short side": lambda: dug(P.polygon([(-4, -12), (4, -12), (4, -6.01), (3.99, -6), (-4, -6)])),
}


def promised_points(problem, seed=0):
    """On the walls and their joints, just off them, in the ground and on the surface; none in an exempt zone."""
    rng, parts, exempt = np.random.default_rng(seed), [], []
    for opening in problem.openings:
        profile, outline = opening.profile, opening.profile.outline
        joints = outline.curve.piece_starts[outline.first_piece[:-1]] - outline.invert
        steps = profile.size * np.geomspace(1e-9, 0.1, 25)
        s = np.concatenate(
            [rng.uniform(0, profile.perimeter, 1500), np.add.outer(joints, [0, *steps, *-steps]).ravel()]
        )
        z, tangent = outline.along(s)
        parts += [profile.origin + z - 1j * tangent * gap for gap in (0, 1e-6, 10 ** rng.uniform(-4, 1.5, len(s)))]
        kinks = outline.joints[0][np.abs(outline.joints[1]) > 1e-12]
        exempt += [(profile.origin + z, 1e-3 * profile.size) for z in kinks]
    left, right = problem.extent
    parts += [np.linspace(left - 20, right + 20, 1001), left + np.geomspace(10, 1e9, 30) * np.exp(-0.4j)]
    exempt += [(x, 1e-3 * (load.x[1] - load.x[0])) for load in problem.loads for x in load.x]
    exempt += [(x, 1e-2 * problem.openings[0].profile.size) for x in problem.free_surface]
    z = np.concatenate(parts)
    keep = z.imag <= 0
    for opening in problem.openings:
        keep &= opening.profile.distance(z.real, z.imag) > -opening.profile.rounding / 2
    for point, radius in exempt:
        keep &= np.abs(z - point) > radius
    return z.real[keep], z.imag[keep]


def peak_wall_stress(solution):
    """Away from corners, which makes the bound stricter."""
    peak = 0
    for number, opening in enumerate(solution.problem.openings):
        wall, corners = solution.wall(number), opening.profile.corners @ [1, 1j]
        clear = (np.abs((wall.x + 1j * wall.y)[:, None] - corners) > 0.05 * opening.profile.size).all(axis=1)
        peak = max(peak, np.abs(stack(wall, STRESS)[:, clear]).max())
    return peak


def errors_against(solution, reference):
    """In stress and in displacement, measured as tol is."""
    x, y = promised_points(reference.problem)
    found, wanted = solution.at(x, y), reference.at(x, y)
    return error(found, wanted, STRESS, peak_wall_stress(reference)), error(found, wanted, DISPLACEMENT)
