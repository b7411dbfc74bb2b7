"""Loading plastic ground in steps, each brought to equilibrium by Newton's method. Eq. E5.

share      how much of the stage's load is on
residual   the forces that are out of balance. Its size is the root of the energy that it would store in elastic ground.
damping    the share of the elastic stiffness that is mixed into the tangent, which ground that flows freely needs
"""

import math
from typing import NamedTuple

import numpy as np

from overbreak import progress
from overbreak.arrays import Flags, Real
from overbreak.methods.elements.assembly import Assembly, SingularStiffness, Solver
from overbreak.methods.elements.collapse import collapse_of
from overbreak.methods.elements.loading import Load
from overbreak.methods.elements.plasticity import Returned, Yielding, is_associated
from overbreak.problem.stages import Step

BALANCED = 2e-4  # the residual's size, over that of the stage's load
MAX_ITERATIONS = 40
QUICK, SLOW = 6, 20  # iterations, after which the next step is longer or shorter
LEAST_STEP = 1e-3
FIRST_DAMPING, LEAST_DAMPING = 1e-3, 1e-6
SEARCH_STEPS = 4
FLAT_ENOUGH = 0.5  # of the energy's first slope along a correction: where the search stops
RUNAWAY = 1e3  # times the elastic displacement: ground that moves this far is flowing


class Increment(NamedTuple):
    """What a stage adds. `yielded` has the bits of `Field.yielded`."""

    vector: Real
    strain: Real
    stress: Real
    yielded: Flags


class _Trial(NamedTuple):
    """A displacement since the start of the stage, and what it gives."""

    vector: Real
    strain: Real
    returned: Returned
    residual: Real


class PlasticStage:
    """One stage's load, on ground that has the total stress `start`."""

    def __init__(
        self, assembly: Assembly, yielding: Yielding, steps: tuple[Step, Step], load: Load, start: Real, elastic: Solver
    ) -> None:
        self._assembly = assembly
        self._yielding = yielding
        self._before, self._step = steps
        self._load = load
        self._start = start
        self._elastic = elastic
        body = assembly.body
        self._moduli = body.moduli(self._step)
        self._elastic_tangent = self._moduli.tangent()
        self._regions = body.regions(self._step)
        self._parts = assembly.parts(self._step)
        self._contact_forces = assembly.contact_forces(self._step)
        self._factorise = assembly.stiffness(self._step, is_symmetric=is_associated(body.problem))
        self._damping = FIRST_DAMPING
        self._share = 0.0
        self._stress = start
        self._strain: Real = np.zeros((3, len(body.z)))
        self.steps_taken = 0

    def solve(self, elastic: Increment, least_steps: int) -> Increment:
        """`elastic` is what the stage would do to elastic ground. Raises `Collapse` if the ground does not stand."""
        is_ground = ~self._assembly.body.cores(self._step)[self._assembly.body.face]
        work = self._assembly.forces_in_parts(elastic.stress * is_ground, 0.0, self._parts) @ elastic.vector
        allowed = BALANCED * math.sqrt(abs(work))
        farthest = RUNAWAY * np.abs(elastic.vector).max()
        vector, rate = 0 * elastic.vector, elastic.vector
        yielded = np.zeros_like(elastic.yielded)
        length = longest = 1 / least_steps
        while self._share < 1:
            share = 1.0 if self._share + 1.01 * length > 1 else self._share + length
            progress.report(f"stage {self._step.name!r}, {share:.0%} of its load")
            trial, iterations = self._equilibrium(vector + (share - self._share) * rate, share, allowed, farthest)
            if trial is None:
                length = (share - self._share) / 3
                if length < LEAST_STEP:
                    softening = float(np.abs(rate).max() / np.abs(elastic.vector).max())
                    moving = (
                        self._assembly.displacement(rate, self._parts) * (self._regions >= 0)[self._assembly.body.face]
                    )
                    where = complex(self._assembly.body.z[np.hypot(*moving).argmax()])
                    raise collapse_of(
                        self._assembly.body.problem, self._before, self._step, self._share, where, softening
                    )
                continue
            rate = (trial.vector - vector) / (share - self._share)
            vector, self._share, self._strain, self._stress = trial.vector, share, trial.strain, trial.returned.stress
            yielded |= trial.returned.mode
            self.steps_taken += 1
            length = min(length * (1.5 if iterations <= QUICK else 0.6 if iterations > SLOW else 1), longest)
        return Increment(vector, self._strain, self._stress - self._start, yielded)

    def _trial(self, vector: Real, strain: Real, share: float) -> _Trial:
        elastic_strain = strain - self._strain - (share - self._share) * self._load.free_strain
        returned = self._yielding.returned(
            self._stress + self._moduli.stress(elastic_strain), self._moduli, self._regions
        )
        held = self._assembly.forces_in_parts(returned.stress - self._start, 0.0, self._parts)
        return _Trial(vector, strain, returned, share * self._load.forces - held - self._contact_forces(vector))

    def _size(self, residual: Real) -> float:
        return math.sqrt(abs(residual @ self._elastic(residual)))

    def _equilibrium(self, guess: Real, share: float, allowed: float, farthest: float) -> tuple[_Trial | None, int]:
        """None if there is none to be found; and the iterations that it took."""
        trial = self._trial(guess, self._assembly.strain(guess, self._parts), share)
        for iteration in range(MAX_ITERATIONS):
            size = self._size(trial.residual)
            if not (math.isfinite(size) and np.abs(trial.vector).max() < farthest):
                break
            if size <= allowed:
                return trial, iteration
            tangent = trial.returned.tangent + self._damping * (self._elastic_tangent - trial.returned.tangent)
            try:
                correction = self._factorise(tangent)(trial.residual)
            except SingularStiffness:
                correction = np.zeros(len(guess))
            if not correction @ trial.residual > 0:
                self._damping = min(10 * self._damping, 1)
                continue
            trial, reach = self._searched(trial, correction, share)
            self._damping = min(max(self._damping * (0.3 if reach == 1 else 2 if reach > 0.3 else 5), LEAST_DAMPING), 1)
        self._damping = FIRST_DAMPING
        return None, MAX_ITERATIONS

    def _searched(self, trial: _Trial, correction: Real, share: float) -> tuple[_Trial, float]:
        """Along a correction, to about where the residual does no more work on it; and how far along that is."""
        strain = self._assembly.strain(correction, self._parts)
        first_slope = float(correction @ trial.residual)
        near, near_slope, reach = 0.0, first_slope, 1.0
        far, far_slope = 1.0, 0.0
        for step in range(SEARCH_STEPS):
            moved = self._trial(trial.vector + reach * correction, trial.strain + reach * strain, share)
            slope = float(correction @ moved.residual)
            if abs(slope) < FLAT_ENOUGH * first_slope or (reach == 1 and slope > 0) or step == SEARCH_STEPS - 1:
                break
            if slope > 0:
                near, near_slope = reach, slope
            else:
                far, far_slope = reach, slope
            reach = near + (far - near) * min(max(near_slope / (near_slope - far_slope), 0.2), 0.8)
        return moved, reach
