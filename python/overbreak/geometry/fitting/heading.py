"""Finding where a wall's arcs meet, from how its heading changes.

s      arc length round the ring, as a share of the perimeter
θ(s)   the wall's heading: linear on each arc, with a step at each corner
Θ(s)   its integral along the wall, which is piecewise quadratic and carries the points' noise unmagnified
knot   an s at which two arcs meet with no corner
ramp   max(s - knot, 0). Its square adds a step in curvature to Θ, and the ramp itself adds a step in θ.

Θ is fitted by least squares. The terms of the corners are fixed, and the knots are added, moved and dropped.
"""

from typing import NamedTuple

import numpy as np

from overbreak.arrays import Complex, Index, Real, rolled
from overbreak.geometry.fitting import rings

MAX_KNOTS = 14  # more than a drawn section has
SPARE_KNOTS = 4  # may be added on the way, since some will be dropped again
# A knot must lower the sum of squares by this many variances. Noise alone seldom gives a third of it.
KNOT_WORTH = 30
TRIAL_WORTH = KNOT_WORTH / 4  # for a new knot, before it has been moved to its best place
TRIAL_PLACES = 120  # round the ring, at least
END_NODES = 2  # no knot is tried among so many at each end, where it would only fit their noise
TRIAL_REMOVALS = 3  # the least useful knots, which are tried with the others moved
# The mean square of the residuals, in variances.
EXPLAINED = 0.7  # below this, more knots would only fit noise
UNEXPLAINED = 4  # above this, the wall is not a few arcs

# Gauss-Newton steps on the knots.
MAX_STEPS = 12
LONGEST_STEP = 0.05  # in s; the linearisation does not hold further
STEP_SHARES = 1, 0.3, 0.1  # tried in turn, until one helps
PROGRESS = 0.995  # of the sum of squares; a step that leaves more ends the search

# These keep the algebra finite when two knots coincide, or a term is 0 everywhere.
RIDGE = 1e-13
LEAST_DIAGONAL = 1e-30
LEAST_SQUARED_NORM = 1e-20
RANK_TOLERANCE = 1e-12


class _Trial(NamedTuple):
    """The best fit with the knots in given places."""

    knots: Real
    misfit: float  # the sum of squares
    weights: Real
    basis: Real  # a column for each knot


class Steps(NamedTuple):
    """The steps in heading and curvature along the wall, in its own unit of length. The first of each is from 0."""

    heading: Real  # at the start, and then at each corner
    curvature: Real  # at the start, at each corner, and then at each knot


def _least_squares(basis: Real, target: Real) -> Real:
    """By the normal equations, with a small ridge in proportion to each column."""
    normal = basis.T @ basis
    np.fill_diagonal(normal, normal.diagonal() * (1 + RIDGE) + LEAST_DIAGONAL)
    return np.linalg.solve(normal, basis.T @ target)


