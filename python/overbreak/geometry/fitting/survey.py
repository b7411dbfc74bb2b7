"""From measured points to a ring of nodes in order round the wall, or to a refusal."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from overbreak.arrays import Complex, Index, Mask, as_rows
from overbreak.checks import place
from overbreak.errors import InputError
from overbreak.geometry.fitting import ordering, rings
from overbreak.geometry.fitting.pockets import Pocket
from overbreak.geometry.fitting.scatter import EXACT, LEAST_SCATTER, Relief, noise, rounding_noise

# What the number of points says of them.
TOO_FEW_TO_REORDER = 8  # among fewer, a crossing is a slip, which the polygon's check will place
TOO_FEW_FOR_A_CLOUD = 10  # so few turn sharply on any wall
FEW = 24  # with fewer, each one is taken as meant: none is a stray
TYPED = 40  # fewer may have been typed in as a polygon, or shot one by one on a ring
SPARSE = 100  # fewer may be a total station's shots, and more are a scan
DENSE = 500  # with more, the points that crowd on the wall can be told from dust

REPEATED = 1e-7  # of the size: nearer points are one point
ON_ONE_LINE = 1e-3  # the points' least spread over their greatest

# Nodes are the means of cells this many to the section's size. Coarser ones are tried if the points form a thick band.
CELLS_ACROSS = 150
COARSER_CELLS_ACROSS = 75, 40
MERGED_WITHIN = 0.75  # of a cell: where the wall runs along a line of the grid, nodes come in pairs

BULK_PERCENTILES = 5, 95  # of x and of y; the box between them is the size that a few wild points do not change
FAR_OFF = 30  # times the bulk's size: a slip of the decimal mark or of the unit
LARGEST_SIZE = 1.5  # times the bulk's size, so that bad shots do not coarsen the grid

# A ring is a random cloud if it is this many times as long as its hull, or if it is a little longer and ragged.
LONGEST_TOUR = 3.0
LONGEST_RAGGED_TOUR = 1.1
# The median turn from link to link. A blasted wall stays well under this, and a random cloud well over.
RAGGED = math.radians(36)

LONE = 7  # a node's distances to its first and third neighbours add up to this many times the usual third
MOST_TYPED_CORNERS = 8
TYPED_CORNER_APART = 0.12  # of the size: the least distance from a typed corner to any other node

DUST_SAMPLE = 20_000  # points, which bounds the time to find their neighbours
DUST_NEIGHBOUR = 8  # a point is dust if this neighbour of it lies
DUST_DISTANCE = 1.5  # this many times as far off as is usual

# The length of the way round in the given order, over the shortest.
KEPT_ORDER = 1.5  # a few points keep their order up to this
REORDERED_FEW = 1.001  # beyond rounding
REORDERED_SCAN = 3  # clutter lengthens the way round a scan that is in order
ORDER_SAMPLE = 200  # points, so that noise adds no length


def _no_points() -> Complex:
    return np.empty(0, complex)


@dataclass(frozen=True, eq=False)
class Survey:
    """Points are measured from `origin`. `ring` is an ordered and thinned stand-in for those on the wall."""

    origin: complex
    points: Complex
    ring: Complex
    order: Index | slice = field(default_factory=lambda: slice(None))  # of the points, which project quickest in it
    strays: Complex = field(default_factory=_no_points)
    pockets: tuple[Pocket, ...] = ()
    reordered: bool = False
    nodes_left_out: int = 0

    @cached_property
    def size(self) -> float:
        """The greater of width and height."""
        return rings.extent(self.ring)

    @cached_property
    def relief(self) -> Relief:
        """How rough the wall is."""
        return Relief(self.ring)

    @property
    def rounding(self) -> float:
        """The scatter that the rounding of the given coordinates explains."""
        return rounding_noise(self.points + self.origin, self.size)

    @cached_property
    def scatter(self) -> float:
        """Of the ring's nodes about the wall."""
        return max(noise(self.ring), self.rounding, LEAST_SCATTER * self.size)


def not_one_wall(where: complex) -> InputError:
    """The refusal of points that no wall explains."""
    return InputError(
        f"The points do not lie along one closed wall; see near {place(where)}. Check that they are of one section, "
        "and lower smoothing if you set it."
    )


def distinct(z: Complex) -> Complex:
    """Without repeats, in the given order. Points that enclose no area are refused."""
    resolution = REPEATED * rings.extent(z) or 1
    _, first_of_each = np.unique(np.round(z / resolution), return_index=True)
    z = z[np.sort(first_of_each)]
    spreads = np.linalg.svd(as_rows(z - z.mean()), compute_uv=False)
    if len(z) < 3 or spreads.min() < ON_ONE_LINE * spreads.max():
        raise InputError("The points enclose no area: there are fewer than three, or they lie on one line.")
    return z


