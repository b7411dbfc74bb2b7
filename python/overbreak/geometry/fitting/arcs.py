"""Recognising a wall that is a few tangent lines and arcs, as lined and drawn sections are.

Smoothing blurs the ends of a tight arc, which moves the stress there by 5 to 15 %. Fitting the arcs does not.

θ(s)  the wall's heading at arc length s: linear on each arc, with a step at each corner
Θ(s)  its integral, which is piecewise quadratic and carries the points' noise unmagnified
"""

import math

import numpy as np
from scipy.optimize import least_squares

from overbreak.arrays import Complex, Index, Real
from overbreak.geometry.fitting.rings import steps
from overbreak.geometry.outline import Outline
from overbreak.geometry.segments import Segment, Side

MAX_JOINTS = 14
MAX_CORNERS = 12
# A joint must lower the sum of squares by this many variances. Noise alone seldom gives a third of it.
JOINT_WORTH = 30
CLOSURE_WEIGHT = 1e4


def _least_squares(basis: Real, target: Real) -> Real:
    """By the normal equations, with columns scaled alike. The small ridge lets two knots coincide."""
    normal = basis.T @ basis
    normal.flat[:: len(normal) + 1] = normal.diagonal() * (1 + 1e-13) + 1e-30
    return np.linalg.solve(normal, basis.T @ target)


