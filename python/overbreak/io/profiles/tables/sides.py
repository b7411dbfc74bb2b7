"""Offsets whose sign is given as left or right."""

import re

import numpy as np

from overbreak.arrays import Real
from overbreak.errors import InputError
from overbreak.io.profiles.cells import bad_cell
from overbreak.io.profiles.tables.layout import Table

_WORDS = {
    -1: "l lt lh lhs ls lw left west - -1 "
    "li links g gauche i izq izquierda izquierdo sx sinistra esq esquerda venstre 左 左侧 左側",
    1: "r rt rh rhs rs rw right east + 1 +1 "
    "re rechts d droite der derecha derecho dx destra dir direita høyre 右 右侧 右側",
    0: "c cl c/l centre center crown axis 0 m mitte achse axe eje 中",
}
_SIGNS = {word: sign for sign, words in _WORDS.items() for word in words.split()}
_SIDED = re.compile(r"([LR]T?|左|右)? ?([\d.,]+) ?([LR]T?)?")
# Left and right that overlap by less than this share of the width are already on their own sides.
OVERLAP = 0.15


def _sign(cell: str) -> int | None:
    return _SIGNS.get(re.sub(r"[ _]?(wall|side)$|\.$", "", cell.lower()) or cell.lower())


def signed_cells(cells: list[str]) -> list[str]:
    """Offsets such as "2.6 L" and "R2.6", with signs in place of the letters."""
    if not any(re.search("[LR左右]", cell) for cell in cells[:: 1 + len(cells) // 100]):
        return cells
    signed = []
    for cell in cells:
        found = _SIDED.fullmatch(cell)
        side = found and (found[1] or found[3])
        signed.append(("-" if _sign(side) == -1 else "") + found[2] if found and side else cell)
    return signed


def side_column(table: Table, text_columns: list[int]) -> int | None:
    """The column with that heading, or else one that says only left, right and centre."""
    if (column := table.find("side")) is not None:
        return column
    for column in text_columns:
        signs = {_sign(cell) for cell in set(table.cells(column)) if cell}
        if None not in signs and {-1, 1} <= signs:
            return column
    return None


def on_their_sides(offsets: Real, table: Table, column: int) -> Real:
    """The offsets, negative on the left. Those that have their signs already are left alone."""
    name, cells = table.columns[column].name, table.cells(column)
    tolerance = OVERLAP * np.ptp(offsets)
    if offsets.min() < -tolerance and offsets.max() > tolerance:
        return offsets
    known = {cell: _sign(cell) for cell in set(cells)}
    signs = np.array([known[cell] or 0 for cell in cells])
    left, right = offsets[signs < 0], offsets[signs > 0]
    if len(left) and len(right) and np.ptp(left) > 0 and np.ptp(right) > 0:
        overlap = min(left.max(), right.max()) - max(left.min(), right.min())
        if overlap < tolerance:
            return offsets
    if len(known) == 1 and offsets.min() > tolerance:  # which of two tubes it is
        return offsets
    if not (len(left) and len(right)):
        raise InputError(
            f"The offsets have no signs, and the side column {name!r} does not say both left and right. Write L and "
            'R there, or pass it over with columns= (--columns), such as "skip,x,y".'
        )
    unplaced = np.flatnonzero((signs == 0) & (np.abs(offsets) > 0.01 * np.abs(offsets).max()))
    if len(unplaced):
        raise bad_cell(cells[unplaced[0]], table.lines[unplaced[0]], f"the side, {name},", "left or right")
    table.notes.append(f"Offsets that {name!r} puts on the left were made negative.")
    return np.asarray(np.where(signs < 0, -1, 1) * np.abs(offsets))


def lie_on_one_side(points: Real) -> bool:
    """Whether the points reach the centre line at roof and floor only, as unsigned offsets do."""
    offsets, heights = points.T
    near_axis = offsets < OVERLAP * offsets.max()
    halfway_up = np.abs(heights - (heights.min() + heights.max()) / 2) < np.ptp(heights) / 4
    reach_axis = offsets.min() >= 0 and near_axis.any()
    return bool(reach_axis and halfway_up.sum() > 3 and not (near_axis & halfway_up).any())
