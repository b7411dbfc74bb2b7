from typing import final

from overbreak.arrays import Complex, Flags, Index, Real

# polynomials.pyx
def evaluate_polynomials(coefficients: Real, element: Index, xi: Real, eta: Real) -> Real: ...

# location.pyx
@final
class Triangles:
    def __init__(self, corners: Complex, shapes: Complex, is_curved: Flags, boxes: Real, leaves: Index) -> None: ...
    def locate(self, z: Complex, wanted: Index, labels: Index) -> tuple[Index, Real, Real, Flags]: ...

# envelope.pyx
@final
class Envelope:
    def __init__(
        self, scale: float, offset: float, slope: float, power: float, cutoff: float, dilation_ratio: float
    ) -> None: ...
    def return_stress(
        self,
        points: Index,
        shear_modulus: Real,
        lame: Real,
        pore_pressure: Real,
        stress: Real,
        tangent: Real,
        mode: Flags,
    ) -> None: ...
