"""The figures are the same whether or not a second process helps, and whether or not it survives."""

import subprocess
import sys

import pytest

PROGRAM = """
import os, pathlib, sys
import overbreak as ob
from overbreak.io import figure_files
from overbreak.results.reporting import Reporting

solution = ob.solve(ob.Problem(ob.Ground(5e4, 0.3, 20, 0.6), ob.Profile.circle((0, -12), 3)))
parent, png = os.getpid(), figure_files.Page.png

def images(name):
    pathlib.Path(name).mkdir()
    return figure_files.write_figures(solution, Reporting(), pathlib.Path(name), meanwhile=lambda: None)

helped = images("helped")
figure_files.Page.png = lambda page: png(page) if os.getpid() == parent else os._exit(9)
assert images("abandoned") == helped
assert len(helped) > 5 and all(image.startswith(b"\\x89PNG") for image in helped.values())
"""


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux draws in a second process")
def test_a_second_process_that_dies_loses_no_figure(tmp_path):
    done = subprocess.run([sys.executable, "-c", PROGRAM], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
