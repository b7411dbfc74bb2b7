"""The files that a case on the page may name. A name is only ever looked up among them, and never opened as a path."""

import re
import tempfile
from pathlib import Path, PureWindowsPath

from overbreak.checks import shown
from overbreak.errors import InputError
from overbreak.io.files import Files

MAX_NAME_LENGTH = 120
MAX_KEPT_BYTES = 500_000_000
NOT_IN_NAMES = set('<>:"|?*')


def last_part(name: str) -> str:
    """A file's name without its folders, whichever way their slashes lean."""
    return PureWindowsPath(name).name


class KnownFiles(Files):
    """Those that were dropped on the page, or that the case on the command line names."""

    def __init__(self, known: dict[str, Path]) -> None:
        super().__init__(Path())
        self._known = known

    def path_of(self, name: str) -> Path:
        path = self._known.get(name) or self._known.get(last_part(name))
        if path is None:
            raise InputError(f"file {shown(name)} is not here. Drop it on the page.")
        return path


class Uploads:
    """Keeps dropped files in a temporary folder, until it is closed."""

    def __init__(self, named_at_start: dict[str, Path]) -> None:
        self._folder = tempfile.TemporaryDirectory(prefix="overbreak-")
        self._known = dict(named_at_start)
        self._kept_bytes = 0
        self.files = KnownFiles(self._known)

    def add(self, name: str, content: bytes) -> str:
        """Gives the name that it goes by. It replaces any file of that name."""
        name = last_part(name)
        is_plain = name.isprintable() and not NOT_IN_NAMES & set(name) and not PureWindowsPath(name).is_reserved()
        if not (is_plain and name.strip(". ") and len(name.encode()) <= MAX_NAME_LENGTH):
            raise InputError(f"The file's name, {shown(name)}, is too long or has special signs. Rename it.")
        if self._kept_bytes + len(content) > MAX_KEPT_BYTES:
            raise InputError("Too many large files have been dropped. Download the case, and start the server again.")
        path = Path(tempfile.mkdtemp(dir=self._folder.name)) / name
        path.write_bytes(content)
        self._kept_bytes += len(content)
        self._known |= {known: path for known in (name, *self._known) if last_part(known) == name}
        self.files = KnownFiles(self._known)  # which forgets what it read of the old one
        return name

    def without_folders(self, message: str) -> str:
        """With each dropped file called by its name alone, since where it is kept means nothing to the user."""
        return re.sub(re.escape(self._folder.name) + r"[/\\]\w+[/\\]", "", message)

    def close(self) -> None:
        """Remove the dropped files."""
        self._folder.cleanup()
