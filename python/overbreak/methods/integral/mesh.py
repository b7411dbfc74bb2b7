"""A division of the walls into panels, and how to cut it finer. meshing.py decides where to cut.

An array "by end" has the shape (2, panels): values for the panels' starts, and then for their ends.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from overbreak._core.integral import clearances
from overbreak.arrays import Complex, Index, Real
from overbreak.legendre import gauss
from overbreak.methods.integral.panels import INNER, NONE, Panels
from overbreak.methods.integral.walls import Neighbours, Walls, cyclic_neighbours

# Towards a jump in curvature, where the density goes like s ln s, each panel is at most this many times the next.
GRADING = 5.0
# Over 2, so that grading both ends of one panel leaves a middle part.
LEAST_SHRINK = 2.5
# Under this share of the opening's size, the rounding of a panel's ends shows against its length.
TINY_PANEL = 1e-3
# Other walls are looked for within this many half lengths of a panel. No rule of meshing.py looks further.
CLEARANCE_REACH = 3.0


class Clearance(NamedTuple):
    """The room round each panel; infinite where nothing is within reach."""

    pillar: Real  # the thickness of ground between it and a wall that faces it
    nearest_node: Real  # from its middle to the nearest node of another panel, leaving out those of its own corner


@dataclass(frozen=True, eq=False)
class PanelMesh:
    """Panel i covers the parameters from low[i] to high[i] of segment[i]. Panels are in order along the walls."""

    walls: Walls
    order: int  # nodes to a panel
    corners: Index  # the joints that are treated as corners
    segment: Index
    low: Real
    high: Real

    @classmethod
    def from_starts(cls, walls: Walls, order: int, corners: Index, segment: Index, low: Real) -> "PanelMesh":
        """The mesh whose panels start at the given parameters, which may come in any order."""
        ranks = np.lexsort((low, segment))
        low = low[ranks]
        next_low = np.append(low[1:], 0.0)
        high = np.where(next_low == 0, 1.0, next_low)
        return cls(walls, order, corners, segment[ranks], low, high)

    def __len__(self) -> int:
        return len(self.low)

    @cached_property
    def span(self) -> Real:
        """The share of its segment's parameter that each panel covers."""
        return self.high - self.low

    @cached_property
    def wall(self) -> Index:
        """The wall that each panel is on."""
        return self.walls.wall[self.segment]

    @cached_property
    def first_panels(self) -> Index:
        """The first panel of each wall."""
        return self.wall.searchsorted(np.arange(len(self.walls.size)))

    @cached_property
    def neighbours(self) -> Neighbours:
        """The panels before and after each one, round its wall."""
        return cyclic_neighbours(self.wall)

    @cached_property
    def corner_panels(self) -> Index:
        """For each corner, its four panels in order. corners.py compresses all finer detail into them."""
        before, after = self.neighbours
        inner_after = self.segment.searchsorted(self.corners)
        inner_before = before[inner_after]
        return np.array([before[inner_before], inner_before, inner_after, after[inner_after]]).T

    def parameter(self, s: Real) -> Real:
        """The segment's parameter on every panel, at the given values of the panel's own variable."""
        return self.low[:, None] + self.span[:, None] * (0.5 * s + 0.5)

    @cached_property
    def panels(self) -> Panels:
        """The panels' geometry."""
        rule = gauss(self.order)
        before, after = self.neighbours
        start_and_nodes = self.parameter(np.append(-1, rule.nodes))
        z, derivative = self.walls.sample(self.segment[:, None], start_and_nodes)
        start = z[:, 0]
        dt_ds = derivative[:, 1:] * (0.5 * self.span)[:, None]
        rounding = self._rounding_of(start, chord=dt_ds @ rule.weights)

        # The node nearest to an end is a few times half_length / order² from it, so the cutoff touches no node.
        half_length = np.abs(dt_ds[:, self.order // 2])
        cutoff = np.minimum(half_length, half_length[before]) / self.order**2

        corner = np.full(len(start), NONE)
        corner[self.corner_panels] = np.arange(len(self.corners))[:, None]
        projected = np.zeros(len(start), bool)
        projected[self.corner_panels[:, INNER]] = True
        return Panels(
            origin=self.walls.origin[self.wall],
            start=start,
            end=start[after],
            start_rounding=rounding,
            end_rounding=rounding[after],
            start_cutoff=cutoff,
            end_cutoff=cutoff[after],
            dt_ds=dt_ds,
            corner=corner,
            projected=projected,
            child=np.full(len(start), NONE),
        )

    def _rounding_of(self, start: Complex, chord: Complex) -> Complex:
        """Corrections to the starts that let tiny panels meet end to end, which their rounded coordinates cannot."""
        length = np.abs(chord)
        tiny = length < TINY_PANEL * self.walls.size[self.wall]
        if not tiny.any():
            return np.zeros_like(start)
        rounded_chord = start[self.neighbours.after] - start
        misfit = np.where(tiny, chord - rounded_chord, 0)
        # Each wall must still close, so its total misfit is taken back in proportion to length.
        per_length = np.add.reduceat(misfit, self.first_panels) / np.add.reduceat(length, self.first_panels)
        misfit -= length * per_length[self.wall]
        return np.asarray(misfit.cumsum() - misfit)

    @cached_property
    def clearance(self) -> Clearance:
        """How near other parts of the walls come to each panel."""
        panels = self.panels
        tangents = panels.dt_ds / panels.speed
        pillar, nearest_node = clearances(panels.nodes, tangents, panels.half_length, panels.corner, CLEARANCE_REACH)
        return Clearance(pillar, nearest_node)

    @cached_property
    def pillar_slenderness(self) -> float:
        """The greatest ratio of an opening's size to the thickness of a pillar beside it, corners aside."""
        slenderness = self.walls.size[self.wall] / self.clearance.pillar
        return float(slenderness[self.panels.corner == NONE].max(initial=0))

    @cached_property
    def curvature_jumps(self) -> Real:
        """The size of the jump in curvature, by end, corners aside."""
        at_joint = np.abs(self.walls.curvature_jump)
        at_joint[self.corners] = 0
        at_start = np.where(self.low == 0, at_joint[self.segment], 0.0)
        return np.array([at_start, at_start[self.neighbours.after]])

    def cut(self, parts: Index, shrink: Real | None = None) -> "PanelMesh":
        """Cut each panel into equal parts. Then grade its first and last part down by the factors `shrink`, by end."""
        if len(self.corners):
            parts = self._halving_corners(parts)
        parent, place = _numbered_copies(parts)
        fraction = place / parts[parent]
        if shrink is not None and (shrink > 1).any():
            graded_parent, graded_fraction = _graded_cuts(parts, shrink)
            parent = np.append(parent, graded_parent)
            fraction = np.append(fraction, graded_fraction)
        low = self.low[parent] + fraction * self.span[parent]
        return PanelMesh.from_starts(self.walls, self.order, self.corners, self.segment[parent], low)

    def _halving_corners(self, parts: Index) -> Index:
        """A corner's panels must stay of one length. So if any is to be cut, both inner ones are halved."""
        is_cut = parts[self.corner_panels].max(axis=1, keepdims=True) > 1
        parts = parts.copy()
        parts[self.corner_panels[:, INNER]] = np.where(is_cut, 2, 1)
        return parts


def _numbered_copies(counts: Index) -> tuple[Index, Index]:
    """Item i, counts[i] times over, and each copy's place among them: [2, 1] gives [0, 0, 1] and [0, 1, 0]."""
    item = np.arange(len(counts)).repeat(counts)
    first_copy = counts.cumsum() - counts
    return item, np.arange(len(item)) - first_copy[item]


def _graded_cuts(parts: Index, shrink: Real) -> tuple[Index, Real]:
    """Cuts in geometric progression towards the ends that must shrink: each one's panel, and how far along it is."""
    end, panel = np.nonzero(shrink > 1)  # end is 0 at a panel's start and 1 at its end
    factor = np.maximum(shrink[end, panel], LEAST_SHRINK)
    cuts = np.ceil(np.log(factor) / math.log(GRADING)).astype(np.intp)
    which, place = _numbered_copies(cuts)
    from_end = factor[which] ** (-(1 + place) / cuts[which]) / parts[panel[which]]
    return panel[which], np.abs(end[which] - from_end)
