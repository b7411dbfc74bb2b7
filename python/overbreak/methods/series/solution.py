"""A problem solved by the series method."""

import math
from typing import Any, TypeVar

import numpy as np

from overbreak._core.series import Evaluator, circle_fields, map_circles, measure_wall, traction_residual, wall_load
from overbreak.arrays import Flags, Real
from overbreak.errors import ConvergenceError
from overbreak.methods.series.accuracy import SeriesDiagnostics, doubts, wall_offset
from overbreak.methods.series.evaluation import FourierSums, tabulate
from overbreak.methods.series.fourier import Angles
from overbreak.methods.series.mapping import ConformalMap
from overbreak.methods.series.method import Series
from overbreak.methods.series.riemann_hilbert import solve_potential
from overbreak.problem import Problem
from overbreak.results.components import Components
from overbreak.results.field import Field, WallField
from overbreak.results.solution import Solution

AnyField = TypeVar("AnyField", bound=Field)


class SeriesSolution(Solution):
    """Also has `mapping`, the ConformalMap. The default wall and surface are the paper's own samples."""

    has_simulated_wall = True

    def __init__(self, problem: Problem, method: Series) -> None:
        super().__init__(problem, method)
        ground, opening = problem.ground, problem.openings[0]
        self.mapping = mapping = ConformalMap(
            opening.profile, problem.free_surface, method.collocation, method.assignment, spacing=method.spacing
        )
        self._angles = angles = Angles(2 * method.harmonics + 1)
        sigma, radii = angles.points, np.array([mapping.alpha, 1.0])  # the wall and the surface
        mapped = map_circles(mapping.q, mapping.a, mapping.h, radii, sigma)
        z, slope, coupling = mapped[0, 0], mapped[1, 0], angles.coefficients(mapped[2, :1], 2 * method.terms)
        removed, support = opening.relief * ground.unit_weight, opening.support_pressure
        load = wall_load(sigma, z, slope, mapping.alpha, mapping.center.imag, removed, ground.k0, support)
        potential = solve_potential(mapping, coupling[0], angles.coefficients(load, method.terms)[0], ground.kappa)
        self._sums = FourierSums(potential, ground, method.lanczos)
        self._evaluator: Evaluator | None = None  # built by the first call of at()

        rows = circle_fields(self._sums.sample(radii, coupling, angles), sigma, mapped, mapping.center)
        Components(rows[2:]).add_initial_stress(ground.region, rows[0], rows[1])
        # The surface leaves out the point at infinity, and is turned to run in order of increasing x.
        self._wall_rows, self._surface_rows = rows[:, : angles.count], rows[:, : angles.count : -1]
        self._s, self._tangent = measure_wall(sigma, slope, mapping.alpha)
        residual, peak = traction_residual(
            self._wall_rows, self._tangent, ground.unit_weight - removed, ground.k0, support
        )
        if not math.isfinite(peak):
            raise ConvergenceError("The series gave no finite stress for this opening. Use Integral.")

        self._diagnostics = known = SeriesDiagnostics(
            passes=potential.passes,
            solver="iteration" if potential.condition is None else "direct",
            charge_condition=mapping.charges.condition,
            backward_condition=mapping.backward_condition,
            system_condition=potential.condition,
            surface_offset=float(np.abs(rows[1, angles.count + 1 :]).max()),
            wall_offset=wall_offset(opening.profile, mapping),
            traction_residual=residual / peak if peak else 0.0,
            clamp_resolution=method.terms * min(-mapping.theta1, mapping.theta2),
        )
        # The simulated boundaries miss the real ones by enough to show in the traction there.
        offsets = 4 * known.wall_offset / opening.profile.size * peak + 2 * ground.unit_weight * known.surface_offset
        self.stress_error = float((2 * known.traction_residual + 1e-3) * peak + offsets)
        self.method_warnings = doubts(self._diagnostics, problem, method, mapping)

    @property
    def diagnostics(self) -> SeriesDiagnostics:
        return self._diagnostics

    def _default_wall(self, opening: int) -> WallField:
        # The paper's first sample lies a little to one side of the invert, where s is 0.
        profile = self.problem.openings[0].profile
        first = np.array([complex(*self._wall_rows[:2, 0]) - profile.origin])
        start = profile.outline.from_invert(profile.outline.curve.project(first)[1])[0]
        if start > profile.perimeter / 2:
            start -= profile.perimeter
        return self._field(WallField, self._wall_rows, s=self._s + start, tangent=self._tangent.copy())

    def _default_surface(self) -> Field:
        return self._field(Field, self._surface_rows)

    def _field(self, kind: type[AnyField], rows: Real, **more: Any) -> AnyField:
        x, y, ux, uy, sxx, syy, sxy, szz = rows.copy()
        return kind(self.problem.ground, x, y, ux, uy, sxx, syy, sxy, szz, stress_error=self.stress_error, **more)

    def _prepare(self, workers: int | None) -> None:
        if self._evaluator is None:
            self._evaluator = tabulate(self.mapping, self._sums, self._angles, workers)

    def __getstate__(self) -> dict[str, Any]:
        return super().__getstate__() | {"_evaluator": None}

    def _fill(self, x: Real, y: Real, in_ground: Flags, out: Components) -> None:
        assert self._evaluator
        # The simulated ground juts a little beyond the real one, and points there get values too.
        known = self._diagnostics
        nearly = self.problem.in_ground(x, y, above=2 * known.surface_offset, inside=3 * known.wall_offset)
        self._evaluator.fill(x, y, 2 * nearly - (in_ground & nearly), out.block)
