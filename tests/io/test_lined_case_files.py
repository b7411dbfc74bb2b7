"""Linings, zones, stages, water and field stress in case files."""

import tomllib
from pathlib import Path

import numpy as np
import pytest

import overbreak as ob
from overbreak.cli.example import bundled_cases
from overbreak.io.case import build_case
from overbreak.io.files import Files
from support import DATA

GROUND = "[ground]\nyoung = 5e4\npoisson = 0.3\nunit_weight = 20\nk0 = 0.6\n"
OPENING = '[[opening]]\nname = "main"\nshape = "circle"\ncenter = [0, -12]\nradius = 3\n'
CONCRETE = "[[opening.lining]]\nyoung = 30e6\npoisson = 0.2\nunit_weight = 25\n"
LINED = GROUND + OPENING + CONCRETE + "thickness = 0.3\n"
ZONE = "[[zone]]\nyoung = 1e5\npoisson = 0.25\n"


def circle(x, y, radius):
    return f'shape = "circle", center = [{x}, {y}], radius = {radius}'


def problem_of(text, folder=Path()):
    return build_case(tomllib.loads(text), Files(folder)).problem


def faults_of(text):
    with pytest.raises(ob.InputError) as caught:
        problem_of(text)
    return caught.value.faults


def write_circle(path, x, y, radius):
    angles = np.linspace(0, 2 * np.pi, 90, endpoint=False)
    points = np.column_stack([x + radius * np.cos(angles), y + radius * np.sin(angles)])
    np.savetxt(path, points, delimiter=",", header="x (m),y (m)", comments="")


@pytest.mark.parametrize("path", sorted((DATA / "lined").glob("*.toml")), ids=lambda path: path.stem)
def test_reference_cases_keep_every_ring_zone_and_stage(path):
    case = ob.read_case(path)
    text = path.read_text(encoding="utf-8")
    assert sum(len(opening.rings) for opening in case.problem.openings) == text.count("[opening.lining]")
    assert len(case.problem.zones) == text.count("[[zone]]")
    assert len(case.problem.stages) == text.count("[[stage]]")


def test_tables_become_the_objects_that_python_would_give():
    ground = GROUND + "water_table = -4\nfield_stress = { major = 120, minor = 30, angle = 20 }\n"
    load = '[[load]]\nname = "tower"\nx = [2, 10]\npressure = 50\n'
    stage = '[[stage]]\nname = "all"\ninstall = ["main"]\nrelief = { main = 1 }\nloads = ["tower"]\n'
    problem = problem_of(LINED.replace(GROUND, ground) + load + stage + "[earthquake]\nshear_strain = 0.002")
    assert problem.ground == ob.Ground(5e4, 0.3, 20, 0.6, water_table=-4, field_stress=ob.FieldStress(120, 30, 20))
    assert problem.openings[0].lining == (ob.Lining(thickness=0.3, young=30e6, poisson=0.2, unit_weight=25),)
    assert problem.stages == (ob.Stage("all", ("main",), {"main": 1}, ("tower",)),)
    assert problem.earthquake == ob.Earthquake(0.002)


@pytest.mark.parametrize("placing", ["cover = 9", "surface_level = 112"])
def test_an_inner_face_moves_with_its_opening(placing):
    opening = OPENING.replace("[0, -12]", "[5, 100]") + placing + "\n"
    problem = problem_of(GROUND + opening + CONCRETE + f"inner = {{ {circle(5, 100.1, 2.6)} }}")
    assert problem.openings[0].rings[0].inner.centroid == pytest.approx((5, -11.9))


def test_an_inner_face_moves_with_an_aligned_design():
    opening = OPENING.replace("[0, -12]", "[5, 100]") + f"cover = 9\ndesign = {{ {circle(0, 0, 2.9)}, align = true }}\n"
    problem = problem_of(GROUND + opening + CONCRETE + f"inner = {{ {circle(0, 0.1, 2.6)} }}")
    assert problem.openings[0].rings[0].inner.centroid == pytest.approx((5, -11.9))


