"""The arrays that a method fills in when a solution is sampled."""

from overbreak._core.common import add_normal_stresses
from overbreak.arrays import Real
from overbreak.problem.regions import Region

COMPONENTS = ("ux", "uy", "sxx", "syy", "sxy", "szz")


class Components:
    """Named views of the rows of one block of memory, each contiguous and with a value for every point.

    A method writes the induced `ux`, `uy`, `sxx`, `syy` and `sxy`. `add_initial_stress` does the rest.
    """

    __slots__ = ("sxx", "sxy", "syy", "szz", "ux", "uy")

    def __init__(self, block: Real) -> None:
        self.ux, self.uy, self.sxx, self.syy, self.sxy, self.szz = block

    def add_initial_stress(self, region: Region, x: Real, y: Real) -> None:
        """Turn the induced stresses into totals, in place, and set `szz`."""
        initial = region.initial.at(x, y)
        add_normal_stresses(self, initial, region.material.szz_ratio)
        has_shear = not isinstance(initial.sxy, float) or initial.sxy != 0
        if has_shear:
            self.sxy += initial.sxy
