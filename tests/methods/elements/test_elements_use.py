"""What a user of Elements can rely on, other than its numbers."""

import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import element_cases
import overbreak as ob
from overbreak import progress

pytest.importorskip("ngsolve")

from overbreak.methods.elements import adaptive, mesher
from overbreak.methods.elements.model import Model

QUICK = ob.Elements(3e-2)
LINING = ob.Lining(thickness=0.3, young=3e7, poisson=0.2, unit_weight=25, installed_at=0.3)
PROBLEM = ob.Problem(
    ob.Ground(2e4, 0.3, 18, 0.5, base=-30),
    ob.Opening(ob.Profile.circle((0, -12), 3), lining=LINING),
    layers=ob.Layer(-13, 2e5, 0.25, 22, 0.9),
)


@pytest.fixture(scope="module")
def solution():
    return QUICK.solve(PROBLEM)


def test_points_fall_in_their_own_regions(solution):
    field = solution.at(0, [1, -5, -8.999, -9.15, -12, -20, -31])
    assert np.isnan(field.sxx).tolist() == [True, False, False, False, True, False, True]
    names = [PROBLEM.regions[number].name for number in field.region[[1, 3, 5]]]
    assert names == ["ground", "ring 0 of opening 0", "layer 0"]
    assert {PROBLEM.regions[number].name for number in solution.wall().region} == {"ground", "layer 0"}
    assert np.isnan(solution.stages[0].at(0, -9.15).sxx)  # the ring is not yet in
    assert solution.at(1e7, -10).syy == pytest.approx(-180)  # beyond the mesh


def test_the_order_of_the_points_does_not_matter(solution):
    x, y = np.meshgrid(np.linspace(-8, 8, 33), np.linspace(-20, 0, 41))
    order = np.random.default_rng(0).permutation(x.size)
    in_order, shuffled = solution.at(x.ravel(), y.ravel()), solution.at(x.ravel()[order], y.ravel()[order])
    np.testing.assert_array_equal(in_order.sxx[order], shuffled.sxx)


def test_a_pickled_solution_is_read_without_ngsolve(solution, tmp_path):
    (tmp_path / "solution").write_bytes(pickle.dumps(solution))
    program = (
        "import pickle, sys; sys.modules['ngsolve'] = sys.modules['netgen'] = None; "
        "print(repr(float(pickle.load(open('solution', 'rb')).lining().thrust.max())))"
    )
    printed = subprocess.run([sys.executable, "-c", program], cwd=tmp_path, capture_output=True, check=True).stdout
    assert float(printed) == solution.lining().thrust.max()


def test_threads_may_solve_at_once(solution):
    with ThreadPoolExecutor(2) as pool:
        for other in pool.map(QUICK.solve, [PROBLEM] * 2):
            assert other.at(0, 0).uy == pytest.approx(solution.at(0, 0).uy, rel=1e-9)


def test_a_listener_hears_of_progress_and_can_stop_the_solve():
    def interrupt(doing):
        raise KeyboardInterrupt(doing)

    with progress.listening(interrupt), pytest.raises(KeyboardInterrupt, match="mesh 1"):
        QUICK.solve(PROBLEM)


def test_a_mesher_that_dies_is_a_clear_error_and_the_next_solve_works(tmp_path, monkeypatch):
    (tmp_path / "dies.py").write_text("import os; os._exit(1)")
    with monkeypatch.context() as patch:
        mesher.MESHER.stop()
        patch.setattr(mesher, "WORKER", tmp_path / "dies.py")
        with pytest.raises(ob.ConvergenceError, match="could not be meshed: the mesher crashed"):
            QUICK.solve(PROBLEM)
    assert QUICK.solve(PROBLEM).diagnostics.converged


def test_a_tolerance_that_is_not_met_is_a_warning(monkeypatch):
    monkeypatch.setattr(adaptive, "ORDERS", {0: 2})
    monkeypatch.setattr(adaptive, "MAX_MESHES", 1)
    with pytest.warns(ob.AccuracyWarning, match="tolerance 0.001 was not met"):
        assert not ob.solve(PROBLEM).diagnostics.converged


@pytest.mark.parametrize("seed", range(12))
def test_lines_that_cut_graze_and_pinch_out_are_meshed(seed):
    """The triangles of each opening add up to its area."""
    for problem in (element_cases.pair_of(2 * seed + 1)[0], element_cases.site_problem(seed)):
        body, shapes = Model(problem, 1e-2).mesh(4)
        a, b, c = shapes.corners[body.opening[body.mesh.face] == 0].T
        straight_area = np.abs(((a - c).conj() * (b - c)).imag).sum() / 2
        assert straight_area == pytest.approx(problem.openings[0].profile.area, rel=0.03)
