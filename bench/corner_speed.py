"""A drawn outline with many corners."""

import cmath
import math

import overbreak as ob
from overbreak.geometry.segments import Side

RADIUS, WALL_HEIGHT = 5.0, 3.0
RIBS, RIB_DEPTH, RIB_SHARE = 19, 0.2, 0.3  # the last is of the angle from one rib to the next


def ribbed_problem() -> ob.Problem:
    """A D-shape whose arch has ribs: 80 lines and arcs. Its vertices are given to 0.1 mm, so no two angles agree."""
    pitch = math.pi / (RIBS + 1)
    polar = [(RADIUS, 0.0)]
    for rib in range(1, RIBS + 1):
        first, last = (rib - RIB_SHARE / 2) * pitch, (rib + RIB_SHARE / 2) * pitch
        polar += [(RADIUS, first), (RADIUS + RIB_DEPTH, first), (RADIUS + RIB_DEPTH, last), (RADIUS, last)]
    polar.append((RADIUS, math.pi))
    exact = [cmath.rect(*point) + 0.123456 * (1 + 1j) for point in polar]
    arch = [complex(round(z.real, 4), round(z.imag, 4)) for z in exact]
    sides = [Side(arch[k], arch[k + 1], math.tan((polar[k + 1][1] - polar[k][1]) / 4)) for k in range(len(arch) - 1)]
    left, right = arch[-1] - 1j * WALL_HEIGHT, arch[0] - 1j * WALL_HEIGHT
    sides += [Side(arch[-1], left), Side(left, right), Side(right, arch[0])]
    return ob.Problem(ob.Ground(3e5, 0.25, 24, 0.7), ob.Profile.from_segments(sides, -20j, "drawn"))
