"""The command line among a user's own settings, scripts and editors."""

import hashlib
import os
import subprocess
import sys
import warnings
from pathlib import Path

import numpy as np
import pytest

import overbreak as ob
from overbreak.cli.example import bundled_cases
from overbreak.plot.sheets import new_figure

GROUND = "[ground]\nyoung = 2e4\npoisson = 0.3\nunit_weight = 20\nk0 = 0.8\n"


def test_figures_ignore_a_notebooks_backend_and_latex(tmp_path):
    (tmp_path / "case.toml").write_text(bundled_cases()["horseshoe"], encoding="utf-8")
    (tmp_path / "matplotlibrc").write_text("text.usetex: True\n")
    environment = os.environ | {"MPLBACKEND": "module://matplotlib_inline.backend_inline"}
    command = [sys.executable, "-m", "overbreak", "solve", "case.toml", "-o", "out"]
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert (tmp_path / "out" / "stress.png").stat().st_size > 10_000


@pytest.mark.parametrize("title", ["隧道 K12", "터널", "อุโมงค์", "Süd σ"])
def test_a_title_in_any_script_is_drawn_without_boxes(title, tmp_path):
    figure = new_figure(title)
    with warnings.catch_warnings(action="error"):
        figure.savefig(tmp_path / "title.png")
    assert all(letter in figure.get_suptitle() or f"{ord(letter):04X}" in figure.get_suptitle() for letter in title)


def test_files_of_one_name_each_get_their_hash(run):
    for folder, radius in (("built", 3.2), ("design", 3)):
        Path(folder).mkdir()
        np.savetxt(f"{folder}/s.csv", ob.Profile.circle((0, 0), radius).points(60), delimiter=",")
    Path("case.toml").write_text(f'{GROUND}[[opening]]\nfile = "built/s.csv"\ndesign = "design/s.csv"\ncover = 10\n')
    run("solve", "case.toml", "-o", "out", "--no-plots")
    page = Path("out/report.html").read_text(encoding="utf-8")
    for name in ("built/s.csv", "design/s.csv"):
        assert f"{name}: {hashlib.sha256(Path(name).read_bytes()).hexdigest()}" in page


@pytest.mark.parametrize(
    ("design", "method"),
    [('"circle", radius = 3.2', "integral"), ('"rectangle", width = 5, height = 5', "series")],
)
def test_a_fault_of_the_design_is_laid_at_its_door(run, design, method):
    opening = f'shape = "circle"\ncenter = [0, -3]\nradius = 2.7\ndesign = {{ center = [0, -3], shape = {design} }}'
    Path("case.toml").write_text(f'{GROUND}[[opening]]\n{opening}\n[method]\nname = "{method}"\n')
    assert "With the design" in run("solve", "case.toml", status=2).stderr


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('title = "地表"\n'.encode("cp932"), "code page.*UTF-8"),  # its last byte is a backslash
        ("[ground]\nyoung\u00a0= 1\n".encode(), "no-break space"),
        ("[ground]\n\u3000young = 1\n".encode(), "ideographic space"),
        ("title = “A”".encode(), "quotation mark"),
    ],
    ids=range(4),
)
def test_characters_that_look_right_are_named(tmp_path, content, cause):
    (tmp_path / "case.toml").write_bytes(content)
    with pytest.raises(ob.InputError, match=cause):
        ob.read_case(tmp_path / "case.toml")
