"""Carrying the wall across the stretches that have no points."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from overbreak.arrays import Complex, Index, Mask
from overbreak.errors import InputError
from overbreak.geometry.fitting import guides, rings
from overbreak.geometry.fitting.tips import Tips, carried_on, meeting_points, turn_at
from overbreak.geometry.outline import Outline

GAP_STEPS = 2.2  # a link is a gap once it is this many times as long as those round it
LEAST_HIDDEN_CORNER = math.radians(25)
SHALLOW_INVERT = math.radians(70)
STRAIGHT_ON = 0.03  # rad
LINED = 1e-3  # the most relief that a lining has, over the length looked at
WORTH_A_GUIDE = 0.1  # of the section's size. Across a narrower gap, any fair curve will do.
WIDEST_BRIDGE = math.radians(125)  # the most that the wall is trusted to turn unseen


@dataclass(frozen=True, eq=False)
class Bridge:
    """The wall across one gap. `path` includes the nodes at both ends, and `corners` marks its kinks."""

    # "curve", "corner", "line", "mirrored" or "invert"; by the design, "design" for an invert and else "guided"
    kind: str
    path: Complex
    corners: Mask
    turns: tuple[float, float]  # from the wall onto the gap's chord, and from that onto the wall

    @property
    def is_invert(self) -> bool:
        """Whether it stands for a floor that was not surveyed."""
        return self.kind in ("invert", "design")

    @property
    def is_in_the_floor(self) -> bool:
        """Whether the ground is under it."""
        return bool(abs(np.angle(self.path[-1] - self.path[0])) < 0.5)

    @property
    def length(self) -> float:
        """Of the chord."""
        return float(abs(self.path[-1] - self.path[0]))


def is_invert(ring: Complex, k: int) -> bool:
    """Whether the link from node k is a wide floor."""
    start, end = ring[k], ring[(k + 1) % len(ring)]
    lowest = min(start.imag, end.imag) < ring.imag.min() + 0.02 * np.ptp(ring.imag)
    return bool(lowest and (end - start).real > max(0.25 * np.ptp(ring.real), 0.85 * abs(end - start)))


def find_gaps(ring: Complex) -> Index:
    """The nodes that a gap follows."""
    links = rings.steps(ring)
    usual = np.maximum(rings.local_spacing(ring), rings.median(links))
    return np.flatnonzero(links > np.maximum(GAP_STEPS * usual, rings.extent(ring) / 30))


def _tip(ring: Complex, node: int, way: int, gap: float, relief: rings.Relief) -> Tips:
    """From as much wall as the gap is long, or from less if a corner is in the way."""
    size = rings.extent(ring)
    reach = np.clip(gap, size / 15, size / 4) * np.array([1, 0.5, 0.25])
    rough = max(relief.over(reach[0]), 1e-5 * size)
    tips = carried_on(ring, np.full(len(reach), node), way, reach, rough)
    best = int(np.append(tips.misfit[:-1] < 2 * rough, True).argmax())
    return Tips(*(values[best : best + 1] for values in vars(tips).values()))


def _arc(start: complex, end: complex, entry: float, leave: float, step: float) -> Complex:
    """The cubic that leaves its chord by the angle `entry` and rejoins it by `leave`. It is close to any arc."""
    t = np.linspace(0, 1, max(2, math.ceil(abs(end - start) / step)) + 1)
    arm = (end - start) / (3 * math.cos((entry + leave) / 4) ** 2)
    first, second = start + arm * np.exp(-1j * entry), end - arm * np.exp(1j * leave)
    return np.asarray((1 - t) ** 3 * start + 3 * t * (1 - t) * ((1 - t) * first + t * second) + t**3 * end)


def _design_between(design: Outline, start: complex, end: complex, step: float) -> Complex | None:
    """The design from one end of the gap to the other, moved and stretched to meet the survey."""
    first, last = design.from_invert(design.curve.project(np.array([start, end]) - design.origin)[1])
    length = (last - first) % design.perimeter
    if not abs(end - start) / 2 < length < 0.6 * design.perimeter:
        return None
    s = np.linspace(0, length, math.ceil(length / step) + 2)
    kinks = design.from_invert(design.first_piece[:-1].astype(float))
    for kink in (kinks - first) % design.perimeter:
        if step / 2 < kink < length - step / 2:
            s[np.abs(s - kink).argmin()] = kink
    z = design.origin + design.along(first + s)[0]
    path = z + (start - z[0]) * (1 - s / length) + (end - z[-1]) * s / length
    on_floor = z.imag < design.origin.imag + design.bounds[1] + 1e-9 * length
    if (
        on_floor.mean() > 0.3 and not on_floor[[0, -1]].any()
    ):  # over-break in the walls says nothing of a flat floor's level
        path.imag[1:-1] = np.where(on_floor, z.imag, path.imag)[1:-1]
    return np.asarray(path)


def _below_a_flat_floor(design: Outline, start: complex, end: complex) -> bool:
    """Whether the walls reach past the design's floor, by over-break or crossfall, so that it no longer guides."""
    low = design.bounds[1] + design.origin.imag
    return min(start.imag, end.imag) < low - 1e-3 * abs(end - start)


