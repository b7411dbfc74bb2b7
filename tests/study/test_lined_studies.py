"""Studies of lined, zoned and staged cases."""

import json
import pickle
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import overbreak as ob
from overbreak.study.rows import run_job
from studies import CIRCLE, GROUND, circle_study, rows

CONCRETE = {"young": 25e6, "poisson": 0.2, "unit_weight": 24}
STRENGTH = {"compressive_strength": 25e3, "tensile_strength": 2e3}
RING = {**CONCRETE, **STRENGTH, "thickness": 0.2}
ZONE = {"shape": "circle", "center": [0, -15], "radius": 6, "young": 6e5, "poisson": 0.25}
QUICK = {"ground": GROUND, "method": {"tol": 1e-3}}
STAGED = {
    **QUICK,
    "opening": [
        {**CIRCLE, "name": "west", "lining": [RING, {**CONCRETE, "thickness": 0.3, "contact": "slip"}]},
        {"shape": "circle", "center": [16, -15], "radius": 3, "lining": RING},
    ],
    "zone": [ZONE],
    "stage": [
        {"name": "dug", "relief": {"west": 0.3, "1": 0.3}},
        {"name": "sprayed", "install": ["west", "1"], "relief": {"west": 0.8, "1": 1}},
        {"name": "cast", "install": ["west"], "relief": {"west": 1}},
    ],
}
DIGITS_WRITTEN = 1e-9


def circle_rows(radius, label=""):
    angles = np.linspace(0, 2 * np.pi, 72, endpoint=False)
    return "".join(f"{label}{radius * np.cos(a):.9f},{radius * np.sin(a) - 15:.9f}\n" for a in angles)


def finished(tables, **options):
    result = ob.run_study(ob.Study(tables), "out", workers=1, **{"plots": False, **options})
    return result.summary, rows("out")


@pytest.mark.parametrize(
    ("key", "value", "read"),
    [
        ("opening.0.lining.1.young", 3e7, lambda problem: problem.openings[0].lining[1].young),
        ("opening.1.lining.thickness", 0.4, lambda problem: problem.openings[1].lining[0].thickness),
        ("opening.1.lining.0.thickness", 0.4, lambda problem: problem.openings[1].lining[0].thickness),
        ("opening.0.lining.0.tensile_strength", 1e3, lambda problem: problem.openings[0].lining[0].tensile_strength),
        ("zone.0.young", 9e5, lambda problem: problem.zones[0].young),
        ("ground.water_table", -3, lambda problem: problem.ground.water_table),
        ("ground.field_stress.angle", 30, lambda problem: problem.ground.field_stress.angle),
        ("stage.1.relief.west", 0.6, lambda problem: problem.steps[1].relief[0]),
        ("stage.0.relief.1", 0.5, lambda problem: problem.steps[0].relief[1]),
        ("earthquake.shear_strain", 1e-3, lambda problem: problem.steps[-1].shear_strain),
    ],
)
def test_each_key_can_be_swept_and_sampled(key, value, read):
    tables = {**STAGED, "ground": {**GROUND, "field_stress": {"major": 200, "minor": 100}}}
    swept = ob.Study({**tables, "study": {"sweep": {key: [value]}}})
    assert read(swept.case(0).problem) == value

    law = {"distribution": "norm", "loc": value, "scale": abs(value) / 100}
    sampled = ob.Study({**tables, "study": {"random": {"samples": 2, "vary": {key: law}}}})
    assert read(sampled.case(1).problem) == sampled.job(1).draw.inputs[key] != value


def test_a_lone_table_and_a_list_of_one_take_the_same_keys():
    sweep = {"opening.0.lining.thickness": [0.3], "zone.0.young": [7e5]}
    problem = circle_study(sweep, opening=[{**CIRCLE, "lining": [RING]}], zone=ZONE).case(0).problem
    assert (problem.openings[0].lining[0].thickness, problem.zones[0].young) == (0.3, 7e5)


@pytest.mark.parametrize("key", ["opening.0.lining.young", "opening.1.lining.1.young", "zone.1.young", "load.0.x"])
def test_a_key_that_names_no_one_table_is_refused(key):
    with pytest.raises(ob.InputError, match="leads nowhere"):
        ob.Study({**STAGED, "study": {"sweep": {key: [1]}}})


