"""From measured points to a ring of nodes in order round the wall, or to a refusal."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from overbreak.arrays import Complex, Index, Mask
from overbreak.checks import place
from overbreak.errors import InputError
from overbreak.geometry.fitting import ordering, rings
from overbreak.geometry.fitting.clutter import Pocket

# With fewer points than this, each one is taken as meant: none is a stray.
FEW = 24
# Up to this many may have been typed in as a polygon, or shot one by one on a ring.
TYPED = 40
# Nodes are the means of cells this many to the section's size. Coarser ones are tried if the points form a thick band.
CELLS_ACROSS = 150, 75, 40
# The median turn from link to link. A blasted wall stays well under this, and a random cloud well over.
RAGGED = math.radians(36)
FAR_OFF = 30  # times the size of the bulk of the points
LONGEST_TOUR = 3.0  # over the hull's perimeter


@dataclass(frozen=True, eq=False)
class Survey:
    """Points are measured from `origin`. `ring` is an ordered and thinned stand-in for those on the wall."""

    origin: complex
    points: Complex
    ring: Complex
    order: Index | slice = field(default_factory=lambda: slice(None))  # of the points, which project quickest in it
    strays: Complex = field(default_factory=lambda: np.empty(0, complex))
    pockets: tuple[Pocket, ...] = ()
    reordered: bool = False
    nodes_left_out: int = 0

    @cached_property
    def size(self) -> float:
        """The greater of width and height."""
        return rings.extent(self.ring)

    @cached_property
    def relief(self) -> rings.Relief:
        """How rough the wall is."""
        return rings.Relief(self.ring)

    @cached_property
    def scatter(self) -> float:
        """Of the ring's nodes about the wall."""
        rounding = rings.rounding_noise(self.points + self.origin, self.size)
        return max(rings.noise(self.ring), rounding, 1e-5 * self.size)


def not_one_wall(where: complex) -> InputError:
    """The refusal of points that no wall explains."""
    return InputError(
        f"The points do not lie along one closed wall; see near {place(where)}. Check that they are of one section, "
        "and lower smoothing if you set it."
    )


def distinct(z: Complex) -> Complex:
    """Without repeats, in the given order. Points that enclose no area are refused."""
    z = z[np.sort(np.unique(np.round(z / (1e-7 * rings.extent(z) or 1)), return_index=True)[1])]
    spread = np.linalg.svd(rings.rows(z - z.mean()), compute_uv=False)
    if len(z) < 3 or spread[-1] < 1e-3 * spread[0]:
        raise InputError("The points enclose no area: there are fewer than three, or they lie on one line.")
    return z


def _is_cloud(ring: Complex) -> bool:
    detour = rings.steps(ring).sum() / rings.steps(ordering.hull_of(ring)).sum()
    return bool(detour > LONGEST_TOUR or (detour > 1.1 and np.median(np.abs(rings.turns(ring))) > RAGGED))


def _lone(nodes: Complex) -> Mask:
    """A scan's stray returns, which would upset the way round it. A few that stand far off may be typed corners."""
    nearest, third = np.asarray(KDTree(rings.rows(nodes)).query(rings.rows(nodes), [2, 4])[0]).T
    lone = nearest + third > 7 * np.median(third)
    may_be_typed = lone.sum() <= 8 and (len(nodes) < 100 or rings.noise(nodes) < 1e-4 * rings.extent(nodes))
    return np.asarray(lone & ~(may_be_typed & (nearest > 0.12 * rings.extent(nodes))))


def _ring_of_few(z: Complex, origin: complex) -> Complex:
    """A few points keep their order, unless it is far from the shortest."""
    best = ordering.shortest_ring(z)
    if ordering.is_simple(z) and rings.steps(z).sum() < 1.5 * rings.steps(best).sum():
        return ordering.counter_clockwise(z)
    if len(z) < 8:
        return z  # a crossing among so few is a slip, which the polygon's check will place
    if len(z) > 10 and _is_cloud(best):
        raise not_one_wall(origin)
    return best


def _attempts(z: Complex, keep_all: bool) -> Iterator[tuple[int, Complex]]:
    """Cells across the section, and points. The last is for a wall in a haze of dust: its crowded points alone."""
    yield from ((cells, z) for cells in CELLS_ACROSS)
    if len(z) > 500 and not keep_all:
        z = z[:: 1 + len(z) // 20_000]
        reach = np.asarray(KDTree(rings.rows(z)).query(rings.rows(z), [9])[0])[:, 0]
        yield CELLS_ACROSS[0], z[reach < 1.5 * np.median(reach)]


def _ring_of_many(z: Complex, origin: complex, keep_all: bool) -> tuple[Complex, Complex]:
    """The ring, and the lone nodes that were kept out of it."""
    bulk = float(np.ptp(np.percentile(rings.rows(z), [5, 95], axis=0), axis=0).max())
    if rings.extent(z) > FAR_OFF * bulk:
        farthest = origin + z[np.abs(z - complex(np.median(z.real), np.median(z.imag))).argmax()]
        raise InputError(
            f"Nearly all the points crowd together, and a few lie far off, as at {place(farthest)}. "
            "Check those for a slip in the decimal mark or the unit."
        )
    size = min(rings.extent(z), 1.5 * bulk)
    shot_in_order = len(z) < 100 and rings.steps(z).min() > size / CELLS_ACROSS[0] and ordering.is_simple(z)
    if shot_in_order and (len(z) < TYPED or not _is_cloud(z)):
        return ordering.counter_clockwise(z), z[:0]
    for cells, points in _attempts(z, keep_all):
        nodes = ordering.thinned(points, size / cells)
        if len(nodes) < FEW // 2:
            break
        if not ordering.is_simple(nodes) and ordering.walks_a_figure_of_eight(nodes):
            return nodes, z[:0]
        lone = _lone(nodes) & (not keep_all)
        ring = ordering.evened(ordering.shortest_ring(nodes[~lone]), 0.75 * size / cells)
        if not ordering.is_simple(ring):  # merging neighbours can make a hairpin cross itself
            ring = ordering.shortest_ring(ring)
        if not _is_cloud(ring):
            return ring, nodes[lone]
    raise not_one_wall(origin)


def in_order(given: Survey, keep_all: bool) -> Survey:
    """With a ring through its points. Lone ones are set aside as `strays`, unless all are to be kept."""
    z, origin = given.points, given.origin
    ring, lone = (_ring_of_few(z, origin), z[:0]) if len(z) < FEW else _ring_of_many(z, origin, keep_all)
    # Clutter lengthens the way round a scan that is in order.
    reordered = rings.steps(z[:: 1 + len(z) // 200]).sum() > (1.001 if len(z) < FEW else 3) * rings.steps(ring).sum()
    return replace(given, ring=ring, strays=lone, reordered=bool(reordered))
