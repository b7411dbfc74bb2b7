"""Results that cannot be right say so, everywhere, and ordinary ones do not."""

import json
import pickle
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import tomli_w

import overbreak as ob
from blasted import DESIGN, ROCK, faceted_wall, wavy_wall
from overbreak.geometry.allowances import warnings_against_design
from overbreak.io.case import build_case
from overbreak.io.files import Files

P = ob.Profile
HARD_ROCK = {"young": 2e7, "poisson": 0.25, "unit_weight": 26, "k0": 0.7}
CIRCLE = {"shape": "circle", "center": [0, -20], "radius": 5}


def tables(opening=CIRCLE, strength=None, **ground):
    return {"ground": HARD_ROCK | ground, "opening": [opening]} | ({"strength": strength} if strength else {})


def doubts(case_tables):
    return build_case(case_tables, Files(Path())).solve_quietly().warnings


@pytest.mark.parametrize(
    ("slip", "words"),
    [
        (tables(young=20_000), "young in MPa"),
        (tables(young=20), "Is it in MPa or GPa"),
        (tables(young=2e10), "in Pa"),
        (tables(unit_weight=2600), "density in kg/m³"),
        (tables(unit_weight=2.6), "density in t/m³"),
        (tables(unit_weight=26_000), "in N/m³"),
        (tables({**CIRCLE, "center": [0, -20_000], "radius": 5000}), "in mm"),
        (tables(young=1500, unit_weight=19), "small strains"),
        (tables(strength={"cohesion": 3, "friction_angle": 45}), "cohesion in MPa"),
        (tables(strength={"cohesion": 3000, "friction_angle": 0.7}), "radians"),
        (tables(strength={"sigma_ci": 80, "gsi": 60, "mi": 15}), "sigma_ci in MPa"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_slip_is_named(slip, words):
    with pytest.warns(ob.AccuracyWarning) as raised:
        solution = build_case(slip, Files(Path())).solve()
    assert tuple(str(item.message) for item in raised) == pickle.loads(pickle.dumps(solution)).warnings
    assert sum(words in text for text in solution.warnings) == 1


@pytest.mark.parametrize("method", [ob.Integral(), ob.Series()], ids=lambda method: method.name)
@pytest.mark.parametrize("slip", [{"young": 2000}, {"young": 2e7, "unit_weight": 2600}], ids=str)
def test_python_warns_too(method, slip):
    with pytest.warns(ob.AccuracyWarning, match="MPa|density") as raised:
        ob.solve(ob.Problem(replace(ROCK, **slip), P.circle((0, -20), 5)), method)
    assert raised[0].filename == __file__


@pytest.mark.parametrize("seed", range(60))
def test_ordinary_ground_raises_no_alarm_in_any_units(seed):
    rng = np.random.default_rng(seed)
    radius = rng.uniform(1.5, 6)
    if seed % 2:  # soft clay to dense gravel
        young, weight, cover = 10 ** rng.uniform(4, 5.3), rng.uniform(16, 22), rng.uniform(3, 15)
        strength = {"cohesion": rng.choice([0, 1, 5, young / 300]), "friction_angle": rng.uniform(18, 40)}
    else:
        young, weight, cover = 10 ** rng.uniform(5.5, 7.8), rng.uniform(21, 30), 10 ** rng.uniform(0.7, 2.5)
        strength = {"sigma_ci": young / rng.uniform(20, 600), "gsi": 50, "mi": 12}
    k0 = rng.uniform(0.4, 1.3)
    opening = {"shape": rng.choice(["circle", "horseshoe"]).item(), "center": [0, -cover - radius], "radius": radius}
    assert doubts(tables(opening, strength, young=young, unit_weight=weight, k0=k0)) == ()
    for metre, kilopascal in ((1, 1e3), (1, 1e-3), (1e3, 1e-3), (3.281, 20.89), (100, 1e4)):  # Pa, MPa, mm, psf, CGS
        ground = ob.Ground(young * kilopascal, 0.3, weight * kilopascal / metre, k0)
        assert ob.solve(ob.Problem(ground, P.circle((0, -(cover + radius) * metre), radius * metre))).warnings == ()


@pytest.mark.parametrize("path", sorted((Path(ob.__file__).parent / "cases").glob("*.toml")), ids=lambda p: p.stem)
def test_bundled_cases_raise_no_alarm(path):
    solution = ob.read_case(path).solve_quietly()
    assert solution.warnings == solution.method_warnings


def test_a_walls_doubts_are_named_once_and_survive_roughening():
    design = replace(DESIGN, warnings=("A curve was passed over.",))
    rough = ob.Roughness(0.2, 0.05, 1).apply(design, 0)
    surveyed = replace(P.circle((20, -30), 3), warnings=("Half is bridged.",))
    planned = replace(P.circle((20, -30), 2.9), warnings=("Arcs do not join.",))
    openings = [ob.Opening(rough, design=design), ob.Opening(surveyed, design=planned)]
    with pytest.warns(ob.AccuracyWarning):
        solution = ob.solve(ob.Problem(ROCK, openings), ob.Integral(1e-3))
    assert ob.summarize(solution)["warnings"] == [
        "Opening 0: A curve was passed over.",
        "Opening 1: Half is bridged.",
        "Opening 1, design: Arcs do not join.",
    ]


def test_only_a_wall_far_from_its_design_is_in_doubt():
    block = P.polygon(
        [(-5, -33), (-1, -33), (-1, -32.4), (1, -32.4), (1, -33), (5, -33), (5, -30), (-5, -30)], [0] * 6 + [1, 0]
    )
    for ordinary in (block, *map(faceted_wall, range(10)), *map(wavy_wall, range(10))):
        assert warnings_against_design(DESIGN.outline, ordinary.outline) == []
    assert warnings_against_design(P.circle((0, 0), 1.5).outline, P.circle((0, 0), 1.85).outline) == []
    for wrong in (P.d_shape((0, -30), 6, 3.5), P.d_shape((0, -30), 5, 2), DESIGN.translated(1.5, 0)):
        (doubt,) = warnings_against_design(DESIGN.outline, wrong.outline)
        for profile in (wrong, replace(wrong, warnings=(doubt,))):
            problem = ob.Problem(ROCK, ob.Opening(profile, design=DESIGN))
            assert ob.Integral(1e-2).solve(problem).warnings == (f"Opening 0: {doubt}",)


def test_doubts_reach_the_terminal_the_files_and_a_studys_rows(run):
    design = {"shape": "circle", "center": [9, 9], "radius": 4, "align": True}
    case = tables({**CIRCLE, "design": design}, unit_weight=2.6)
    Path("case.toml").write_text(tomli_w.dumps({**case, "study": {"sweep": {"opening.0.radius": [5, 4.1]}}}))
    solved = run("solve", "case.toml", "-o", "one", "--no-plots").stderr
    studied = run("study", "case.toml", "-o", "many", "-j", 1, "--no-plots")
    rows = pd.read_csv("many/results.csv").warnings
    for words in ("Opening 0: The wall is far from its design", "unit_weight is 2.6"):
        assert solved.count(words) == rows[0].count(words) == 1 and words in studied.stderr
        assert words.replace("unit_weight", "Unit weight") in Path("one/report.html").read_text(encoding="utf-8")
    assert solved.splitlines() == [
        f"Warning: {text}" for text in json.loads(Path("one/summary.json").read_text())["warnings"]
    ]
    assert "far from" not in rows[1] and "2 with warnings" in studied.stdout


def test_stress_on_a_singular_point_is_in_doubt():
    solution = ob.solve(ob.Problem(ROCK, P.rectangle((0, -10), 6, 4), (-20, 30)))
    for ask, words in (
        (lambda: solution.at(3, -8), r"\(3, -8\), a sharp corner of opening 0"),
        (lambda: solution.at(np.linspace(-5, 5, 11), np.linspace(-14, -6, 9)[:, None]), "1 more"),
        (lambda: solution.line((-6, -12), (-3, -12)), "sharp corner"),
        (lambda: solution.surface([0, 30]), "T2"),
        (lambda: solution.at([-20, 4], [0, -3]), "T1"),
    ):
        with pytest.warns(ob.AccuracyWarning, match=words) as raised:
            ask()
        assert [item.filename for item in raised] == [__file__]
    with warnings.catch_warnings(record=True) as raised:
        warnings.simplefilter("always", ob.AccuracyWarning)
        solution.at([3, 4, 3.001, np.nan], [-7, -8, -8, -8])
        solution.at([], [])
        solution.at(3, -8, warn=False)
        ob.summarize(solution, strength=ob.MohrCoulomb(100, 30), reference_x=30)
    assert raised == []


def test_a_line_through_a_corner_is_in_doubt(run):
    box = {"shape": "rectangle", "center": [0, -10], "width": 6, "height": 4}
    lines = [{"name": "BH1", "start": [3, 0], "end": [3, -10]}, {"start": [4, 0], "end": [4, -10]}]
    Path("case.toml").write_text(tomli_w.dumps({**tables(box), "line": lines}))
    (printed,) = run("solve", "case.toml", "-o", "out", "--no-plots", "--export", "vtk").stderr.splitlines()
    assert printed.startswith("Warning: Line BH1: Stress has no value at (3, -8)")
