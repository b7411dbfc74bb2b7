"""Opening a DXF file, and telling what had to be repaired to do so."""

import codecs
import io
import math
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from overbreak.errors import InputError
from overbreak.io.profiles.sections import MAX_FILE_BYTES
from overbreak.io.text import decode, read_bytes
from overbreak.optional import require

# The group codes of coordinates, lengths, scales, angles and normals, and those of flags and counts.
REAL_CODES = frozenset([*range(10, 60), *range(210, 240)])
WHOLE_CODES = frozenset([*range(60, 80), *range(90, 100)])
SECTIONS_WITH_CURVES = (b"ENTITIES", b"BLOCKS")
DECIMAL_COMMA = re.compile(rb"\s*[-+]?\d*,\d+([eE][-+]?\d+)?")
MAYBE_THOUSANDS = re.compile(rb"\s*[-+]?[1-9]\d{0,2},\d{3}")
# What ezdxf's audit may delete or reset that changes a curve. Its other repairs are to styles and bookkeeping.
REPAIRS_TO_SHAPES = re.compile("SPLINE|VERTEX_COUNT|EXTRUSION|MAJOR_AXIS|ELLIPSE|RADIUS|UNDEFINED_BLOCK|HATCH_BOUNDARY")


@dataclass(frozen=True)
class Opened:
    """An ezdxf document, with the repairs that are sure and those that are not."""

    document: Any
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


def opened(path: Path) -> Opened:
    """A text or binary drawing."""
    ezdxf = require("ezdxf", "dxf", "Reading DXF")
    recover = require("ezdxf.recover", "dxf", "Reading DXF")
    data = read_bytes(path, MAX_FILE_BYTES)
    if data.startswith(b"AutoCAD Binary"):
        return Opened(ezdxf.readfile(path))
    if not data.strip():
        raise InputError("The file is empty. Export the drawing again.")
    if re.match(rb"AC1\d{3}", data):
        raise InputError("This is a DWG file under another name. Save it as DXF in a CAD program.")
    lines = _lines(data)
    notes = _mend_numbers(lines)
    document, auditor = recover.read(io.BytesIO(b"\n".join(lines) + b"\n"))
    return Opened(document, notes, (*_doubts_of_length(lines), *_doubts_of_audit(auditor)))


def _lines(data: bytes) -> list[bytes]:
    """As a CAD program writes them, after a text editor has saved them."""
    if b"\0" in data[:100]:
        data = decode(data, "The drawing").encode()
    return [line.rstrip() for line in data.removeprefix(codecs.BOM_UTF8).rstrip(b"\0\x1a").splitlines()]


def _numbers_that_matter(lines: list[bytes]) -> list[tuple[int, int]]:
    """The row and the group code of each number of an entity, and of the drawing's unit."""
    found = []
    section = b""
    for row in range(1, len(lines), 2):
        if not lines[row - 1].strip().isdigit():
            continue
        code = int(lines[row - 1])
        previous = lines[row - 2].strip().upper()
        if code == 2 and previous == b"SECTION":
            section = lines[row].strip().upper()
        elif (code in REAL_CODES or code in WHOLE_CODES) and (
            section in SECTIONS_WITH_CURVES or previous == b"$INSUNITS"
        ):
            found.append((row, code))
    return found


def _is_sound(text: bytes, code: int) -> bool:
    try:
        value = float(text)
    except ValueError:
        return False
    return math.isfinite(value) and (code in REAL_CODES or value.is_integer())


def _mend_numbers(lines: list[bytes]) -> tuple[str, ...]:
    """Turn decimal commas into points, and refuse any other damage: ezdxf would keep the digits before it."""
    numbers = _numbers_that_matter(lines)
    damaged = [(row, code) for row, code in numbers if not _is_sound(lines[row], code)]
    if not damaged:
        return ()
    has_points = any(b"." in lines[row] for row, _ in numbers)
    for row, code in damaged:
        text = lines[row]
        mended = text.replace(b",", b".")
        ambiguous = has_points and MAYBE_THOUSANDS.fullmatch(text)
        if ambiguous or not DECIMAL_COMMA.fullmatch(text) or not _is_sound(mended, code):
            shown = text.strip()[:40].decode(errors="replace")
            raise InputError(f"Line {row + 1} holds {shown!r} where a number belongs. Correct it, or export again.")
        lines[row] = mended
    return (f"Read {len(damaged)} decimal comma(s) as points, the first on line {damaged[0][0] + 1}.",)


def _doubts_of_length(lines: list[bytes]) -> list[str]:
    words = [line.strip().upper() for line in lines[1::2]]
    if b"ENTITIES" not in words or {b"ENDSEC", b"EOF"} & set(words[words.index(b"ENTITIES") :]):
        return []
    return ["The file stops in the middle of its entities, so part of the drawing may be missing. Export it again."]


def _doubts_of_audit(auditor: Any) -> list[str]:
    repairs = [fix.message for fix in auditor.fixes if REPAIRS_TO_SHAPES.search(getattr(fix.code, "name", ""))]
    if not repairs:
        return []
    return [f"The drawing is damaged, and {len(repairs)} repair(s) may have changed it. The first: {repairs[0]}"]
