"""Carrying the wall across one gap: the ways to do it, and the choice among them."""

import math
from collections.abc import Sequence

import numpy as np

from overbreak.arrays import Complex, Index
from overbreak.errors import InputError
from overbreak.geometry.fitting import guides, rings
from overbreak.geometry.fitting.gaps import Bridge, BridgeKind, is_invert
from overbreak.geometry.fitting.scatter import LEAST_SCATTER, Relief
from overbreak.geometry.fitting.tips import BACKWARDS, FORWARDS, Tips, carried_on, meeting_points, turn_at
from overbreak.geometry.outline import Outline

# Angles, in radians.
STRAIGHT_ON = 0.03  # a smaller turn is none, within the noise of a heading
EQUAL_TURNS = 3 * STRAIGHT_ON  # a gap whose two ends turn alike, to within this, is a plain arc
LEAST_HIDDEN_CORNER = math.radians(25)
SHALLOW_INVERT = math.radians(70)  # walls that turn less across a gap in the floor carry on under it
WIDEST_BRIDGE = math.radians(125)  # the most that the wall is trusted to turn unseen
LOPSIDED_TURN = 0.15  # a broad curve turns at most this much more than its gentler end suggests

SLOPE_DEVIATIONS = 6  # a hidden corner stands this far out from the slopes that roughness gives
LINED = 1e-3  # the most relief that a lining has, over the length looked at
LINED_KINK = 3  # a lining carries on round if its kink is this many times smaller than a corner
TIP_DEVIATIONS = 2  # nodes that lie further from their arc hold a corner
TIP_REACHES = np.array([1, 0.5, 0.25])  # shares of the full reach, which are tried in turn
TIGHTEST_GUIDE = 10  # curvature times the section's size; a guide that bends more tightly has a corner

# How many of each length fit in the section's size.
LONGEST_STEP = 25  # between a bridge's nodes
SHORTEST_REACH = 15  # of the wall that gives a tip's arc; from less, noise would aim it
LONGEST_REACH = 4  # more would not be one arc
LONG_CHORD = 6  # longer than a block

# Shares of the section's size.
WORTH_A_GUIDE = 0.1  # across a narrower gap, any fair curve will do
NEAR_BOX_CORNER = 0.15


def _tip(ring: Complex, node: int, direction: int, gap: float, relief: Relief) -> Tips:
    """From as much wall as the gap is long, or from less if a corner is in the way."""
    size = rings.extent(ring)
    reaches = np.clip(gap, size / SHORTEST_REACH, size / LONGEST_REACH) * TIP_REACHES
    roughness = max(relief.over(reaches[0]), LEAST_SCATTER * size)
    tips = carried_on(ring, np.full(len(reaches), node), direction, reaches, roughness)
    fits = tips.misfit < TIP_DEVIATIONS * roughness
    fits[-1] = True  # the shortest must do
    return tips.only(int(fits.argmax()))


def _arc(start: complex, end: complex, entry_turn: float, exit_turn: float, step: float) -> Complex:
    """The cubic Bézier curve that leaves its chord by one angle and rejoins it by another. It is close to any arc."""
    n_steps = max(2, math.ceil(abs(end - start) / step))
    t = np.linspace(0, 1, n_steps + 1)
    arm = (end - start) / (3 * math.cos((entry_turn + exit_turn) / 4) ** 2)
    first = start + arm * np.exp(-1j * entry_turn)
    second = end - arm * np.exp(1j * exit_turn)
    return np.asarray((1 - t) ** 3 * start + 3 * t * (1 - t) * ((1 - t) * first + t * second) + t**3 * end)


