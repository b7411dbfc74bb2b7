"""What is to be solved: the ground, its openings and the loads on its surface."""

from overbreak.problem.ground import Ground
from overbreak.problem.loads import StripLoad
from overbreak.problem.openings import Opening, check_layout
from overbreak.problem.problem import AS_DESIGNED, Problem

__all__ = ["AS_DESIGNED", "Ground", "Opening", "Problem", "StripLoad", "check_layout"]
