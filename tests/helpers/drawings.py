"""Drawings of known sections, and messy ones from a seed. `python tests/helpers/drawings.py 2000` judges the reader."""

import math
import sys
import tempfile
import warnings
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import ezdxf
import numpy as np
from ezdxf.math import Matrix44

import overbreak as ob
from overbreak.geometry.segments import Side

UNITS = {6: 1.0, 4: 1e-3, 5: 1e-2, 2: 0.3048, 21: 1200 / 3937}
# A reading is right if its wall keeps within this share of the section's size of the true one.
RIGHT = 0.003
D_SHAPE = [(4, 0, 0), (4, 4, 1), (-4, 4, 0), (-4, 0, 0)]  # x, y, bulge
D_AREA = 32 + 8 * math.pi


def polyline(space, **attributes):
    return space.add_lwpolyline(D_SHAPE, "xyb", close=True, dxfattribs=attributes)


def saved(folder, draw, insunits=6, version="R2010", form="asc"):
    """The path of a drawing whose model space `draw` has filled."""
    document = ezdxf.new(version, units=0 if version == "R12" else insunits)
    draw(document.modelspace())
    document.saveas(folder / "section.dxf", fmt=form)
    return folder / "section.dxf"


def reader(folder):
    def read(draw, insunits=6, version="R2010", form="asc", **options):
        return ob.read_profile(saved(folder, draw, insunits, version, form), **options)

    return read


def d_shape(rng):
    return ob.Profile.d_shape((0, 0), 1, rng.uniform(0.5, 1.2))


def horseshoe(rng):
    invert = rng.choice([math.inf, rng.uniform(1.8, 4)])
    return ob.Profile.horseshoe((0, 0), 1, rng.uniform(1.5, 3), rng.uniform(15, 28), invert)


def road_arch(rng):
    angles = [rng.uniform(50, 80), rng.uniform(30, 45)]
    return ob.Profile.arch((0, 1), [1, rng.uniform(0.7, 1.4)], angles, invert_radius=rng.uniform(2, 4))


def box(rng):
    return ob.Profile.rectangle((0, 0), 2, rng.uniform(1.1, 1.8), fillet=rng.choice([0, rng.uniform(0.1, 0.3)]))


def segmental_roof(rng):
    height = rng.uniform(0.8, 1.3)
    return ob.Profile.polygon([(-1, -height), (1, -height), (1, 0), (-1, 0)], [0, 0, rng.uniform(0.3, 0.7), 0])


SHAPES = [d_shape, horseshoe, road_arch, box, segmental_roof]


def xy(z):
    return z.real, z.imag


def add_side(space, side, **attributes):
    if side.straight:
        return space.add_line(xy(side.start), xy(side.end), dxfattribs=attributes)
    centre, start, end, radius = ezdxf.math.bulge_to_arc(xy(side.start), xy(side.end), side.bulge)
    return space.add_arc(centre, radius, math.degrees(start), math.degrees(end), dxfattribs=attributes)


def between(side, first, last):
    start, end = side.point(np.array([first, last], float)).tolist()
    return Side(start, end, math.tan((last - first) * side.sweep / 4))


class Sketch:
    """A section as loose sides, and the habits that clutter it."""

    def __init__(self, rng, space, exact):
        self.rng = rng
        self.space = space
        self.exact = exact
        self.size = exact.size
        self.left, self.low, self.right, self.high = exact.bounds
        self.sides = [side.mapped(1, exact.origin) for side in exact.segments]

    def layer(self):
        return {"layer": self.rng.choice(["0", "0", "aids"])}

    def line(self, start, end):
        self.space.add_line(start, end, dxfattribs=self.layer())

    def reach(self):
        return self.rng.choice([0, self.rng.uniform(0.02, 0.2)]) * self.size

    def move_an_end(self, least, most):
        k = self.rng.integers(len(self.sides))
        side = self.sides[k]
        length = abs(side.derivative(np.zeros(1))[0])
        share = float(np.clip(self.rng.uniform(least, most) * self.size / length, -0.2, 0.2))
        self.sides[k] = between(side, 0, 1 + share) if self.rng.random() < 0.5 else between(side, -share, 1)

    def no_floor(self):
        floors = [side for side in self.sides if side.straight and abs(side.start.imag - self.low) < 1e-9]
        floors = [side for side in floors if abs(side.end.imag - self.low) < 1e-9]
        if floors and abs(floors[0].end - floors[0].start) > 0.75 * (self.right - self.left):
            self.sides.remove(floors[0])

    def split(self):
        side = self.sides.pop(self.rng.integers(len(self.sides)))
        cut = self.rng.choice([0.5, self.rng.uniform(0.2, 0.8)])
        self.sides += [between(side, 0, cut), between(side, cut, 1)]

    def overshoots(self):
        for _ in range(self.rng.integers(1, 4)):
            self.move_an_end(0.0005, 0.04)

    def gap(self):
        self.move_an_end(-0.002, -0.0001)

    def duplicates(self):
        side = self.sides[self.rng.integers(len(self.sides))]
        copy = side.reversed() if self.rng.random() < 0.5 else between(side, 0, self.rng.uniform(0.3, 0.8))
        add_side(self.space, copy, **self.layer())

    def centre_line(self):
        beyond = self.reach()
        self.line((0, self.low - beyond), (0, self.high + beyond))

    def spring_line(self):
        """At the roof's springing, or at any height, from wall to wall or beyond."""
        y = self.rng.choice([0, self.low + self.rng.uniform(0.3, 0.6) * (self.high - self.low)])
        inside, outside = 0.0, self.size
        for _ in range(50):
            middle = (inside + outside) / 2
            inside, outside = (middle, outside) if self.exact.distance(middle, y) < 0 else (inside, middle)
        x = inside + self.reach()
        self.line((-x, y), (x, y))

    def dimensions(self):
        y = self.low - self.rng.uniform(0.05, 0.15) * self.size
        offset = self.rng.choice([0, 0.015 * self.size])
        layer = self.layer()
        self.space.add_line((self.left, y), (self.right, y), dxfattribs=layer)
        for x in (self.left, self.right):
            self.space.add_line((x, self.low - offset), (x, y - 0.02 * self.size), dxfattribs=layer)
        self.space.add_text("width", height=0.03 * self.size).set_placement((0, y))

    def hidden(self):
        how = [{"invisible": 1}, {"layer": "off"}, {"layer": "frozen"}][self.rng.integers(3)]
        self.space.add_circle((0, 0), self.rng.uniform(0.3, 0.8) * self.size, dxfattribs=how)

    def zero_arc(self):
        self.space.add_arc((0, 0), self.size / 2, 30, 30)

    def frame(self):
        width = self.rng.uniform(2.5, 4) * self.size
        x, y = width / 2, width / 2 / math.sqrt(2)
        self.space.add_lwpolyline([(-x, -y), (x, -y), (x, y), (-x, y)], close=True)
        self.space.add_lwpolyline([(0.5 * x, -y), (x, -y), (x, -0.8 * y), (0.5 * x, -0.8 * y)], close=True)

    def hatch(self):
        sides = [side.mapped(1, self.exact.origin) for side in self.exact.segments]
        self.space.add_hatch().paths.add_polyline_path([(*xy(side.start), side.bulge) for side in sides])

    def finish(self):
        for k in self.rng.permutation(len(self.sides)):
            add_side(self.space, self.sides[k] if self.rng.random() < 0.5 else self.sides[k].reversed())


