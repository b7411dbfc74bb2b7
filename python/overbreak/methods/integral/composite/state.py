"""The state at the end of one stage: values on the curves, and the field that follows from them in each region."""

import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from overbreak.arrays import Complex, Index, Real
from overbreak.methods.integral.composite.regions import Edge, RegionSums
from overbreak.methods.integral.half_plane import HalfPlane
from overbreak.methods.integral.panels import Panels
from overbreak.methods.integral.stress import Stress
from overbreak.methods.integral.strips import Strip, add_strip_field, strip_field, strips_of
from overbreak.problem import Problem
from overbreak.problem.layout import GROUND, Boundary
from overbreak.problem.materials import Material
from overbreak.problem.stages import Step
from overbreak.results.components import COMPONENTS, Components

# Threads may share a solution. Only one of them builds what they all need.
_BUILDING = threading.RLock()


@dataclass(frozen=True)
class Background:
    """The field of surface loads and of racking, in ground with nothing in it."""

    ground: Material
    strips: Sequence[Strip]
    shear_strain: float

    def stress_at(self, z: Complex) -> Stress:
        """Racking, u = shear_strain y, is a uniform shear with a rotation, which is the imaginary part of Φ."""
        shear = self.ground.shear_modulus * self.shear_strain
        racking = Stress(np.full(len(z), -1j * shear / (self.ground.kappa + 1)), np.full(len(z), 1j * shear))
        return racking.plus(strip_field(self.strips, z).stress) if self.strips else racking

    def add_to(self, z: Complex, out: Components) -> None:
        """Add its displacement and stress."""
        out.ux += self.shear_strain * z.imag
        out.sxy += self.ground.shear_modulus * self.shear_strain
        if self.strips:
            add_strip_field(self.strips, z, 0.5 / self.ground.shear_modulus, out, points=slice(None))


@dataclass(frozen=True, eq=False)
class Setting:
    """What all stages of a solve share. x is measured from `shift`."""

    problem: Problem
    shift: float
    plane: HalfPlane
    accuracy: float  # of the multipole sums
    leaves: Panels
    leaf_curve: Index
    centers: Complex  # a point inside each curve

    def background(self, loads: Sequence[bool], shear_strain: float) -> Background:
        """With some of the problem's loads."""
        strips = [strip for strip, is_on in zip(self._strips, loads, strict=True) if is_on]
        return Background(self.problem.ground.material, strips, shear_strain)

    @cached_property
    def _strips(self) -> list[Strip]:
        return strips_of(self.problem.loads, self.plane, self.shift)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_strips"}


class CurveValues(NamedTuple):
    """By leaf and node, summed over the stages so far. They leave out the initial stress and a ring's σ = γ y."""

    outer_d_phi: Complex
    outer_traction: Complex
    inner_d_phi: Complex
    inner_traction: Complex
    slide: Complex  # the outer material's displacement less the inner one's

    def plus(self, other: "CurveValues") -> "CurveValues":
        """The two acting together."""
        return CurveValues._make(own + more for own, more in zip(self, other, strict=True))


