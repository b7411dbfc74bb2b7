"""A problem solved by the series method: the steps in order, and the sampling of the result."""

import math
from typing import Any, TypeVar

import numpy as np

from overbreak._core.series import (
    circle_fields,
    greatest_magnitude,
    measure_wall,
    traction_residual,
    wall_load,
)
from overbreak.arrays import Complex, Flags, Real
from overbreak.errors import ConvergenceError
from overbreak.methods.series.accuracy import SeriesDiagnostics, accuracy_warnings, stress_error, wall_offset
from overbreak.methods.series.evaluation import Circles, FourierSums, Sums, sample_map
from overbreak.methods.series.fourier import Angles
from overbreak.methods.series.mapping import ConformalMap
from overbreak.methods.series.riemann_hilbert import solve_potential
from overbreak.methods.series.settings import SeriesSettings
from overbreak.methods.series.table import Table
from overbreak.problem import Opening, Problem
from overbreak.problem.initial import InitialState
from overbreak.problem.regions import Region
from overbreak.results.components import COMPONENTS, Components
from overbreak.results.field import Field, WallField
from overbreak.results.points import common_shape
from overbreak.results.solution import Solution

AnyField = TypeVar("AnyField", bound=Field)

WALL = 0  # the first of the annulus's two edges; the surface follows it
# The offsets are measured only at samples, so the simulated ground may jut out by a few times as much.
SURFACE_OFFSET_MARGIN = 2
WALL_OFFSET_MARGIN = 3
MANY_POINTS = 5000  # for more, finding which rows of the table they need costs much of what it could save


