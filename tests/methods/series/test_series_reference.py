"""Series against the authors' program and finite elements. data/README.md gives the sources."""

import numpy as np
import pytest

import overbreak as ob
from support import DATA, DISPLACEMENT, STRESS, error, paper_problem, read_table, stack

ORIGINALS = sorted(path.stem for path in (DATA / "original").glob("*.toml"))


def solve_original(name):
    case = ob.read_case(DATA / "original" / f"{name}.toml")
    return case.method.solve(case.problem)


def test_all_reference_cases_are_present():
    assert len(ORIGINALS) == 8


@pytest.mark.parametrize("place", ["wall", "surface"])
@pytest.mark.parametrize("name", ORIGINALS)
def test_matches_the_authors_program(name, place):
    field, wanted = (
        getattr(solve_original(name), place)(),
        read_table(DATA / "original" / f"{name}.{place}.csv"),
    )
    found = {key: getattr(field, key)[wanted["index"]] for key in ("x", "y", *DISPLACEMENT, *STRESS)}
    for names in (("x", "y"), DISPLACEMENT, STRESS):
        assert error(found, wanted, names) < (1e-6 if name.startswith("case4") else 1e-8)


@pytest.mark.parametrize("name", ORIGINALS)
def test_at_agrees_with_wall_and_surface(name):
    solution = solve_original(name)
    for field in (solution.wall(), solution.surface()):
        for names in (DISPLACEMENT, STRESS):
            assert error(solution.at(field.x, field.y), field, names) < 1e-4


@pytest.mark.parametrize("name", ["case1_T10", "case1_T100", "case2_T100"])
def test_matches_finite_elements(name):
    solution = ob.solve(ob.read_case(DATA / "fem" / f"{name}.toml").problem, ob.Series())
    table = read_table(DATA / "fem" / f"{name}.csv")
    wall, inside = table[table["kind"] == "wall"], table[table["kind"] == "interior"]
    found = solution.at(wall["x"], wall["y"])
    assert error(found, wall, STRESS) < 0.015
    assert error(found, wall, DISPLACEMENT) < 0.005
    if name.startswith("case1"):
        assert error(solution.at(inside["x"], inside["y"]), inside, STRESS) < 0.005


@pytest.mark.parametrize("count", [120, 240])
def test_more_collocation_points_do_not_spoil_case_1(count):
    table = read_table(DATA / "fem" / "case1_T100.csv")
    solution = ob.solve(paper_problem(), ob.Series(count, 4 * count, count))
    assert error(solution.at(table["x"], table["y"]), table, STRESS) < 0.005


def test_map_constants_match_the_authors_program():
    mapping = solve_original("case1_T10").mapping  # their values head case1_T10.toml
    found = [mapping.alpha, mapping.a, mapping.h, mapping.theta1, mapping.theta2, mapping.robin]
    wanted = [
        0.2675958508579,
        1.734691434167,
        2.002287285025,
        -1.350057915075,
        1.518322937585,
        -1.610659940028,
    ]
    assert found == pytest.approx(wanted, abs=1e-11)


def test_slow_iteration_hands_over_to_a_direct_solve():
    assert solve_original("case4_T100").diagnostics.solver == "direct"
    assert solve_original("case1_T100").diagnostics.solver == "iteration"


def test_direct_solve_finds_the_same_fixed_point(monkeypatch):
    iterated = ob.solve(paper_problem(), ob.Series())
    monkeypatch.setattr("overbreak.methods.series.riemann_hilbert.MAX_PASSES", 1)
    direct = ob.solve(paper_problem(), ob.Series())
    assert direct.diagnostics.system_condition > 1
    assert error(direct.wall(), iterated.wall(), STRESS) < 1e-11


@pytest.mark.parametrize("depth", [6, 5.2])
def test_thin_cover_warns(depth):
    with pytest.warns(ob.AccuracyWarning) as caught:
        ob.solve(paper_problem(depth), ob.Series())
    assert any("cover" in str(warning.message) for warning in caught)


@pytest.mark.parametrize("reach", [500, 5000])
def test_wide_free_surface_warns_of_heave(reach):
    with pytest.warns(ob.AccuracyWarning, match="heave"):
        solution = ob.solve(paper_problem(reach=reach), ob.Series())
    assert np.isfinite(stack(solution.wall(), DISPLACEMENT)).all()


def test_unresolved_wall_warns():
    rough = ob.read_case(DATA / "fem" / "rough.toml").problem
    with pytest.warns(ob.AccuracyWarning) as caught:
        ob.solve(rough, ob.Series())
    assert any("simulated wall" in str(warning.message) for warning in caught)
