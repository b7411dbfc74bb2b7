"""Terrain from survey and CAD files."""

import numpy as np
import pytest

import overbreak as ob

HILL = [(-20, 100), (5, 103.5), (30, 112)]


def read(tmp_path, text, **options):
    (tmp_path / "hill.csv").write_text(text)
    return ob.read_terrain(tmp_path / "hill.csv", **options)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("5,103.5\n30,112\n-20,100\n5,103.5\n", {}),
        ("Chainage;Elevation\n-20;100\n5;103,5\n30;112\n", {}),
        ("Pt,Distance,RL\n1,-20,100\n2,5,103.5\n3,30,112\n", {}),
        ("x (mm),y (mm)\n-20000,100000\n5000,103500\n30000,112000\n", {}),
        ("x,depth\n-20,20\n5,16.5\n30,8\n", {"origin": (0, -120)}),
        ("x,y\n-20,100\n5,103.48\n5,103.52\n30,112\n", {}),
        ("station,offset,level\n10,0,1\n10,9,2\n20,-20,100\n20,5,103.5\n20,30,112\n", {"section": 20}),
        ("E,N,Z\n1000,500,100\n1020,515,103.5\n1040,530,112\n", {"origin": (-5, 0)}),
        ("-20,7,100\n5,7,103.5\n30,9,112\n", {"columns": "x,skip,y"}),
    ],
)
def test_one_hill_in_many_forms(tmp_path, text, options):
    np.testing.assert_allclose(read(tmp_path, text, **options).points, HILL, atol=1e-6)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0,0\n50000,3000\n", "no unit is stated"),
        ("x,y\n1,1\n1,2\n1,3\n", "two points at different x"),
        ("station,offset,level\n10,0,1\n10,9,2\n20,0,1\n20,9,3\n", "2 sections"),
        ("E,N,Z\n0,0,1\n50,0,2\n50,50,3\n0,50,4\n", "cover an area"),
        ("Easting,Northing\n0,0\n50,9\n", "no levels"),
        ("3.5,7.1,100\n5.2,7.7,103.5\n30.1,9.2,112\n", "columns="),
    ],
)
def test_what_is_ambiguous_is_refused(tmp_path, text, message):
    with pytest.raises(ob.InputError, match=message):
        read(tmp_path, text)


def test_a_retaining_wall_keeps_its_height(tmp_path):
    terrain = read(tmp_path, "x,y\n0,4\n10,0\n10,4\n20,0\n")
    np.testing.assert_allclose(terrain.points, [(0, 4), (9.9, 4), (10.1, 0), (20, 0)])


@pytest.mark.parametrize("seed", range(8))
def test_a_dense_noisy_survey_is_thinned_to_near_the_true_ground(tmp_path, seed):
    rng = np.random.default_rng(seed)

    def ground(x):
        return 0.3 * x + 2 * np.sin(x / 9 + seed)

    x = rng.uniform(-60, 60, 5000).round(2)
    terrain = read(tmp_path, "".join(f"{a},{b:.3f}\n" for a, b in zip(x, rng.normal(ground(x), 0.03), strict=True)))
    kept_x, kept_y = np.transpose(terrain.points)
    assert len(kept_x) <= 60
    assert np.abs(np.interp(x, kept_x, kept_y) - ground(x)).max() < 0.15
    assert "with a tolerance of" in terrain.notes[-1]


def test_a_stray_shot_is_left_out_with_a_warning(tmp_path):
    rows = [f"{k / 10},{8 if k == 200 else 0}\n" for k in range(401)]
    with pytest.warns(ob.AccuracyWarning, match="8 m from the thinned line"):
        assert read(tmp_path, "".join(rows)).points == ((0, 0), (40, 0))


def test_a_drawing_gives_the_line_on_its_layer(tmp_path):
    drawing = pytest.importorskip("ezdxf").new(units=4)  # mm
    space = drawing.modelspace()
    space.add_lwpolyline(1000 * np.array(HILL[1::-1]), dxfattribs={"layer": "EGL"})
    space.add_line(*(1000 * np.array(HILL[1:])), dxfattribs={"layer": "EGL"})
    space.add_circle((0, 90e3), 3000, dxfattribs={"layer": "TUNNEL"})
    drawing.saveas(path := tmp_path / "site.dxf")
    np.testing.assert_allclose(ob.read_terrain(path, layer="egl").points, HILL)
    with pytest.raises(ob.InputError, match="EGL, TUNNEL"):
        ob.read_terrain(path)
    with pytest.raises(ob.InputError, match="more than one level"):
        ob.read_terrain(path, layer="TUNNEL")