class _Heading:
    """Least squares for Θ, with the joints between arcs as free knots. s runs from 0 to 1."""

    def __init__(self, ring: Complex, corners: Index) -> None:
        sides = steps(ring)
        self.length = float(sides.sum())
        self.s = np.append(0, sides.cumsum()) / self.length
        self.integral = np.append(0, (np.unwrap(np.angle(np.roll(ring, -1) - ring)) * sides).cumsum())
        self.corners = self.s[corners[corners > 0]]
        ramps = self.ramps(np.append(0, self.corners))
        # A corner's own place is uncertain, so its sample is left free and Θ may step there.
        free = self.s[:, None] == np.append(self.corners, [0, 1][: 2 * bool(len(corners))])
        self.fixed = np.hstack([ramps, ramps**2, self.s[:, None] >= np.append(0, self.corners), free])

        left, sizes, _ = np.linalg.svd(self.fixed, full_matrices=False)
        self.fixed_span = left[:, sizes > 1e-12 * sizes[0]]
        self.target = self.unexplained(self.integral)

    def unexplained(self, values: Real) -> Real:
        """What the fixed terms leave of each column. The search for knots then need not solve for those terms."""
        return np.asarray(values - self.fixed_span @ (self.fixed_span.T @ values))

    def weights(self, knots: Real) -> Real:
        """Of the fixed terms, then of the knots."""
        return np.asarray(np.linalg.lstsq(np.hstack([self.fixed, self.ramps(knots) ** 2]), self.integral)[0])

    def ramps(self, knots: Real) -> Real:
        return np.asarray(np.maximum(self.s[:, None] - knots, 0))

    def solve(self, knots: Real) -> tuple[float, Real, Real]:
        basis = self.unexplained(self.ramps(knots) ** 2)
        weights = _least_squares(basis, self.target)
        return float(((basis @ weights - self.target) ** 2).sum()), weights, basis

    def settled(self, knots: Real) -> tuple[float, Real]:
        """Gauss-Newton steps on the knots, halved until they help."""
        misfit, weights, basis = self.solve(knots)
        for _ in range(12 if len(knots) else 0):
            slopes = self.unexplained(self.ramps(knots)) * -2 * weights
            step = _least_squares(np.hstack([basis, slopes]), self.target)[-len(knots) :]
            for share in (1, 0.3, 0.1):
                trial = np.sort(np.clip(knots + share * np.clip(step, -0.05, 0.05), 0, 1))
                if (result := self.solve(trial))[0] < misfit:
                    break
            if not result[0] < 0.995 * misfit:
                break
            knots, (misfit, weights, basis) = trial, result
        return misfit, knots

    def joints(self, variance: float) -> Real | None:
        misfit, knots = self.settled(np.empty(0))
        places = self.s[2 : -2 : max(1, len(self.s) // 120)]
        candidates = self.unexplained(self.ramps(places) ** 2)
        while misfit > 0.7 * variance * len(self.s) and len(knots) < MAX_JOINTS + 4:
            basis = np.linalg.qr(self.solve(knots)[2])[0]
            fresh = candidates - basis @ (basis.T @ candidates)
            gain = (self.target @ fresh) ** 2 / ((fresh**2).sum(axis=0) + 1e-20)
            if gain.max() < JOINT_WORTH / 4 * variance:
                break
            misfit, knots = self.settled(np.sort(np.append(knots, places[gain.argmax()])))
        while len(knots):
            fewer = sorted((np.delete(knots, k) for k in range(len(knots))), key=lambda rest: self.solve(rest)[0])
            after, rest = min((self.settled(rest) for rest in fewer[:3]), key=lambda found: found[0])
            if after > misfit + JOINT_WORTH * variance:
                break
            misfit, knots = after, rest
        return knots if len(knots) <= MAX_JOINTS and misfit < 4 * variance * len(self.s) else None


class _Chain:
    """The unknowns are x, y and heading at the start, each arc's length and curvature, and each corner's turn."""

    def __init__(self, count: int, corners: Index, closed_by_corner: bool) -> None:
        self.count, self.corners, self.closed_by_corner = count, corners, closed_by_corner

    def laid_out(self, unknowns: Real) -> tuple[Complex, Real, Real, Real]:
        """Vertices, headings on leaving them, curvatures and sweeps. Each column of `unknowns` is a chain."""
        length, curvature = unknowns[3 : 3 + self.count], unknowns[3 + self.count : 3 + 2 * self.count]
        sweep = length * curvature
        turn = np.concatenate([unknowns[2:3], sweep])
        turn[self.corners] += unknowns[3 + 2 * self.count :]
        heading = turn.cumsum(axis=0)
        chords = length * np.sinc(sweep / math.tau) * np.exp(1j * (heading[:-1] + sweep / 2))
        return np.concatenate([unknowns[:1] + 1j * unknowns[1:2], chords]).cumsum(axis=0), heading, curvature, sweep

    def _closure(self, vertex: Complex, turned: Real, size: float) -> Real:
        gap = vertex[-1] - vertex[0]
        kink = size * turned * (not self.closed_by_corner)
        return np.asarray(CLOSURE_WEIGHT * np.array([gap.real, gap.imag, kink]))

    def misfit(self, unknowns: Real, z: Complex, arc: Index, size: float) -> Real:
        """Each point's distance from its arc, and then how far the chain is from closing."""
        vertex, heading, curvature, _ = self.laid_out(unknowns)
        local = (z - vertex[arc]) * np.exp(-1j * heading)[arc]
        off = local.imag - curvature[arc] * np.abs(local) ** 2 / 2
        return np.append(off, self._closure(vertex, heading[-1] - heading[0] - math.tau, size))

    def slopes(self, unknowns: Real, z: Complex, arc: Index, size: float) -> Real:
        """The Jacobian of `misfit`: by differences for the few arcs, and by the chain rule for the many points."""
        vertex, heading, curvature, _ = self.laid_out(unknowns)
        nudge = 1e-6 * np.eye(len(unknowns))
        more, less = (self.laid_out(unknowns[:, None] + way * nudge) for way in (1, -1))
        d_vertex: Complex = (more[0] - less[0]) / 2e-6
        d_heading = (more[1] - less[1]) / 2e-6
        d_curvature = (more[2] - less[2]) / 2e-6
        back = np.exp(-1j * heading)
        local = ((z - vertex[arc]) * back[arc])[:, None]
        d_local = -(d_vertex * back[:, None])[arc] - 1j * local * d_heading[arc]
        d_off = d_local.imag - curvature[arc, None] * (local.conj() * d_local).real
        d_off -= d_curvature[arc] * np.abs(local) ** 2 / 2
        return np.vstack([d_off, self._closure(d_vertex, d_heading[-1] - d_heading[0], size)])

    def sides(self, unknowns: Real) -> list[Segment]:
        vertex, _, _, sweep = self.laid_out(unknowns)
        ends = vertex[:-1].tolist()
        return [Side(*side) for side in zip(ends, ends[1:] + ends[:1], np.tan(sweep / 4).tolist(), strict=True)]


def fit_arcs(z: Complex, ring: Complex, corners: Index, scatter: float) -> list[Segment] | None:
    """Lines and arcs through z, if a few explain `ring` to within its scatter. The ring's corners stay kinks."""
    if len(corners) > MAX_CORNERS:
        return None
    # A smooth ring is opened where it is flattest, which is seldom near a joint.
    reach = max(2, len(ring) // 30)
    first = corners[0] if len(corners) else np.abs(np.roll(ring, reach) + np.roll(ring, -reach) - 2 * ring).argmin()
    ring, corners = np.roll(ring, -first), corners - first
    heading = _Heading(ring, corners)
    if (knots := heading.joints(scatter**2)) is None or not len(knots) + len(corners):
        return None
    if len(corners):  # a knot beside a corner only makes up for an error in the corner's place
        knots = knots[np.abs(knots[:, None] - np.append(heading.corners, [0, 1])).min(axis=1) > 3 / len(ring)]
    ends = np.sort(np.concatenate([[0, 1], knots, heading.corners]))
    if np.diff(ends).min() < 0.5 / len(ring):
        return None
    weights, bent = heading.weights(knots), np.append(0, heading.corners)
    slope_steps, bend_steps = (
        weights[: len(bent)] / heading.length,
        2 * np.append(weights[len(bent) : 2 * len(bent)], weights[len(weights) - len(knots) :]) / heading.length**2,
    )
    curvature = (ends[:-1, None] >= np.append(bent, knots)) @ bend_steps
    chain = _Chain(len(ends) - 1, ends.searchsorted(heading.corners), len(corners) > 0)
    unknowns = np.concatenate(
        [[ring[0].real, ring[0].imag], slope_steps[:1], np.diff(ends) * heading.length, curvature, slope_steps[1:]]
    )
    points, arc = ring, ends.searchsorted(heading.s[:-1], "right") - 1
    for _ in range(2):  # on the ring's nodes, then on the points
        if len(points) < len(unknowns):
            return None
        unknowns = least_squares(
            chain.misfit,
            unknowns,
            chain.slopes,
            method="lm",
            ftol=1e-3,
            max_nfev=12,
            args=(points, arc, heading.length),
        ).x
        vertex, _, _, sweep = chain.laid_out(unknowns)
        closed = abs(vertex[-1] - vertex[0]) < 1e-7 * heading.length
        if not closed or unknowns[3 : 3 + chain.count].min() < 1e-3 * heading.length or np.abs(sweep).max() > 6:
            return None
        outline, points = Outline(chain.sides(unknowns), 0j), z
        arc = np.minimum(outline.first_piece.searchsorted(outline.curve.project(points)[1], "right"), chain.count) - 1
    sides, kinked = chain.sides(unknowns), np.isin(ends, [*bent, 1]) & bool(len(corners))
    for k in np.flatnonzero(kinked[:-1] & kinked[1:]):  # between two corners, a sag within the noise is a straight side
        if abs(sweep[k]) * unknowns[3 + k] / 8 < 1.5 * scatter:
            sides[k] = Side(*sides[k].ends())
    return sides
