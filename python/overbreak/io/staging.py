"""Writing a set of files whole or not at all."""

import shutil
import tempfile
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from overbreak.errors import InputError


@contextmanager
def staged(folder: Path, outdated: Collection[str] = (), inputs: Collection[Path] = ()) -> Iterator[Path]:
    """Yield an empty folder. If the block succeeds, its files replace their namesakes in `folder`.

    Files named in `outdated` go too. None of `inputs` is ever replaced.
    """
    created = [path for path in (folder, *folder.parents) if not path.exists()]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".partial-", dir=folder) as scratch:
            new, old = Path(scratch, "new"), Path(scratch, "old")
            new.mkdir()
            old.mkdir()
            yield new
            names = sorted({path.name for path in new.iterdir()} | set(outdated))
            for target in (folder / name for name in names):
                if target.is_dir() or (target.exists() and any(target.samefile(path) for path in inputs)):
                    raise InputError(f"{target} is a folder or an input, and would be replaced. Write elsewhere.")
            _swap(names, folder, new, old)
    except BaseException as error:
        for path in created:
            with suppress(OSError):
                path.rmdir()
        if isinstance(error, OSError):
            raise InputError(f"Cannot write to {folder}: {error.strerror or error}. Choose another place.") from error
        raise


def _swap(names: list[str], folder: Path, new: Path, old: Path) -> None:
    # The earlier files stay in place until replaced, so even a kill leaves each one whole.
    for name in names:
        if (folder / name).exists():
            try:
                (old / name).hardlink_to(folder / name)
            except OSError:
                shutil.copy2(folder / name, old / name)
    try:
        for name in names:
            if (new / name).exists():
                (new / name).replace(folder / name)
            else:
                (folder / name).unlink(missing_ok=True)
    except BaseException:
        for name in names:
            if (old / name).exists():
                (old / name).replace(folder / name)
            else:
                (folder / name).unlink(missing_ok=True)
        raise


@contextmanager
def staged_file(path: Path) -> Iterator[Path]:
    """Yield a path to write to, which becomes `path` if the block succeeds."""
    with staged(path.parent) as scratch:
        yield scratch / path.name
