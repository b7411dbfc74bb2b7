"""The coarse grid of stiff rings, and the start from an earlier mesh: each must spare steps, and change no result."""

import numpy as np
import pytest

import lined_cases
import overbreak as ob
from overbreak.methods.integral import meshing
from overbreak.methods.integral.composite.coarse import CoarseGrid
from overbreak.methods.integral.composite.curves import mesh_of
from overbreak.methods.integral.mesh_transfer import EarlierSolve, MeshTransfer

GROUND = ob.Ground(2e5, 0.3, 22, 0.5)
LINING = ob.Lining(thickness=0.3, young=25e6, poisson=0.2, unit_weight=25)
DESIGN = ob.Profile.circle((0, -15), 5)
OPENINGS = {
    "corners": ob.Opening(ob.Profile.d_shape((0, -10), 4, 3), lining=LINING),
    "rough": ob.Opening(ob.Roughness(0.2, 0.15, 1.2).apply(DESIGN, 1), design=DESIGN, lining=LINING),
}


@pytest.mark.parametrize("name", OPENINGS)
def test_it_halves_the_steps_and_keeps_the_result(name, monkeypatch):
    problem = ob.Problem(GROUND, OPENINGS[name])
    helped = ob.Integral(1e-4).solve(problem)
    monkeypatch.setattr(CoarseGrid, "preconditioner", lambda self, equation: None)
    alone = ob.Integral(1e-4).solve(problem)
    assert 0 < helped.diagnostics.gmres_steps < alone.diagnostics.gmres_steps / 2
    assert max(lined_cases.errors(helped, alone).values()) < 1e-5


def test_it_serves_a_stage_at_which_only_some_curves_stand(monkeypatch):
    second = ob.Opening(ob.Profile.rectangle((14, -12), 6, 5), lining=LINING)
    stages = [ob.Stage(install=["1"], relief={"1": 1}), ob.Stage(install=["0"], relief={"0": 1})]
    problem = ob.Problem(GROUND, [OPENINGS["corners"], second], stages=stages)
    helped = ob.Integral(1e-3).solve(problem)
    monkeypatch.setattr(CoarseGrid, "preconditioner", lambda self, equation: None)
    alone = ob.Integral(1e-3).solve(problem)
    assert helped.diagnostics.gmres_steps < alone.diagnostics.gmres_steps / 2
    assert max(lined_cases.errors(helped, alone).values()) < 1e-4


def test_projection_undoes_interpolation_on_any_later_mesh():
    problem = ob.Problem(GROUND, OPENINGS["corners"])
    first, _ = mesh_of(problem, 0.0, 1e-5, 12)
    coarse = CoarseGrid(problem, first).mesh
    random = np.random.default_rng(0)
    fine = first.cut(random.integers(1, 4, len(first)))
    transfer = MeshTransfer(fine, coarse, np.arange(len(fine)))
    values = random.normal(size=(2, len(coarse), coarse.order))
    assert transfer.project(transfer.interpolate(values)) == pytest.approx(values)


@pytest.mark.parametrize("lining", [(), LINING], ids=["unlined", "lined"])
def test_a_refined_mesh_starts_from_the_last_solve(lining, monkeypatch):
    wall = ob.Profile.polar((0, -15), 5.2, [[3, 0.15, 20], [7, 0.1, -60], [16, 0.06, 110]])
    problem = ob.Problem(GROUND, [ob.Opening(wall, design=DESIGN, lining=lining), ob.Profile.circle((7, -18), 1.5)])
    monkeypatch.setattr(meshing, "TAIL_OVER_TOLERANCE", 2000)  # so that the first mesh is too coarse
    warm = ob.Integral(1e-4).solve(problem)
    monkeypatch.setattr(EarlierSolve, "guess_on", lambda self, mesh, panels: None)
    cold = ob.Integral(1e-4).solve(problem)
    assert warm.diagnostics.solves > 1
    assert warm.diagnostics.gmres_steps < 0.8 * cold.diagnostics.gmres_steps
    hoop = cold.wall(n=100).hoop
    assert warm.wall(n=100).hoop == pytest.approx(hoop, abs=1e-5 * np.abs(hoop).max())
