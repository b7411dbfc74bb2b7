"""Figures and exports of linings, zones and stages. What is drawn is read back, and set against the solution."""

import ezdxf
import meshio
import numpy as np
import pytest
import shapely
from matplotlib.figure import Figure

import overbreak as ob
from overbreak.plot.contouring import sample
from overbreak.plot.displaced import ring_faces
from overbreak.plot.sheets import standard_figures
from overbreak.results.grid import doubled_areas, ground_grid
from overbreak.results.reporting import Reporting
from overbreak.results.ring_grid import ring_grid

GROUND = ob.Ground(60e3, 0.3, 20, k0=0.5, water_table=-6)
CONCRETE = {"young": 30e6, "poisson": 0.2, "unit_weight": 25, "compressive_strength": 30e3}
WEST = -6 - 14j
WINDOW = (-15, -25, 15, 0)


def new_axes():
    return Figure().add_subplot()


def line_labelled(ax, start):
    (line,) = (line for line in ax.lines if line.get_label().startswith(start))
    return line


@pytest.fixture(scope="module")
def twins():
    """West has two rings, in a zone. East is dug later, and is not lined."""
    linings = [ob.Lining(thickness=0.2, **CONCRETE), ob.Lining(thickness=0.3, **CONCRETE)]
    west = ob.Opening(ob.Profile.circle((-6, -14), 3), name="west", lining=linings)
    east = ob.Opening(ob.Profile.circle((6, -14), 2), name="east")
    stages = [
        ob.Stage("dug", relief={"west": 0.4}),
        ob.Stage("sprayed", install=["west"], relief={"west": 1}),
        ob.Stage("cast, at $5^$", install=["west"], relief={"east": 1}, loads=["tower"]),
    ]
    zone = ob.Zone(ob.Profile.circle((-6, -14), 5), 600e3, 0.25)
    load = ob.StripLoad((2, 8), 100, name="tower")
    return ob.Integral(1e-3).solve(ob.Problem(GROUND, [west, east], loads=load, zones=zone, stages=stages))


@pytest.fixture(scope="module")
def overbroken():
    """The ring is from 0.2 to 0.6 m thick."""
    lining = ob.Lining(thickness=0.25, installed_at=0.3, **CONCRETE)
    opening = ob.Opening(ob.Profile.circle((0.2, -12), 3.15), design=ob.Profile.circle((0, -12), 3), lining=lining)
    return ob.Integral(1e-3).solve(ob.Problem(ob.Ground(60e3, 0.3, 20, k0=0.5), opening))


@pytest.mark.parametrize(("stage", "radii"), [(0, [3]), (-1, [3, 2])])
def test_the_grounds_grid_leaves_out_only_what_is_dug(twins, stage, radii):
    grid = ground_grid(twins.problem, WINDOW, stage)
    area = doubled_areas(grid.z[grid.triangles]).sum() / 2
    assert area == pytest.approx(750 - np.pi * np.square(radii).sum(), rel=1e-5)


def test_contours_do_not_smear_across_a_zones_outline(twins):
    grid = ground_grid(twins.problem, WINDOW)
    in_zone = (np.abs(grid.z - WEST) < 5)[grid.triangles]
    straddles = in_zone.any(axis=1) & ~in_zone.all(axis=1)
    width = doubled_areas(grid.z[grid.triangles[straddles]]).sum() / 2 / (2 * np.pi * 5)
    assert 0 < width < 1e-3


@pytest.mark.parametrize(
    ("wall", "thickness"),
    [
        (ob.Profile.circle((500, -12), 3), 0.015),
        (ob.Profile.circle((0, -12), 3), 1),
        (ob.Profile.d_shape((0, -10), 4, 3), 0.35),
        (ob.Profile.polygon([(0, -20), (8, -20), (8, -16), (4, -16), (4, -12), (0, -12)]), 0.3),
    ],
    ids=["thin", "thick", "corners", "reflex"],
)
def test_a_rings_grid_fills_it(wall, thickness):
    problem = ob.Problem(GROUND, ob.Opening(wall, lining=ob.Lining(thickness=thickness, **CONCRETE)))
    (ring,) = problem.openings[0].rings
    grid = ring_grid([ring])
    assert doubled_areas(grid.z[grid.triangles]).sum() / 2 == pytest.approx(ring.area, rel=1e-3)
    assert (problem.region_at(grid.z.real.copy(), grid.z.imag.copy()) == 1).all()