class _Gap:
    """The ways to cross the gap after a node, from what the wall does on its two sides."""

    def __init__(self, ring: Complex, node: int, relief: Relief) -> None:
        next_node = (node + 1) % len(ring)
        self.start = complex(ring[node])
        self.end = complex(ring[next_node])
        self.chord = self.end - self.start
        self.length = abs(self.chord)
        self.section_size = rings.extent(ring)
        self.step = min(rings.spacing(ring), self.section_size / LONGEST_STEP)

        self.before = _tip(ring, node, FORWARDS, self.length, relief)
        self.after = _tip(ring, next_node, BACKWARDS, self.length, relief)
        # Both counter-clockwise.
        self.curvature_before = self.before.curvature.item()
        self.curvature_after = -self.after.curvature.item()
        # From the wall onto the chord, and from the chord onto the wall.
        self.entry_turn = float(np.angle(self.chord / self.before.heading[0]))
        self.exit_turn = float(np.angle(-self.after.heading[0] / self.chord))
        self.turn = self.entry_turn + self.exit_turn
        # What is left of the turn once the two sides' own curvature is allowed for.
        self.kink = self.turn - self.length * (self.curvature_before + self.curvature_after) / 2

        # Long chords of the wall before and after. In rough rock the tips' headings are those of single blocks.
        self.reach = self.section_size / LONG_CHORD
        stations = rings.stations(ring)
        behind, ahead = rings.along(ring, np.array([stations[node] - self.reach, stations[node + 1] + self.reach]))
        self.approach = self.start - behind
        self.departure = ahead - self.end

        self.slope_scatter = relief.over(self.length) / self.length
        self.least_corner = LEAST_HIDDEN_CORNER + SLOPE_DEVIATIONS * self.slope_scatter

    @property
    def gentler_turn(self) -> float:
        """The smaller of the turns at its two ends, whichever way it goes."""
        return min(abs(self.entry_turn), abs(self.exit_turn))

    @property
    def is_smooth(self) -> bool:
        """Whether the two sides could be parts of one smooth curve."""
        sharper_turn = max(abs(self.entry_turn), abs(self.exit_turn))
        return abs(self.kink) < self.least_corner and sharper_turn < WIDEST_BRIDGE / 2

    @property
    def lies_between_walls(self) -> bool:
        """Whether the wall comes down to it on both sides."""
        descent = -np.angle(self.approach)
        ascent = np.angle(self.departure)
        return bool(min(descent, ascent) > LEAST_HIDDEN_CORNER / 2)

    @property
    def is_in_a_curved_floor(self) -> bool:
        """Only a lined ring is trusted to carry on round under a wide gap."""
        broad_turn = np.angle(self.departure / self.approach) % math.tau
        if min(self.turn, broad_turn) < SHALLOW_INVERT:
            return True
        is_lined = self.slope_scatter < LINED and abs(self.kink) < self.least_corner / LINED_KINK
        return is_lined and self.is_smooth

    def _bridge(self, kind: BridgeKind, path: Complex, corners: Sequence[int] | Index = ()) -> Bridge:
        is_corner = np.zeros(len(path), bool)
        is_corner[list(corners)] = True
        return Bridge(kind, path, is_corner, (self.entry_turn, self.exit_turn))

    def line(self, kind: BridgeKind = "line") -> Bridge:
        """Straight across, with a corner at each end that the wall does not point along."""
        corners = []
        if kind == "invert" or abs(self.entry_turn) > self.least_corner:
            corners.append(0)
        if kind == "invert" or abs(self.exit_turn) > self.least_corner:
            corners.append(-1)
        return self._bridge(kind, _arc(self.start, self.end, 0, 0, self.step), corners)

    def curve(self, entry_turn: float, exit_turn: float) -> Bridge:
        """Where one end runs straight on, the other's curve is taken to stop at the gap."""
        # Beyond twice the gentler turn, a cubic would bend both ways.
        limit = 2 * min(abs(entry_turn), abs(exit_turn)) + STRAIGHT_ON
        entry_turn, exit_turn = np.clip([entry_turn, exit_turn], -limit, limit)
        return self._bridge("curve", _arc(self.start, self.end, entry_turn, exit_turn, self.step))

    def broad_curve(self) -> Bridge:
        """An arc that bends mostly as the wall further back does."""
        long_turns = np.angle([self.chord / self.approach, self.departure / self.chord])
        # A corner behind one side must not bend the arc.
        long_turn = max(0, min(long_turns.mean(), long_turns.min() + LOPSIDED_TURN))
        by_long_chords = long_turn * self.length / (self.length + self.reach)
        by_tips = min(max(self.turn / 2, 0), 2 * by_long_chords)
        end_turn = (2 * by_long_chords + by_tips) / 3  # a weighted mean
        if abs(np.angle(self.chord)) < LEAST_HIDDEN_CORNER:  # a floor may be flat, however rough the walls are
            least_turn = max(min(self.entry_turn, self.exit_turn), 0)
            end_turn = min(end_turn, least_turn + STRAIGHT_ON / 2)
        return self.curve(end_turn, end_turn)

    def corner(self) -> Bridge | None:
        """Both sides carried on until they meet, if they do so inside the gap."""
        meeting = meeting_points(self.before, self.after)
        corner = meeting.item()
        leg_before = abs(corner - self.start)
        leg_after = abs(self.end - corner)
        is_sharp = LEAST_HIDDEN_CORNER < turn_at(self.before, self.after, meeting).item() < WIDEST_BRIDGE
        is_at_an_end = min(self.entry_turn, self.exit_turn) < STRAIGHT_ON or min(leg_before, leg_after) < self.step / 2
        if not is_sharp or is_at_an_end:
            return None
        turn_before = self.curvature_before * leg_before / 2
        turn_after = self.curvature_after * leg_after / 2
        to_corner = _arc(self.start, corner, turn_before, turn_before, self.step)
        from_corner = _arc(corner, self.end, turn_after, turn_after, self.step)
        return self._bridge("corner", np.append(to_corner, from_corner[1:]), [len(to_corner) - 1])

    def along(self, guide: Outline, kind: BridgeKind) -> Bridge | None:
        """By a guide, if that runs from one end to the other."""
        path = guides.path_between(guide, self.start, self.end, self.step)
        if path is None:
            return None
        headings = np.concatenate([self.before.heading, np.diff(path), -self.after.heading])
        turns = np.abs(np.angle(headings[1:] / headings[:-1]))
        least_corner = LEAST_HIDDEN_CORNER + TIGHTEST_GUIDE * self.step / self.section_size
        return self._bridge(kind, path, np.flatnonzero(turns > least_corner))


