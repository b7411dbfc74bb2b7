"""How long the package takes to compile at one commit, against another. The two are built afresh in alternating turns.

    python bench/build_time.py OLD [NEW] [--rounds 3] [--pip]

Without --pip, Meson, Ninja and whatever else the two commits need to build must be installed.
"""

import argparse
import os
import subprocess
import sys
import tarfile
import tempfile
import time
from pathlib import Path
from statistics import median
from typing import NamedTuple

from timing import processor

ROOT = Path(__file__).resolve().parent.parent


class Seconds(NamedTuple):
    elapsed: float
    cpu: float  # of all the build's processes; Windows does not count them


def export(commit: str, folder: Path) -> Path:
    """Unpack a commit, and return the folder that holds its files."""
    archive = folder / "source.tar"
    subprocess.run(["git", "archive", "--output", archive, commit], cwd=ROOT, check=True)
    with tarfile.open(archive) as files:
        files.extractall(folder / "source", filter="data")
    return folder / "source"


def build_commands(source: Path, output: Path, with_pip: bool) -> list[list[str | Path]]:
    if with_pip:
        return [[sys.executable, "-m", "pip", "wheel", "--no-deps", "--wheel-dir", output, source]]
    return [["meson", "setup", "-Db_ndebug=if-release", output, source], ["ninja", "-C", output]]  # as pip sets it up


def children_cpu() -> float:
    times = os.times()
    return times.children_user + times.children_system


def time_build(commit: str, with_pip: bool) -> Seconds:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        source = export(commit, folder)
        start = Seconds(time.perf_counter(), children_cpu())
        for command in build_commands(source, folder / "build", with_pip):
            done = subprocess.run(command, capture_output=True, text=True, env=os.environ | {"CCACHE_DISABLE": "1"})
            if done.returncode:
                sys.exit(f"{commit} did not build:\n{done.stdout}{done.stderr}")
        return Seconds(time.perf_counter() - start.elapsed, children_cpu() - start.cpu)


def typical(turns: list[Seconds]) -> Seconds:
    return Seconds(median(turn.elapsed for turn in turns), median(turn.cpu for turn in turns))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("old", help="the commit to compare against")
    parser.add_argument("new", nargs="?", default="HEAD")
    parser.add_argument("--rounds", type=int, default=3, help="builds of each commit")
    parser.add_argument("--pip", action="store_true", help="time pip wheel, which also installs the build's tools")
    options = parser.parse_args()

    old_turns: list[Seconds] = []
    new_turns: list[Seconds] = []
    order = [(options.old, old_turns), (options.new, new_turns)]
    for _ in range(options.rounds):
        for commit, turns in order:
            turns.append(time_build(commit, options.pip))
        order.reverse()  # so that a machine whose speed drifts treats both alike

    old, new = typical(old_turns), typical(new_turns)
    print(f"{processor()}, {os.cpu_count()} cores; medians of {options.rounds}\n")
    print(f"| time | {options.old} | {options.new} | ratio |")
    print("|---|---|---|---|")
    for label, before, after in (("elapsed", old.elapsed, new.elapsed), ("CPU", old.cpu, new.cpu)):
        if before:
            print(f"| {label} | {before:.1f} s | {after:.1f} s | {after / before:.2f} |")


if __name__ == "__main__":
    main()
