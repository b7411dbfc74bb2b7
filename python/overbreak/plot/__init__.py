"""Figures, labelled in m and kPa. Each function draws on `ax`, or on a new figure, and returns the axes."""

from overbreak.plot.fields import contours, crosses, strength
from overbreak.plot.planes import mapping
from overbreak.plot.profiles import comparison, profile
from overbreak.plot.surfaces import surface
from overbreak.plot.walls import deformed, wall_diagram, wall_stress

__all__ = [
    "comparison",
    "contours",
    "crosses",
    "deformed",
    "mapping",
    "profile",
    "strength",
    "surface",
    "wall_diagram",
    "wall_stress",
]