# Each habit, and the share of drawings that have it.
HABITS = {
    "no_floor": 0.15,
    "split": 0.4,
    "overshoots": 0.4,
    "gap": 0.3,
    "duplicates": 0.3,
    "centre_line": 0.5,
    "spring_line": 0.5,
    "dimensions": 0.3,
    "hidden": 0.2,
    "zero_arc": 0.1,
    "frame": 0.2,
    "hatch": 0.1,
}


@dataclass
class Drawn:
    document: object
    exact: ob.Profile
    habits: list


def messy_drawing(seed):
    """In a block that is placed in any unit, near or far, flat or standing in a vertical plane."""
    rng = np.random.default_rng(seed)
    shape = SHAPES[seed % len(SHAPES)]
    unit = shape(rng)
    factor = rng.uniform(3, 16) / unit.size
    exact = ob.Profile.from_segments([side.mapped(factor, 0) for side in unit.segments], factor * unit.origin, "exact")
    code = int(rng.choice(list(UNITS)))
    document = ezdxf.new(units=code)
    document.layers.add("off").off()
    document.layers.add("frozen").freeze()
    sketch = Sketch(rng, document.blocks.new("section"), exact)
    habits = [habit for habit, share in HABITS.items() if rng.random() < share]
    for habit in habits:
        getattr(sketch, habit)()
    sketch.finish()

    scale = 1 / UNITS[code]
    east, north = rng.uniform(-1, 1, 2) * rng.choice([0, 100, 2e6])
    placing = Matrix44.scale(scale * rng.choice([1, -1]), scale, scale)
    if rng.random() < 0.25:
        habits.append("upright")
        placing @= Matrix44.x_rotate(math.pi / 2) @ Matrix44.z_rotate(rng.choice([0, rng.uniform(0, math.tau)]))
    placing @= Matrix44.translate(scale * east, scale * north, 0)
    document.modelspace().add_blockref("section", (0, 0)).transform(placing)
    return Drawn(document, exact, [shape.__name__, *habits])


def verdict(drawn, folder):
    """Whether the reading is right, and whether the user was told of a doubt."""
    drawn.document.saveas(folder / "section.dxf")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ob.AccuracyWarning)
            profile = ob.read_profile(folder / "section.dxf")
    except ob.InputError as error:
        return "refused", str(error)
    exact = drawn.exact
    moved = profile.translated(*np.subtract(exact.centroid, profile.centroid))
    right = np.abs(exact.distance(*moved.points(200).T)).max() < RIGHT * exact.size
    said = f"area {profile.area / exact.area:.4f} of the true one; {profile.notes} {profile.warnings}"
    if not right:
        return "wrong, warned" if profile.warnings else "wrong in silence", said
    if profile.warnings:
        return "right, warned", said
    return "right" if len(profile.corners) == len(exact.corners) else "right but for a corner", said


if __name__ == "__main__":
    counts = Counter()
    with tempfile.TemporaryDirectory() as scratch:
        for seed in range(*map(int, sys.argv[1:])):
            drawn = messy_drawing(seed)
            outcome, said = verdict(drawn, Path(scratch))
            counts[outcome] += 1
            if outcome != "right":
                print(seed, outcome, drawn.habits, said)
    print(dict(counts))
