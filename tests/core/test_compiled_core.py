"""Every instruction set, and how long arrays are worked through."""

import os
import pickle
import signal
import subprocess
import sys
import threading
import tracemalloc
from pathlib import Path

import numpy as np
import pytest

import overbreak as ob
from overbreak._core.common import instruction_sets
from overbreak._core.series import (
    fourier_coefficients,
    fourier_values,
    map_backward,
    roots_of_unity,
)
from overbreak.methods.integral import dense
from overbreak.methods.series.csm import Charges
from overbreak.methods.series.riemann_hilbert import Plemelj, Potential
from overbreak.parallel import CHUNK, in_chunks
from support import ROOT, paper_problem


def python(*arguments, **environment):
    return subprocess.run(
        [sys.executable, *arguments],
        env=os.environ | {"PYTHONPATH": str(ROOT / "tests" / "helpers")} | environment,
        capture_output=True,
        cwd=Path(__file__).parent,
    )


def sample_results():
    x, y = np.meshgrid(np.linspace(-15, 15, 41), np.linspace(-20, 0, 37))
    fields = [ob.solve(paper_problem(), method).at(x, y) for method in (ob.Series(), ob.Integral(1e-10))]
    return np.array([(field.sxx, field.sxy, 1000 * field.uy) for field in fields])


@pytest.mark.parametrize("count", [0, 1, 7, 129, 300])
def test_kernels_match_numpy(count):
    rng = np.random.default_rng(count)
    points, taps = (rng.normal(size=(n, 2)) @ [1, 1j] for n in (2 * count, 11))
    z = points[::2]  # strided
    z.flags.writeable = False
    unknowns, *plemelj = rng.normal(size=(5, 2 * count + 3, 2)) @ [1, 1j]
    inner, _ = Potential(1, Plemelj(*plemelj), unknowns, passes=0, condition=None).coefficients(1)
    assert inner == pytest.approx(np.convolve(unknowns, plemelj[0])[: 2 * count + 3], abs=1e-12)
    for rows in (2, 3):
        samples, roots = rng.normal(size=(rows, 2 * count + 1, 2)) @ [1, 1j], roots_of_unity(2 * count + 1)
        spectrum = np.fft.fftshift(np.fft.fft(samples, norm="forward"), axes=1)
        assert fourier_coefficients(samples, roots, count) == pytest.approx(spectrum, abs=1e-13)
        assert fourier_values(spectrum, roots, -count) == pytest.approx(samples, abs=1e-12)
    assert map_backward(taps, z) == pytest.approx(z * np.polyval(taps[::-1], 1 / z), rel=1e-12)
    weights = rng.normal(size=11)
    w = Charges(taps, np.diff(weights, prepend=0), partial_sums=weights, robin=0.25, condition=1).forward(z)
    exponent = np.log((z[:, None] - taps[:-1]) / (z[:, None] - taps[1:])) @ weights[:-1]
    assert w == pytest.approx(z * np.exp(0.25 + exponent), rel=1e-13)


@pytest.mark.parametrize(
    "sums", [np.zeros(3), np.zeros(4, np.float32), np.zeros(4, np.int64), np.zeros(8)[::2]], ids=str
)
def test_named_arrays_of_the_wrong_size_type_or_stride_are_refused(sums):
    charges = Charges(np.arange(4) + 0j, np.zeros(4), partial_sums=sums, robin=0, condition=1)
    with pytest.raises(ValueError, match=r"wrong type or size|contiguous"):
        charges.forward(np.array([9j]))


@pytest.mark.parametrize("path", ["baseline", "avx2", "avx512"])
def test_each_instruction_set_gives_the_same_answers(path):
    if path not in instruction_sets():
        pytest.skip(f"this processor has no {path}")
    script = (
        "import pickle, sys, test_compiled_core as t\n"
        "from overbreak._core.common import active_instruction_set\n"
        "for count in (1, 7, 129, 300): t.test_kernels_match_numpy(count)\n"
        "pickle.dump((active_instruction_set(), t.sample_results()), sys.stdout.buffer)"
    )
    done = python("-c", script, OVERBREAK_SIMD=path)
    assert done.returncode == 0, done.stderr.decode()
    active, found = pickle.loads(done.stdout)
    assert active == path
    assert found == pytest.approx(sample_results(), abs=1e-7, nan_ok=True)


def test_unknown_instruction_set_is_reported():
    assert b"OVERBREAK_SIMD" in python("-c", "import overbreak._core.common", OVERBREAK_SIMD="mmx").stderr


def test_help_loads_neither_scipy_nor_matplotlib():
    done = python("-X", "importtime", "-m", "overbreak", "--help")
    assert b"study" in done.stdout and b"click" in done.stderr
    assert b"scipy" not in done.stderr and b"matplotlib" not in done.stderr


@pytest.mark.parametrize("method", [ob.Series(), ob.Integral(1e-10)], ids=lambda method: method.name)
def test_any_length_stride_and_read_only_arrays(method):
    solution, x = method.solve(paper_problem()), np.linspace(6, 9, 900)
    x.flags.writeable = False
    wanted = solution.at(x[::-3], -10).sxx
    for count in (*range(19), 127, 129, 257):
        assert solution.at(x[::-3][:count], -10).sxx == pytest.approx(wanted[:count], abs=1e-4)
    assert solution.wall_at([]).hoop.shape == solution.surface([]).ux.shape == (0,)