@pytest.mark.parametrize("name", ["inner.csv", "zone.csv"])
def test_files_of_inner_faces_and_zones_travel_and_are_fingerprinted(run, name):
    Path("inner.csv").write_text("x,y\n" + circle_rows(3.7))
    Path("zone.csv").write_text("x,y\n" + circle_rows(6))
    Path("drive.csv").write_text("chainage,x,y\n" + circle_rows(4, "0,") + circle_rows(4.1, "10,"))
    tables = {
        **QUICK,
        "opening": [{"file": "drive.csv", "lining": {**CONCRETE, "inner": "inner.csv"}}],
        "zone": [{"file": "zone.csv", "young": 6e5, "poisson": 0.25}],
        "study": {"drive": {}},
    }
    study = ob.Study(tables)
    before, sent = study.fingerprint, pickle.dumps(study.job(1))
    Path(name).write_text("x,y\n" + circle_rows(3.6))
    assert ob.Study(tables).fingerprint != before

    Path(name).unlink()
    values = run_job(pickle.loads(sent)).values
    assert values["lining_volume_m3_per_m"] == pytest.approx(np.pi * (4.1**2 - 3.7**2), rel=1e-4)


def test_rows_agree_with_the_summary(run):
    sweep = {"earthquake.shear_strain": [2e-3], "stage.1.relief.west": [1]}  # the last ring gets no thrust to hold it
    study = ob.Study({**STAGED, "study": {"sweep": sweep}})
    ob.run_study(study, "out", workers=1, plots=False)
    (row,), case = rows("out"), study.case(0)
    summary = ob.summarize(case.solve_quietly(), **vars(case.reporting))
    west, east = (opening["linings"] for opening in summary["openings"])

    assert list(row) == ["case", *study.inputs, *study.values]

    wanted = {"lining_cut_through": 0}
    for start, ring in {"lining_": west[0], "lining1_": west[1], "opening1_lining_": east[0]}.items():
        cells = {f"{name}_kN_per_m": ring[name]["value"] for name in ("thrust_min", "thrust_max", "shear_max")}
        cells |= {f"{name}_kNm_per_m": ring[name]["value"] for name in ("moment_min", "moment_max")}
        cells |= {"least_thickness_m": ring["least_thickness"]["value"], "volume_m3_per_m": ring["volume"]}
        if capacity := ring["capacity"]:
            cells |= {"factor_of_safety": capacity["factor_of_safety"]}
            cells |= {"critical_x_m": capacity["x"], "critical_y_m": capacity["y"]}
            assert row.pop(start + "critical_stage") == capacity["stage"]
            assert row.pop(start + "critical_mode") == capacity["mode"]
        wanted |= {start + name: value for name, value in cells.items()}
    found = {name: float(cell) for name, cell in row.items() if "lining" in name}
    assert found == pytest.approx(wanted, rel=DIGITS_WRITTEN, abs=1e-9)
    assert "contact is in tension" in row["warnings"] and "under 1" in row["warnings"]
    assert row["warnings"] == " ".join(summary["warnings"])


def test_a_sweep_ranks_by_the_weakest_ring_of_any_opening(run):
    sweep = {"opening.1.lining.compressive_strength": [9e4, 2e3]}
    summary, table = finished({**STAGED, "study": {"sweep": sweep}}, plots=True)
    weakest, other = summary["worst"][summary["ranked_by"][0]]
    assert (weakest["case"], weakest["lining"], other["lining"]) == (1, "opening 1, ring 0", "opening 0, ring 0")
    assert weakest["value"] == float(table[1]["opening1_lining_factor_of_safety"])
    assert weakest["critical_stage"] == table[1]["opening1_lining_critical_stage"]
    assert any("opening 0, ring 1" in note for note in summary["notes"])
    assert any("Plain concrete" in note for note in summary["notes"])
    assert Path("out/lining.png").exists()


def test_an_unlined_study_says_nothing_of_linings(run):
    summary, table = finished(
        {**QUICK, "opening": [CIRCLE], "zone": [ZONE], "study": {"sweep": {"zone.0.young": [1e5]}}}
    )
    assert summary["failed"] == 0 and "lining" not in json.dumps([summary, table])


DRIVE = """
ground = { young = 3e5, poisson = 0.25, unit_weight = 24, k0 = 0.7 }
method = { tol = 1e-3 }
[[opening]]
file = "drive.csv"
design = { shape = "circle", center = [0, -15], radius = 4 }
lining = { thickness = 0.2, young = 25e6, poisson = 0.2, unit_weight = 24, compressive_strength = 25e3 }
[study.drive]
"""


