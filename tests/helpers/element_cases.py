"""Seeded problems for Elements, each with a twin that Integral takes, and the differences between two solutions.

Half of them are drawn with layers and zones of the ground's own material, which cut and graze the openings. Those must
change nothing, but they try the drawing and the mesher hard.
"""

from dataclasses import replace

import numpy as np

import overbreak as ob

P = ob.Profile
FORCES = ("thrust", "moment", "shear")
CLEARANCE = 0.021  # of an opening's size, from its corners


def _wall(rng, centre, radius):
    """The wall, and its design if it has one."""
    design = P.circle(centre, 0.95 * radius)
    waves = [[order, 0.015 * radius * rng.random(), rng.uniform(0, 360)] for order in (3, 7, 12)]
    shapes = [
        lambda: (P.circle(centre, radius), None),
        lambda: (P.ellipse(centre, (radius, radius * rng.uniform(0.6, 1)), rng.uniform(0, 180)), None),
        lambda: (P.d_shape(centre, radius, 0.7 * radius, fillet=rng.choice([0, 0.4]) * radius), None),
        lambda: (P.polar(centre, radius, waves), design),
        lambda: (P.horseshoe(centre, radius), None),
        lambda: (P.rectangle(centre, 2 * radius, 1.4 * radius), None),
    ]
    return shapes[rng.integers(len(shapes))]()


def _opening(rng, name, centre, radius, young):
    wall, design = _wall(rng, centre, radius)
    kind = rng.random()
    if kind < 0.15:
        return ob.Opening(wall, name=name, ground_loss=ob.GroundLoss(rng.uniform(0.5, 2), rng.uniform(0, 1)))
    pressure = rng.choice([0, 0, 40])
    if kind < 0.55:
        return ob.Opening(wall, name=name, support_pressure=pressure)
    lining = ob.Lining(
        thickness=radius * 10 ** rng.uniform(-1.7, -0.8),
        young=young * 10 ** rng.uniform(1, 3),
        poisson=0.2,
        unit_weight=25,
        contact="slip" if rng.random() < 0.3 and not len(wall.corners) else "bonded",
    )
    return ob.Opening(wall, name=name, design=design, lining=lining, support_pressure=pressure)


def uniform_problem(seed):
    """One or two openings in stages, and perhaps water, a field stress, a zone, a load and an earthquake."""
    rng = np.random.default_rng([16, seed])
    radius = rng.uniform(2, 6)
    middle, level = rng.choice([0, 0, 5000]), -radius * rng.uniform(1.5, 8)
    ground = ob.Ground(
        1e5,
        rng.choice([rng.uniform(0.1, 0.45), 0.495, 0.5], p=[0.8, 0.1, 0.1]),
        20,
        rng.uniform(0.4, 1.5),
        plane="stress" if rng.random() < 0.1 else "strain",
        water_table=level + radius * rng.uniform(-1.5, 1.5) if rng.random() < 0.25 else None,
        field_stress=ob.FieldStress(200, 50, rng.uniform(0, 180)) if rng.random() < 0.2 else None,
    )
    openings = [_opening(rng, "first", (middle, level), radius, ground.young)]
    zones = []
    if rng.random() < 0.3:
        centre = middle + radius * rng.uniform(2.6, 4), level - radius * rng.uniform(0, 1)
        openings.append(_opening(rng, "second", centre, 0.8 * radius, ground.young))
    elif rng.random() < 0.3 and level < -2.2 * radius:
        zones.append(ob.Zone(P.circle((middle, level), 2 * radius), ground.young * 10 ** rng.uniform(-0.5, 1), 0.25))
    stages = []
    for opening in openings:
        if opening.lining:
            stages.append(ob.Stage(relief={opening.name: rng.uniform(0, 0.7)}))
        stages.append(ob.Stage(install=[opening.name] * len(opening.lining), relief={opening.name: 1}))
    loads = [ob.StripLoad((middle + 1, middle + 12), 80)] if rng.random() < 0.3 else []
    stages += [ob.Stage(loads=["0"])] * len(loads)
    earthquake = ob.Earthquake(0.001) if rng.random() < 0.15 else None
    return ob.Problem(ground, openings, loads=loads, zones=zones, stages=stages, earthquake=earthquake)


