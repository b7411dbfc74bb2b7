"""How far digging may leave a wall from its design, and the warning for a wall that lies further."""

from typing import NamedTuple

import numpy as np

from overbreak.geometry.outline import Outline

SAMPLES = 500  # round the wall: a few centimetres apart in a tunnel, which is far finer than any allowance


class Allowance(NamedTuple):
    """A depth that digging may give. Blocks are no smaller in a small tunnel, so it is a length held between shares."""

    metres: float
    least_share: float
    greatest_share: float

    def depth(self, size: float) -> float:
        """For a section of this size. In a unit much shorter than the metre, the least share applies."""
        return min(max(self.metres, self.least_share * size), self.greatest_share * size)


# Each is well beyond ordinary blasting, which leaves 0.1 to 0.4 m of over-break and a stray block of under-break.
MEAN_OVERBREAK = Allowance(metres=0.5, least_share=0.06, greatest_share=0.15)
DEEPEST_OVERBREAK = Allowance(metres=1.5, least_share=0.18, greatest_share=0.35)
DEEPEST_UNDERBREAK = Allowance(metres=1.0, least_share=0.12, greatest_share=0.25)
LEAST_AREA_SHARE = 0.9
FAR_FROM_DESIGN = "The wall is far from its design"


def warnings_against_design(design: Outline, as_built: Outline) -> list[str]:
    """A warning if the wall is further from its design than digging explains, and else none.

    Both must be in one frame. The text names no place, so it stays the same when the two are moved together.
    """
    s = np.arange(SAMPLES) * (as_built.perimeter / SAMPLES)
    wall = as_built.along(s, start=0.0).points + (as_built.origin - design.origin)
    offsets = design.project(wall).distances
    area_share = as_built.signed_area / design.signed_area
    mean_overbreak = 2 * (as_built.signed_area - design.signed_area) / (as_built.perimeter + design.perimeter)

    signs = []
    if mean_overbreak > MEAN_OVERBREAK.depth(design.size) or area_share < LEAST_AREA_SHARE:
        signs.append(f"its area is {100 * area_share:.0f} % of the design's")
    if offsets.max() > DEEPEST_OVERBREAK.depth(design.size):
        signs.append(f"over-break reaches {offsets.max():.3g} m")
    if -offsets.min() > DEEPEST_UNDERBREAK.depth(design.size):
        signs.append(f"under-break reaches {-offsets.min():.3g} m")
    if not signs:
        return []
    return [
        f"{FAR_FROM_DESIGN}: {', and '.join(signs)}. Check that this is the right design, that both "
        "have one unit and one frame, and that the wall follows the rock."
    ]
