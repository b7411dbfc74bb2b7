"""Made-up surveys whose true wall is known, for judging Profile.from_points on a population.

The true area is the shoelace sum over 6,000 points of the wall, and owes nothing to the fitter.
"""

import itertools
import warnings
from dataclasses import dataclass

import numpy as np
import shapely

import overbreak as ob

KINDS = ("D-shape", "horseshoe", "multi-centred arch", "box", "bored ring")
CLUTTER = {"duct", "cables", "lamp", "tripod", "spoil"}
WALL_POINTS = 6000
AREA_TOLERANCE = 0.005


@dataclass(frozen=True)
class Survey:
    kind: str
    points: np.ndarray
    design: ob.Profile | None  # if the fitter is to be given it
    wall: np.ndarray  # x + iy, counter-clockwise
    traits: frozenset[str]

    @property
    def area(self):
        return (self.wall.conj() * np.roll(self.wall, -1)).imag.sum() / 2


def _design(kind, rng):
    """The section as drawn, and whether its floor is flat."""
    radius, centre = rng.uniform(2.6, 7), (0, 0)
    if kind == "D-shape":
        return ob.Profile.d_shape(centre, radius, radius * rng.uniform(0.4, 1)), True
    if kind == "horseshoe":
        flat = rng.random() < 0.5
        return ob.Profile.horseshoe(centre, radius, invert_radius=np.inf if flat else None), flat
    if kind == "box":
        fillet = rng.choice([0, 0, rng.uniform(0.3, 1)])
        return ob.Profile.rectangle(centre, 2 * radius, max(4, radius * rng.uniform(0.9, 1.6)), fillet), not fillet
    if kind == "bored ring":
        return ob.Profile.circle(centre, radius), False
    if rng.random() < 0.5:
        radii, angles = radius * np.array([1.15, 0.75, 1.6]), [rng.uniform(35, 50), 40, rng.uniform(15, 25)]
        return ob.Profile.arch((0, radius), radii, angles), True
    radii, angles = radius * np.array([1, 1.45, rng.uniform(0.18, 0.3)]), [90, 14, 58]
    return ob.Profile.arch((0, radius), radii, angles, invert_radius=2.7 * radius), False


def _overbreak(finish, s, rng):
    """Depth outside the design along the wall: blocks that broke on joints, or waves."""
    if finish == "blocky":
        joints = np.cumsum(rng.uniform(0.6, 1.6, 200)) - 1
        ramp = rng.uniform(0.03, 0.15)
        ends = np.column_stack([joints[:-1] + ramp, joints[1:] - ramp]).ravel()
        return np.interp(s, ends, np.repeat(rng.uniform(0.1, rng.uniform(0.2, 0.4), 199), 2))
    orders = np.arange(2, 120)
    spectrum = np.exp(-((np.pi * orders / s[-1] * rng.uniform(0.4, 1.2)) ** 2) / 2)
    phases = 2 * np.pi * (np.outer(s / s[-1], orders) + rng.random(len(orders)))
    waves = np.cos(phases) @ (spectrum * rng.normal(size=len(orders)))
    return 0.2 + waves / waves.std() * rng.uniform(0.02, 0.08)


def _wall(design, flat, kind, rng, traits):
    """The wall as dug, and which of its points are on the floor."""
    z = design.points(WALL_POINTS) @ [1, 1j]
    s = np.arange(WALL_POINTS) * design.perimeter / WALL_POINTS
    # Normals turn gradually round a corner, so that the wall does not fold over.
    along = np.roll(z, -60) - np.roll(z, 60)
    outward = -1j * along / np.abs(along)
    low = design.bounds[1]
    floor = z.imag < low + 1e-9 if flat else outward.imag < -0.85
    finish = "lined" if kind == "bored ring" else rng.choice(["lined", "blocky", "wavy"])
    traits.add("lined" if finish == "lined" else "blasted")
    depth = np.zeros(len(z)) if finish == "lined" else _overbreak(finish, s, rng)
    if kind == "bored ring":
        depth += rng.uniform(0, 0.015) * np.cos(2 * np.angle(z) + rng.uniform(0, 6))
    elif finish != "lined" and rng.random() < 0.35:
        traits.add("block of under-break")
        middle, half = s[-1] * rng.uniform(0.3, 0.7), rng.uniform(0.5, 1.2)
        share = np.clip((half - np.abs(s - middle)) / rng.uniform(0.05, 0.3) + 0.5, 0, 1)
        depth += share * (-rng.uniform(0.1, 0.35) - depth)
    moved = depth * outward
    if flat:  # a graded floor stays flat, and the walls come down to it
        moved = moved.real + 1j * moved.imag * np.clip((z.imag - low) / 1.0, 0, 1)
        if rng.random() < 0.5:
            traits.add("crossfall")
            moved += 1j * rng.uniform(-0.03, 0.03) * z.real * np.clip(1 - (z.imag - low) / 2, 0, 1)
    return z + moved, floor


