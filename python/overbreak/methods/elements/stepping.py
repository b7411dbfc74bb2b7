"""Loading plastic ground in steps, each of which is brought to equilibrium. Eq. E5.

share   how much of the stage's load is on
"""

import math
from typing import NamedTuple

import numpy as np

from overbreak import progress
from overbreak.arrays import Flags, Real
from overbreak.methods.elements.assembly import Assembly, Solver
from overbreak.methods.elements.collapse import GaveWay, collapse_of
from overbreak.methods.elements.equilibrium import Equilibrium, State
from overbreak.methods.elements.loading import Load
from overbreak.methods.elements.plasticity import Yielding
from overbreak.methods.elements.polynomials import areas
from overbreak.problem.sequence import stage_phrase
from overbreak.problem.stages import Step

QUICK = 6  # iterations, after which the next step is longer
SHORT_STEP = 0.05  # If Newton's method fails on a step that is no longer than this, the ground is let creep.
LEAST_STEP = 3e-3  # and so the precision of the share at a collapse
LEAST_WEIGHT = 0.02
SHORT_OF_LIMIT = 0.9  # how much of the way a step goes, to the share at which the ground was seen to flow


class Increment(NamedTuple):
    """What a stage adds. `yielded` has the bits of `Field.yielded`."""

    vector: Real
    strain: Real
    stress: Real
    yielded: Flags


class PlasticStage:
    """One stage's load, on ground that has the total stress `start`."""

    def __init__(
        self, assembly: Assembly, yielding: Yielding, steps: tuple[Step, Step], load: Load, start: Real, elastic: Solver
    ) -> None:
        self._assembly = assembly
        self._before, self._step = steps
        self._start = start
        self._balance = Equilibrium(assembly, yielding, self._step, load, start, elastic)
        self.steps_taken = 0

    def solve(self, elastic: Increment, least_steps: int) -> Increment:
        """`elastic` is what the stage would do to elastic ground. Raises `GaveWay` if the ground does not stand."""
        weight = self._weight()
        self._balance.scale_to(elastic.vector / weight, elastic.stress / weight)
        short_step, least_step = SHORT_STEP / weight, LEAST_STEP / weight
        state = State(0.0, 0 * elastic.vector, 0 * elastic.strain, self._start, 0 * elastic.yielded)
        rate = elastic.vector
        length = longest = 1 / math.ceil(least_steps * weight)
        limit = math.inf  # the share beyond which the ground was last seen to flow
        while state.share < 1:
            if state.share < limit:
                length = min(length, max(SHORT_OF_LIMIT * (limit - state.share), least_step))
            share = 1.0 if state.share + 1.01 * length > 1 else state.share + length
            length = share - state.share
            progress.report(f"{stage_phrase(self._step.name).removeprefix('the ')}, {share:.0%} of its load")
            found = self._balance.by_newton(state, state.vector + length * rate, share)
            if not found.state and length <= short_step:
                found = self._balance.by_creep(state, share)
            if found.state:
                rate = (found.state.vector - state.vector) / length
                state = found.state
                self.steps_taken += 1
                length = min(length * (1.5 if found.iterations <= QUICK else 1), longest)
            elif length <= 1.01 * least_step:
                raise self._collapse(state.share, rate if found.flow is None else found.flow, found.flow is not None)
            elif found.flow is not None and 0 < found.overload < length:
                limit = share - found.overload
            else:
                length = max(length / 3, least_step)
        return Increment(state.vector, state.strain, state.stress - self._start, state.yielded)

    def _weight(self) -> float:
        """1, or less for a stage that is a small part of a relief. Many such then cost about as much as one whole."""
        before, after = self._before, self._step
        if (before.loads, before.support_pressure) != (after.loads, after.support_pressure):
            return 1.0
        reliefs = zip(before.relief, after.relief, self._assembly.body.problem.steps[-1].relief, strict=True)
        parts = [(new - old) / last for old, new, last in reliefs if new > old]
        return min(max(2 * max(parts, default=1), LEAST_WEIGHT), 1)

    def _collapse(self, share: float, movement: Real, is_flowing: bool) -> GaveWay:
        body = self._assembly.body
        is_solid = (body.regions(self._step) >= 0)[body.face]
        speed = np.hypot(*self._assembly.displacement(movement, self._assembly.parts(self._step))) * is_solid
        where = complex(body.z[speed.argmax()])
        strain = np.linalg.norm(self._assembly.strain(movement, self._assembly.parts(self._step)), axis=0) * is_solid
        straining = strain.reshape(len(body.mesh.face), -1).mean(axis=1) * areas(body.mesh.corners)
        collapse = collapse_of(body.problem, self._before, self._step, share, where, is_flowing=is_flowing)
        return GaveWay(collapse, straining / straining.sum())
