"""Recognising a wall that is a few tangent lines and arcs, as lined and drawn sections are.

Smoothing blurs the ends of a tight arc, which moves the stress there by 5 to 15 %. Fitting the arcs does not.

θ(s)  the wall's heading at arc length s: linear on each arc, with a step at each corner
Θ(s)  its integral, which is piecewise quadratic and carries the points' noise unmagnified
"""

import math

import numpy as np
from scipy.optimize import least_squares

from overbreak.arrays import Complex, Index, Real
from overbreak.geometry.fitting.ordering import steps
from overbreak.geometry.outline import Outline
from overbreak.geometry.segments import Segment, Side

MAX_JOINTS = 14
MAX_CORNERS = 12
# A joint must lower the sum of squares by this many variances. Noise alone seldom gives a third of it.
JOINT_WORTH = 30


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

    def ramps(self, knots: Real) -> Real:
        return np.asarray(np.maximum(self.s[:, None] - knots, 0))

    def solve(self, knots: Real) -> tuple[float, Real, Real]:
        basis = np.hstack([self.fixed, self.ramps(knots) ** 2])
        weights = np.linalg.lstsq(basis, self.integral)[0]
        return float(((basis @ weights - self.integral) ** 2).sum()), weights, basis

    def settled(self, knots: Real) -> tuple[float, Real]:
        """Gauss-Newton steps on the knots, halved until they help."""
        misfit, weights, basis = self.solve(knots)
        for _ in range(12 if len(knots) else 0):
            slopes = -2 * self.ramps(knots) * weights[-len(knots) :]
            step = np.linalg.lstsq(np.hstack([basis, slopes]), self.integral)[0][-len(knots) :]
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
        candidates = self.ramps(self.s[2:-2:2]) ** 2
        while misfit > 0.7 * variance * len(self.s) and len(knots) < MAX_JOINTS + 4:
            basis = np.linalg.qr(self.solve(knots)[2])[0]
            fresh = candidates - basis @ (basis.T @ candidates)
            gain = (self.integral @ fresh) ** 2 / ((fresh**2).sum(axis=0) + 1e-20)
            if gain.max() < JOINT_WORTH / 4 * variance:
                break
            misfit, knots = self.settled(np.sort(np.append(knots, self.s[2 + 2 * gain.argmax()])))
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
        """Vertices, headings on leaving them, curvatures and sweeps."""
        length, curvature = unknowns[3 : 3 + 2 * self.count].reshape(2, -1)
        sweep = length * curvature
        turn = np.append(unknowns[2], sweep)
        turn[self.corners] += unknowns[3 + 2 * self.count :]
        heading = turn.cumsum()
        chords = length * np.sinc(sweep / math.tau) * np.exp(1j * (heading[:-1] + sweep / 2))
        return np.append(complex(*unknowns[:2]), chords).cumsum(), heading, curvature, sweep

    def misfit(self, unknowns: Real, z: Complex, arc: Index, size: float) -> Real:
        vertex, heading, curvature, _ = self.laid_out(unknowns)
        local, gap = (z - vertex[arc]) * np.exp(-1j * heading)[arc], vertex[-1] - vertex[0]
        kink = 0 if self.closed_by_corner else size * (heading[-1] - heading[0] - math.tau)
        return np.append(
            local.imag - curvature[arc] * np.abs(local) ** 2 / 2, 1e4 * np.array([gap.real, gap.imag, kink])
        )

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
    ends = np.sort(np.concatenate([[0, 1], knots, heading.corners]))
    if np.diff(ends).min() < 0.5 / len(ring):
        return None
    weights, bent = heading.solve(knots)[1], np.append(0, heading.corners)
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
    for _ in range(3):
        unknowns = least_squares(
            chain.misfit, unknowns, args=(points, arc, heading.length), x_scale="jac", max_nfev=25
        ).x
        vertex, _, _, sweep = chain.laid_out(unknowns)
        closed = abs(vertex[-1] - vertex[0]) < 1e-7 * heading.length
        if not closed or unknowns[3 : 3 + chain.count].min() < 1e-3 * heading.length or np.abs(sweep).max() > 6:
            return None
        outline, points = Outline(chain.sides(unknowns), 0j), z[:: 1 + len(z) // 3000]
        arc = np.minimum(outline.first_piece.searchsorted(outline.curve.project(points)[1], "right"), chain.count) - 1
    sides, kinked = chain.sides(unknowns), np.isin(ends, [*bent, 1]) & bool(len(corners))
    for k in np.flatnonzero(kinked[:-1] & kinked[1:]):  # between two corners, a sag within the noise is a straight side
        if abs(sweep[k]) * unknowns[3 + k] / 8 < 1.5 * scatter:
            sides[k] = Side(*sides[k].ends())
    return sides
