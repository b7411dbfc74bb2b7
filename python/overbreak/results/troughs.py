"""What computed and Gaussian troughs have in common: their movement along a level, and their size."""

import math
from dataclasses import dataclass

import numpy as np

from overbreak.arrays import Real
from overbreak.checks import shown
from overbreak.errors import InputError
from overbreak.results.field import Field
from overbreak.results.gaussian import Trough, TroughField
from overbreak.results.site import surface_kinks
from overbreak.results.solution import Solution

Source = Solution | Trough

AT_INFLECTION = math.exp(-0.5)  # of a Gaussian curve's peak
GAUSSIAN_REACH = 8  # times i. The volume beyond is lost in rounding.
BASE_REACH = 20  # times the depth to a base, over which movement dies away exponentially
NODES, WEIGHTS = np.polynomial.legendre.leggauss(8)  # on each panel of the surface
HALVINGS = 5  # of the panels next to a load's edge, T1 or T2, where slope is unbounded
REFINING_SAMPLES = 33


@dataclass(frozen=True)
class TroughMeasures:
    """The size of a trough at the surface.

    Attributes
    ----------
    volume : float
        The area between the old surface and the new, in m², or m³ for each metre of tunnel. Heave counts against it.
    width : float or None
        Half the distance between the outermost points that settle by 0.607 of `max_settlement`, in m. For one Gaussian
        trough that is i. It is None if nothing settles.
    max_settlement : float
        In m, positive downwards. It is 0 if nothing settles.
    x : float or None
        Where the settlement is greatest, in m. It is None if nothing settles.
    """

    volume: float
    width: float | None
    max_settlement: float
    x: float | None


def check_source(source: object) -> None:
    """Refuse what has no trough."""
    if not isinstance(source, Solution | Trough):
        raise InputError(f"source is {shown(source)}. Give a Solution or a GaussianTrough.")


def movement_along(source: Source, x: Real, depth: float = 0.0) -> Field | TroughField:
    """At a depth below the surface."""
    if isinstance(source, Trough):
        return source.at(x, -depth)
    return source.at(x, source.problem.surface.y_at(x, depth), warn=False)


def edges_of(source: Source) -> list[float]:
    """The x of the points of the surface where slope is unbounded or jumps: T1, T2, edges of loads and kinks."""
    if isinstance(source, Trough):
        return []
    problem = source.problem
    return [*problem.clamps, *surface_kinks(problem), *(edge for load in problem.loads for edge in load.x)]


def hollows_of(source: Source) -> list[tuple[float, float]]:
    """The x of the middle of each tunnel or load, and a length over which its movement changes."""
    if isinstance(source, Trough):
        return [(tunnel.x, tunnel.width) for tunnel in source.tunnels]
    problem = source.problem
    centroids = [opening.profile.centroid for opening in problem.openings]
    tunnels = [(x, (float(problem.surface.y_at(x)) - y) / 2) for x, y in centroids]
    strips = [load.x for load in problem.loads]
    return tunnels + [((left + right) / 2, (right - left) / 2) for left, right in strips]


def trough_measures(source: Source) -> TroughMeasures:
    """The volume, the width and the greatest settlement of a trough, at the surface.

    A solution's volume is taken over the whole free surface, since an elastic trough has long tails. The clamped
    surface beyond cuts them off. With even closure and the default `free_surface`, the volume is 10 to 25 % less.
    Over a base there are no clamps, and the tails die away of themselves.

    Parameters
    ----------
    source : Solution or GaussianTrough
        Or one of a solution's `stages`, or a sum of troughs.

    Returns
    -------
    TroughMeasures
        In m and m², with settlement positive.

    Examples
    --------
    >>> measures = ob.trough_measures(ob.GaussianTrough(x=0, depth=18, diameter=8, percent=1.5))
    >>> round(measures.volume, 3), round(measures.width, 2), round(1000 * measures.max_settlement, 1)
    (0.754, 9.0, 33.4)
    """
    check_source(source)
    breaks = _panel_ends(source)
    half_lengths = np.diff(breaks)[:, None] / 2
    x = (breaks[:-1, None] + half_lengths * (1 + NODES)).ravel()
    settlement = -movement_along(source, x).uy
    volume = float((half_lengths * WEIGHTS).ravel() @ settlement) + 0.0
    if settlement.max() <= 0:
        return TroughMeasures(volume, width=None, max_settlement=0.0, x=None)

    # The ends do not move. With them, every sample has two neighbours.
    x = np.concatenate([breaks[:1], x, breaks[-1:]])
    settlement = np.pad(settlement, 1)
    deepest_x, greatest = _peak(source, x, settlement)
    level = AT_INFLECTION * greatest
    deep = np.flatnonzero(settlement >= level)
    left = _crossing(source, x[deep[0] - 1], x[deep[0]], level)
    right = _crossing(source, x[deep[-1] + 1], x[deep[-1]], level)
    return TroughMeasures(volume, width=(right - left) / 2, max_settlement=greatest, x=deepest_x)


def _panel_ends(source: Source) -> Real:
    """Panels double in length away from each hollow, and halve towards each edge."""
    hollows = hollows_of(source)
    if isinstance(source, Trough):
        left = min(x - GAUSSIAN_REACH * length for x, length in hollows)
        right = max(x + GAUSSIAN_REACH * length for x, length in hollows)
    elif (base := source.problem.ground.base) is None:
        left, right = source.problem.free_surface
    else:
        reach = BASE_REACH * source.problem.surface.depth(base)
        left, right = np.add(source.problem.extent, (-reach, reach)).tolist()
    ends = [np.array([left, right])]
    for x, length in hollows:
        doublings = math.ceil(math.log2(1 + (right - left) / length))
        offsets = length * 2.0 ** np.arange(-1, doublings + 1)
        ends += [x - offsets, np.array([x]), x + offsets]
    coarse = np.unique(np.concatenate(ends).clip(left, right))
    shares = np.append(0.5 ** np.arange(1, HALVINGS + 1), 0)
    for edge in edges_of(source):
        neighbours = [*coarse[coarse < edge][-1:], *coarse[coarse > edge][:1]]
        ends += [edge + shares * (neighbour - edge) for neighbour in neighbours]
    return np.unique(np.concatenate(ends).clip(left, right))


def _peak(source: Source, x: Real, settlement: Real) -> tuple[float, float]:
    """The place and value of the greatest settlement. It is refined twice between the best sample's neighbours."""
    best = int(settlement.argmax())
    for _ in range(2):
        reach = np.diff(x[max(best - 1, 0) : best + 2]).max()
        x = x[best] + reach * np.linspace(-1, 1, REFINING_SAMPLES)
        settlement = -movement_along(source, x).uy
        best = int(settlement.argmax())
    return float(x[best]), float(settlement[best])


def _crossing(source: Source, shallow_x: float, deep_x: float, level: float) -> float:
    """Where the settlement passes a level, between a point on either side of it."""
    x = np.linspace(shallow_x, deep_x, REFINING_SAMPLES)
    settlement = -movement_along(source, x).uy
    return float(np.interp(level, np.maximum.accumulate(settlement), x))
