"""Mesh, solve with two orders of element, and refine where they differ, until the tolerance holds."""

import math
from dataclasses import dataclass, replace

import numpy as np

from overbreak import progress
from overbreak.arrays import Mask, Real
from overbreak.errors import ConvergenceError
from overbreak.methods.elements.body import Body
from overbreak.methods.elements.collapse import GaveWay, with_precision
from overbreak.methods.elements.diagnostics import ElementsDiagnostics
from overbreak.methods.elements.doubts import doubts
from overbreak.methods.elements.error import Errors, estimate
from overbreak.methods.elements.model import Model
from overbreak.methods.elements.plasticity import Yielding
from overbreak.methods.elements.solution import Outcome
from overbreak.methods.elements.stages import Solved, Works
from overbreak.problem import Problem

# By the least tolerance that each is used for. With these the first mesh is nearly always enough.
ORDERS = {5e-2: 4, 2e-2: 5, 2e-3: 6, 2e-4: 7, 2e-5: 8, 0: 9}
# Stress has kinks in plastic ground, which a higher order does not follow any better.
PLASTIC_ORDER = 4
MAX_MESHES = 6
PLASTIC_ALLOWANCE = 10  # times tol
LOAD_STEPS = 8  # at least, in each stage, at the default tol. The lower order takes half as many.
AIM = 0.6  # of tol: what a refined triangle should reach
# Of a triangle's longest side. Netgen's triangles come out about half as large again as is asked.
LEAST_SHRINK, GREATEST_SHRINK = 0.5, 0.2
ENERGY_SHARE = 0.7  # the triangles that hold this much of the error's energy are refined too


@dataclass(frozen=True)
class _Plan:
    """How a problem is solved, and when refining stops. The limits keep the memory to about 2 GB."""

    order: int
    target: float
    max_meshes: int
    max_unknowns: int
    load_steps: int = 0


def _plan(problem: Problem, tol: float) -> _Plan:
    if problem.ground.plastic:
        steps = 2 * math.ceil(LOAD_STEPS / 2 * min(max(1e-3 / tol, 0.25), 16) ** 0.5)
        return _Plan(PLASTIC_ORDER, PLASTIC_ALLOWANCE * tol, max_meshes=4, max_unknowns=35_000, load_steps=steps)
    order = next(order for least, order in ORDERS.items() if tol >= least)
    return _Plan(order, tol, MAX_MESHES, max_unknowns=300_000)


def solve_to(problem: Problem, tol: float) -> Outcome:
    """The best that was reached."""
    plan = _plan(problem, tol)
    model = Model(problem, tol)
    best = collapse = None
    for meshes in range(1, plan.max_meshes + 1):
        progress.report(f"mesh {meshes}")
        try:
            body, shapes = model.mesh(plan.order)
        except ConvergenceError:
            if best:
                break
            if collapse:
                raise collapse from None
            raise
        try:
            lower, higher = _solve_twice(body, plan)
        except GaveWay as failure:
            if collapse or meshes == plan.max_meshes:
                raise with_precision(failure.collapse, collapse or failure.collapse) from None
            best, collapse = None, failure.collapse
            model.refine(shapes, np.where(_holding_most(failure.straining), LEAST_SHRINK, 1))
            continue
        errors = estimate(problem, shapes, model.singular, lower, higher)
        error = max(errors.displacement, errors.forces, 0 if problem.ground.plastic else errors.stress)
        if not best or error < best.diagnostics.error_estimate:
            sizes = len(shapes.corners), plan.order, higher.unknowns, meshes, higher.load_steps
            diagnostics = ElementsDiagnostics(error, error <= plan.target, *sizes)
            stress_error = max(errors.stress, tol) * errors.stress_scale
            warnings = doubts(problem, diagnostics, plan.target, yields_at_first=higher.yields_at_first)
            best = Outcome(shapes, higher.stages, higher.balance, body.places, diagnostics, stress_error, warnings)
        elif problem.ground.plastic:  # a finer mesh only lets shear bands grow thinner
            break
        if error <= plan.target or higher.unknowns > plan.max_unknowns:
            break
        if problem.ground.plastic:
            errors = replace(errors, local=errors.in_rings)
        model.refine(shapes, _shrinks(errors, plan))
    assert best
    return best


def _solve_twice(body: Body, plan: _Plan) -> tuple[Solved, Solved]:
    """With the lower order, and with the higher. That comes first, as its word on a collapse is the better."""
    yielding = Yielding(body.problem, body.x, body.y, body.face) if body.problem.ground.plastic else None
    higher = Works(body, plan.order, yielding, plan.load_steps).solve()
    return Works(body, plan.order - 1, yielding, plan.load_steps // 2).solve(), higher


def _shrinks(errors: Errors, plan: _Plan) -> Real:
    """For each triangle. The error in stress goes as its size to the power of the lower order."""
    excess = np.maximum(errors.local / (AIM * plan.target), 1)
    shrink = np.where(excess > 1, np.maximum(LEAST_SHRINK * excess ** (-1 / plan.order), GREATEST_SHRINK), 1)
    return np.where(_holding_most(errors.energy), np.minimum(shrink, LEAST_SHRINK), shrink)


def _holding_most(shares: Real) -> Mask:
    """The fewest triangles whose shares add up to ENERGY_SHARE."""
    falling = np.sort(shares)[::-1]
    return np.asarray(shares >= falling[min(int(falling.cumsum().searchsorted(ENERGY_SHARE)), len(shares) - 1)])
