"""Solving the stages in turn on one mesh. conditions.py has the symbols, and curves.py the flat arrays of points."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from overbreak.arrays import Complex, Real
from overbreak.errors import ConvergenceError
from overbreak.methods.integral.composite.conditions import Condition, conditions_between
from overbreak.methods.integral.composite.curves import Samples
from overbreak.methods.integral.composite.equation import Density, Drive, StageEquation
from overbreak.methods.integral.composite.linear_solve import LinearSolver
from overbreak.methods.integral.composite.state import CurveValues, Setting, State
from overbreak.methods.integral.corners import Compressor
from overbreak.methods.integral.equation import as_real
from overbreak.methods.integral.half_plane import HalfPlane
from overbreak.methods.integral.sources import WallSources
from overbreak.methods.integral.stress import Stress
from overbreak.problem import Problem
from overbreak.problem.sequence import before_the_works
from overbreak.problem.stages import Step


class SolvedStage(NamedTuple):
    """The state that a stage leaves, and how far all the stages so far miss their equations at each point."""

    state: State
    residual: Real


class StageSolver:
    """The stages of one problem on one mesh. `kinks` are those of slipping contacts, by joint."""

    def __init__(
        self, problem: Problem, shift: float, plane: HalfPlane, samples: Samples, kinks: Real, accuracy: float
    ) -> None:
        mesh = samples.mesh
        centers = mesh.walls.center
        self._samples = samples
        self._kinks = kinks
        leaves = samples.panels.only(samples.leaves)
        self._setting = Setting(problem, shift, plane, accuracy, leaves, samples.leaf_curve, centers)
        self._sources = self._fine_sources = WallSources.in_half_plane(mesh.panels, mesh.wall, centers, plane, accuracy)
        if len(mesh.corners):
            self._fine_sources = WallSources.in_half_plane(
                samples.panels, mesh.wall, centers, plane, accuracy, samples_levels=True
            )
        # The traction that each wall's outline carried when it was first dug.
        self._carried = np.zeros(len(samples.z), complex)

    def solve(self, compressor: Compressor, solver: LinearSolver) -> Iterator[SolvedStage]:
        """Each stage in turn."""
        problem, samples = self._setting.problem, self._samples
        step = before_the_works(problem.openings, problem.loads)
        state = None
        values = CurveValues(*np.zeros((len(CurveValues._fields), *samples.leaf_nodes.shape), complex))
        residual = np.zeros(len(samples.z))
        for stage, next_step in enumerate(problem.steps):
            values = self._with_new_walls(values, state, step, next_step)
            conditions = conditions_between(problem, step, next_step)
            drive = self._drive(conditions, step, next_step)
            if any(conditions) and _does_anything(drive):
                equation = StageEquation(
                    samples.mesh, self._setting.plane, self._sources, conditions, compressor, self._kinks
                )
                increment, own_residual = self._increment(equation, conditions, drive, partial(solver.solve, stage))
                values = values.plus(increment)
                residual = residual + own_residual
            step = next_step
            state = State(self._setting, step, values, state)
            yield SolvedStage(state, residual)

    def _with_new_walls(self, values: CurveValues, state: State | None, before: Step, after: Step) -> CurveValues:
        """A wall that is dug now starts with the field that the earlier stages left on its outline."""
        problem, samples = self._setting.problem, self._samples
        d_phi, traction = np.zeros((2, len(samples.z)), complex)
        for curve, wall in enumerate(problem.layout.boundaries):
            if wall.face == 0 and wall.stands_at(after) and not wall.stands_at(before):
                own = samples.curve == curve
                z, conj_tangent_sq = samples.z[own], samples.conj_tangent_sq[own]
                if state:
                    stress = state.stress_at(wall.outer, z)
                    d_phi[own] = stress.d_phi
                    traction[own] = stress.traction(conj_tangent_sq)
                self._carried[own] = problem.initial.traction(z, conj_tangent_sq) + traction[own]
        return values._replace(
            outer_d_phi=values.outer_d_phi + d_phi[samples.leaf_nodes],
            outer_traction=values.outer_traction + traction[samples.leaf_nodes],
        )

    def _drive(self, conditions: Sequence[Condition | None], before: Step, after: Step) -> Drive:
        """At every point."""
        samples = self._samples
        known_jump, right_side = np.zeros((2, len(samples.z)), complex)
        ring_weight_traction = np.zeros(len(samples.z))
        for curve, condition in enumerate(conditions):
            if condition:
                own = samples.curve == curve
                z, carried = samples.z[own], self._carried[own]
                known_jump[own] = condition.known_jump(z, carried)
                right_side[own] = condition.right_side(z, samples.conj_tangent_sq[own], carried)
                ring_weight_traction[own] = condition.inner_weight * z.imag
        new_loads = [is_on and not was_on for was_on, is_on in zip(before.loads, after.loads, strict=True)]
        background = self._setting.background(new_loads, after.shear_strain - before.shear_strain)
        return Drive(known_jump, right_side, background.stress_at(samples.z), ring_weight_traction)

    def _increment(
        self,
        equation: StageEquation,
        conditions: Sequence[Condition | None],
        drive: Drive,
        solve: Callable[[StageEquation, Real], Real],
    ) -> tuple[CurveValues, Real]:
        """What one stage adds to the values on the curves, and its residual."""
        samples = self._samples
        at_nodes = _at_first(drive, self._sources.n_nodes)
        unknowns = solve(equation, equation.right_side(at_nodes))
        density = equation.density_of(unknowns, at_nodes.known_jump, equation.forces_for(at_nodes))
        jump = self._with_fine_levels(equation, unknowns, density)

        stands = np.array([condition is not None for condition in conditions])
        is_evaluated = samples.is_evaluated & stands[samples.curve]
        d_phi, traction = self._outer_values(equation, density._replace(jump=jump.ravel()), drive, is_evaluated)
        jump = samples.with_check_points(jump)
        phi_factor, traction_factor, jump_factor, known_jump_factor, _ = np.array(equation.operators)[samples.curve].T
        left = (
            phi_factor * d_phi + traction_factor * traction + jump_factor * jump + known_jump_factor * drive.known_jump
        )
        misfit = left + 1j * equation.rotations(density)[samples.curve] - drive.right_side

        inner_traction = traction - drive.known_jump
        slide = np.zeros(samples.panels.nodes.shape, complex)
        shear = np.zeros(len(samples.z))
        first = 2 * equation.n_nodes
        for contact in equation.contacts:
            own = unknowns[first : first + contact.n_unknowns]
            first += contact.n_unknowns
            condition = conditions[contact.curve]
            assert condition
            in_equation = np.zeros(slide.shape, complex)
            in_equation[contact.panels] = contact.jump(own)
            misfit -= samples.with_check_points(in_equation)
            tangent = (samples.panels.dt_ds / samples.panels.speed)[contact.panels]
            to_length = condition.divisor / (2 * condition.outer.shear_modulus)
            slide[contact.panels] = to_length * contact.slide(own) * tangent * contact.direction
            shear += np.abs(inner_traction.imag) * (samples.curve == contact.curve)

        # The regions take Φ and f from the nodes, so those must be resolved too, even where ρ is zero.
        unresolved = np.maximum(samples.interpolation_error(d_phi), samples.interpolation_error(traction))
        residual = np.where(is_evaluated, np.maximum(np.abs(misfit) + shear, unresolved), 0.0)
        if not np.isfinite(residual).all():
            raise ConvergenceError("The solve gave no finite stress. Check the outlines for slivers and spikes.")
        is_interface = np.array([bool(condition and condition.inner) for condition in conditions])
        has_inner_side = is_interface[samples.leaf_curve, None]
        leaves = samples.leaf_nodes
        increment = CurveValues(
            outer_d_phi=d_phi[leaves],
            outer_traction=traction[leaves],
            inner_d_phi=(d_phi - jump)[leaves] * has_inner_side,
            inner_traction=inner_traction[leaves] * has_inner_side,
            slide=slide[samples.leaves],
        )
        return increment, residual

    def _with_fine_levels(self, equation: StageEquation, unknowns: Real, density: Density) -> Complex:
        """ρ by panel and node, on the mesh and on its corners' levels."""
        samples = self._samples
        mesh = samples.mesh
        jump = np.zeros(samples.panels.nodes.shape, complex)
        jump[: len(mesh)] = density.jump.reshape(-1, mesh.order)
        if equation.corners:
            by_corner = jump[len(mesh) :].reshape(len(mesh.corners), samples.deepest_level, -1, mesh.order)
            known_jump = as_real(density.known_jump[equation.nodes])
            fine = equation.corners.fine_density(unknowns, known_jump, samples.deepest_level)
            by_corner[equation.corners.numbers] = fine
        return jump

    def _outer_values(
        self, equation: StageEquation, density: Density, drive: Drive, is_evaluated: np.ndarray
    ) -> tuple[Complex, Complex]:
        """Φ and f on the outer side, where they are evaluated, and zero elsewhere."""
        samples, sources = self._samples, self._fine_sources
        nodes = slice(None, sources.n_nodes)
        density = density._replace(known_jump=drive.known_jump[nodes])
        sources.sums.load_poles(equation.poles(sources, density, samples.curve[nodes]), None, None)
        background = Stress(drive.background.d_phi[is_evaluated], drive.background.deviator[is_evaluated])
        stress = sources.stress_at(samples.z[is_evaluated]).plus(background)
        d_phi, traction = np.zeros((2, len(samples.z)), complex)
        d_phi[is_evaluated] = stress.d_phi
        traction[is_evaluated] = stress.traction(samples.conj_tangent_sq[is_evaluated])
        return d_phi, traction


def _does_anything(drive: Drive) -> bool:
    return bool(drive.known_jump.any() or drive.right_side.any() or drive.background.deviator.any())


def _at_first(drive: Drive, count: int) -> Drive:
    """At the first points only, which are the mesh's nodes."""
    background = Stress(drive.background.d_phi[:count], drive.background.deviator[:count])
    return Drive(drive.known_jump[:count], drive.right_side[:count], background, drive.ring_weight_traction[:count])