def test_the_default_method_needs_no_scipy():
    script = (
        "import sys, overbreak as ob; ground = ob.Ground(2e4, 0.3, 20, 0.8)\n"
        "for wall in ob.Profile.circle((0, -9), 2), ob.Profile.ellipse((0, -9), (5, 2)):\n"
        "    print(ob.solve(ob.Problem(ground, wall)).diagnostics.solver)\n"
        "print('scipy' in sys.modules)"
    )
    assert python("-c", script).stdout.split() == [b"direct", b"gmres", b"False"]


def test_a_small_solve_by_series_skips_slow_imports_and_leaves_scipy_whole(tmp_path):
    case = Path(__file__).parent.parent / "data" / "original" / "case1_T100.toml"
    script = (
        "import sys; from overbreak.cli import main; main(sys.argv[1:], standalone_mode=False)\n"
        "print(sorted({'scipy.linalg', 'loky', 'numpy.ma'} & set(sys.modules)))\n"
        "import scipy.linalg.cython_lapack\n"
        "print('dgesv' in scipy.linalg.cython_lapack.__pyx_capi__, scipy.linalg.solve([[2.0]], [6.0]))"
    )
    printed = python("-c", script, "solve", str(case), "-o", str(tmp_path), "--no-plots").stdout
    assert printed.splitlines()[-2:] == [b"[]", b"True [3.]"]


@pytest.mark.parametrize("options", [["--legacy"], [], ["--method", "integral"]], ids=" ".join)
def test_a_plain_case_imports_none_of_the_features_that_it_lacks(tmp_path, options):
    case = Path(__file__).parent.parent / "data" / "original" / "case1_T100.toml"
    script = (
        "import sys; from overbreak.cli import main; main(sys.argv[1:], standalone_mode=False); print(*sys.modules)"
    )
    printed = python("-c", script, "solve", str(case), "-o", str(tmp_path), "--no-plots", *options).stdout
    loaded = {name.removeprefix("overbreak.") for name in printed.splitlines()[-1].decode().split()}
    assert "results.summary" in loaded
    results = "agreement", "capacity", "damage", "gaussian", "grid", "overstress", "reaction", "ring_summary", "troughs"
    assert not loaded & {f"results.{name}" for name in results}
    assert not loaded & {"geometry.comparison", "geometry.tangency", "io.terrain", "hashlib"}


def test_fitting_a_blasted_wall_imports_no_more_of_scipy_than_lapack():
    script = (
        "import sys, numpy as np, overbreak as ob; turn = np.linspace(0, 2 * np.pi, 200, endpoint=False)\n"
        "radius = 4 + 0.1 * np.sin(9 * turn) + 0.05 * np.sin(23 * turn)\n"
        "wall = ob.Profile.from_points(np.column_stack([radius * np.cos(turn), radius * np.sin(turn)]))\n"
        "print(type(wall.segments[0]).__name__, 'scipy.linalg' in sys.modules)"
    )
    assert python("-c", script).stdout.split() == [b"Spline", b"False"]


@pytest.mark.parametrize("most", [1, 10], ids=["in place", "copied"])
def test_dense_solves_agree_and_report_a_singular_matrix(monkeypatch, most):
    monkeypatch.setattr(dense, "MAX_COPIED_ROWS", most)
    assert dense.solve(np.array([[2.0, 1], [0, 4]]), np.array([[5.0], [4]])).tolist() == [[2], [1]]
    with pytest.raises(ob.ConvergenceError, match="singular"):
        dense.solve(np.ones((2, 2)), np.ones((2, 1)))


def test_import_loads_nothing_heavy():
    script = "import sys, overbreak as ob; ob.solve, ob.read_case; print(*sys.modules)"
    loaded = set(python("-c", script).stdout.decode().split())
    assert "overbreak.solver" in loaded
    assert not loaded & {"matplotlib", "ezdxf", "dask", "pandas", "shapely"}


@pytest.mark.parametrize("method", [ob.Series(), ob.Integral()], ids=lambda method: method.name)
def test_a_million_points_need_little_extra_memory(method):
    solution, x = ob.solve(paper_problem(), method), np.linspace(-30, 30, 1000)
    tracemalloc.start()
    field = solution.at(x[None, :], x[:, None] - 30, workers=2)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak - 8 * field.x.nbytes < 30e6


@pytest.mark.parametrize("workers", [1, 3])
def test_ctrl_c_stops_the_work(workers):
    done, interrupted = [], threading.Event()

    def work(part):
        done.append(part)
        if threading.current_thread() is threading.main_thread():
            interrupted.set()
            signal.raise_signal(signal.SIGINT)
        interrupted.wait()
        np.linalg.svd(np.ones((60, 60)))

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            in_chunks(work, 100_000 * CHUNK, workers)
    finally:
        signal.signal(signal.SIGINT, previous)
    assert len(done) < 1000
