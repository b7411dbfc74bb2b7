"""What must hold on each curve during one stage: Eqs. L2 to L4, and L8.

Φ, f   the potential and the traction, on the curve's outer side
ρ, g   their jumps, outer less inner; ρ is unknown, and g is known
Γ      the outer material's shear modulus over the inner one's
γ      the unit weight of a ring that goes in at this stage, and 0 for any other material

On an interface 2G du/dt = (κ + 1) Φ - f is continuous, apart from the factor Γ. On a free face f is given.
On a wall with ground loss du/dt is given, apart from a rotation: that is an interface with something rigid, Γ = 0.
"""

from dataclasses import dataclass

import numpy as np

from overbreak.arrays import Complex
from overbreak.methods.integral.whole_plane import FREE_FACE, Operator
from overbreak.problem import GroundLoss, Problem
from overbreak.problem.layout import VOID, Boundary
from overbreak.problem.materials import Material
from overbreak.problem.stages import Step


@dataclass(frozen=True)
class Condition:
    """`inner` is None on a free face, and on a wall with a `loss`. The loads are those that this stage adds."""

    outer: Material
    inner: Material | None
    slips: bool
    relief: float
    pressure: float
    outer_weight: float
    inner_weight: float
    loss: GroundLoss | None = None  # `relief` is then the share of it that this stage adds

    @property
    def stiffness_ratio(self) -> float:
        """Γ."""
        return self.outer.shear_modulus / self.inner.shear_modulus if self.inner else 0.0

    @property
    def divisor(self) -> float:
        """What an interface's equation is divided by, so that it is ρ plus a principal value."""
        return (self.outer.kappa + 1 + self._of_inner_phi) / 2

    @property
    def _of_inner_phi(self) -> float:
        return self.stiffness_ratio * (self.inner.kappa + 1) if self.inner else 0.0

    @property
    def operator(self) -> Operator:
        """The left side."""
        if not (self.inner or self.loss):
            return FREE_FACE
        ratio = self.stiffness_ratio
        of_inner_phi = self._of_inner_phi
        return Operator(
            phi=(self.outer.kappa + 1 - of_inner_phi) / self.divisor,
            traction=(ratio - 1) / self.divisor,
            jump=of_inner_phi / self.divisor,
            known_jump=-ratio / self.divisor,
            image=-1.0,
        )

    def known_jump(self, z: Complex, carried: Complex) -> Complex:
        """g at points z, whose outline `carried` that traction when it was first dug."""
        if not self.inner:
            return np.zeros(z.shape, complex)
        return np.asarray(-self.relief * carried + (self.inner_weight - self.outer_weight) * z.imag)

    def right_side(self, z: Complex, conj_tangent_sq: Complex, carried: Complex) -> Complex:
        """It takes away the part of the field that each new ring's own weight stands for, σxx = σyy = γ y."""
        if self.loss:
            du_dt = self.relief * self.loss.closure * (self.loss.ovalization * conj_tangent_sq - 1)
            return np.asarray(2 * self.outer.shear_modulus * du_dt / self.divisor)
        if not self.inner:
            return np.asarray(-self.relief * carried - self.pressure - self.outer_weight * z.imag)
        of_outer = self.outer_weight * (self.outer.kappa - 1)
        of_inner = self.inner_weight * (self.inner.kappa - 1) * self.stiffness_ratio
        return np.asarray(0.5j * z * (of_outer - of_inner) / self.divisor)


def conditions_between(problem: Problem, before: Step, after: Step) -> list[Condition | None]:
    """For each of the problem's boundaries; None where one does not stand yet."""
    return [
        _condition(problem, boundary, before, after) if boundary.stands_at(after) else None
        for boundary in problem.layout.boundaries
    ]


def _condition(problem: Problem, boundary: Boundary, before: Step, after: Step) -> Condition:
    outer = problem.regions[boundary.outer].material
    is_free = boundary.inner_at(after) == VOID
    inner = None if is_free else problem.regions[boundary.inner].material
    number = boundary.opening
    if number is None:
        return Condition(outer, inner, slips=False, relief=0, pressure=0, outer_weight=0, inner_weight=0)

    linings = problem.openings[number].lining

    def new_weight(ring: int) -> float:
        goes_in_now = before.rings[number] <= ring < after.rings[number]
        return linings[ring].unit_weight if goes_in_now else 0.0

    return Condition(
        outer,
        inner,
        slips=not is_free and linings[boundary.face].contact == "slip",
        relief=after.relief[number] - before.relief[number] if boundary.face == 0 else 0.0,
        pressure=after.support_pressure[number] - before.support_pressure[number] if is_free else 0.0,
        outer_weight=new_weight(boundary.face - 1),
        inner_weight=new_weight(boundary.face),
        loss=problem.openings[number].ground_loss,
    )