def test_inner_faces_and_zones_are_read_from_files(tmp_path):
    write_circle(tmp_path / "inner.csv", 0, -12, 2.7)
    write_circle(tmp_path / "zone.csv", 0, 88, 5)
    zone = ZONE + 'file = "zone.csv"\nsurface_level = 100\n'
    (tmp_path / "case.toml").write_text(GROUND + OPENING + CONCRETE + 'inner = "inner.csv"\n' + zone)
    case = ob.read_case(tmp_path / "case.toml")
    assert case.problem.openings[0].rings[0].least_thickness == pytest.approx(0.3, abs=1e-3)
    assert case.problem.zones[0].profile.bounds == pytest.approx((-5, -17, 5, -7), abs=1e-3)
    assert {path.name for path in case.files} == {"inner.csv", "zone.csv"}


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        (GROUND + OPENING + CONCRETE + "thickness = 300", "round (0, -12). Is it in mm?"),
        (GROUND + OPENING + CONCRETE + f"inner = {{ {circle(0.5, -12, 2.7)} }}", "meets the wall near (3, -12)"),
        (GROUND + OPENING + CONCRETE + "thickness = 0.0003", "0.0003 is too thin to solve"),
        (GROUND + OPENING + CONCRETE + "inner = 2.7", "[[opening]] 0, lining: inner is 2.7. Give a file name"),
        (GROUND + OPENING + CONCRETE + 'inner = "absent.csv"', "[[opening]] 0, lining, inner: absent.csv does not"),
        (GROUND + OPENING + "lining = 0.3", "[[opening]] 0: lining is 0.3. Write it as a table"),
        (LINED + CONCRETE + "thickness = -1", "[[opening]] 0, lining 1: thickness is -1"),
        (GROUND + OPENING + "[lining]\nthickness = 0.3", "Write it under [opening.lining]"),
        (GROUND + "field_stress = 100\n" + OPENING, "[ground]: field_stress is 100. Write it as a table"),
        (GROUND + "field_stress = { major = 1 }\n" + OPENING, "[ground.field_stress]: minor is missing"),
        (LINED + ZONE, "[[zone]] 0: give either file or shape"),
        (LINED + "[[stage]]\nrelief = 0.4", "[[stage]] 0: relief is 0.4"),
        (LINED + "[earthquake]", "[earthquake]: shear_strain is missing"),
        ("earthquake = 0.001\n" + LINED, "Write it as a table, under [earthquake]"),
    ],
)
def test_one_slip_gives_one_fault_that_says_where(text, fault):
    (only,) = faults_of(text)
    assert fault in only


def test_faults_of_values_places_and_order_come_together():
    zone = ZONE + 'shape = "circle"\ncenter = [0, -12]\nradius = 1\n'
    stages = '[[stage]]\nrelief = { main = 0.6 }\n[[stage]]\ninstall = ["main"]\nrelief = { main = 0.4 }\n'
    value, place, order = faults_of(LINED.replace("k0 = 0.6", "k0 = -1") + zone + stages)
    assert value.startswith("[ground]: k0 is -1")
    assert place.startswith("Zone 0 lies inside opening 0")
    assert "falls from 0.6 to 0.4" in order


def test_an_unknown_name_is_reported_once_for_a_stage():
    faults = faults_of(LINED + '[[stage]]\ninstall = ["mian"]\nrelief = { mian = 1 }')
    assert sum("Did you mean 'main'" in fault for fault in faults) == 1


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        (GROUND.replace("= 20", "= 10") + "water_table = -1\n" + OPENING, "Is it the buoyant weight?"),
        (GROUND.replace("= 20", "= 0") + "field_stress = { major = -50, minor = -90 }\n" + OPENING, "in tension"),
        (LINED + '[[stage]]\ninstall = ["main"]\n', "no stage gives it any relief"),
    ],
)
def test_a_likely_misreading_of_a_key_is_a_warning(text, doubt):
    case = build_case(tomllib.loads(text + "[method]\ntol = 1e-3"), Files(Path()))
    (warning,) = case.solve_quietly().warnings
    assert doubt in warning


@pytest.mark.parametrize("name", [name for name in bundled_cases() if name.startswith("lined")])
def test_lined_examples_pass_their_check_with_no_warning(run, name):
    Path("case.toml").write_text(run("example", name).stdout, encoding="utf-8")
    result = run("solve", "case.toml")
    assert "factor of safety" in result.stdout
    assert result.stderr == ""
