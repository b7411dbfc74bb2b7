"""A figure that saves whatever the user's Matplotlib settings are, and whatever script its titles are in."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

import matplotlib
from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.text import Text


def _has_glyph(path: str, character: str) -> bool:
    try:
        return bool(font_manager.get_font(path).get_char_index(ord(character)))
    except (OSError, RuntimeError):  # the font was removed or is damaged
        return False


@cache
def _family_with(character: str) -> str | None:
    """An installed font family that can draw a character. The font of last resort draws only boxes."""
    names = {font.name for font in font_manager.fontManager.ttflist if _has_glyph(font.fname, character)}
    for name in sorted(name for name in names if "lastresort" not in name.lower().replace(" ", "")):
        if _has_glyph(font_manager.findfont(font_manager.FontProperties([name])), character):
            return name
    return None


def _make_legible(text: Text) -> None:
    """A character that the text's font lacks comes from another font, or else is spelt as its code."""
    content = text.get_text()
    own_font = font_manager.findfont(text.get_fontproperties())
    lacking = {character for character in content if not character.isascii() and not _has_glyph(own_font, character)}
    for character in sorted(lacking):
        family = _family_with(character)
        if not family:
            content = content.replace(character, f"[U+{ord(character):04X}]")
        elif family not in text.get_fontfamily():
            text.set_fontfamily([*text.get_fontfamily(), family])
    text.set_text(content)


class SavedFigure(Figure):
    """Its labels are plain Unicode, which LaTeX cannot set, so `text.usetex` is ignored."""

    def savefig(self, *arguments: Any, **options: Any) -> None:
        """As Figure.savefig."""
        with self.legible():
            super().savefig(*arguments, **options)

    @contextmanager
    def legible(self) -> Iterator[None]:
        """Within this, it can be drawn."""
        with matplotlib.rc_context({"text.usetex": False}):
            for text in self.findobj(Text):
                text.set_usetex(False)
                if not text.get_text().isascii():
                    _make_legible(text)
            for ax in self.axes:
                for axis in (ax.xaxis, ax.yaxis):
                    formatter = axis.get_major_formatter()
                    if hasattr(formatter, "set_usetex"):
                        formatter.set_usetex(False)
            yield
