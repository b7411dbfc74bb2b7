"""What is to be solved: the ground, its openings and the loads on its surface."""

from overbreak.problem.buildings import Building
from overbreak.problem.ground import Ground
from overbreak.problem.ground_loss import GroundLoss
from overbreak.problem.initial import FieldStress
from overbreak.problem.layers import Layer
from overbreak.problem.linings import Lining
from overbreak.problem.loads import StripLoad
from overbreak.problem.openings import Opening, check_layout
from overbreak.problem.problem import AS_DESIGNED, Problem
from overbreak.problem.reinforcement import Reinforcement
from overbreak.problem.stages import Earthquake, Stage
from overbreak.problem.zones import Zone

__all__ = [
    "AS_DESIGNED",
    "Building",
    "Earthquake",
    "FieldStress",
    "Ground",
    "GroundLoss",
    "Layer",
    "Lining",
    "Opening",
    "Problem",
    "Reinforcement",
    "Stage",
    "StripLoad",
    "Zone",
    "check_layout",
]
