"""Writing a set of files whole or not at all."""

import shutil
import uuid
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from overbreak.errors import InputError


def write_failure(place: Path, error: OSError) -> InputError:
    """The error to show when a file or a folder cannot be written."""
    advice = "Choose another place."
    if isinstance(error, PermissionError) and place.is_file():
        advice = "If it is open in Excel or another program, close it and run again. Or choose another place."
    return InputError(f"Cannot write to {place}: {error.strerror or error}. {advice}")


@contextmanager
def staged(folder: Path, outdated: Collection[str] = (), inputs: Collection[Path] = ()) -> Iterator[Path]:
    """Yield an empty folder. If the block succeeds, its files replace their namesakes in `folder`.

    Files named in `outdated` go too. None of `inputs` is ever replaced.
    """
    created = [path for path in (folder, *folder.parents) if not path.exists()]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with _scratch(folder) as new, _scratch(folder) as old:
            yield new
            names = sorted({path.name for path in new.iterdir()} | set(outdated))
            for name in names:
                _check_replaceable(folder / name, inputs)
            _swap(names, folder, new, old)
    except BaseException as error:
        for path in created:
            with suppress(OSError):
                path.rmdir()
        if isinstance(error, OSError):
            raise write_failure(folder, error) from error
        raise


@contextmanager
def _scratch(folder: Path) -> Iterator[Path]:
    # Not from tempfile: its folders are for their owner alone, and on Windows a file moved out of one stays so.
    scratch = folder / f".partial-{uuid.uuid4().hex[:8]}"
    scratch.mkdir()
    try:
        yield scratch
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def _check_replaceable(target: Path, inputs: Collection[Path]) -> None:
    if not target.exists():
        return
    if target.is_dir() or any(target.samefile(path) for path in inputs):
        raise InputError(f"{target} is a folder or an input, and would be replaced. Write elsewhere.")
    try:
        target.rename(target)  # changes nothing, but Windows refuses it while another program holds the file
    except OSError as error:
        raise write_failure(target, error) from error


def _swap(names: list[str], folder: Path, new: Path, old: Path) -> None:
    # The earlier files stay in place until replaced, so even a kill leaves each one whole.
    for name in names:
        if (folder / name).exists():
            try:
                (old / name).hardlink_to(folder / name)
            except OSError:
                shutil.copy2(folder / name, old / name)
    begun: list[str] = []
    try:
        for name in names:
            begun.append(name)
            try:
                _move_or_remove(new / name, folder / name)
            except OSError as error:
                begun.pop()  # it is as it was, and putting it back would fail likewise
                raise write_failure(folder / name, error) from error
    except BaseException:
        _put_back(begun, folder, old)
        raise


def _move_or_remove(source: Path, target: Path) -> None:
    """Leave `target` as `source` was, which may be absent."""
    if source.exists():
        source.replace(target)
    else:
        target.unlink(missing_ok=True)


def _put_back(names: list[str], folder: Path, old: Path) -> None:
    """Undo a swap. An earlier file whose place is held by another program is kept in a folder beside it."""
    stuck = []
    for name in names:
        try:
            _move_or_remove(old / name, folder / name)
        except OSError:
            stuck.append(name)
    if stuck:
        kept = old.rename(old.with_name(old.name.replace(".partial", "earlier")))
        raise InputError(
            f"Writing to {folder} failed, and could not be undone for {', '.join(stuck)}. The earlier files are in "
            f"{kept}. Close any program that has the results open, and run again."
        )


@contextmanager
def staged_file(path: Path) -> Iterator[Path]:
    """Yield a path to write to, which becomes `path` if the block succeeds."""
    with staged(path.parent) as scratch:
        yield scratch / path.name
