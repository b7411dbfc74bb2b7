from typing import Protocol, Self, type_check_only

import numpy as np
from numpy.typing import NDArray
from typing_extensions import disjoint_base

from overbreak.arrays import Complex, Flags, Index, Real

_Bytes = NDArray[np.uint8]  # of an array of records

MAX_ORDER: int
MAX_TERMS: int
STRUCT_BYTES: dict[str, int]

@type_check_only
class _Components(Protocol):
    ux: Real
    uy: Real
    sxx: Real
    syy: Real
    sxy: Real

@type_check_only
class _Poles(Protocol):
    @property
    def pole(self) -> Complex: ...
    @property
    def image(self) -> Complex: ...
    @property
    def dipole(self) -> Complex: ...

@disjoint_base
class NearMemory:
    def __new__(cls, n_bytes: int) -> Self: ...

@disjoint_base
class WallSums:
    def __new__(
        cls,
        half_plane: _Bytes | None,
        gauss_nodes: Real,
        to_weights: Real,
        panels: _Bytes,
        points: Complex,
        from_middle: Complex,
        terms: _Bytes,
    ) -> Self: ...
    def build_tree(self, wall: Index) -> None: ...
    def load_stress(self, q: Complex | None, dilatations: Real | None, forces: Complex | None) -> None: ...
    def load_stress_and_displacement(
        self, q: Complex, dilatations: Real, forces: _Bytes, pole: Complex, image: Complex, dipole: Complex
    ) -> None: ...
    def stress(
        self, z: Complex, corner: Real | None, d_phi: Complex, deviator: Complex, near: NearMemory | None = None
    ) -> None: ...
    def fill(self, x: Real, y: Real, shift: float, in_ground: Flags, compliance: float, out: _Components) -> None: ...
    def load_poles(self, stress: _Poles, displacement: _Poles | None, forces: _Bytes | None) -> None: ...
    def load_unit_poles(self, of_one: _Poles, of_i: _Poles) -> None: ...
    def assemble(self, panels: Index, conj_tangent_sq: Complex, phi_factor: Real, traction_factor: Real) -> Real: ...

def surface_terms(half_plane: _Bytes, z: Complex, out: _Bytes) -> None: ...
def force_potential(half_plane: _Bytes, u: Complex) -> tuple[Complex, Complex]: ...
def traction(d_phi: Complex, deviator: Complex, conj_tangent_sq: Complex) -> Complex: ...
def clearances(
    nodes: Complex, tangents: Complex, half_length: Real, corner: Index, reach: float
) -> tuple[Real, Real]: ...