def with_idle_lines(problem, seed):
    """The same problem, with level layers and a zone that are of the ground's own material."""
    rng = np.random.default_rng([17, seed])
    ground, wall = problem.ground, problem.openings[0].profile
    left, bottom, right, top = wall.bounds
    grazing = rng.choice([0, 1e-7, 1e-3, -1e-3, 0.02, -0.02], 2)
    levels = [-rng.uniform(0.05, 1), top + grazing[0], rng.uniform(bottom, top), bottom + grazing[1], 3 * bottom]
    chosen = sorted(rng.choice(levels, rng.integers(1, 4), replace=False), reverse=True)
    layers = [ob.Layer(level, ground.young, ground.poisson, ground.unit_weight, ground.k0) for level in chosen]
    outlines = [
        P.circle((right, top), wall.size * rng.uniform(0.2, 0.6)),
        P.polygon([(left, bottom), (right, bottom), (right, 0), (left, 0)]),
        P.rectangle((left, 0), wall.size, 2 * rng.uniform(-top / 2, -bottom)),
        wall.translated(0.1, 0.05),
    ]
    zones = problem.zones or [ob.Zone(outlines[rng.integers(len(outlines))], ground.young, ground.poisson)]
    return replace(problem, layers=layers, zones=zones)


def pair_of(seed):
    """A problem for Elements, and the same one for Integral."""
    problem = uniform_problem(seed)
    return with_idle_lines(problem, seed) if seed % 2 else problem, problem


def site_problem(seed):
    """Over a base, with rough terrain and layers that dip, pinch out, crop out and cut the opening."""
    rng = np.random.default_rng([18, seed])
    radius = rng.uniform(2, 5)

    def polyline(level, rise, count):
        x = np.sort(rng.uniform(-50, 50, count))
        y = level + rise * x / 50 + np.cumsum(rng.normal(0, 0.1, count) * np.diff(x, prepend=x[0]))
        return list(zip(x, y, strict=True))

    terrain = polyline(0, rng.uniform(-12, 12), rng.choice([2, 5, 40])) if rng.random() < 0.6 else None
    lowest = min(y for _, y in terrain) if terrain else 0
    over_opening = min(np.interp(np.linspace(-radius, radius), *zip(*terrain, strict=True))) if terrain else 0
    level = over_opening - radius * rng.uniform(1.5, 4)
    ground = ob.Ground(
        3e4,
        0.3,
        18,
        0.5,
        base=min(lowest, level) - rng.uniform(10, 30),
        terrain=terrain,
        young_gradient=rng.choice([0, 3e3]),
        water_table=lowest - rng.uniform(0, 8) if rng.random() < 0.4 else None,
    )
    layers = [
        ob.Layer(polyline(top, rng.uniform(-8, 8), rng.integers(2, 6)), young, rng.choice([0.3, 0.495]), weight, k0)
        for top, young, weight, k0 in ((level + 1.2 * radius, 8e4, 20, 0.8), (level - 0.3 * radius, 4e5, 22, 1.1))
    ]
    wall, design = _wall(rng, (0, level), radius)
    lining = ob.Lining(thickness=0.3, young=3e7, poisson=0.2, unit_weight=25, installed_at=0.4)
    opening = ob.Opening(wall, design=design, lining=[lining] * rng.integers(2))
    return ob.Problem(ground, opening, layers=layers[rng.integers(2) :])


def differences(solution, exact):
    """In the change of stress, in displacement and in the forces, each over its own peak, clear of singular points."""
    problem = exact.problem
    pairs, found = [], {"forces": 0.0}
    for number, opening in enumerate(problem.openings):
        wall = opening.profile
        s = (np.arange(397) + 0.37) * (wall.perimeter / 397)
        s = s[wall.outline.corner_distance(s) > CLEARANCE * wall.size]
        pairs.append([item.wall_at(s, number).induced for item in (solution, exact)])
        if opening.lining:
            inner = opening.rings[0].inner
            s = (np.arange(199) + 0.37) * (inner.perimeter / 199)
            s = s[inner.outline.corner_distance(s) > CLEARANCE * wall.size]
            ours, right = (item.lining_at(s, number) for item in (solution, exact))
            least = 0.01 * np.abs(right.thrust).max() * np.array([1, np.median(right.thickness), 1])
            for name, floor in zip(FORCES, least, strict=True):
                error = np.abs(getattr(ours, name) - getattr(right, name)).max()
                found["forces"] = max(found["forces"], error / max(np.abs(getattr(right, name)).max(), floor))
    x = np.mean(problem.extent) + problem.length_scale * np.linspace(-3, 3, 41)
    pairs.append([item.at(x, problem.surface.y_at(x, 0.5), warn=False).induced for item in (solution, exact)])
    for quantity, names in (("stress", ("sxx", "syy", "sxy")), ("displacement", ("ux", "uy"))):
        ours, right = (np.hstack([[getattr(pair[k], name) for name in names] for pair in pairs]) for k in (0, 1))
        found[quantity] = float(np.abs(ours - right).max() / np.abs(right).max())
    return found
