"""The short cuts of corner compression, each against the plain recursion."""

import numpy as np
import pytest

import overbreak as ob
from overbreak.geometry.segments import Side
from overbreak.methods.integral import corner_shapes, corners, dense
from overbreak.methods.integral.composite.equation import StageEquation
from overbreak.methods.integral.corner_recursion import coarsen, six_panel_matrices, transfer
from overbreak.methods.integral.corner_wedges import Climb, compress_wedge, folded, sum_over_levels, unfolded
from overbreak.methods.integral.corners import MEMORY
from overbreak.methods.integral.memory import Memory
from overbreak.methods.integral.whole_plane import FREE_FACE, Operator

INTERFACE = Operator(phi=1.7, traction=-0.65, jump=0.15, known_jump=-0.05, image=-1.0)
GROUND = ob.Ground(3e5, 0.25, 24, 0.7)


def wedge_matrices(turn, operator):
    dt_ds = np.exp(1j * turn * np.array([0, 0, 1, 1]))[:, None] * np.ones(8)
    [matrices] = six_panel_matrices(np.array([dt_ds, dt_ds / 2]), operator)
    return matrices


@pytest.mark.parametrize("turn", [-2.5, -0.3, 1.6, 3.0])
def test_a_doubled_climb_is_two_steps(turn):
    m, _ = wedge_matrices(turn, FREE_FACE)
    start = compress_wedge(0.9 * turn, 8, FREE_FACE, 1e-3).density
    stepped = coarsen(m, None, transfer(8), coarsen(m, None, transfer(8), start).density).density
    climbed = Climb.of_one_level(m, transfer(8)).doubled().from_level(start)
    assert np.abs(climbed - stepped).max() < 1e-9 * np.abs(stepped).max()


@pytest.mark.parametrize("operator", [FREE_FACE, INTERFACE])
@pytest.mark.parametrize("turn", [-2.0, 0.4, 1.6])
def test_a_folded_wedge_is_a_fixed_point_of_the_whole_recursion(turn, operator):
    wedge = compress_wedge(turn, 8, operator, 1e-10)
    stepped = coarsen(*wedge_matrices(turn, operator), transfer(8), wedge.density)
    for found, right in zip(wedge, stepped, strict=True):
        assert np.abs(found - right).max() < 1e-9 * np.abs(right).max()


def test_folding_undoes_unfolding():
    stack = np.random.default_rng(0).normal(size=(2, 16, 48))
    assert folded(unfolded(stack, 4), 4) == pytest.approx(stack)


def test_the_sum_over_levels_is_a_geometric_series():
    assert sum_over_levels(np.eye(2), 0.5 * np.eye(2), np.eye(2), 1e-14) == pytest.approx(2 * np.eye(2))


@pytest.mark.parametrize("bulges", [(0.03, 0.04), (0.2, 0.25), (0, 1), (0.8, 0.9)])
def test_curved_corners_go_deep_enough(bulges, monkeypatch):
    """The residual does not show what too few levels leave, so this compares with many more."""
    wall = ob.Profile.from_segments([Side(-4, 4, bulges[0]), Side(4, -4, bulges[1])], -20j, "lens")
    problem = ob.Problem(GROUND, wall)
    found = ob.Integral(1e-4).solve(problem).wall(n=2000)
    monkeypatch.setattr(corner_shapes, "curved_levels", lambda bend, accuracy: 26)
    deep = ob.Integral(1e-7).solve(problem).wall(n=2000)
    is_promised = np.hypot(np.abs(deep.x) - 4, deep.y + 20) > 1e-3 * wall.size
    assert np.abs(found.hoop - deep.hoop)[is_promised].max() < 1e-4 * np.abs(deep.hoop[is_promised]).max()


