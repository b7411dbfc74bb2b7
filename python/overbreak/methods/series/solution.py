"""A problem solved by the series method."""

import math
from functools import cached_property

import numpy as np

from overbreak._core import annulus, circles
from overbreak.arrays import Complex, Flags, Real
from overbreak.errors import ConvergenceError
from overbreak.methods.series.accuracy import SeriesDiagnostics, doubts, traction_residual, wall_offset
from overbreak.methods.series.evaluation import FourierSums, tabulate
from overbreak.methods.series.fourier import Angles
from overbreak.methods.series.mapping import ConformalMap
from overbreak.methods.series.method import Series
from overbreak.methods.series.riemann_hilbert import sample_circle, solve_potential, wall_load
from overbreak.problem import Problem
from overbreak.results.field import Field, WallField, add_initial_stress
from overbreak.results.solution import Solution


class SeriesSolution(Solution):
    """Also has `mapping`, the ConformalMap. The default wall and surface are the paper's own samples."""

    def __init__(self, problem: Problem, method: Series) -> None:
        super().__init__(problem, method)
        ground, opening = problem.ground, problem.openings[0]
        self.mapping = mapping = ConformalMap(
            opening.profile, problem.free_surface, method.collocation, method.assignment
        )
        count = 2 * method.harmonics + 1
        self._angles = angles = Angles(count)
        sigma = angles.points
        circle = sample_circle(mapping, mapping.alpha, angles, method.terms)
        load = wall_load(mapping, circle, angles, ground, opening)
        potential = solve_potential(mapping, circle, load, ground.kappa)
        self._sums = FourierSums(potential, ground, method.lanczos)

        speed = np.abs(circle.slope)
        s = (speed.cumsum() - 0.5 * (speed + speed[0])) * (math.tau * mapping.alpha / count)
        wall = self._field(self._sums.sample(circle, angles), sigma, circle.z, circle.slope)
        self._wall = wall.along_wall(s, sigma * circle.slope * (1j / speed))
        leftward = sigma[:0:-1]  # all but the point at infinity, in order of increasing x
        sums = self._sums.sample(None, angles)[:, :0:-1]
        self._surface = self._field(sums, leftward, *mapping.backward_with_slope(leftward))
        if not math.isfinite(peak := float(np.abs([wall.sxx, wall.syy]).max())):
            raise ConvergenceError("The series gave no finite stress for this opening. Use Integral.")

        self._diagnostics = known = SeriesDiagnostics(
            passes=potential.passes,
            solver="iteration" if potential.condition is None else "direct",
            charge_condition=mapping.charges.condition,
            backward_condition=mapping.backward_condition,
            system_condition=potential.condition,
            surface_offset=float(np.abs(self._surface.y).max()),
            wall_offset=wall_offset(opening.profile, mapping),
            traction_residual=traction_residual(self._wall, opening, peak),
            clamp_resolution=method.terms * min(-mapping.theta1, mapping.theta2),
        )
        # The simulated boundaries miss the real ones by enough to show in the traction there.
        offsets = 4 * known.wall_offset / opening.profile.size * peak + 2 * ground.unit_weight * known.surface_offset
        self.stress_error = float((2 * known.traction_residual + 1e-3) * peak + offsets)
        self.warnings = doubts(self._diagnostics, problem, method, mapping)

    def _field(self, sums: Complex, sigma: Complex, z: Complex, slope: Complex) -> Field:
        x, y = z.real + self.mapping.center.real, z.imag + self.mapping.center.imag
        values = circles.components(sums, sigma, slope)
        add_initial_stress(self.problem.ground, y, values)
        return Field(self.problem.ground, x, y, *values)

    @property
    def diagnostics(self) -> SeriesDiagnostics:
        return self._diagnostics

    def _default_wall(self, opening: int) -> WallField:
        return self._wall.copy(stress_error=self.stress_error)

    def _default_surface(self) -> Field:
        return self._surface.copy(stress_error=self.stress_error)

    @cached_property
    def _evaluator(self) -> annulus.Evaluator:
        return tabulate(self.mapping, self._sums, self._angles)

    def _prepare(self) -> None:
        _ = self._evaluator

    def _fill(self, x: Real, y: Real, in_ground: Flags, out: Real) -> None:
        # The simulated ground juts a little beyond the real one, and points there get values too.
        known = self._diagnostics
        nearly = self._in_ground(x, y, 2 * known.surface_offset, 3 * known.wall_offset)
        self._evaluator.fill(x, y, 2 * nearly - (in_ground & nearly), out)