def _follows(ring: Complex, design: Outline) -> bool:
    """Whether the wall has the design's shape, give or take its over-break."""
    offsets = design.curve.project(ring - design.origin)[0]
    return bool(np.ptp(np.percentile(offsets, [10, 90])) < 0.08 * rings.extent(ring) > np.abs(offsets).mean())


def _is_outer_corner(ring: Complex, corner: Complex) -> bool:
    """Whether it is at a corner of the section's box, as a foot is. Elsewhere in rough rock it is a block's edge."""
    off = [min(part(corner)[0] - part(ring).min(), part(ring).max() - part(corner)[0]) for part in (np.real, np.imag)]
    return bool(np.abs(off).sum() < 0.15 * rings.extent(ring))


class _Gap:
    """The ways to cross the gap after node k, from what the wall does on its two sides."""

    def __init__(self, ring: Complex, k: int, relief: rings.Relief) -> None:
        following = (k + 1) % len(ring)
        self.start, self.end = complex(ring[k]), complex(ring[following])
        chord = self.end - self.start
        self.length, self.size = abs(chord), rings.extent(ring)
        self.step = min(rings.spacing(ring), self.size / 25)
        self.before = _tip(ring, k, 1, self.length, relief)
        self.after = _tip(ring, following, -1, self.length, relief)
        self.entry = float(np.angle(chord / self.before.heading[0]))
        self.leave = float(np.angle(-self.after.heading[0] / chord))
        self.turn = self.entry + self.leave
        # What is left of the turn once the two sides' own curvature is allowed for.
        self.kink = self.turn - self.length * float(self.before.curvature[0] - self.after.curvature[0]) / 2
        # Long chords of the wall before and after. In rough rock the tips' headings are those of single blocks.
        self.reach = self.size / 6
        behind, ahead = rings.along(ring, rings.stations(ring)[[k, k + 1]] + self.reach * np.array([-1, 1]))
        self.approach, self.departure = self.start - behind, ahead - self.end
        self.slope_scatter = relief.over(self.length) / self.length
        self.least_corner = LEAST_HIDDEN_CORNER + 6 * self.slope_scatter

    @property
    def is_smooth(self) -> bool:
        """Whether the two sides could be parts of one smooth curve."""
        return abs(self.kink) < self.least_corner and max(abs(self.entry), abs(self.leave)) < WIDEST_BRIDGE / 2

    @property
    def lies_between_walls(self) -> bool:
        """Whether the wall comes down to it on both sides."""
        return bool(min(-np.angle(self.approach), np.angle(self.departure)) > LEAST_HIDDEN_CORNER / 2)

    @property
    def is_in_a_curved_floor(self) -> bool:
        """Only a lined ring is trusted to carry on round under a wide gap."""
        lined = self.slope_scatter < LINED and abs(self.kink) < self.least_corner / 3
        shallow = self.turn < SHALLOW_INVERT or np.angle(self.departure / self.approach) % math.tau < SHALLOW_INVERT
        return bool(shallow or (lined and self.is_smooth))

    def _bridge(self, kind: str, path: Complex, corners: Iterable[int] = ()) -> Bridge:
        return Bridge(
            kind, path, np.isin(np.arange(len(path)), [k % len(path) for k in corners]), (self.entry, self.leave)
        )

    def line(self, kind: str = "line") -> Bridge:
        """Straight across, with a corner at each end that the wall does not point along."""
        ends = [
            end
            for end, turn in ((0, self.entry), (-1, self.leave))
            if kind == "invert" or abs(turn) > self.least_corner
        ]
        return self._bridge(kind, _arc(self.start, self.end, 0, 0, self.step), ends)

    def curve(self, entry: float, leave: float) -> Bridge:
        """Where one end runs straight on, the other's curve is taken to stop at the gap."""
        most = 2 * min(abs(entry), abs(leave)) + STRAIGHT_ON
        entry, leave = np.clip([entry, leave], -most, most)
        return self._bridge("curve", _arc(self.start, self.end, entry, leave, self.step))

    def broad_curve(self) -> Bridge:
        """An arc that bends mostly as the wall further back does."""
        chord = self.end - self.start
        turns = np.angle([chord / self.approach, self.departure / chord])
        # A corner behind one side must not bend the arc.
        broad = max(0, min(turns.mean(), turns.min() + 0.15)) * self.length / (self.length + self.reach)
        half_turn = (2 * broad + min(max(self.turn / 2, 0), 2 * broad)) / 3
        if abs(np.angle(chord)) < LEAST_HIDDEN_CORNER:  # a floor may be flat, however rough the walls are
            half_turn = min(half_turn, max(min(self.entry, self.leave), 0) + STRAIGHT_ON / 2)
        return self.curve(half_turn, half_turn)

    def corner(self) -> Bridge | None:
        """Both sides carried on until they meet, if they do so inside the gap."""
        meeting = meeting_points(self.before, self.after)
        corner = complex(meeting[0])
        reaches = abs(corner - self.start), abs(self.end - corner)
        sharp = LEAST_HIDDEN_CORNER < turn_at(self.before, self.after, meeting)[0] < WIDEST_BRIDGE
        if not sharp or min(self.entry, self.leave) < STRAIGHT_ON or min(reaches) < self.step / 2:
            return None
        first = float(self.before.curvature[0]) * reaches[0] / 2
        second = -float(self.after.curvature[0]) * reaches[1] / 2
        there = _arc(self.start, corner, first, first, self.step)
        back = _arc(corner, self.end, second, second, self.step)
        return self._bridge("corner", np.append(there, back[1:]), [len(there) - 1])

    def along(self, design: Outline, kind: str) -> Bridge | None:
        """By the design, if that runs from one end to the other."""
        if (path := _design_between(design, self.start, self.end, self.step)) is None:
            return None
        headings = np.concatenate([self.before.heading, np.diff(path), -self.after.heading])
        bends = np.abs(np.angle(headings[1:] / headings[:-1]))
        return self._bridge(kind, path, np.flatnonzero(bends > LEAST_HIDDEN_CORNER + 10 * self.step / self.size))