def _is_cloud(ring: Complex) -> bool:
    detour = rings.steps(ring).sum() / rings.steps(ordering.hull_of(ring)).sum()
    if detour > LONGEST_TOUR:
        return True
    return bool(detour > LONGEST_RAGGED_TOUR and np.median(np.abs(rings.turns(ring))) > RAGGED)


def _lone(nodes: Complex) -> Mask:
    """A scan's stray returns, which would upset the way round it. A few that stand far off may be typed corners."""
    nearest, third = ordering.neighbour_distances(nodes, [1, 3])
    is_lone = nearest + third > LONE * np.median(third)
    size = rings.extent(nodes)
    may_be_typed = is_lone.sum() <= MOST_TYPED_CORNERS and (len(nodes) < SPARSE or noise(nodes) < EXACT * size)
    if may_be_typed:
        is_lone &= nearest <= TYPED_CORNER_APART * size
    return np.asarray(is_lone)


def _ring_of_few(z: Complex, origin: complex) -> Complex:
    """A few points keep their order, unless it is far from the shortest."""
    shortest = ordering.shortest_ring(z)
    if ordering.is_simple(z) and rings.steps(z).sum() < KEPT_ORDER * rings.steps(shortest).sum():
        return ordering.counter_clockwise(z)
    if len(z) < TOO_FEW_TO_REORDER:
        return z
    if len(z) > TOO_FEW_FOR_A_CLOUD and _is_cloud(shortest):
        raise not_one_wall(origin)
    return shortest


def _attempts(z: Complex, keep_all: bool) -> Iterator[tuple[int, Complex]]:
    """Cells across the section, and points. The last is for a wall in a haze of dust: its crowded points alone."""
    for cells in (CELLS_ACROSS, *COARSER_CELLS_ACROSS):
        yield cells, z
    if len(z) > DENSE and not keep_all:
        z = rings.subsample(z, DUST_SAMPLE)
        (distances,) = ordering.neighbour_distances(z, [DUST_NEIGHBOUR])
        yield CELLS_ACROSS, z[distances < DUST_DISTANCE * np.median(distances)]


def _size_of_bulk(z: Complex, origin: complex) -> float:
    """The section's size, without its wild points. Points that are absurdly far off are refused."""
    bulk_box = np.percentile(as_rows(z), BULK_PERCENTILES, axis=0)
    bulk = float(np.ptp(bulk_box, axis=0).max())
    if rings.extent(z) > FAR_OFF * bulk:
        middle = complex(np.median(z.real), np.median(z.imag))
        farthest = origin + z[np.abs(z - middle).argmax()]
        raise InputError(
            f"Nearly all the points crowd together, and a few lie far off, as at {place(farthest)}. "
            "Check those for a slip in the decimal mark or the unit."
        )
    return min(rings.extent(z), LARGEST_SIZE * bulk)


def _ring_of_many(z: Complex, origin: complex, keep_all: bool) -> tuple[Complex, Complex]:
    """The ring, and the lone nodes that were kept out of it."""
    size = _size_of_bulk(z, origin)
    shot_in_order = len(z) < SPARSE and rings.steps(z).min() > size / CELLS_ACROSS and ordering.is_simple(z)
    if shot_in_order and (len(z) < TYPED or not _is_cloud(z)):
        return ordering.counter_clockwise(z), _no_points()
    for cells, points in _attempts(z, keep_all):
        nodes = ordering.thinned(points, size / cells)
        if len(nodes) < rings.FEWEST_NODES:
            break
        if not ordering.is_simple(nodes) and ordering.walks_a_figure_of_eight(nodes):
            return nodes, _no_points()  # to be refused, with the place of the crossing
        is_lone = np.zeros(len(nodes), bool) if keep_all else _lone(nodes)
        ring = ordering.shortest_ring(nodes[~is_lone])
        ring = ordering.evened(ring, MERGED_WITHIN * size / cells)
        if not ordering.is_simple(ring):  # merging neighbours can make a hairpin cross itself
            ring = ordering.shortest_ring(ring)
        if not _is_cloud(ring):
            return ring, nodes[is_lone]
    raise not_one_wall(origin)


def in_order(given: Survey, keep_all: bool) -> Survey:
    """With a ring through its points. Lone ones are set aside as `strays`, unless all are to be kept."""
    z = given.points
    if len(z) < FEW:
        ring = _ring_of_few(z, given.origin)
        lone = _no_points()
        longest_in_order = REORDERED_FEW
    else:
        ring, lone = _ring_of_many(z, given.origin, keep_all)
        longest_in_order = REORDERED_SCAN
    given_length = rings.steps(rings.subsample(z, ORDER_SAMPLE)).sum()
    reordered = given_length > longest_in_order * rings.steps(ring).sum()
    return replace(given, ring=ring, strays=lone, reordered=bool(reordered))
