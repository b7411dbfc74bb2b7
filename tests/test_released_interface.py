"""A program written for release 0.1.0 still runs: the interface may gain, and may neither lose nor change.

`tests/data/released_interface.json` was printed by that release. Never edit it to make a test pass.
"""

import json
import shutil
from pathlib import Path

import pytest

import interface
from studies import rows
from support import DATA

RELEASED = json.loads((DATA / "released_interface.json").read_text(encoding="utf-8"))

READING_OPTIONS = (
    *("units", "columns", "delimiter", "decimal", "sheet", "angle_unit", "angle_zero", "clockwise"),
    *("section", "layer", "index", "smoothing", "fit"),
)
# The keywords that the release took through **options.
OPTIONS = {
    "read_profile": READING_OPTIONS,
    "read_sections": READING_OPTIONS,
    "summarize": ("title", "strength", "compression_positive", "reference_x"),
}
# Members that had no underscore, but that only the package itself used and no page of the release named.
INTERNAL = {"Study.with_zones"}


def split(arguments):
    """Those that may be given by position, and those that are keyword-only."""
    named = [argument for argument in arguments if not argument.startswith("**")]
    if "*" not in named:
        return named, []
    star = named.index("*")
    return named[:star], named[star + 1 :]


def breaks(released, present, options=()):
    """The ways in which a call that suited the released arguments would fail now, or mean something else."""
    if released is None or present is None:
        return [] if released == present else ["it is another kind of thing"]
    old_positional, old_keywords = split(released)
    positional, keywords = split(present)
    named = positional + keywords
    found = []
    if positional[: len(old_positional)] != old_positional:
        found.append(f"{old_positional} became {positional}")
    found += [f"{argument} is gone or has another default" for argument in old_keywords if argument not in named]
    added = [argument for argument in named if argument not in released]
    found += [f"{argument} is new and required" for argument in added if "=" not in argument]
    if not any(argument.startswith("**") for argument in present):
        names = [argument.partition("=")[0] for argument in named]
        found += [f"the option {option} is gone" for option in options if option not in names]
    return found


@pytest.mark.parametrize(
    ("present", "is_broken"),
    [
        (["x", "n=1", "*", "warn=True"], False),
        (["x", "n=1", "*", "side=None", "warn=True"], False),
        (["n=1", "x", "*", "warn=True"], True),
        (["x", "n=2", "*", "warn=True"], True),
        (["x", "*", "n=1", "warn=True"], True),
        (["x", "n=1"], True),
        (["x", "n=1", "*", "warn=False"], True),
        (["x", "n=1", "*", "side", "warn=True"], True),
        (None, True),
    ],
    ids=str,
)
def test_only_additions_pass(present, is_broken):
    assert bool(breaks(["x", "n=1", "*", "warn=True"], present)) == is_broken


def test_names_and_arguments():
    present = interface.describe_names()
    found = {}
    for name, arguments in RELEASED["names"].items():
        if name in INTERNAL:
            continue
        found[name] = breaks(arguments, present[name], OPTIONS.get(name, ())) if name in present else ["it is gone"]
    assert {name: faults for name, faults in found.items() if faults} == {}


def test_commands_and_flags():
    present = interface.describe_commands()
    assert {flag: present.get(flag) for flag in RELEASED["commands"]} == RELEASED["commands"]
    added = present.keys() - RELEASED["commands"].keys()
    released_commands = {flag.split()[0] for flag in RELEASED["commands"]}
    assert [flag for flag in added if present[flag]["required"] and flag.split()[0] in released_commands] == []


@pytest.mark.parametrize("name", RELEASED["files"])
def test_keys_and_columns(name):
    """New keys may go anywhere. New columns go last, since programs may read columns by position."""
    present = interface.describe_exports() if name == "exports" else interface.describe_run(name)
    for file, released in RELEASED["files"][name].items():
        if file.endswith(".csv"):
            assert present[file][: len(released)] == released, file
        else:
            assert [key for key in released if key not in present[file]] == [], file


def test_a_stored_study_of_format_1_resumes(run):
    """The release stopped this study after two of its three cases. tests/study/ tries harder states."""
    shutil.copytree(DATA / "study_format_1", "stored")
    before = rows("stored/out")
    stations = Path("stored/out/stations.f32").read_bytes()
    run("study", "stored/case.toml", "-o", "stored/out", "-j", "1", "--no-plots")
    after = rows("stored/out")
    assert [(row["case"], row["error"]) for row in after] == [("0", ""), ("1", ""), ("2", "")]
    assert [{column: row[column] for column in before[0]} for row in after[:2]] == before
    assert Path("stored/out/stations.f32").read_bytes().startswith(stations)