class State:
    """`before` is the state at the end of the last stage. Each region's sums are built when they are first needed."""

    def __init__(self, setting: Setting, step: Step, values: CurveValues, before: "State | None") -> None:
        self.setting = setting
        self.step = step
        self.values = values
        self.before = before
        self._sums: dict[int, RegionSums | None] = {}
        self._translations: dict[int, complex] = {}

    @property
    def regions(self) -> list[int]:
        """The numbers of those that exist at this stage, each after the one that it lies in."""
        boundaries = self.setting.problem.layout.boundaries
        inner = (boundary.inner_at(self.step) for boundary in boundaries if boundary.stands_at(self.step))
        return [GROUND, *(region for region in inner if region > GROUND)]

    def stress_at(self, region: int, z: Complex) -> Stress:
        """The induced stress at points of one region."""
        sums = self._sums_of(region)
        stress = sums.stress_at(z) if sums else Stress(np.zeros(len(z), complex), np.zeros(len(z), complex))
        if region == GROUND:
            return stress.plus(self._background.stress_at(z))
        return Stress(stress.d_phi + self._unit_weight(region) * z.imag / 2, stress.deviator)

    def mean_and_deviator(self, region: int, points: Complex) -> tuple[Real, Complex]:
        """The same as a ring's sections take it: at points of any shape, in the user's coordinates."""
        stress = self.stress_at(region, points.ravel() - self.setting.shift)
        return 2 * stress.d_phi.real.reshape(points.shape), stress.deviator.reshape(points.shape)

    def fill(self, region: int, x: Real, y: Real, out: Components) -> None:
        """Write the induced field at points of one region, in the user's coordinates."""
        self._fill_unplaced(region, x, y, out)
        if region == GROUND:
            return
        with _BUILDING:
            if region not in self._translations:
                self._translations[region] = self._translation(region)
        out.ux += self._translations[region].real
        out.uy += self._translations[region].imag

    def _fill_unplaced(self, region: int, x: Real, y: Real, out: Components) -> None:
        """Without the translation that fits a ring or a zone to the material outside it."""
        material = self.setting.problem.regions[region].material
        compliance = 0.5 / material.shear_modulus
        z = x - self.setting.shift + 1j * y
        if sums := self._sums_of(region):
            sums.fill(x, y, self.setting.shift, compliance, out)
        else:
            out.ux[:] = out.uy[:] = out.sxx[:] = out.syy[:] = out.sxy[:] = 0
        if region == GROUND:
            self._background.add_to(z, out)
            return
        unit_weight = self._unit_weight(region)
        moved = -0.25j * compliance * unit_weight * (material.kappa - 1) * z**2
        out.ux += moved.real
        out.uy += moved.imag
        out.sxx += unit_weight * y
        out.syy += unit_weight * y

    @property
    def _background(self) -> Background:
        return self.setting.background(self.step.loads, self.step.shear_strain)

    def _rim_of(self, region: int) -> tuple[int, Boundary]:
        boundaries = self.setting.problem.layout.boundaries
        return next((curve, boundary) for curve, boundary in enumerate(boundaries) if boundary.inner == region)

    def _unit_weight(self, region: int) -> float:
        """That of a ring. A zone's weight is already in the initial stress."""
        _, rim = self._rim_of(region)
        return 0.0 if rim.opening is None else self.setting.problem.openings[rim.opening].lining[rim.face].unit_weight

    def _sums_of(self, region: int) -> RegionSums | None:
        with _BUILDING:
            if region not in self._sums:
                self._sums[region] = self._build_sums(region)
        return self._sums[region]

    def _build_sums(self, region: int) -> RegionSums | None:
        setting, values = self.setting, self.values

        def edge(curve: int, d_phi: Complex, traction: Complex) -> Edge:
            leaves = np.flatnonzero(setting.leaf_curve == curve)
            return Edge(setting.leaves.only(leaves), d_phi[leaves], traction[leaves])

        curves = [
            curve
            for curve, boundary in enumerate(setting.problem.layout.boundaries)
            if boundary.outer == region and boundary.stands_at(self.step)
        ]
        holes = [edge(curve, values.outer_d_phi, values.outer_traction) for curve in curves]
        centers = setting.centers[curves]
        if region == GROUND:
            return RegionSums(setting.plane, setting.accuracy, holes, centers, None) if holes else None
        rim_curve, _ = self._rim_of(region)
        plane = replace(setting.plane, kappa=setting.problem.regions[region].material.kappa)
        return RegionSums(
            plane, setting.accuracy, holes, centers, edge(rim_curve, values.inner_d_phi, values.inner_traction)
        )

    def _translation(self, region: int) -> complex:
        """What makes a region's displacement match that outside its rim, since it went in."""
        curve, rim = self._rim_of(region)
        leaves = np.flatnonzero(self.setting.leaf_curve == curve)
        middle = self.setting.leaves.order // 2
        z = self.setting.leaves.nodes[leaves, middle]
        outside = self._displacement(self.fill, rim.outer, z) - self.values.slide[leaves, middle]
        misfit = outside - self._displacement(self._fill_unplaced, region, z)

        without_it: State | None = self
        while without_it and region in without_it.regions:
            without_it = without_it.before
        if without_it and rim.outer in without_it.regions:
            misfit -= self._displacement(without_it.fill, rim.outer, z)
        return complex(np.average(misfit, weights=self.setting.leaves.half_length[leaves]))

    def _displacement(self, fill: Callable[[int, Real, Real, Components], None], region: int, z: Complex) -> Complex:
        out = Components(np.empty((len(COMPONENTS), len(z))))
        fill(region, z.real + self.setting.shift, z.imag.copy(), out)
        return np.asarray(out.ux + 1j * out.uy)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_sums": {}, "_translations": {}}