def _disc(centre, radius, count=120):
    return centre + radius * np.exp(2j * np.pi * np.arange(count) / count)


def _fittings(wall, scanner, rng, traits):
    """Closed outlines of what hangs in the opening. None reaches into the rock."""
    opening = shapely.Polygon(np.column_stack([wall.real, wall.imag])[::8])

    def hung(angle, reach, clearance):
        way = np.exp(1j * np.radians(angle))
        for distance in np.arange(np.abs(wall - scanner).max(), 0, -0.02):
            centre = scanner + distance * way
            nearest = np.abs(wall[::8] - centre).argmin() * 8
            inside = shapely.contains_xy(opening, centre.real, centre.imag)
            if inside and abs(wall[nearest] - centre) > reach + clearance:
                break
        return centre, way

    found, size = [], np.ptp(wall.imag)
    if rng.random() < 0.6:
        traits.add("duct")
        radius = rng.uniform(0.25, min(0.9, 0.1 * size))
        found.append(_disc(hung(rng.uniform(50, 130), radius, rng.uniform(0.05, 0.6))[0], radius))
    if rng.random() < 0.6:
        traits.add("cables")
        first = rng.choice([0, 165]) + rng.uniform(0, 15)
        for k in range(rng.integers(1, 5)):
            radius = rng.uniform(0.015, 0.06)
            found.append(_disc(hung(first + 3.5 * k, radius, rng.uniform(0.05, 0.4))[0], radius, 24))
    if rng.random() < 0.4:
        traits.add("lamp")
        half = complex(rng.uniform(0.05, 0.12), rng.uniform(0.1, 0.25))
        centre, way = hung(rng.choice([30, 140]) + rng.uniform(0, 10), abs(half), rng.uniform(0, 0.15))
        corners = np.array([half, -half.conjugate(), -half, half.conjugate(), half])
        found.append(centre + way * np.interp(np.arange(0, 4, 0.1), np.arange(5), corners))
    return found


def _spoil(wall, floor, flat, rng):
    """The surface with a heap on the floor: in the open, or against a wall."""
    x, level = wall.real, wall[floor].imag
    height = rng.uniform(0.3, 0.9)
    half = min(height / np.tan(np.radians(rng.uniform(25, 38))), 0.28 * np.ptp(x[floor]))
    against_wall = flat and rng.random() < 0.4
    middle = rng.choice([x[floor].min(), x[floor].max()]) if against_wall else np.ptp(x[floor]) * rng.uniform(-0.2, 0.2)
    share = np.clip(np.abs(x - middle) / half, 0, 2)
    shape = 1 - share if against_wall or rng.random() < 0.5 else 1 - share**2
    top = level[np.abs(x[floor] - middle).argmin()] + min(height, 0.75 * half) * shape
    return x + 1j * np.maximum(wall.imag, top)


def _tripod(scanner, foot_level, count, rng):
    legs = scanner.real + np.array([-0.55, 0.1, 0.6]) + 1j * foot_level
    top = scanner.real + 1j * (foot_level + 1.4)
    return top + (rng.choice(legs, count) - top) * rng.uniform(0, 0.9, count)


def _sampled(surface, count, scanner, rng):
    """Points along an open stretch from end to end: at even steps, at uneven ones, or at even angles."""
    way = rng.choice(["even", "uneven", "angles"])
    measure = np.abs(np.angle((surface[1:] - scanner) / (surface[:-1] - scanner))) if way == "angles" else None
    along = np.append(0, np.cumsum((np.abs(np.diff(surface)) if measure is None else measure) + 1e-12))
    at = np.append(0, np.cumsum(rng.uniform(0.5, 1.5, count - 1) if way == "uneven" else np.ones(count - 1)))
    return np.interp(at / at[-1] * along[-1], along, surface)


