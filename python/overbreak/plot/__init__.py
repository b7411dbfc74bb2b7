"""Figures, labelled in m and kPa. Each function draws on `ax`, or on a new figure, and returns the axes."""

from overbreak.plot.drawing import problem
from overbreak.plot.envelopes import capacity
from overbreak.plot.fields import contours, crosses, lining_contours, strength
from overbreak.plot.history import stage_history
from overbreak.plot.linings import lining_forces
from overbreak.plot.planes import mapping
from overbreak.plot.profiles import comparison, profile
from overbreak.plot.reaction import ground_reaction
from overbreak.plot.settlement import interaction, troughs
from overbreak.plot.surfaces import surface
from overbreak.plot.walls import deformed, wall_diagram, wall_stress
from overbreak.plot.yielding import yielded

__all__ = [
    "capacity",
    "comparison",
    "contours",
    "crosses",
    "deformed",
    "ground_reaction",
    "interaction",
    "lining_contours",
    "lining_forces",
    "mapping",
    "problem",
    "profile",
    "stage_history",
    "strength",
    "surface",
    "troughs",
    "wall_diagram",
    "wall_stress",
    "yielded",
]