def test_the_ground_and_the_ring_each_keep_their_own_scale(overbroken):
    in_ground = sample(overbroken, "minor", False, None, None).levels
    in_ring = ob.plot.lining_contours(overbroken, "minor", ax=new_axes()).collections[0].levels
    forces = overbroken.lining()
    beam_stress = (forces.thrust / forces.thickness + 6 * np.abs(forces.moment) / forces.thickness**2).max()
    assert -in_ring[0] == pytest.approx(beam_stress, rel=0.15)
    assert -in_ground[0] < beam_stress / 5


@pytest.mark.parametrize(("stage", "rings", "loads"), [(0, 0, 0), (1, 1, 0), (2, 2, 1)])
def test_a_section_shows_what_stands_at_its_stage(twins, stage, rings, loads):
    ax = ob.plot.contours(twins.stages[stage], "uy", new_axes())
    assert [patch.get_gid() for patch in ax.patches] == ["ring"] * rings
    assert {"zone", "water table"} <= {line.get_gid() for line in ax.lines}
    assert len(ax.collections) == 1 + loads
    assert sum(line.get_linestyle() == ":" for line in ax.lines) == (stage < 2)


def test_no_cross_stands_in_a_ring(twins):
    ax = ob.plot.crosses(twins, new_axes(), window=(-10, -18, -2, -10), count=60)
    centres = np.mean(ax.collections[0].get_segments(), axis=1) @ [1, 1j]
    assert np.abs(centres - WEST).min() == pytest.approx(3.02, abs=0.02)


def test_deformed_rings_stay_against_the_wall(twins):
    """Concrete hardly changes its thickness, though the wall moved by far more before the rings went in."""
    scale = 50
    faces = ring_faces(twins, 0, scale)
    assert np.abs(faces[0][0] - WEST).min() < 2.9
    for (outer, inner), thickness in zip(faces, (0.2, 0.3), strict=True):
        assert np.abs(np.abs(outer[:, None] - inner).min(axis=0) - thickness).max() < 0.005
    assert len(ob.plot.deformed(twins, scale, new_axes()).patches) == 2


@pytest.mark.parametrize("force", ["thrust", "moment", "shear"])
def test_forces_are_labelled_with_their_peaks(overbroken, force):
    ax = ob.plot.lining_forces(overbroken, force, ax=new_axes())
    values = getattr(overbroken.lining(), force)
    written = sorted(float(text.get_text().replace("−", "-").replace(",", "")) for text in ax.texts)
    assert written == pytest.approx([values.min(), values.max()], rel=5e-3)
    assert line_labelled(ax, "design").get_linestyle() == "--"


def test_moment_is_drawn_on_the_side_in_tension(overbroken):
    """With k0 under 1 the ring squats, so the inner face is in tension at the crown and the invert."""
    ax = ob.plot.lining_forces(overbroken, "moment", ax=new_axes())
    (bars,) = (bars for bars in ax.collections if bars.get_label() == "inner face in tension")
    tips = np.array(bars.get_segments())[:, 1] @ [1, 1j] + 12j
    longest = tips[np.abs(tips).argmin()]
    assert np.abs(tips).max() < 2.75 and abs(longest.imag) > 2 * abs(longest.real)


def test_the_ray_of_a_capacity_diagram_meets_the_governing_envelope_at_the_factor_of_safety(overbroken):
    ax = ob.plot.capacity(overbroken, "moment", ax=new_axes())
    (ray,) = (line for line in ax.lines if line.get_gid() == "ray")
    envelope = shapely.LineString(line_labelled(ax, "governing").get_xydata())
    met = envelope.intersection(shapely.LineString(1.01 * ray.get_xydata()))
    ((moment, thrust),) = line_labelled(ax, "least factor").get_xydata()
    factor = ob.lining_capacity(overbroken).factor_of_safety
    assert (met.x, met.y) == pytest.approx((factor * moment, factor * thrust))
    assert line_labelled(ax, "thickest").get_label() == "thickest, 0.600 m"
    assert f"{factor:.2f}" in ax.get_legend().get_title().get_text()


