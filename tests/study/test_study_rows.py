"""A study's row holds the same numbers as the summary of its case."""

import pytest

import overbreak as ob
from overbreak.study.rows import prefix
from studies import CIRCLE, GROUND, rows

BOX = {"shape": "rectangle", "center": [13, -9], "width": 7, "height": 4}
OVAL = {"shape": "half_ellipses", "center": [0, -10], "left": 4, "right": 6, "half_height": 5}
DESIGNED = {**OVAL, "design": {"shape": "circle", "center": [1, -10], "radius": 4.9}}
SWEEP = {"sweep": {"ground.k0": [0.4]}}
ROUGH = {"random": {"samples": 1, "overbreak": {"mean": 0.1, "std": 0.08, "correlation_length": 1.0}}}
CASES = {
    "smooth": {"opening": [DESIGNED], "study": {**SWEEP, "overstress": True}},
    "series": {"opening": [DESIGNED], "method": {"name": "series"}},
    "shallow": {"opening": [{**CIRCLE, "center": [0, -4.05]}], "output": {"reference_x": -30}},
    "cornered": {"opening": [BOX], "output": {"compression_positive": True, "standoff": 0.3}},
    "rough": {"opening": [CIRCLE], "study": ROUGH},
    "twin": {"opening": [CIRCLE, BOX], "load": [{"x": [-9, -7], "pressure": 300}]},
}
# Of a row alone. Its warnings are those of its own solve, to which a summary adds those of two more.
UNSHARED = {"case", "ground.k0", "error", "notes", "warnings"}
DIGITS_WRITTEN = 1e-9
ROUNDING = 1e-12  # a summary may use BLAS on another number of threads


def opening_columns(figures, sign):
    away = "_away_from_corners" * bool(figures["corner_clearance"])
    inside, zone = figures["at_standoff"], figures["overstress"]
    against = figures["against_design"] or {}
    return {
        "area_m2": figures["area"],
        "cover_m": figures["cover"],
        f"hoop_min_kPa{sign}": figures["hoop_min" + away]["value"],
        f"hoop_max_kPa{sign}": figures["hoop_max" + away]["value"],
        "corner_clearance_m": figures["corner_clearance"],
        "displacement_max_m": figures["displacement_max"]["value"],
        "strength_factor_min": figures["strength_factor_min" + away]["value"],
        "wall_in_tension": int(figures["wall_in_tension"]),
        "overstress_area_m2": zone["area"],
        "overstress_depth_m": zone["depth"],
        **{name + ("_m2" if "area" in name else "_m"): value for name, value in against.items()},
        "standoff_m": inside["distance"],
        "standoff_leads": int(figures["leading"] == "at_standoff"),
        f"standoff_sigma3_kPa{sign}": inside["sigma3"]["value"],
        "standoff_strength_factor": inside["strength_factor"]["value"],
    }


def summary_columns(summary):
    surface = summary["surface"]
    columns = {
        "heave_m": surface["heave"],
        "reference_x_m": surface["reference_x"],
        "relative_heave_m": surface["relative_heave"],
        "relative_uy_min_m": surface["extremes"]["relative_uy"]["min"]["value"],
        "relative_uy_max_m": surface["extremes"]["relative_uy"]["max"]["value"],
        "error_estimate": summary["diagnostics"].get("error_estimate", ""),
        "version": summary["version"],
    }
    sign = "_compression_positive" * summary["sign"].startswith("compression")
    for number, figures in enumerate(summary["openings"]):
        columns |= {prefix(number) + name: value for name, value in opening_columns(figures, sign).items()}
    return columns


@pytest.mark.parametrize("name", CASES)
def test_every_column_agrees_with_the_summary(run, name):
    strength = {"cohesion": 150, "friction_angle": 30}
    study = ob.Study({"ground": GROUND, "strength": strength, "study": SWEEP, **CASES[name]})
    ob.run_study(study, "out", workers=1, plots=False)
    (row,), case = rows("out"), study.case(0)
    summary = ob.summarize(case.solve_quietly(), **vars(case.reporting))
    wanted = summary_columns(summary)

    assert row["error"] == ""
    texts = {key for key, value in wanted.items() if isinstance(value, str)}
    assert {key: row[key] for key in texts} == {key: wanted[key] for key in texts}
    found = {key: float(row[key]) for key in set(row) - UNSHARED - texts}
    assert found == pytest.approx({key: wanted[key] for key in found}, rel=DIGITS_WRITTEN, abs=ROUNDING)
    assert row["notes"] == " ".join(note for opening in summary["openings"] for note in opening["notes"])
    own = [text for text in summary["warnings"] if not text.startswith(("As designed", "The change in heave"))]
    assert row["warnings"] == " ".join(own)
