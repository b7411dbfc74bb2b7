"""Ground reaction curves as files."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from overbreak.results.reaction import GroundReaction

HEADINGS = ("opening", "relief", "pressure_kPa", "convergence_m", "crown_m", "sides_m", "plastic_depth_m")


def write_reactions(curves: Sequence[GroundReaction], folder: Path, *, plots: bool) -> None:
    """One table for all the openings, and one figure with a panel for each."""
    rows = [
        (number, *row)
        for number, curve in enumerate(curves)
        for row in zip(
            curve.relief, curve.pressure, curve.convergence, curve.crown, curve.sides, curve.plastic_depth, strict=True
        )
    ]
    table = np.array(rows) + 0.0  # which turns -0 into 0
    np.savetxt(folder / "ground_reaction.csv", table, "%.10g", ",", header=",".join(HEADINGS), comments="")
    if not plots:
        return
    from overbreak.plot.reaction import ground_reaction
    from overbreak.plot.saving import SavedFigure
    from overbreak.plot.section import plain_label

    figure = SavedFigure(figsize=(7, 4.5 * len(curves)), layout="constrained")
    for curve, ax in zip(curves, figure.subplots(len(curves), squeeze=False)[:, 0], strict=True):
        ground_reaction(curve, ax).set_title(f"Ground reaction of opening {plain_label(curve.name)}")
    figure.savefig(folder / "ground_reaction.png", dpi=150)
