"""The options of `overbreak solve` that line a surveyed section."""

import html
import re
import tomllib
from pathlib import Path

import numpy as np
import pytest

SOLVE = "solve ring.csv --cover 9 --young 5e4 --poisson 0.3 --unit-weight 20 --k0 0.6 --fit circle --tol 1e-3"


@pytest.fixture
def solve(run):
    angles = np.linspace(0, 2 * np.pi, 60, endpoint=False)
    np.savetxt("ring.csv", 3 * np.column_stack([np.cos(angles), np.sin(angles)]), delimiter=",")
    return lambda options, status=0: run(*SOLVE.split(), *options.split(), "-o", "out", "--no-plots", status=status)


def case_in_report():
    page = Path("out/report.html").read_text(encoding="utf-8")
    (text,) = (block for block in re.findall(r"<pre[^>]*>(.*?)</pre>", page, re.S) if "[ground]" in block)
    return tomllib.loads(html.unescape(text))


def test_a_thickness_alone_gives_ordinary_concrete(solve):
    solve("--lining 0.3")
    lining = case_in_report()["opening"][0]["lining"]
    assert lining == {"thickness": 0.3, "young": 30e6, "poisson": 0.2, "unit_weight": 25}


def test_each_option_reaches_its_key(solve):
    solve(
        "--lining 0.25 --lining-young 15e6 --lining-poisson 0.15 --lining-unit-weight 0 --installed-at 0.4 "
        "--contact slip --compressive-strength 30e3 --tensile-strength 2e3 --water-table -4"
    )
    case = case_in_report()
    assert case["ground"] == {"young": 5e4, "poisson": 0.3, "unit_weight": 20, "k0": 0.6, "water_table": -4}
    assert case["opening"][0]["lining"] == {
        "thickness": 0.25,
        "young": 15e6,
        "poisson": 0.15,
        "unit_weight": 0,
        "installed_at": 0.4,
        "contact": "slip",
        "compressive_strength": 30e3,
        "tensile_strength": 2e3,
    }


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--installed-at 0 --contact slip", "--installed-at, --contact: there is no lining"),
        ("--lining 300", "Is it in mm?"),
        ("--lining 0", "thickness is 0.0, which is out of range"),
        ("--water-table 4", "for water 4 m down, give -4"),
    ],
)
def test_bad_options_are_refused(solve, options, message):
    assert message in solve(options, status=2).stderr
    assert not Path("out").exists()
