"""The findings, and the words and numbers that they are written in."""

import json
import re
from pathlib import Path

import pytest

import overbreak as ob
from overbreak.methods.support import ELEMENTS, INTEGRAL
from overbreak.report import names, numbers
from overbreak.report.findings import findings
from overbreak.results.summary import Reporting, summary_of
from overbreak.solver import FEATURE_NAMES

GROUND = ob.Ground(300e3, 0.25, 20, k0=1)
CIRCLE = ob.Profile.circle((0, -100), 2)
CASE = """
ground = { young = 300e3, poisson = 0.25, unit_weight = 2.4, k0 = 1 }
stage = [{ relief = { west = 0.5 } }, { install = ["west"], relief = { west = 1 } }]
[[opening]]
name = "west"
shape = "circle"
center = [512000, 400]
radius = 3.1
surface_level = 420
design = { shape = "circle", center = [512000, 400], radius = 3 }
lining = { thickness = 0.3, young = 30e6, poisson = 0.2, unit_weight = 25, compressive_strength = 30e3 }
[project]
name = "<b>Outfall</b>"
"""


def finding(topic, opening, **options):
    summary = summary_of(ob.solve(ob.Problem(GROUND, opening)), Reporting(**options))
    return next(found for found in findings(summary) if found.topic == topic)


@pytest.mark.parametrize(
    ("cohesion", "verdict", "words"),
    [(2500, "good", "is not overstressed"), (1500, "bad", "is overstressed over"), (None, "neutral", "not checked")],
)
def test_the_ground_is_judged_as_kirsch_would(cohesion, verdict, words):
    """The wall's hoop stress is twice the 2,000 kPa in the ground, so with no friction it needs that cohesion."""
    found = finding("ground", CIRCLE, strength=cohesion and ob.MohrCoulomb(cohesion, 0))
    assert found.verdict == verdict and words in found.sentence


@pytest.mark.parametrize(("strength", "verdict"), [(40e3, "good"), (10e3, "bad"), (None, "neutral")])
def test_the_lining_is_judged_by_its_hoop_stress(strength, verdict):
    """A stiff ring takes most of 2,000 kPa on a radius of 2 m, which is nearly 20 MPa in 0.2 m."""
    lining = ob.Lining(young=30e6, poisson=0.2, unit_weight=0, thickness=0.2, compressive_strength=strength)
    assert finding("lining", ob.Opening(CIRCLE, lining=lining)).verdict == verdict


def test_overstress_at_a_sharp_corner_alone_is_told_as_that():
    found = finding("ground", ob.Profile.d_shape((0, -100), 2, 1), strength=ob.MohrCoulomb(5000, 0, 5000))
    assert found.verdict == "neutral" and "only at its sharp corners" in found.sentence


def test_numbers_are_an_engineers():
    assert [numbers.modulus(value) for value in (300e3, 31.5e6, 800)] == ["300 MPa", "31.5 GPa", "800 kPa"]
    assert [numbers.stress(value) for value in (-1e-9, 438.26, 12340)] == ["0 kPa", "438.3 kPa", "12.34 MPa"]
    assert [numbers.mm(value) for value in (0.0089, -1e-12, 12.5)] == ["8.9 mm", "0 mm", "12500 mm"]
    assert numbers.area(7.202e-11) == "under 0.001 m²"
    assert [numbers.factor(value) for value in (0.9999, 1, 1e30)] == ["0.99", "1.00", "unbounded"]
    assert numbers.coordinate(5412345.678) == "5412345.678"


def test_keys_become_words_but_names_and_advice_stay():
    problem = ob.Problem(GROUND, ob.Opening(CIRCLE, name=r"young \1"))
    said = names.in_words("Opening 0: unit_weight is odd in 'opening 0 k0' of young.csv. Give unit_weight.", problem)
    assert said == r"Opening 'young \1': unit weight is odd in 'opening 0 k0' of young.csv. Give unit_weight."
    assert names.name_of("opening.0.center.1") == ("centre y", "m")
    assert {key for key in ELEMENTS - INTEGRAL if key.startswith("ground.")} <= set(FEATURE_NAMES)


@pytest.mark.parametrize("key", ["job", "job_number", "number"])
def test_a_summary_reads_as_a_checker_would(run, key):
    Path("case.toml").write_text(f"{CASE}{key} = 2417\n")
    text = run("solve", "case.toml", "-o", "out", "--no-plots").stdout
    page = Path("out/report.html").read_text(encoding="utf-8")
    assert text.startswith("Project: <b>Outfall</b> | Job: 2417\n\nFindings\n")
    assert re.search(r"as built +as designed\n  area, cover +30.19 m², 16.9 m +28.27 m², 17 m", text)
    assert "(forces at stage 1)" in text and "! Unit weight is 2.4" in text
    assert "the surface lies at y = 420 in the section's own frame" in " ".join(text.split())
    assert not re.search(r"\de[-+]\d|[Oo]pening 0", text)
    assert "<b>" not in page and "&lt;b&gt;Outfall" in page and "300 MPa" in page
    order = [page.index(words) for words in ("Signature", ">Findings<", ">Results<", ">Inputs<", ">Solver<")]
    assert order == sorted(order)
    assert json.loads(Path("out/summary.json").read_text())["project"]["job"] == "2417"


@pytest.mark.parametrize(
    ("keys", "words"),
    [("job = 1\nnumber = 2", "Keep one"), ("autor = 'x'", "'author'"), ("checker = 3", "Give text in quotes")],
)
def test_a_faulty_project_is_refused(tmp_path, keys, words):
    (tmp_path / "case.toml").write_text(CASE + keys)
    with pytest.raises(ob.InputError, match=words):
        ob.read_case(tmp_path / "case.toml")