class Heading:
    """Θ at the nodes of a ring. If it has corners, the ring must start at one."""

    def __init__(self, ring: Complex, corners: Index) -> None:
        links = rings.steps(ring)
        headings = np.unwrap(np.angle(rolled(ring, -1) - ring))
        self.perimeter = float(links.sum())
        self.s = np.append(0, links.cumsum()) / self.perimeter
        self.corners = self.s[corners[corners > 0]]  # without the one at the start
        self.side_starts = np.append(0, self.corners)
        self._integral = np.append(0, (headings * links).cumsum())

        # A corner's own place is uncertain, so its sample is left free and Θ may step there.
        uncertain = np.append(self.corners, [0, 1]) if len(corners) else np.empty(0)
        free_samples = self.s[:, None] == uncertain
        steps = self.s[:, None] >= self.side_starts
        ramps = self._ramps(self.side_starts)
        self._fixed = np.hstack([ramps, ramps**2, steps, free_samples])

        vectors, singular_values, _ = np.linalg.svd(self._fixed, full_matrices=False)
        self._fixed_span = vectors[:, singular_values > RANK_TOLERANCE * singular_values.max()]
        self._target = self._unexplained(self._integral)

    def _ramps(self, knots: Real) -> Real:
        return np.asarray(np.maximum(self.s[:, None] - knots, 0))

    def _unexplained(self, values: Real) -> Real:
        """What the fixed terms leave of each column. The search for knots then need not solve for those terms."""
        return np.asarray(values - self._fixed_span @ (self._fixed_span.T @ values))

    def _trial(self, knots: Real) -> _Trial:
        basis = self._unexplained(self._ramps(knots) ** 2)
        weights = _least_squares(basis, self._target)
        misfit = float(((basis @ weights - self._target) ** 2).sum())
        return _Trial(knots, misfit, weights, basis)

    def _settled(self, best: _Trial) -> _Trial:
        """With its knots moved to their best places nearby."""
        n_knots = len(best.knots)
        if not n_knots:
            return best
        for _ in range(MAX_STEPS):
            slopes = self._unexplained(self._ramps(best.knots)) * -2 * best.weights
            step = _least_squares(np.hstack([best.basis, slopes]), self._target)[-n_knots:]
            step = np.clip(step, -LONGEST_STEP, LONGEST_STEP)
            for share in STEP_SHARES:
                moved = self._trial(np.sort(np.clip(best.knots + share * step, 0, 1)))
                if moved.misfit < best.misfit:
                    break
            if not moved.misfit < PROGRESS * best.misfit:
                break
            best = moved
        return best

    def _with_knots_added(self, variance: float) -> _Trial:
        """One at a time, each where it helps most."""
        places = self.s[END_NODES : -END_NODES : max(1, len(self.s) // TRIAL_PLACES)]
        candidates = self._unexplained(self._ramps(places) ** 2)
        best = self._trial(np.empty(0))
        while best.misfit > EXPLAINED * variance * len(self.s) and len(best.knots) < MAX_KNOTS + SPARE_KNOTS:
            span = np.linalg.qr(best.basis).Q
            new_parts = candidates - span @ (span.T @ candidates)
            gains = (self._target @ new_parts) ** 2 / ((new_parts**2).sum(axis=0) + LEAST_SQUARED_NORM)
            if gains.max() < TRIAL_WORTH * variance:
                break
            knots = np.sort(np.append(best.knots, places[gains.argmax()]))
            best = self._settled(self._trial(knots))
        return best

    def _with_knots_dropped(self, best: _Trial, variance: float) -> _Trial:
        """One at a time, while the others can make up for it."""
        while len(best.knots):
            trials = [self._trial(np.delete(best.knots, k)) for k in range(len(best.knots))]
            trials.sort(key=lambda trial: trial.misfit)
            fewer = min(map(self._settled, trials[:TRIAL_REMOVALS]), key=lambda trial: trial.misfit)
            if fewer.misfit > best.misfit + KNOT_WORTH * variance:
                break
            best = fewer
        return best

    def knots(self, variance: float) -> Real | None:
        """The fewest that explain the ring to within the variance of its nodes. None if a few do not."""
        best = self._with_knots_added(variance)
        best = self._with_knots_dropped(best, variance)
        if len(best.knots) <= MAX_KNOTS and best.misfit < UNEXPLAINED * variance * len(self.s):
            return best.knots
        return None

    def steps(self, knots: Real) -> Steps:
        """Those that fit best with these knots."""
        terms = np.hstack([self._fixed, self._ramps(knots) ** 2])
        weights, *_ = np.linalg.lstsq(terms, self._integral)
        n_sides = len(self.side_starts)
        of_ramps = weights[:n_sides]
        of_squared_ramps = weights[n_sides : 2 * n_sides]
        of_knots = weights[self._fixed.shape[1] :]
        return Steps(
            heading=of_ramps / self.perimeter,
            curvature=2 * np.append(of_squared_ramps, of_knots) / self.perimeter**2,
        )
