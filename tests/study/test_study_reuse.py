"""Cases that share the geometry's work give the rows that they give alone."""

import tomllib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import overbreak as ob
from overbreak import reuse
from overbreak.methods.integral.corners import MEMORY
from overbreak.study.rows import run_batch

DATA = Path(__file__).parents[1] / "data"
K0 = {"ground.k0": [0.4, 1.0, 1.7]}
EIGHT = [0.3, 0.5, 0.7, 0.9, 1.0, 1.2, 1.6, 2.0]
SWEEPS = [
    ("fem/twin", {"ground.poisson": [0.2, 0.4], "ground.young": [4e4, 9e4], **K0}),
    ("fem/twin", {"opening.0.radius": [2.5, 3], "opening.0.relief": [0.3, 1.0]}),
    ("fem/dshape", {"ground.free_surface": [[-60, 60], [-90, 90]], **K0}),
    ("lined/circle", {"opening.0.lining.young": [1e7, 3e7], "opening.0.lining.contact": ["bonded", "slip"], **K0}),
    ("lined/circle", {"opening.0.lining.thickness": [0.3, 0.31], "opening.0.lining.installed_at": [0.0, 0.4]}),
    ("fem/box", {"ground.poisson": [0.2, 0.4], "ground.k0": EIGHT}),
    ("fem/twin", {"ground.k0": EIGHT}),
    ("lined/twin_stages", {"ground.k0": EIGHT}),
]


def study_of(name, sweep):
    return ob.Study(tomllib.loads((DATA / f"{name}.toml").read_text()) | {"study": {"sweep": sweep}})


def jobs_of(study):
    return [study.job(number) for number in range(len(study))]


def rows_of(jobs):
    reuse.forget()
    MEMORY.clear()
    rows, _ = run_batch(jobs)
    reuse.forget()
    return [row.values for row in rows]


@pytest.mark.parametrize(("name", "sweep"), SWEEPS)
def test_a_row_does_not_depend_on_the_cases_before_it(name, sweep):
    study = study_of(name, sweep)
    jobs = jobs_of(study)
    rows = rows_of(jobs)
    assert not any("error" in row for row in rows)
    assert rows[::3] == [rows_of([job])[0] for job in jobs[::3]]
    assert rows == rows_of(jobs[::-1])[::-1]

    (alone,) = rows_of(jobs_of(study_of(name, {key: values[-1:] for key, values in sweep.items()})))
    tol = study.case(0).method.tol
    assert all(row["error_estimate"] <= tol for row in rows)
    for column in ("hoop_min_kPa", "displacement_max_m"):
        assert rows[-1][column] == pytest.approx(alone[column], rel=tol)


def test_threads_do_not_share_their_work():
    jobs = jobs_of(study_of(*SWEEPS[0]))
    with ThreadPoolExecutor(3) as pool:
        rows = [batch[0].values for batch, _ in pool.map(run_batch, [[job] for job in jobs])]
    assert rows == rows_of(jobs)


def test_a_faulty_shape_is_reported_in_every_row():
    rows = rows_of(jobs_of(study_of("fem/twin", {"opening.0.radius": [3, -1], **K0})))
    assert ["radius" in row.get("error", "") for row in rows] == [False] * 3 + [True] * 3


def test_only_the_latest_are_kept_and_only_while_reusing():
    built = []
    with reuse.reusing():
        for key in "abacab":
            reuse.reused("letter", key, lambda key=key: built.append(key) or key, keep=2)
    reuse.reused("letter", "b", lambda: built.append("b"), keep=2)
    reuse.forget()
    assert "".join(built) == "abcbb"


@pytest.mark.parametrize("placing", [{"cover": 12}, {"surface_level": 20}], ids=str)
def test_a_wall_that_is_moved_to_its_depth_shares_its_work_too(placing):
    wall = {"shape": "ellipse", "center": [0, 0], "semi_axes": [4, 3.2]}
    design = {"shape": "circle", "center": [0.1, 0], "radius": 3, "align": True}
    lining = {"thickness": 0.3, "young": 3e7, "poisson": 0.2, "unit_weight": 25}
    tables = {
        "ground": {"young": 5e4, "poisson": 0.3, "unit_weight": 20, "k0": 1},
        "opening": [{**wall, **placing, "design": design, "lining": lining}],
    }
    study = ob.Study(tables | {"study": {"sweep": K0}})
    with reuse.reusing():
        first, second = (study.case(number).problem.openings[0] for number in (0, 1))
    assert (first.profile, first.design, first.rings) == (second.profile, second.design, second.rings)
    assert rows_of(jobs_of(study))[-1] == rows_of([study.job(2)])[0]


def test_changing_a_result_leaves_the_next_case_alone():
    study = study_of("lined/circle", {"ground.k0": [0.5, 0.5]})
    found = []
    with reuse.reusing():
        for number in range(2):
            solution = study.case(number).solve()
            arrays = [*vars(solution.wall()).values(), *vars(solution.lining()).values()]
            arrays = [array for array in arrays if isinstance(array, np.ndarray)]
            found.append(np.concatenate(arrays))
            for array in arrays:
                array[:] = 0
    reuse.forget()
    np.testing.assert_array_equal(*found)
