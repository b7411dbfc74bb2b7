"""Reading a user's file, whatever encoding it was saved in."""

import codecs
import os
import re
from pathlib import Path

from overbreak.checks import shown
from overbreak.errors import InputError, Malformed

FilePath = str | os.PathLike[str]

UTF16_SAMPLE_BYTES = 4096  # enough to see the zero bytes of UTF-16 that has no byte-order mark
# Words are mostly in the headings and the footer, so only the two ends of a long file are searched for them.
HEAD_BYTES = 1_000_000
TAIL_BYTES = 100_000
GB2312_LOWEST_BYTE = 0xA1
CHINESE_SHARE = 0.7  # of the high bytes in pairs; accents fall side by side far less often

# UTF-32 comes first, since its little-endian mark starts with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def as_path(path: FilePath) -> Path:
    """A user's path, checked."""
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise InputError(f"The path is {shown(path)}. Give the name of a file.")
    return Path(path)


def read_bytes(path: Path, limit: int) -> bytes:
    """The content of an ordinary file of at most `limit` bytes."""
    try:
        # A pipe or a device could block, or never end.
        if not path.is_file():
            problem = "is not an ordinary file" if path.exists() else "does not exist"
            raise InputError(Malformed(f"{path} {problem}. Check the path."))
        if (size := path.stat().st_size) > limit:
            raise InputError(
                f"{path} is too large: {size / 1e6:,.1f} MB, and the limit is {limit / 1e6:g} MB. "
                "Check that it is the right file, or split it."
            )
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None


def _guess_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:UTF16_SAMPLE_BYTES]
    if head.count(0) > len(head) // 4:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return None
    return "utf-8"


def _legacy_encoding(data: bytes) -> str:
    """Only words are at stake, since digits and separators are the same in all of these.

    Statistical detectors misread files that are nearly all digits. Chinese text shows itself more simply:
    its high bytes come in pairs from the common GB 2312 range, while accents stand mostly alone.
    """
    runs = re.findall(rb"[\x80-\xff]+", data[:HEAD_BYTES] + data[-TAIL_BYTES:])
    paired = sum(len(run) for run in runs if len(run) % 2 == 0 and min(run) >= GB2312_LOWEST_BYTE)
    looks_chinese = paired > CHINESE_SHARE * sum(map(len, runs))
    for encoding in ("gb18030", "cp1252") if looks_chinese else ("cp1252", "gb18030"):
        try:
            data.decode(encoding)
        except UnicodeDecodeError:
            continue
        return encoding
    return "latin-1"


def decode(data: bytes, name: object, guess_code_page: bool = True) -> str:
    """Text with plain newlines and no byte-order mark. Unless guessed, a code page's letters become U+FFFD."""
    encoding = _guess_encoding(data)
    if encoding is None and guess_code_page:
        encoding = _legacy_encoding(data)
    try:
        text = data.decode(encoding) if encoding else data.decode("utf-8", "replace")
    except UnicodeDecodeError as error:
        raise InputError(f"{name} is not valid {encoding} at byte {error.start}. Save it again as UTF-8.") from None
    text = text.rstrip("\0\x1a")  # padding, and the end-of-file mark of DOS
    if "\0" in text:
        raise InputError(f"{name} is not a text file. Check that it is the right file.")
    return re.sub("\r+\n|\r", "\n", text.lstrip("\ufeff"))
