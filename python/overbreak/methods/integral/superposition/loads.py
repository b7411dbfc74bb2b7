"""A problem in two parts: its structure, and a vector of loads in which the stress at every stage is linear.

Between them they must hold all that the integral method reads of a problem. Stress does not change if all the moduli
are scaled, so the structure has only their ratios, and a movement that is given counts as a load times the modulus.
"""

from collections.abc import Hashable
from typing import NamedTuple

import numpy as np

from overbreak.arrays import Real
from overbreak.problem import Problem
from overbreak.problem.initial import InitialState
from overbreak.problem.sequence import before_the_works

RATIO_DIGITS = 13  # ratios of moduli that agree this far differ by rounding
# Each opening that is dug after others multiplies the number of loads. Beyond this many, solving is quicker.
MAX_LOADS = 20_000


class Split(NamedTuple):
    """Problems with equal structures have the same equations, and differ only in their right sides."""

    structure: Hashable
    loads: Real  # the initial stress, and then what each stage adds


def split(problem: Problem) -> Split | None:
    """None if it has too many loads."""
    if (by_stage := _loads_by_stage(problem)) is None:
        return None
    # A stage that adds nothing must change nothing, which in a sum of stages that do would hold only to the tolerance.
    is_idle = tuple(not any(loads) for loads in by_stage)
    return Split((_structure(problem), is_idle), np.concatenate([_initial_loads(problem.initial), *by_stage]))


def _structure(problem: Problem) -> Hashable:
    ground = problem.ground
    materials = [region.material for region in problem.regions]
    return (
        problem.layout.boundaries,
        problem.free_surface,
        ground.water_table,
        tuple(material.kappa for material in materials),
        tuple(f"{material.shear_modulus / ground.shear_modulus:.{RATIO_DIGITS}g}" for material in materials),
        tuple(lining.contact for opening in problem.openings for lining in opening.lining),
        tuple(opening.ground_loss is None for opening in problem.openings),
        tuple(tuple(load.x) for load in problem.loads),
        tuple((step.dug, step.rings, step.loads) for step in problem.steps),
    )


def _loads_by_stage(problem: Problem) -> list[list[float]] | None:
    shear_modulus = problem.ground.shear_modulus
    so_far = _initial_loads(problem.initial)
    by_stage = []
    # Relief takes away a share of what a wall carried when it was dug, which is linear in all the loads till then.
    carried: dict[int, list[float]] = {}
    before = before_the_works(problem.openings, problem.loads)
    for step in problem.steps:
        strips = zip(problem.loads, before.loads, step.loads, strict=True)
        loads = [strip.pressure for strip, was_on, is_on in strips if is_on and not was_on]
        loads.append(shear_modulus * (step.shear_strain - before.shear_strain))
        for number, opening in enumerate(problem.openings):
            if not step.dug[number]:
                continue
            if loss := opening.ground_loss:
                whole = [shear_modulus * loss.closure, shear_modulus * loss.closure * loss.ovalization]
            else:
                whole = carried.setdefault(number, so_far)
            relief = step.relief[number] - before.relief[number]
            loads += [relief * load for load in whole]
            loads.append(step.support_pressure[number] - before.support_pressure[number])
            loads += [lining.unit_weight for lining in opening.lining[before.rings[number] : step.rings[number]]]
        by_stage.append(loads)
        so_far = so_far + loads
        if len(so_far) > MAX_LOADS:
            return None
        before = step
    return by_stage


def _initial_loads(initial: InitialState) -> list[float]:
    of_water = 0.0 if initial.water_table is None else initial.k0 - 1
    sxx, syy, sxy, _ = initial.field_stress.components if initial.field_stress else (0.0, 0.0, 0.0, 0.0)
    return [initial.unit_weight, initial.k0 * initial.unit_weight, of_water, sxx, syy, sxy]