def _across_the_invert(gap: _Gap, design: Outline | None) -> Bridge | None:
    """The design's invert, or a line. None if the floor is curved, and so is a gap like any other."""
    if design and not guides.is_below_the_floor(design, gap.start, gap.end):
        by_design = gap.along(design, "design")
        if not by_design:
            raise InputError("The design does not lie under the gap in the survey. Give both in one frame.")
        return by_design
    return None if gap.is_in_a_curved_floor else gap.line("invert")


def _guided(ring: Complex, gap: _Gap, relief: Relief, design: Outline | None) -> Bridge | None:
    """By the design, or else by the section's other side. None if no guide is needed, or none suits the wall."""
    is_plain_arc = gap.is_smooth and abs(gap.entry_turn - gap.exit_turn) < EQUAL_TURNS
    if is_plain_arc and not relief.is_rough:
        return None
    if design:
        return gap.along(design, "guided") if guides.follows(ring, design) else None
    if gap.length <= WORTH_A_GUIDE * gap.section_size:
        return None
    image = guides.mirror_image(ring)
    other_side = guides.envelope(image)
    if not guides.follows(ring, other_side):
        return None
    mirrored = gap.along(other_side, "mirrored")
    return mirrored if mirrored and guides.is_seen(mirrored.path, image) else None


def _is_outer_corner(ring: Complex, corner: complex) -> bool:
    """Whether it is at a corner of the section's box, as a foot is. Elsewhere in rough rock it is a block's edge."""
    from_side = min(corner.real - ring.real.min(), ring.real.max() - corner.real)
    from_top_or_bottom = min(corner.imag - ring.imag.min(), ring.imag.max() - corner.imag)
    return bool(abs(from_side) + abs(from_top_or_bottom) < NEAR_BOX_CORNER * rings.extent(ring))


def bridge_after(ring: Complex, node: int, relief: Relief, design: Outline | None) -> Bridge:
    """The wall across the gap that follows a node. The design's origin is given in the ring's frame."""
    gap = _Gap(ring, node, relief)
    if is_invert(ring, node) and gap.lies_between_walls and (invert := _across_the_invert(gap, design)):
        return invert

    guided = _guided(ring, gap, relief, design)
    if gap.is_smooth:
        if guided:
            return guided
        return gap.broad_curve() if relief.is_rough else gap.curve(gap.entry_turn, gap.exit_turn)

    hidden_corner = gap.corner()
    guide_is_rounded = guided and not guided.corners[1:-1].any()
    if hidden_corner and not guide_is_rounded:
        corner = hidden_corner.path[hidden_corner.corners].item()
        if not relief.is_rough or _is_outer_corner(ring, corner):
            return hidden_corner
    if guided:
        return guided
    runs_straight_on = not relief.is_rough and gap.gentler_turn < STRAIGHT_ON
    if runs_straight_on or gap.turn > WIDEST_BRIDGE:
        return gap.line()
    return gap.broad_curve()
