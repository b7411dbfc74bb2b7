"""Each export is read back with another program's reader."""

import csv
import json
from pathlib import Path

import ezdxf
import meshio
import numpy as np
import pandas as pd
import pytest

import overbreak as ob
from support import GROUND, paper_problem

CLAY = ob.MohrCoulomb(cohesion=100, friction_angle=25)


@pytest.fixture(scope="module", params=[ob.Integral(), ob.Series()], ids=lambda method: method.name)
def solution(request):
    return ob.solve(paper_problem(), request.param)


def test_csv_json_and_the_sign_switch(solution, tmp_path):
    field = solution.at([[0, 7, 9]], [[-10], [-3]])
    ob.export.write_csv(field, tmp_path / "f.csv", compression_positive=True, criterion=CLAY)
    table = pd.read_csv(tmp_path / "f.csv")
    flipped = {"sxy": -field.sxy, "sigma1": -field.sigma3, "minor": -field.major}
    for name, wanted in flipped.items():
        assert table[f"{name}_kPa_compression_positive"].to_numpy() == pytest.approx(wanted.ravel(), nan_ok=True)
    assert table["uy_m"].to_numpy() == pytest.approx(field.uy.ravel(), nan_ok=True)
    assert table["strength_factor"][1] == pytest.approx(field.strength_factor(CLAY)[0, 1])
    assert abs(table["major_angle_deg_compression_positive"][4] - field.major_angle[1, 1]) == pytest.approx(90)
    ob.export.write_json(field.induced, tmp_path / "f.json")
    content = json.loads((tmp_path / "f.json").read_text())
    assert (content["sign"], content["stress"], content["units"]["sxx"]) == ("tension positive", "induced", "kPa")
    assert content["data"]["syy"][0][:2] == [None, field.induced.syy[0, 1]]


def test_labelled_arrays(solution):
    x, y = np.linspace(-9, 9, 7), np.array([-20.0, -3])
    for grid in (solution.at(x, y[:, None]), solution.at(x[:, None], y)):
        assert grid.to_xarray().sxx.sel(x=9, y=-3).item() == pytest.approx(solution.at(9, -3).sxx, rel=1e-5)
    wall = solution.wall(n=12)
    assert wall.to_xarray(compression_positive=True).hoop.sel(s=0).item() == -wall.hoop[0]
    frame = wall.to_dataframe()
    assert frame["hoop"].tolist() == wall.hoop.tolist() and frame.attrs["units"]["hoop"] == "kPa"
    assert len(solution.at(9, -3).to_dataframe()) == 1 and solution.at(9, -3).to_xarray().uy.shape == ()


def test_vtk_covers_the_ground_and_no_more(solution, tmp_path):
    ob.export.write_vtk(solution, tmp_path / "g.vtu", criterion=CLAY, window=(-15, -25, 15, 0))
    mesh = meshio.read(tmp_path / "g.vtu")
    z = mesh.points[mesh.cells_dict["triangle"]] @ [1, 1j, 0]
    assert ((z[:, 1] - z[:, 0]).conj() * (z[:, 2] - z[:, 0])).imag.sum() / 2 == pytest.approx(
        750 - 25 * np.pi, rel=1e-5
    )
    field = solution.at(*mesh.points.T[:2])
    assert mesh.point_data["sxx_kPa"].ravel() == pytest.approx(field.sxx)
    assert mesh.point_data["displacement_vector_m"][:, 1] == pytest.approx(field.uy)
    assert [path.name for path in tmp_path.iterdir()] == ["g.vtu"]


def test_dxf_holds_the_wall_and_true_contours(solution, tmp_path):
    ob.export.write_dxf(solution, tmp_path / "c.dxf", "max_shear")
    assert ob.read_profile(tmp_path / "c.dxf", layer="WALL").area == pytest.approx(25 * np.pi, rel=1e-6)
    lines = ezdxf.readfile(tmp_path / "c.dxf").modelspace().query('LWPOLYLINE[layer=="max_shear_kPa_100"]')
    x, y = np.concatenate([line.get_points("xy") for line in lines]).T
    assert np.nanmax(np.abs(solution.at(x, y).max_shear - 100)) < 1


def test_a_corner_does_not_set_the_colour_limits():
    ax = ob.plot.contours(ob.solve(ob.Problem(GROUND, ob.Profile.rectangle((0, -9), 10, 6))), "sxy")
    norm = ax.collections[0].norm
    assert norm.vmin == -norm.vmax and 100 < norm.vmax < 500
    assert ax.get_aspect() == 1


@pytest.mark.parametrize("extra", ['name = "series"', "[[load]]\nx = [0, 3]\npressure = 50"])
def test_one_switch_and_plain_names_from_the_command_line(run, extra):
    case = run("example", "case1").stdout.split("[method]")[0] + f"[method]\n{extra}\n"
    case += "[strength]\nsigma_ci = 2000\ngsi = 40\nmi = 8\n"
    case += '[[line]]\nname = "=1+1, \\"a\\""\nstart = [8, 0]\nend = [8, -9]\n'
    Path("case.toml").write_text(case)
    printed = run(
        "solve", "case.toml", "-o", "out", "--compression-positive", "--export", "vtk", "--export", "dxf", "--no-plots"
    ).stdout
    assert "compression positive" in printed and "tension positive" not in printed and "elastic estimate" in printed
    summary = json.loads(Path("out/summary.json").read_text())
    assert summary["openings"][0]["hoop_max"]["value"] > 500 and summary["openings"][0]["overstress"]["area"] > 0
    assert pd.read_csv("out/wall.csv")["hoop_kPa_compression_positive"].max() > 500
    assert "strain_compression_positive" in pd.read_csv("out/movement.csv")
    assert "sxx_kPa_compression_positive" in meshio.read("out/ground.vtu").point_data
    assert list(csv.reader(Path("out/lines.csv").read_text().splitlines()))[1][0] == '\'=1+1, "a"'


def test_loads_alone_give_every_output(run):
    Path("case.toml").write_text(
        run("example", "case1").stdout.split("[[opening]]")[0]
        + "[[load]]\nx = [0, 3]\npressure = 50\n[strength]\ncohesion = 9\nfriction_angle = 9\n"
    )
    assert "strength.png" in run("solve", "case.toml", "-o", "out", "--export", "dxf").stdout
