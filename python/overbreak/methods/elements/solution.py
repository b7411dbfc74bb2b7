"""A problem solved by finite elements. Reading it needs no NGSolve."""

import copy
from dataclasses import dataclass, replace

import numpy as np

from overbreak.arrays import Flags, Index, Real
from overbreak.methods.elements.diagnostics import ElementsDiagnostics
from overbreak.methods.elements.fields import Places, Shapes, StageFields
from overbreak.methods.elements.moduli import moduli_at
from overbreak.methods.elements.plasticity import Yielding
from overbreak.parallel import in_chunks
from overbreak.problem import Problem
from overbreak.problem.initial import Stress
from overbreak.problem.layout import GROUND, VOID
from overbreak.problem.sequence import before_the_works
from overbreak.results.field import Field
from overbreak.results.points import common_shape, flat_copies
from overbreak.results.solution import Method, Solution

ON_WALL = 1e-6  # of an opening's size
ENGINEERING_TO_TENSOR = np.array([[1], [1], [0.5]])


@dataclass(frozen=True, eq=False)
class Outcome:
    """All that a solve leaves. `balance` holds what was added to the initial stress, as `StageFields` holds stress."""

    shapes: Shapes
    stages: tuple[StageFields, ...]
    balance: Real | None
    rule_places: Real  # ξ and η of the quadrature points
    diagnostics: ElementsDiagnostics
    stress_error: float
    warnings: tuple[str, ...]


class _Samples:
    """The arrays that one call fills."""

    def __init__(self, count: int, is_plastic: bool) -> None:
        self.region = np.empty(count, np.intp)
        self.displacement, self.stress, self.initial = (np.empty((rows, count)) for rows in (2, 4, 4))
        self.strain = np.empty((3, count * is_plastic))
        self.yielded = np.empty(count * is_plastic, np.uint8)


class ElementsSolution(Solution):
    """What `Elements` returns. Those of all the stages share one solve."""

    is_quick_to_solve = False

    def __init__(self, problem: Problem, method: Method, outcome: Outcome) -> None:
        super().__init__(problem, method)
        self._outcome = outcome
        self._is_ring = np.array([region.is_ring for region in problem.regions])
        self.stress_error = outcome.stress_error
        self.method_warnings = outcome.warnings

    @property
    def diagnostics(self) -> ElementsDiagnostics:
        """The accuracy reached, and what it took. With stages, it is that of the worst.

        Returns
        -------
        ElementsDiagnostics
            With the relative `error_estimate`, whether it has `converged`, and the size of the mesh.
        """
        return self._outcome.diagnostics

    def _at_stage(self, stage: int) -> "ElementsSolution":
        earlier = copy.copy(self)  # which leaves out all that is cached
        earlier.stage = stage
        return earlier

    def _prepare(self, workers: int | None) -> None:
        _ = self._outcome.shapes.tree

    def _wall_breaks(self, opening: int) -> Real:
        outline = self.problem.openings[opening].profile.outline
        distances, places = outline.project(np.unique(self._outcome.shapes.corners) - outline.origin)
        nodes = outline.curve.arc_length(places[np.abs(distances) < ON_WALL * outline.size])
        return np.unique([0, *nodes, outline.perimeter])

    def _sample(self, x: Real, y: Real, workers: int | None, region: int | None = None) -> Field:
        problem = self.problem
        shape = common_shape(x, y)
        x, y = flat_copies(x, y, shape, workers)
        samples = _Samples(x.size, problem.ground.plastic)
        self._prepare(workers)
        in_chunks(lambda part: self._read(x[part], y[part], region, samples, part), x.size, workers)

        ux, uy, sxx, syy, sxy, szz = (row.reshape(shape) for row in (*samples.displacement, *samples.stress))
        field = Field(problem.ground, x.reshape(shape), y.reshape(shape), ux, uy, sxx, syy, sxy, szz)
        field = replace(field, stress_error=self.stress_error, regions=problem.regions)
        field = replace(field, region=np.maximum(samples.region, GROUND).reshape(shape))
        if self._outcome.balance is not None:
            field = replace(field, initial=Stress(*samples.initial.reshape(4, *shape)))
        if problem.ground.plastic:
            field = replace(field, strain=samples.strain.reshape(3, *shape), yielded=samples.yielded.reshape(shape))
        return field

    def _wanted_regions(self, x: Real, y: Real, region: int | None) -> Index:
        """A `region` that is not a ring stands for any ground, since a wall may pass through several."""
        problem = self.problem
        if region is None:
            return problem.region_at(x, y, self.stage)
        if self._is_ring[region]:
            return np.full(len(x), region)
        intact = before_the_works(problem.openings, problem.loads)
        return problem.layout.region_at(x, y, np.ones(len(x), np.uint8), intact)

    def _read(self, x: Real, y: Real, region: int | None, out: _Samples, part: slice) -> None:
        outcome, fields = self._outcome, self._outcome.stages[self.stage]
        wanted = self._wanted_regions(x, y, region)
        z = np.where(wanted == VOID, 0.0, x) + 1j * np.where(wanted == VOID, 0.0, y)
        places = outcome.shapes.locate(z, wanted, fields.regions, self._is_ring)
        found = np.where(places.triangle < 0, VOID, fields.regions[places.triangle])

        initial = np.array(np.broadcast_arrays(*self.problem.initial.at(z.real, z.imag)))
        if outcome.balance is not None:
            initial += places.read(outcome.balance)
        initial[:, self._is_ring[found]] = 0
        stress = initial + places.read(fields.stress)
        if fields.strain is not None and fields.yielded is not None:
            stress = self._within_strength(stress, z.real, z.imag, found)
            out.strain[:, part] = ENGINEERING_TO_TENSOR * places.read(fields.strain)
            out.yielded[part] = self._nearest_flags(fields.yielded, places)
        out.region[part], out.initial[:, part], out.stress[:, part] = found, initial, stress
        out.displacement[:, part] = places.read(fields.displacement)

    def _within_strength(self, stress: Real, x: Real, y: Real, regions: Index) -> Real:
        """A polynomial may pass the strength a little, between the points at which it was enforced."""
        if self.problem.steps[self.stage].shear_strain:  # which is elastic
            return stress
        yielding = Yielding(self.problem, x, y, np.arange(len(x)))
        return yielding.returned(stress, moduli_at(self.problem, regions, x, y), regions).stress

    def _nearest_flags(self, flags: Flags, places: Places) -> Flags:
        xi, eta = self._outcome.rule_places.T
        along, across = places.xi[:, None] - xi, places.eta[:, None] - eta
        nearest = (along**2 + across**2 + along * across).argmin(axis=1)  # as if the triangle were equilateral
        return np.asarray(flags[places.triangle, nearest] * (places.triangle >= 0))