def test_a_result_does_not_depend_on_earlier_solves():
    def hoop(bulge):
        sides = [Side(-4, 4), Side(4, -4, bulge)]
        return (
            ob.Integral(1e-4).solve(ob.Problem(GROUND, ob.Profile.from_segments(sides, -20j, "lens"))).wall(n=50).hoop
        )

    MEMORY.clear()
    fresh = hoop(0.5)
    MEMORY.clear()
    hoop(0.501)
    assert np.array_equal(hoop(0.5), fresh)
    assert np.array_equal(hoop(0.5), fresh)


def test_corners_of_one_shape_share_their_compression(monkeypatch):
    vertices = 4 * np.exp(2j * np.pi * np.arange(6) / 5)
    wall = ob.Profile.from_segments([Side(vertices[k], vertices[k + 1], 0.1) for k in range(5)], -20j, "lobed")
    problem = ob.Problem(GROUND, wall)
    counts = []

    def counted(mesh, accuracy):
        shapes = corner_shapes.shapes_of(mesh, accuracy)
        counts.append(len(set(shapes)))
        return shapes

    monkeypatch.setattr(corners, "shapes_of", counted)
    shared = ob.Integral(1e-6).solve(problem).wall(n=301).hoop
    assert counts[0] == 1
    monkeypatch.setattr(corner_shapes, "_first_alike", lambda features, gap: np.arange(len(features)))
    apart = ob.Integral(1e-6).solve(problem).wall(n=301).hoop
    assert counts[-1] == 5
    assert np.nanmax(np.abs(shared - apart)) < 1e-7 * np.nanmax(np.abs(apart))


def test_the_memory_forgets_what_was_used_longest_ago():
    memory = Memory(max_bytes=16)
    made = [memory.recall(key, lambda k=k: np.full(1, float(k)))[0] for k, key in enumerate("abacab")]
    assert made == [0, 1, 0, 3, 0, 5]


def test_the_memory_forgets_what_no_recent_round_has_used():
    memory = Memory(max_bytes=1e6)
    made = []
    for k, key in enumerate("abacccab"):
        memory.next_round(rounds_kept=2)
        made.append(memory.recall(key, lambda k=k: np.full(1, float(k)))[0])
    assert made == [0, 1, 0, 3, 3, 3, 6, 7]


@pytest.mark.parametrize("rows", [20, dense.MAX_COPIED_ROWS + 1])
def test_a_matrix_serves_one_right_side_after_another(rows):
    random = np.random.default_rng(0)
    matrix = random.normal(size=(rows, rows)) + rows * np.eye(rows)
    solve = dense.solver_for(np.asfortranarray(matrix))
    for unknowns in random.normal(size=(2, rows)):
        assert solve(matrix @ unknowns) == pytest.approx(unknowns, abs=1e-10)
    with pytest.raises(ob.ConvergenceError, match="singular"):
        dense.solver_for(np.zeros((rows, rows)))(np.ones(rows))


def test_stages_with_one_matrix_share_it(monkeypatch):
    lining = ob.Lining(thickness=0.3, young=25e6, poisson=0.2, unit_weight=25, contact="slip")
    opening = ob.Opening(ob.Profile.circle((0, -15), 4), lining=lining)
    stages = [ob.Stage(relief={"0": 0.3}), ob.Stage(install=["0"], relief={"0": 0.6}), ob.Stage(relief={"0": 1})]
    problem = ob.Problem(GROUND, opening, stages=stages)
    assembled = []
    matrix = StageEquation.matrix
    monkeypatch.setattr(StageEquation, "matrix", lambda self: assembled.append(self.matrix_key) or matrix(self))
    shared = ob.Integral(1e-3).solve(problem)
    count = len(assembled)
    monkeypatch.setattr(StageEquation, "matrix_key", property(lambda self: self))
    apart = ob.Integral(1e-3).solve(problem)
    assert len(assembled) - count > count
    assert shared.lining().moment == pytest.approx(apart.lining().moment, rel=1e-9, abs=1e-9)
