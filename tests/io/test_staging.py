"""Replacing a set of files, under mocks of what Windows does."""

import errno
import os
from pathlib import Path

import pytest

import overbreak as ob
from overbreak.io.staging import staged
from studies import circle_study

NAMES = ("a.csv", "b.csv", "c.csv")


def contents(folder):
    return {path.name: path.is_file() and path.read_bytes() for path in Path(folder).iterdir()}


def write_set(folder, text, names=NAMES, outdated=()):
    with staged(folder, outdated) as scratch:
        for name in names:
            (scratch / name).write_text(text)


def hold_open(monkeypatch, held, calls=("rename", "replace", "unlink", "open")):
    """As Excel does: the file may be read, and nothing else."""

    def refusing(name, real):
        def call(path, *arguments, **options):
            reads = name == "open" and (arguments[0] if arguments else options.get("mode", "r")) in ("r", "rb")
            if held in (path, *arguments) and not reads:
                raise PermissionError(errno.EACCES, "Permission denied", str(held))
            return real(path, *arguments, **options)

        return call

    for name in calls:
        monkeypatch.setattr(Path, name, refusing(name, getattr(Path, name)))


def test_results_are_not_made_in_a_folder_for_its_owner_alone(tmp_path, monkeypatch):
    """Windows gives a folder of mode 0o700 an access list of its own, which files keep when they are moved out."""
    modes, mkdir = [], os.mkdir

    def recording(path, mode=0o777):
        modes.append(mode)
        mkdir(path, mode)

    monkeypatch.setattr(os, "mkdir", recording)
    write_set(tmp_path / "out", "new")
    assert set(modes) == {0o777}
    assert contents(tmp_path / "out") == dict.fromkeys(NAMES, b"new")


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("calls", [("rename", "replace", "unlink"), ("replace", "unlink")], ids=["before", "meanwhile"])
def test_a_file_open_in_excel_leaves_the_folder_as_it_was(tmp_path, monkeypatch, name, calls):
    write_set(tmp_path, "old")
    hold_open(monkeypatch, tmp_path / name, calls)
    with pytest.raises(ob.InputError, match=f"{name}.*open in Excel"):
        write_set(tmp_path, "new", names=("0.csv", "a.csv", "c.csv"), outdated=["b.csv"])
    assert contents(tmp_path) == dict.fromkeys(NAMES, b"old")


def test_an_earlier_file_that_cannot_be_put_back_is_kept(tmp_path, monkeypatch):
    write_set(tmp_path, "old")
    replace, moved = Path.replace, []

    def only_once(source, target):
        if moved:
            raise PermissionError(errno.EACCES, "Permission denied")
        moved.append(replace(source, target))

    monkeypatch.setattr(Path, "replace", only_once)
    with pytest.raises(ob.InputError, match=r"could not be undone for a\.csv"):
        write_set(tmp_path, "new")
    assert [path.read_text() for path in tmp_path.glob("earlier-*/a.csv")] == ["old"]


@pytest.mark.parametrize("calls", [("rename", "replace", "open"), ("rename", "replace")], ids=["before", "meanwhile"])
def test_a_study_whose_rows_are_open_in_excel_loses_none(run, monkeypatch, calls):
    study, results = circle_study({"ground.k0": [0.5, 1, 1.5]}), Path("out/results.csv")
    ob.run_study(study, "out", workers=1, plots=False)
    whole = results.read_bytes()
    header, _, *others = whole.splitlines(keepends=True)
    results.write_bytes(b"".join([header, *others]))  # so that the rows will need sorting
    with monkeypatch.context() as patch:
        hold_open(patch, results, calls)
        with pytest.raises(ob.InputError, match=r"results\.csv.*open in Excel"):
            ob.run_study(study, "out", workers=1, plots=False)
    assert ob.run_study(study, "out", workers=1, plots=False).resumed == (2 if "open" in calls else 3)
    assert results.read_bytes() == whole