def _as_the_other_side(ring: Complex, gap: _Gap) -> Bridge | None:
    """If the section is symmetric, and its other side was surveyed."""
    image = guides.mirror_image(ring)
    guide = guides.envelope(image)
    made = gap.along(guide, "mirrored") if _follows(ring, guide) else None
    return made if made and guides.is_seen(made.path, image) else None


def bridge(ring: Complex, k: int, relief: rings.Relief, design: Outline | None) -> Bridge:
    """The wall across the gap after node k. The design's origin is given in the ring's frame."""
    gap = _Gap(ring, k, relief)
    if is_invert(ring, k) and gap.lies_between_walls:
        if design and not _below_a_flat_floor(design, gap.start, gap.end):
            if made := gap.along(design, "design"):
                return made
            raise InputError("The design does not lie under the gap in the survey. Give both in one frame.")
        if not gap.is_in_a_curved_floor:
            return gap.line("invert")
    shows_its_shape = gap.is_smooth and abs(gap.entry - gap.leave) < 3 * STRAIGHT_ON and not relief.is_rough
    guided = gap.along(design, "guided") if design and not shows_its_shape and _follows(ring, design) else None
    if not design and not shows_its_shape and gap.length > WORTH_A_GUIDE * gap.size:
        guided = _as_the_other_side(ring, gap)
    if gap.is_smooth:
        return guided or (gap.broad_curve() if relief.is_rough else gap.curve(gap.entry, gap.leave))
    hidden = gap.corner()
    is_rounded = guided and not guided.corners[1:-1].any()
    if hidden and not is_rounded and (not relief.is_rough or _is_outer_corner(ring, hidden.path[hidden.corners])):
        return hidden
    if guided:
        return guided
    runs_straight_on = not relief.is_rough and min(abs(gap.entry), abs(gap.leave)) < STRAIGHT_ON
    return gap.line() if runs_straight_on or gap.turn > WIDEST_BRIDGE else gap.broad_curve()


def bridged(ring: Complex, gaps: Index, bridges: list[Bridge]) -> tuple[Complex, Mask]:
    """The ring with the bridges' nodes put in, and which of its nodes are corners."""
    corners = np.zeros(len(ring), bool)
    for k, made in zip(gaps, bridges, strict=True):
        corners[[k, (k + 1) % len(ring)]] |= made.corners[[0, -1]]
    at = np.repeat(gaps + 1, [len(made.path) - 2 for made in bridges])
    inner = np.concatenate([ring[:0], *(made.path[1:-1] for made in bridges)])
    kinks = np.concatenate([corners[:0], *(made.corners[1:-1] for made in bridges)])
    return np.insert(ring, at, inner), np.insert(corners, at, kinks)