def test_a_history_starts_when_a_ring_goes_in_and_stops_at_the_solutions_stage(twins):
    ax = ob.plot.stage_history(twins, "thrust", new_axes())
    expected = [np.nan, *(twins.stages[stage].lining().thrust.max() for stage in (1, 2))]
    assert line_labelled(ax, "west, ring 0").get_ydata() == pytest.approx(expected, nan_ok=True)
    ax = ob.plot.stage_history(twins.stages[1], "movement", new_axes())
    crown = [1000 * ob.wall_movement(twins.stages[stage]).crown[1] for stage in (0, 1)]
    assert line_labelled(ax, "crown of west").get_ydata() == pytest.approx(crown)


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (lambda twins: ob.plot.lining_forces(twins, "torque"), "force"),
        (lambda twins: ob.plot.lining_forces(twins.stages[0]), "not yet in at the stage 'dug'"),
        (lambda twins: ob.plot.lining_contours(twins, opening=1), "Opening 1 has no lining"),
        (lambda twins: ob.plot.lining_contours(twins, "strength_factor"), "no value in a lining"),
        (lambda twins: ob.plot.lining_contours(twins, window=(1, 1, 0, 0)), "window"),
        (lambda twins: ob.plot.capacity(twins, "thrust"), "force"),
        (lambda twins: ob.plot.stage_history(twins.stages[0]), "No ring stands at the stage 'dug'"),
    ],
)
def test_what_cannot_be_drawn_is_refused(twins, draw, message):
    with pytest.raises(ob.InputError, match=message):
        draw(twins)


def test_the_standard_figures_hold_those_of_each_ring(twins, overbroken, tmp_path):
    figures = {name: figure for name, _, figure in standard_figures(twins, Reporting())}
    of_rings = {"lining_forces", "capacity", "lining_forces_ring_1", "capacity_ring_1", "lining_stress", "stages"}
    assert of_rings < set(figures)
    figures["stages"].savefig(tmp_path / "stages.png", dpi=30)  # a stage's name is not taken for a formula
    _, (name, _, design), *_ = standard_figures(overbroken, Reporting())
    assert name == "design" and "moment (kNm/m)" in [ax.get_ylabel() for ax in design.axes]


def test_vtk_holds_each_region_once(twins, tmp_path):
    ob.export.write_vtk(twins, tmp_path / "g.vtu", window=WINDOW)
    mesh = meshio.read(tmp_path / "g.vtu")
    triangles = mesh.cells_dict["triangle"]
    areas = doubled_areas(mesh.points[triangles] @ [1, 1j, 0]) / 2
    regions = mesh.point_data["region"].ravel()[triangles].max(axis=1)
    expected = np.pi * np.array([750 / np.pi - 5**2 - 2**2, 5**2 - 3**2, 3**2 - 2.8**2, 2.8**2 - 2.5**2])
    assert np.bincount(regions, areas) == pytest.approx(expected, rel=1e-3)
    assert np.isfinite(mesh.point_data["sxx_kPa"]).all()


def test_dxf_holds_what_stands_at_its_stage(twins, tmp_path):
    path = tmp_path / "c.dxf"
    ob.export.write_dxf(twins.stages["sprayed"], path)
    for layer, radius in (("WALL", 3), ("LINING", 2.8), ("ZONE", 5)):
        assert ob.read_profile(path, layer=layer).area == pytest.approx(np.pi * radius**2, rel=1e-5)
    (water,) = ezdxf.readfile(path).modelspace().query('LINE[layer=="WATER_TABLE"]')
    assert water.dxf.start.y == -6


def test_a_rings_forces_are_written_as_csv_in_their_own_signs(overbroken, tmp_path):
    forces = overbroken.lining(n=12)
    ob.export.write_csv(forces, tmp_path / "ring.csv", compression_positive=True)
    table = np.genfromtxt(tmp_path / "ring.csv", delimiter=",", names=True)
    assert table["thickness_m"] == pytest.approx(forces.thickness)
    assert table["thrust_kN_per_m"] == pytest.approx(forces.thrust)
    assert table["moment_kNm_per_m"] == pytest.approx(forces.moment)


def test_a_ring_that_carries_nothing_says_so():
    lining = ob.Lining(thickness=0.3, installed_at=1, **{**CONCRETE, "unit_weight": 0})
    opening = ob.Opening(ob.Profile.circle((0, -12), 3), lining=lining)
    solution = ob.Integral(1e-3).solve(ob.Problem(ob.Ground(60e3, 0.3, 20, k0=0.5), opening))
    assert [text.get_text() for text in ob.plot.lining_forces(solution, ax=new_axes()).texts] == ["0"]
    assert ob.plot.capacity(solution, ax=new_axes()).get_legend().get_title().get_text() == "the ring carries nothing"


def test_tension_is_hatched_by_effective_stress():
    """A wall under the water table carries no total normal stress, so its effective stress is tensile all round."""
    solution = ob.Integral(1e-3).solve(ob.Problem(GROUND, ob.Profile.circle((0, -20), 3)))
    ax = ob.plot.strength(solution, ob.MohrCoulomb(100, 30), new_axes())
    (hatched,) = ax.collections[-1].get_paths()
    behind_the_side = (3.1, -20)
    assert solution.at(*behind_the_side).sigma1 < 0
    assert np.abs(hatched.vertices @ [1, 1j] - (3.1 - 20j)).min() < 0.15
