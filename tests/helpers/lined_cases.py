"""Seeded lined problems over the whole range that is promised, and the errors of one solution against another."""

import numpy as np

import overbreak as ob

P = ob.Profile
KINDS = ("circle", "ellipse", "rounded arch", "rough circle", "horseshoe", "box")
FORCES = ("thrust", "moment", "shear")


def _wall(kind, centre, radius, thickness, rng):
    """The wall, and its design if it has one."""
    if kind == "circle":
        return P.circle(centre, radius), None
    if kind == "ellipse":
        return P.ellipse(centre, (radius, radius * rng.uniform(0.75, 1)), rng.uniform(0, 180)), None
    if kind == "rounded arch":
        return P.d_shape(centre, radius, 0.7 * radius, fillet=0.5 * radius), None
    if kind == "rough circle":
        waves = [[order, 0.3 * thickness * rng.random(), rng.uniform(0, 360)] for order in (3, 7, 12)]
        return P.polar(centre, radius + thickness / 2, waves), P.circle(centre, radius)
    if kind == "horseshoe":
        return P.horseshoe(centre, radius), None
    return P.rectangle(centre, 2 * radius, 1.4 * radius), None


def lined_problem(seed):
    """Rings from 1/200 to 1/3 of the radius, and from 1/10 to 10,000 times as stiff as the ground."""
    rng = np.random.default_rng([14, seed])
    kind = KINDS[seed % len(KINDS)]
    radius = rng.uniform(2, 6)
    thickness = radius * np.exp(rng.uniform(np.log(1 / 200), np.log(1 / 3)))
    wall, design = _wall(kind, (0, -radius * rng.uniform(1.6, 8)), radius, thickness, rng)
    water_table = wall.centroid[1] + radius * rng.uniform(-1.5, 1.5) if rng.random() < 0.2 else None
    ground = ob.Ground(1e5, rng.uniform(0.1, 0.45), 20, rng.uniform(0.4, 1.5), water_table=water_table)
    lining = ob.Lining(
        thickness=thickness,
        young=ground.young * 10 ** rng.uniform(-1, 4),
        poisson=0.2,
        unit_weight=25,
        installed_at=rng.uniform(0, 0.8),
        contact="slip" if rng.random() < 0.25 and not len(wall.corners) else "bonded",
    )
    loads = [ob.StripLoad((1, 12), 80)] if rng.random() < 0.3 else []
    return ob.Problem(ground, ob.Opening(wall, design=design, lining=lining), loads=loads)


def errors(solution, exact):
    """In ground stress, displacement and each force, each over its own peak, clear of corners."""
    opening = exact.problem.openings[0]
    s = (np.arange(157) + 0.37) * (opening.profile.perimeter / 157)
    s = s[opening.profile.outline.corner_distance(s) > 0.01 * opening.profile.size]
    walls = [item.wall_at(s).induced for item in (solution, exact)]
    linings = [item.lining(n=101) for item in (solution, exact)]

    def relative(pair, names):
        found, right = (np.array([getattr(item, name) for name in names]) for item in pair)
        return float(np.abs(found - right).max() / np.abs(right).max())

    found = {"stress": relative(walls, ("sxx", "syy", "sxy")), "displacement": relative(walls, ("ux", "uy"))}
    return found | {name: relative(linings, (name,)) for name in FORCES}
