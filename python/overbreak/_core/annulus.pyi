from typing_extensions import disjoint_base

from overbreak.arrays import Complex, Flags, Real

MARGIN: int
CHANNELS: int

@disjoint_base
class Evaluator:
    def __init__(
        self,
        center: complex,
        charges: Complex,
        partial_sums: Real,
        robin: float,
        q: Complex,
        a: float,
        h: float,
        radius: float,
        table: Real,
    ) -> None: ...
    def fill(self, x: Real, y: Real, place: Flags, out: Real) -> None: ...