class SeriesSolution(Solution):
    """What `Series` returns: a `Solution` that also has the map.

    The default `wall()` is the paper's 2M + 1 samples, and the default `surface()` its 2M. They lie on the simulated
    wall and surface, which are the images of the annulus's edges. `wall(n=...)` and `surface(x)` sample the real ones.
    `at` gives a value at any point of either the real or the simulated ground.

    Parameters
    ----------
    problem : Problem
        With one smooth opening. Use `solve` or `Series.solve`, which check that.
    method : Series
        The settings.

    Attributes
    ----------
    mapping : ConformalMap
        Between the ground and the annulus.

    Examples
    --------
    >>> ground = ob.Ground(young=20e3, poisson=0.3, unit_weight=20, k0=0.8)
    >>> problem = ob.Problem(ground, ob.Profile.circle((0, -10), 5), free_surface=(-100, 100))
    >>> solution = ob.solve(problem, ob.Series())
    >>> solution.wall().shape, solution.diagnostics.solver
    ((721,), 'iteration')
    >>> round(solution.mapping.alpha, 3)
    0.268
    """

    has_simulated_wall = True

    def __init__(self, problem: Problem, method: SeriesSettings) -> None:
        super().__init__(problem, method)
        opening = problem.openings[0]
        region = problem.ground.region
        removed, kept = _split_by_relief(region.initial, opening.relief)

        # Map the ground onto the annulus, and sample its two edges.
        self.mapping = ConformalMap(
            opening.profile, problem.free_surface, method.collocation, method.assignment, spacing=method.spacing
        )
        self._angles = Angles(2 * method.harmonics + 1)
        radii = np.array([self.mapping.alpha, 1.0])
        edges = sample_map(self.mapping, radii, self._angles)

        # Expand the wall's condition in Fourier series, and solve it for the potential.
        coupling = self._angles.coefficients(edges.coupling[WALL, None], 2 * method.terms)
        load = self._wall_load(edges, opening, removed, method.terms)
        potential = solve_potential(self.mapping, coupling[WALL], load, region.material.kappa)
        self._sums = FourierSums(potential, region.material, method.lanczos)
        self._table: Table | None = None  # built by the first call of at()

        # Find the field on the edges, and judge it.
        self._sample_edges(edges, self._sums.sample(radii, coupling, self._angles), region)
        residual, peak_stress = self._wall_residual(edges, opening, kept)
        self._diagnostics = SeriesDiagnostics(
            passes=potential.passes,
            solver="iteration" if potential.condition is None else "direct",
            charge_condition=self.mapping.charges.condition,
            backward_condition=self.mapping.backward_condition,
            system_condition=potential.condition,
            surface_offset=greatest_magnitude(self._y[self._surface_samples]),
            wall_offset=wall_offset(opening.profile, self.mapping),
            traction_residual=residual / peak_stress if peak_stress else 0.0,
            clamp_resolution=method.terms * min(-self.mapping.theta1, self.mapping.theta2),
        )
        self.stress_error = stress_error(self._diagnostics, problem, peak_stress)
        self.method_warnings = accuracy_warnings(self._diagnostics, problem, method.terms, self.mapping)

    def _wall_load(self, edges: Circles, opening: Opening, removed: InitialState, terms: int) -> Complex:
        """gamma g_k: the Fourier coefficients of the load that digging puts on the wall."""
        stress = removed.at(edges.x[WALL], edges.y[WALL])
        sigma = self._angles.points
        load = wall_load(sigma, edges.slope[WALL], self.mapping.alpha, stress, opening.support_pressure)
        return self._angles.coefficients(load[None], terms).ravel()

    def _sample_edges(self, edges: Circles, sums: Sums, region: Region) -> None:
        """Keep the field on both edges, in flat arrays."""
        sigma = self._angles.points
        self._x, self._y = edges.x.ravel(), edges.y.ravel()
        self._values = np.empty((len(COMPONENTS), len(self._x)))
        components = Components(self._values)
        circle_fields(sums, sigma, edges.slope, components)
        components.add_initial_stress(region, self._x, self._y)
        self._wall_samples = slice(len(sigma))
        # The surface leaves out the point at infinity, and is turned to run in order of increasing x.
        self._surface_samples = slice(None, len(sigma), -1)
        self._s, self._tangent = measure_wall(sigma, edges.slope[WALL], self.mapping.alpha)

    def _wall_residual(self, edges: Circles, opening: Opening, kept: InitialState) -> tuple[float, float]:
        """The greatest error in the wall's traction, and the peak stress there."""
        total = Components(self._values[:, self._wall_samples])
        kept_stress = kept.at(edges.x[WALL], edges.y[WALL])
        residual, peak_stress = traction_residual(total, kept_stress, self._tangent, opening.support_pressure)
        if not math.isfinite(peak_stress):
            raise ConvergenceError("The series gave no finite stress for this opening. Use Integral.")
        return residual, peak_stress

    @property
    def diagnostics(self) -> SeriesDiagnostics:
        """What the method knows of its own accuracy, as a `SeriesDiagnostics`."""
        return self._diagnostics

    def _default_wall(self, opening: int) -> WallField:
        # The paper's first sample lies a little to one side of the invert, where s is 0.
        profile = self.problem.openings[0].profile
        first_sample = complex(self._x[0], self._y[0]) - profile.origin
        _, place = profile.outline.curve.project(np.array([first_sample]))
        start = profile.outline.from_invert(place).item()
        if start > profile.perimeter / 2:
            start -= profile.perimeter
        return self._field(WallField, self._wall_samples, s=self._s + start, tangent=self._tangent.copy())

    def _default_surface(self) -> Field:
        return self._field(Field, self._surface_samples)

    def _field(self, kind: type[AnyField], samples: slice, **more: Any) -> AnyField:
        x, y = self._x[samples].copy(), self._y[samples].copy()
        ux, uy, sxx, syy, sxy, szz = self._values[:, samples].copy()
        return kind(self.problem.ground, x, y, ux, uy, sxx, syy, sxy, szz, stress_error=self.stress_error, **more)

    def _prepare(self, workers: int | None) -> None:
        self._begun_table()

    def _begun_table(self) -> Table:
        if self._table is None:
            self._table = Table(self.mapping, self._sums, self._angles)
        return self._table

    def _sample(self, x: Real, y: Real, workers: int | None, region: int | None = None) -> Field:
        if math.prod(common_shape(x, y)) > MANY_POINTS:
            self._begun_table().complete(workers)
        return super()._sample(x, y, workers, region)

    def __getstate__(self) -> dict[str, Any]:
        return super().__getstate__() | {"_table": None}

    def _fill(self, x: Real, y: Real, in_ground: Flags, out: Components) -> None:
        self._begun_table().read(x, y, in_ground, self._near_ground(x, y, in_ground), out)

    def _near_ground(self, x: Real, y: Real, in_ground: Flags) -> Flags:
        """The simulated ground juts a little beyond the real one, and points there get values too."""
        if np.count_nonzero(in_ground) == len(in_ground):
            return in_ground
        above = SURFACE_OFFSET_MARGIN * self._diagnostics.surface_offset
        inside = WALL_OFFSET_MARGIN * self._diagnostics.wall_offset
        return self.problem.in_ground(x, y, above=above, inside=inside)


def _split_by_relief(initial: InitialState, relief: float) -> tuple[InitialState, InitialState]:
    """The part of gravity's stress that digging takes off the wall, and the part that the wall keeps."""
    removed_weight = relief * initial.unit_weight
    return InitialState(removed_weight, initial.k0), InitialState(initial.unit_weight - removed_weight, initial.k0)
