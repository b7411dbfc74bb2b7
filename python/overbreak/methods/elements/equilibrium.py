"""Bringing plastic ground to equilibrium under one share of a stage's load. Eq. E5.

residual    the forces out of balance. Its size is the root of the energy that it would store in elastic ground.
damping     the share of the elastic stiffness that is mixed into the tangent, which ground that flows freely needs
viscosity   the share of the stress beyond the strength that the ground bears during one spell of creep

Where dilation is less than friction, a step may have no equilibrium nearby, and Newton's method then fails in ground
that stands. Creep tells the two cases apart: such ground comes to rest, while ground that collapses keeps flowing.
"""

import math
from typing import NamedTuple

import numpy as np

from overbreak.arrays import Flags, Real
from overbreak.methods.elements.assembly import Assembly, SingularStiffness, Solver
from overbreak.methods.elements.loading import Load
from overbreak.methods.elements.plasticity import Returned, Yielding, is_associated
from overbreak.problem.stages import Step

BALANCED = 2e-4  # the residual's size, over that of the stage's load
MAX_ITERATIONS = 25
PATIENCE = 6  # iterations, in which the residual must halve
FIRST_DAMPING, LEAST_DAMPING = 1e-3, 1e-6
SEARCH_STEPS = 4
FLAT_ENOUGH = 0.5  # of the energy's first slope along a correction: where the search stops
RUNAWAY = 1e3  # times the elastic displacement: ground that moves this far is flowing

FIRST_VISCOSITY, LEAST_VISCOSITY = 0.03, 1e-7
MAX_CREEP_ITERATIONS = 300
SPELL_ITERATIONS = 5
SPELL_BALANCED = 0.3  # of the residual at the start of the spell
# Ground flows if its residual keeps this share of its size while it creeps as far again, and farther than it had moved.
STALLED = 0.9


class State(NamedTuple):
    """The ground under a share of the load. Movement and strain are since the start of the stage; stress is total."""

    share: float
    vector: Real
    strain: Real
    stress: Real
    yielded: Flags


class Found(NamedTuple):
    """A state in equilibrium, if there is one. Ground that never rests has a `flow`, driven by a share `overload`."""

    state: State | None
    iterations: int
    flow: Real | None = None
    overload: float = 0.0


class _Trial(NamedTuple):
    """A displacement, and what it gives when the ground goes straight to it from `origin`."""

    origin: State
    share: float
    viscosity: float
    vector: Real
    strain: Real
    returned: Returned
    residual: Real

    def accepted(self) -> State:
        return State(
            self.share, self.vector, self.strain, self.returned.stress, self.origin.yielded | self.returned.mode
        )