def _with_fitting(z, outline, scanner, spacing, rng):
    """Mostly it hides the wall behind it. A cloud merged from several set-ups shows both."""
    if rng.random() < 0.2:
        count = rng.poisson(np.abs(np.diff(outline)).sum() / spacing)
        return np.append(z, np.interp(rng.uniform(0, len(outline) - 1, count), np.arange(len(outline)), outline))
    way = (outline.mean() - scanner) / abs(outline.mean() - scanner)
    bearing = np.angle((outline - scanner) / way)
    face = np.roll(bearing, -1) < bearing
    order = np.argsort(bearing[face])
    rays = np.angle((z - scanner) / way)
    hit = (rays > bearing[face].min()) & (rays < bearing[face].max())
    return np.where(hit, np.interp(rays, bearing[face][order], outline[face][order]), z)


def survey(seed):
    rng = np.random.default_rng([11, seed])
    kind = KINDS[seed % len(KINDS)]
    design, flat = _design(kind, rng)
    return _surveyed(kind, design, flat, rng)


def blasted_drive(design, count):
    """Endless surveys of about `count` points, along a blasted drive with a flat floor. Each has some clutter."""
    for seed in itertools.count():
        made = _surveyed("drive", design, True, np.random.default_rng([12, seed]), count)
        if "blasted" in made.traits and made.traits & CLUTTER:
            yield made


def _surveyed(kind, design, flat, rng, count=None):
    traits = set()
    wall, floor = _wall(design, flat, kind, rng, traits)
    count = count or round(30 * (20_000 / 30) ** rng.random())
    scanner = complex(rng.uniform(-0.5, 0.5), design.bounds[1] + rng.uniform(0.35, 0.5) * np.ptp(wall.imag))

    surface = wall
    if flat and rng.random() < 0.5:
        traits.add("no floor")
        surface = wall[np.flatnonzero(~floor)[0] - 1 : np.flatnonzero(~floor)[-1] + 2]
    elif rng.random() < 0.35:
        traits.add("spoil")
        surface = _spoil(wall, floor, flat, rng)
    if "no floor" not in traits:
        surface = np.roll(surface, rng.integers(len(surface)))[: -max(1, len(surface) // count)]
    z = _sampled(surface, count, scanner, rng)

    for _ in range(rng.choice([0, 0, 1, 2])):
        traits.add("shadow")
        z = z[np.abs(z - wall[round(len(wall) * rng.uniform(0.27, 0.73))]) > rng.uniform(0.2, 0.7)]
    for outline in _fittings(wall, scanner, rng, traits):
        z = _with_fitting(z, outline, scanner, design.perimeter / count, rng)
    if rng.random() < 0.25:
        traits.add("tripod")
        z = np.append(z, _tripod(scanner, design.bounds[1], 1 + count // 40, rng))
    if rng.random() < 0.3:
        traits.add("bad shots")
        bad = rng.integers(1, len(z) - 1, 1 + count // 200)
        z[bad] = scanner + (z[bad] - scanner) * rng.choice([0.3, 0.6, 0.85, 1.2], len(bad))

    points = np.column_stack([z.real, z.imag]) + rng.normal(0, rng.uniform(0.001, 0.008), (len(z), 2))
    if rng.random() < 0.5:
        traits.add("shuffled")
        points = rng.permutation(points)
    given = design if rng.random() < 0.4 else None
    return Survey(kind, points.round(3), given, wall, frozenset(traits))


@dataclass(frozen=True)
class Outcome:
    error: float  # in area, as a share; NaN if the survey was refused
    warned: bool

    @property
    def right(self):
        return abs(self.error) <= AREA_TOLERANCE

    @property
    def silently_wrong(self):
        return abs(self.error) > AREA_TOLERANCE and not self.warned


def outcome(made):
    with warnings.catch_warnings(record=True) as raised:
        warnings.simplefilter("always", ob.AccuracyWarning)
        try:
            area = ob.Profile.from_points(made.points, design=made.design).area
        except ob.InputError:
            return Outcome(np.nan, True)
    return Outcome(area / made.area - 1, bool(raised))