def test_a_drive_totals_the_lining_and_names_the_section_that_is_cut_through(run):
    radii = {130: 4.2, 100: 4.1, 110: 3.9, 120: 3.75}  # the inner face has a radius of 3.8
    Path("drive.csv").write_text("chainage,x,y\n" + "".join(circle_rows(r, f"{at},") for at, r in radii.items()))
    Path("case.toml").write_text(DRIVE)
    printed = run("study", "case.toml", "-o", "out", "-j", 1, status=1).stdout
    summary = json.loads(Path("out/summary.json").read_text())
    lining = summary["lining"]
    by_chainage = {float(row["chainage_m"]): row for row in rows("out")}

    assert "Under-break reaches the inner face" in by_chainage[120]["error"]
    assert [by_chainage[at]["lining_cut_through"] for at in (100, 110, 120, 130)] == ["0", "0", "1", "0"]
    assert lining["cut_through"] == 1 and [cut["chainage_m"] for cut in lining["cut_through_sections"]] == [120]
    assert "section 120, chainage 120 m" in printed

    first, second, last = (np.pi * (radii[at] ** 2 - 3.8**2) for at in (100, 110, 130))
    wanted = {"as_built_m3": 5 * (first + second) + 10 * (second + last), "design_m3": 30 * np.pi * (4**2 - 3.8**2)}
    assert lining["volume"] == pytest.approx({**wanted, "length_m": 30}, rel=1e-4)

    ranking = summary["ranked_by"][0]
    assert [case["chainage_m"] for case in summary["worst"][ranking]] == [110, 100, 130]  # the thinnest is weakest
    assert "Weakest linings" in printed and Path("out/lining.png").exists()


def random_tables(lining, mean, samples, **more):
    rough = {"mean": mean, "std": 0.08, "correlation_length": 8}
    return {
        **QUICK,
        "opening": [{**CIRCLE, "lining": lining}],
        "study": {"random": {"samples": samples, "seed": 2, "overbreak": rough, **more}},
    }


def test_a_sample_that_is_cut_through_counts_as_a_failure(run):
    vary = {"ground.k0": {"distribution": "uniform", "loc": -0.15, "scale": 1}}  # a negative one is refused
    tables = random_tables({**RING, "thickness": 0.1, "compressive_strength": 12e3}, 0.02, 16, vary=vary)
    summary, table = finished(tables, plots=True)

    study = ob.Study(tables)
    refused = cut = weak = 0
    for number, row in enumerate(table):
        _, roughness, seed = study.job(number).draw.roughness
        x, y = roughness.apply(ob.Profile.circle((0, -15), 4), np.random.default_rng(seed)).points().T
        if float(row["ground.k0"]) < 0:
            refused += 1
        elif np.hypot(x, y + 15).min() < 3.9:
            cut += 1
        else:
            weak += float(row["lining_factor_of_safety"]) < 1
            assert float(row["lining_design_volume_m3_per_m"]) == pytest.approx(np.pi * (4**2 - 3.9**2))
    hits, trials = cut + weak, 16 - refused
    assert min(refused, cut, weak, trials - hits) > 0

    lining = summary["lining"]
    failure = lining["failure"]
    assert (lining["cut_through"], lining["factor_under_1"], failure["left_out"]) == (cut, weak, refused)
    assert (failure["probability"], failure["of_cases"]) == (hits / trials, trials)
    clopper_pearson = stats.beta.ppf([0.025, 0.975], [hits, hits + 1], [trials - hits + 1, trials - hits])
    assert failure["interval_95"] == pytest.approx(clopper_pearson)
    assert summary["percentiles"]["least_lining_factor_of_safety"][5] == 0
    assert Path("out/lining.png").exists()


def test_failure_is_certain_if_every_sample_is_cut_through(run):
    summary, _ = finished(random_tables(RING, -0.6, 3), plots=True)
    assert summary["lining"]["cut_through"] == 3 and summary["lining"]["failure"]["probability"] == 1


def test_a_lining_with_no_strength_has_no_probability(run):
    summary, _ = finished(random_tables({**CONCRETE, "thickness": 0.4}, 0.1, 2), plots=True)
    assert summary["lining"] == {"factor_under_1": None, "cut_through": 0, "failure": None}
    assert any("compressive_strength" in note for note in summary["notes"])


def test_a_rough_wall_leaves_the_inner_face_where_the_case_has_it():
    tables = random_tables(RING, 0.2, 1)
    assert ob.Study(tables).case(0).problem.openings[0].rings[0].inner.size == pytest.approx(2 * 3.8)
    tables["opening"][0]["design"] = {**CIRCLE, "radius": 3.9}
    assert ob.Study(tables).case(0).problem.openings[0].rings[0].inner.size == pytest.approx(2 * 3.7)
