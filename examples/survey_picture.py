"""Draw the README's picture. Usage: python examples/survey_picture.py IMAGE"""

import sys
from pathlib import Path

from matplotlib.figure import Figure

import overbreak as ob

case = ob.read_case(Path(__file__).parent / "survey" / "case.toml")
solution, opening, window = case.solve(), case.problem.openings[0], (-8, -20, 8, -5)
figure = Figure(figsize=(14, 4.3), layout="constrained")
outlines, stress, strength = figure.subplots(1, 3)
ob.plot.comparison(opening.design, opening.profile, ax=outlines)
ob.plot.contours(solution, "max_shear", ax=stress, window=window)
ob.plot.strength(solution, case.strength, ax=strength, window=window)
figure.savefig(sys.argv[1], dpi=100, bbox_inches="tight")
