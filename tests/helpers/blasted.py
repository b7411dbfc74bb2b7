"""Seeded walls as blasting leaves them: flat facets between many small corners."""

import numpy as np

import overbreak as ob

ROCK = ob.Ground(young=2e6, poisson=0.25, unit_weight=26, k0=0.7)
DESIGN = ob.Profile.d_shape((0, -30), 5, 3)


def faceted_wall(seed, facets=40):
    """10 to 40 cm outside DESIGN."""
    rng = np.random.default_rng(seed)
    s = (np.arange(facets) + rng.uniform(-0.4, 0.4, facets)) * DESIGN.perimeter / facets
    z, tangent = DESIGN.outline.along(s)
    z = DESIGN.origin + z - 1j * tangent * rng.uniform(0.1, 0.4, facets)
    return ob.Profile.polygon(np.column_stack([z.real, z.imag]))


def wavy_wall(seed):
    """With tight notches in place of corners, as a fitted wall has."""
    return ob.Roughness(0.25, 0.08, 0.4).apply(DESIGN, seed)
