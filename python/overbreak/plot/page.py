"""A titled figure that is drawn only once.

Matplotlib's constrained layout and its tight box each measure every label again, which takes longer than the
drawing. So a page has wide fixed margins, and the blank space is cut from its pixels.
"""

import io
import textwrap

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from numpy.typing import NDArray
from PIL import Image

from overbreak.arrays import Mask
from overbreak.plot.saving import SavedFigure
from overbreak.plot.style import GREY
from overbreak.report.terminal import printable

DOTS_PER_INCH = 150  # sharp on a screen, and small enough to embed in the report
MAX_TITLE_LENGTH = 160
TITLE_CHARACTERS_PER_INCH = 10
SIDE, HEAD, FOOT = 1.25, 1.3, 1.0  # inches round the axes, for labels, colour bars, legends and titles
PANEL_GAPS = {"wspace": 0.4, "hspace": 0.27}  # of a panel's size
BORDER = 14  # pixels left blank round the ink
CLEARANCE = 3  # pixels under the title, at least
LONGEST_BLANK = 24  # rows of pixels, between a title and what it heads
COMPRESSION = 2  # of zlib's 9: quicker than the default, for files about a tenth larger


def fitted_title(title: str, width: float) -> str:
    """Wrapped to a figure's width in inches."""
    return textwrap.fill(printable(title)[:MAX_TITLE_LENGTH], int(TITLE_CHARACTERS_PER_INCH * width))


class Page(SavedFigure):
    """Its own title stands at the head, and the case's at the foot.

    `width` and `height` are those of all the axes together, in inches. A page that `is_crowded` with panels has
    Matplotlib lay it out.
    """

    def __init__(self, title: str, case: str, width: float, height: float, *, is_crowded: bool = False) -> None:
        across, up = width + 2 * SIDE, height + HEAD + FOOT
        super().__init__((across, up), DOTS_PER_INCH)
        self.set_layout_engine("constrained" if is_crowded else "none")
        self.subplotpars.update(SIDE / across, FOOT / up, 1 - SIDE / across, 1 - HEAD / up, **PANEL_GAPS)
        self.heading = self.suptitle(fitted_title(title, width + SIDE), parse_math=False, fontweight="bold")
        if case:
            self.supxlabel(fitted_title(case, across), parse_math=False, fontsize="small", color=GREY)

    def png(self) -> bytes:
        """As the contents of a file."""
        file = io.BytesIO()
        self.image().convert("RGB").save(file, "png", compress_level=COMPRESSION, dpi=(DOTS_PER_INCH, DOTS_PER_INCH))
        return file.getvalue()

    def image(self) -> Image.Image:
        """Drawn, and trimmed."""
        canvas = FigureCanvasAgg(self)
        with self.legible():
            canvas.draw()  # type: ignore[no-untyped-call]
        pixels = np.asarray(canvas.buffer_rgba())  # type: ignore[no-untyped-call]
        colours = pixels.view(np.uint32)[..., 0]
        ink = colours != colours[0, 0]
        rows, columns = ink.any(axis=1), ink.any(axis=0)
        under_heading = len(rows) - int(self.heading.get_window_extent().y0) + CLEARANCE
        if rows[[0, under_heading, -1]].any() or columns[[0, -1]].any():  # something has outgrown its margin
            self.set_layout_engine("constrained")
            file = io.BytesIO()
            self.savefig(file, format="png", dpi=DOTS_PER_INCH, bbox_inches="tight")
            return Image.open(file)
        return Image.fromarray(_trimmed(pixels, rows, columns))


def _trimmed(pixels: NDArray[np.uint8], rows: Mask, columns: Mask) -> NDArray[np.uint8]:
    """`rows` and `columns` are those with ink. A row that crosses any axes has some, from their frame."""
    is_near_ink = np.convolve(rows, np.ones(LONGEST_BLANK + 1), "same") > 0
    first, last = np.flatnonzero(columns)[[0, -1]]
    return pixels[is_near_ink, max(first - BORDER, 0) : last + BORDER + 1]