class Equilibrium:
    """The equations of one stage, on ground that starts it with the total stress `start`."""

    def __init__(
        self, assembly: Assembly, yielding: Yielding, step: Step, load: Load, start: Real, elastic: Solver
    ) -> None:
        body = assembly.body
        self._assembly = assembly
        self._yielding = yielding
        self._load = load
        self._start = start
        self._elastic = elastic
        self._moduli = body.moduli(step)
        self._elastic_tangent = self._moduli.tangent()
        self._regions = body.regions(step)
        self._is_ground = ~body.cores(step)[body.face]
        self._parts = assembly.parts(step)
        self._contact_forces = assembly.contact_forces(step)
        self._factorise = assembly.stiffness(step, is_symmetric=is_associated(body.problem))
        self._damping = FIRST_DAMPING
        self._allowed = self._elastic_reach = 0.0

    def scale_to(self, vector: Real, stress: Real) -> None:
        """Take the measure of residuals and of movement from what the stage would do to elastic ground."""
        work = self._assembly.forces_in_parts(stress * self._is_ground, 0.0, self._parts) @ vector
        self._allowed = BALANCED * math.sqrt(abs(work))
        self._elastic_reach = _reach(vector)

    def by_newton(self, origin: State, guess: Real, share: float) -> Found:
        """In one step from `origin`. It gives up as soon as it stops gaining."""
        trial = self._trial(origin, share, 0.0, guess, self._assembly.strain(guess, self._parts))
        sizes: list[float] = []
        for iteration in range(MAX_ITERATIONS):
            sizes.append(self._size(trial.residual))
            if not (math.isfinite(sizes[-1]) and _reach(trial.vector) < RUNAWAY * self._elastic_reach):
                break
            if sizes[-1] <= self._allowed:
                return Found(trial.accepted(), iteration)
            if iteration > PATIENCE and min(sizes[-PATIENCE:]) > min(sizes[:-PATIENCE]) / 2:
                break
            trial, reach = self._corrected(trial, trial.returned.tangent, self._damping)
            change = 0.3 if reach == 1 else 2 if reach > 0.3 else 5
            self._damping = min(max(self._damping * change, LEAST_DAMPING), 1)
        self._damping = FIRST_DAMPING
        return Found(None, len(sizes))

    def by_creep(self, origin: State, share: float) -> Found:
        """Hold the load, and let the ground creep in spells. Only a state that needs no viscosity is returned."""
        state, tangent, viscosity = origin, self._elastic_tangent, FIRST_VISCOSITY
        moved_before = max(_reach(origin.vector), self._elastic_reach)
        history: list[tuple[float, float]] = []  # how far it has crept, and the residual's size
        iterations = 0
        while iterations < MAX_CREEP_ITERATIONS:
            resting = self._trial(state, share, 0.0, state.vector, state.strain)
            size, crept = self._size(resting.residual), _reach(state.vector - origin.vector)
            if size <= self._allowed:
                return Found(resting.accepted(), MAX_ITERATIONS)
            halfway = [earlier for distance, earlier in history if 0 < distance <= crept / 2]
            has_stalled = crept > moved_before and bool(halfway) and size > STALLED * halfway[-1]
            if has_stalled or crept > RUNAWAY * self._elastic_reach:
                flow = state.vector - origin.vector
                return Found(None, iterations, flow, self._overload(resting.residual, flow))
            history.append((crept, size))
            trial, taken = self._spell(resting._replace(viscosity=viscosity), tangent, SPELL_BALANCED * size)
            iterations += taken
            if trial:
                state, tangent = trial.accepted(), trial.returned.tangent
            change = 4 if not trial else 0.3 if taken <= 2 else 0.6 if taken == 3 else 1
            viscosity = min(max(viscosity * change, LEAST_VISCOSITY), 1)
        return Found(None, iterations)

    def _spell(self, trial: _Trial, tangent: Real, allowed: float) -> tuple[_Trial | None, int]:
        """One spell of creep, and the iterations that it took. `tangent` is that at the end of the last."""
        for iteration in range(1, SPELL_ITERATIONS + 1):
            trial, _ = self._corrected(trial, tangent, trial.viscosity)
            if self._size(trial.residual) <= allowed:
                return trial, iteration
            tangent = trial.returned.tangent
        return None, SPELL_ITERATIONS

    def _overload(self, residual: Real, flow: Real) -> float:
        """The share of the load's work on a mechanism that the strength does not take up."""
        work = float(self._load.forces @ flow)
        return float(residual @ flow) / work if work > 0 else math.inf

    def _trial(self, origin: State, share: float, viscosity: float, vector: Real, strain: Real) -> _Trial:
        elastic_strain = strain - origin.strain - (share - origin.share) * self._load.free_strain
        if_elastic = origin.stress + self._moduli.stress(elastic_strain)
        returned = self._yielding.returned(if_elastic, self._moduli, self._regions)
        stress = returned.stress + viscosity * (if_elastic - returned.stress) if viscosity else returned.stress
        held = self._assembly.forces_in_parts(stress - self._start, 0.0, self._parts)
        residual = share * self._load.forces - held - self._contact_forces(vector)
        return _Trial(origin, share, viscosity, vector, strain, returned, residual)

    def _size(self, residual: Real) -> float:
        return math.sqrt(abs(residual @ self._elastic(residual)))

    def _corrected(self, trial: _Trial, tangent: Real, damping: float) -> tuple[_Trial, float]:
        """One iteration, and the share of its correction that was used. That is 0 if it led uphill."""
        try:
            correction = self._factorise(tangent + damping * (self._elastic_tangent - tangent))(trial.residual)
        except SingularStiffness:
            return trial, 0.0
        return self._searched(trial, correction) if correction @ trial.residual > 0 else (trial, 0.0)

    def _searched(self, trial: _Trial, correction: Real) -> tuple[_Trial, float]:
        """Along a correction, to about where the residual does no more work on it; and how far along that is."""
        strain = self._assembly.strain(correction, self._parts)
        first_slope = float(correction @ trial.residual)
        near, near_slope, reach = 0.0, first_slope, 1.0
        far, far_slope = 1.0, 0.0
        for step in range(SEARCH_STEPS):
            place = trial.vector + reach * correction, trial.strain + reach * strain
            moved = self._trial(trial.origin, trial.share, trial.viscosity, *place)
            slope = float(correction @ moved.residual)
            if abs(slope) < FLAT_ENOUGH * first_slope or (reach == 1 and slope > 0) or step == SEARCH_STEPS - 1:
                break
            if slope > 0:
                near, near_slope = reach, slope
            else:
                far, far_slope = reach, slope
            reach = near + (far - near) * min(max(near_slope / (near_slope - far_slope), 0.2), 0.8)
        return moved, reach


def _reach(vector: Real) -> float:
    return float(np.abs(vector).max())
