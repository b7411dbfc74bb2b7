"""The check of a ring's sections against their capacity, each with its own thickness."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np

from overbreak.arrays import Mask, Real
from overbreak.checks import LARGEST, Checks, shown
from overbreak.errors import InputError, warn_of
from overbreak.problem.linings import Lining
from overbreak.problem.lookup import opening_number
from overbreak.results.lining import LiningForces
from overbreak.results.load_cases import LoadCase, load_cases
from overbreak.results.plain_concrete import PlainSections, characteristic_tensile_strength
from overbreak.results.plausibility import lining_strength_warnings
from overbreak.results.reinforced_concrete import ReinforcedSections
from overbreak.results.solution import Solution


class MomentEnvelope(NamedTuple):
    """A closed curve round the thrusts and moments that a section bears.

    Attributes
    ----------
    thrust : ndarray
        In kN/m, compression positive.
    moment : ndarray
        About mid-thickness, in kNm/m, positive when the inner face is in tension.
    """

    thrust: Real
    moment: Real


class ShearEnvelope(NamedTuple):
    """A closed curve round the thrusts and shears that a section bears.

    Attributes
    ----------
    thrust : ndarray
        In kN/m, compression positive.
    shear : ndarray
        In kN/m.
    """

    thrust: Real
    shear: Real


@dataclass(frozen=True, eq=False, repr=False)
class LiningCapacity:
    """A ring's least factor of safety, with its place and its stage.

    Attributes
    ----------
    factor_of_safety : float
        The multiple of a section's forces that reaches its envelope. It is 1e30 for a ring that carries nothing.
    x, y : float
        The place of that section on the inner face, in m.
    stage : str
        The name of the stage.
    is_reversed : bool
        Whether it is the earthquake with the other sign of shear strain that governs.
    mode : {"moment", "shear"}
        The envelope that is reached: thrust with moment, or thrust with shear. Plain crushing counts as "moment".
    forces : LiningForces
        Round the ring at that stage, and with that sign of the earthquake.
    factors : ndarray
        The factor of safety of each section of `forces`. It is NaN at a corner, where the check does not apply.
    section : int
        Index into `forces` and `factors` of the section that governs.
    """

    factor_of_safety: float
    x: float
    y: float
    stage: str
    is_reversed: bool
    mode: Literal["moment", "shear"]
    forces: LiningForces
    factors: Real
    section: int

    def as_dict(self) -> dict[str, Any]:
        """The governing section as plain data, as summary.json holds it."""
        own = {name: getattr(self, name) for name in ("factor_of_safety", "x", "y", "stage", "is_reversed", "mode")}
        names = ("thickness", "thrust", "moment", "shear")
        return own | {name: float(getattr(self.forces, name)[self.section]) for name in names}

    def __repr__(self) -> str:
        where = f"({self.x:.4g}, {self.y:.4g}), stage {self.stage!r}"
        return f"<LiningCapacity: factor of safety {self.factor_of_safety:.3g} in {self.mode} at {where}>"


def tensile_strength_of(lining: Lining) -> float:
    """That which a check of plain concrete uses, in kPa."""
    if lining.tensile_strength is None:
        return characteristic_tensile_strength(lining.compressive_strength or 0.0)
    return lining.tensile_strength


def _sections(lining: Lining, thickness: Real) -> PlainSections | ReinforcedSections:
    if lining.compressive_strength is None:
        raise InputError("The lining has no compressive_strength, so its capacity is not known. Give it one, in kPa.")
    if lining.reinforcement:
        return ReinforcedSections(thickness, lining.compressive_strength, lining.reinforcement, lining.thickness)
    return PlainSections(thickness, lining.compressive_strength, tensile_strength_of(lining))


def _one_section(lining: Lining, thickness: float) -> PlainSections | ReinforcedSections:
    with Checks() as check:
        if not isinstance(lining, Lining):
            check.fail(f"lining is {shown(lining)}. Give a Lining.")
        thickness = check.positive("thickness", thickness)
    return _sections(lining, np.array(thickness))


def moment_envelope(lining: Lining, thickness: float) -> MomentEnvelope:
    """The thrust-moment diagram of one section.

    Plain concrete follows Carranza-Torres and Diederichs (2009), with its strengths as they are given. Reinforced
    concrete follows the stress block of EN 1992-1-1, with partial factors of 1.5 on concrete and 1.15 on steel.

    Parameters
    ----------
    lining : Lining
        It needs a `compressive_strength`.
    thickness : float
        That of the section, in m.

    Returns
    -------
    MomentEnvelope
        A closed curve of `thrust` in kN/m and `moment` in kNm/m.

    Examples
    --------
    >>> strengths = dict(compressive_strength=40e3, tensile_strength=5e3)
    >>> lining = ob.Lining(thickness=0.2, young=30e6, poisson=0.2, unit_weight=25, **strengths)
    >>> thrust, moment = ob.moment_envelope(lining, 0.2)
    >>> round(thrust.min()), round(thrust.max()), round(moment.max())
    (-1000, 8000, 150)
    """
    return MomentEnvelope(*_one_section(lining, thickness).moment_envelope())


def shear_envelope(lining: Lining, thickness: float) -> ShearEnvelope:
    """The thrust-shear diagram of one section.

    Plain concrete follows Carranza-Torres and Diederichs (2009). Reinforced concrete follows EN 1992-1-1, 6.2.2, for a
    member without stirrups, with the weaker of its two faces in tension.

    Parameters
    ----------
    lining : Lining
        It needs a `compressive_strength`.
    thickness : float
        That of the section, in m.

    Returns
    -------
    ShearEnvelope
        A closed curve of `thrust` and `shear`, in kN/m.
    """
    return ShearEnvelope(*_one_section(lining, thickness).shear_envelope())


def checked_sections(forces: LiningForces) -> Mask:
    """Those clear of corners; or all, if the corners are so many that none is."""
    clear = forces.clear_of_corners
    return clear if clear.any() else ~clear


def capacity_under(case: LoadCase) -> LiningCapacity:
    """Under one load case."""
    forces = case.forces
    sections = _sections(forces.ring.lining, forces.thickness)
    in_moment = sections.moment_utilization(forces.thrust, forces.moment)
    in_shear = sections.shear_utilization(forces.thrust, forces.shear)
    utilization = np.maximum(in_moment, in_shear).clip(min=1 / LARGEST)
    factors = np.where(checked_sections(forces), 1 / utilization, np.nan)
    worst = int(np.nanargmin(factors))
    return LiningCapacity(
        factor_of_safety=float(factors[worst]),
        x=float(forces.x[worst]),
        y=float(forces.y[worst]),
        stage=case.stage,
        is_reversed=case.is_reversed,
        mode="shear" if in_shear[worst] > in_moment[worst] else "moment",
        forces=forces,
        factors=factors,
        section=worst,
    )


def least_of(capacities: Sequence[LiningCapacity]) -> LiningCapacity:
    """Of equals, the earliest."""
    return min(capacities, key=lambda capacity: capacity.factor_of_safety)


def lining_capacity(solution: Solution, opening: int | str = 0, ring: int = 0, n: int | None = None) -> LiningCapacity:
    """The least factor of safety of one ring: over its sections, the stages so far, and both signs of an earthquake.

    A section's factor is the multiple of its forces that reaches its `moment_envelope` or its `shear_envelope`, for
    its own thickness. Sections within half a thickness of a corner are left out. The forces take no load factor.

    Parameters
    ----------
    solution : Solution
        In m and kPa. Stages after its own are left out.
    opening : int or str, default 0
        Index into `problem.openings`, or the opening's name.
    ring : int, default 0
        Index into that opening's linings, from the outermost. It needs a `compressive_strength`.
    n : int, optional
        The number of sections. The default is 360.

    Returns
    -------
    LiningCapacity
        The `factor_of_safety`, with its place, stage and mode.

    Warns
    -----
    AccuracyWarning
        For a strength that does not seem to be in kPa, or more steel than a section can hold.

    Examples
    --------
    >>> lining = ob.Lining(thickness=0.3, young=30e6, poisson=0.2, unit_weight=25, compressive_strength=30e3)
    >>> opening = ob.Opening(ob.Profile.circle((0, -12), 3), lining=lining)
    >>> capacity = ob.lining_capacity(ob.solve(ob.Problem(ob.Ground(50e3, 0.3, 20, k0=0.6), opening)))
    >>> capacity.factor_of_safety < 1, capacity.stage, capacity.mode  # this plain ring cracks
    (True, 'lined', 'moment')
    """
    opening = opening_number(solution.problem.openings, opening)
    capacity = least_of([capacity_under(case) for case in load_cases(solution, opening, ring, n)])
    warn_of(lining_strength_warnings(capacity.forces.ring))
    return capacity
