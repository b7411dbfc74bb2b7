"""Inner faces, initial stress, and the refusal of linings, zones and stages that cannot be built."""

import math
from dataclasses import replace

import numpy as np
import pytest
import shapely

import overbreak as ob
from overbreak.geometry.inset import inset
from support import GROUND

P = ob.Profile
CIRCLE = P.circle((0, -12), 3)
LINING = ob.Lining(thickness=0.3, young=30e6, poisson=0.2, unit_weight=25)
WALLS = {
    "circle": CIRCLE,
    "flat ellipse": P.ellipse((3, -9), (5, 1.1), 20),
    "half ellipses": P.half_ellipses((0, -10), 4, 6, 5),
    "horseshoe": P.horseshoe((2e6, -12), 4),
    "tight fillets": P.rectangle((0, -10), 6, 4, fillet=0.1),
    "benched": P.polygon([(0, -9), (5, -9), (5, -8), (7, -8), (7, -4), (3.5, -4.01), (0, -4)]),
    "rough": ob.Roughness(0.2, 0.1, 0.5).apply(P.d_shape((0, -12), 4, 3), 1),
    "wavy": P.polar((0, -12), 4, [[19, 0.15, 0]]),
}


@pytest.mark.parametrize("name", WALLS)
def test_the_inner_face_is_the_wall_moved_in(name):
    """The area is checked against GEOS's buffer of a fine polygon."""
    wall = WALLS[name]
    face = inset(wall, 0.4)
    assert wall.distance(*face.points(997).T) == pytest.approx(-0.4, abs=1e-5)
    polygon = shapely.Polygon(wall.points(20_000) - wall.centroid)
    assert face.area == pytest.approx(polygon.buffer(-0.4, quad_segs=64).area, rel=1e-4)


def test_the_lining_fills_the_overbreak():
    [ring] = ob.Opening(P.circle((0, -11.9), 3.2), design=CIRCLE, lining=LINING).rings
    assert ring.area == pytest.approx(math.pi * (3.2**2 - 2.7**2))
    assert ring.least_thickness == pytest.approx(0.4, abs=1e-4)
    assert ring.thinnest_point == pytest.approx((0, -15.1), abs=0.1)


def test_initial_stress_with_water_and_a_field_stress():
    ground = ob.Ground(1e5, 0.3, 20, 0.5, water_table=-4, field_stress=ob.FieldStress(100, 40, 45, 10))
    stress = ground.initial.at(np.zeros(2), np.array([-2.0, -14.0]))
    horizontal = np.array([0.5 * 40, 0.5 * (280 - 98.1) + 98.1])
    assert stress.syy == pytest.approx([-40 - 70, -280 - 70])
    assert stress.sxx == pytest.approx(-horizontal - 70)
    assert stress.szz == pytest.approx(-horizontal - 10)
    assert stress.sxy == pytest.approx(-30)


def staged(*stages, lining=LINING, **more):
    return ob.Problem(GROUND, ob.Opening(CIRCLE, name="main", lining=lining), stages=stages, **more)


def zoned(*outlines):
    return ob.Problem(GROUND, CIRCLE, zones=[ob.Zone(outline, 1e5, 0.3) for outline in outlines])


WAISTED = P.polygon([(0, -9), (4, -9), (5, -7.2), (6, -9), (9, -9), (9, -5), (6, -5), (5, -6.8), (4, -5), (0, -5)])
FAULTS = {
    "fills the whole opening": lambda: ob.Opening(CIRCLE, lining=replace(LINING, thickness=300)),
    "thickness of 3 fills": lambda: ob.Opening(P.rectangle((0, -9), 8, 4), lining=replace(LINING, thickness=3)),
    r"closes the opening near \(.*cuts it in two": lambda: ob.Opening(WAISTED, lining=LINING),
    r"Under-break reaches the inner face near \(.*-14.6": lambda: ob.Opening(
        CIRCLE.translated(0, 0.4), design=CIRCLE, lining=LINING
    ),
    "inner face meets the wall": lambda: ob.Opening(
        CIRCLE, lining=replace(LINING, thickness=None, inner=P.circle((0, -12), 4))
    ),
    "either thickness or inner": lambda: replace(LINING, inner=CIRCLE),
    "relief of 'main' falls from 0.6 to 0.4": lambda: staged(
        ob.Stage(relief={"main": 0.6}), ob.Stage(install="main", relief={"main": 0.4})
    ),
    "Did you mean 'main'": lambda: staged(ob.Stage(install="mian")),
    "No stage installs ring 0": lambda: staged(ob.Stage(relief={"main": 1})),
    "has no more": lambda: staged(ob.Stage(install=["main", "main"])),
    "No stage names the load": lambda: staged(ob.Stage(install="main"), loads=ob.StripLoad((0, 1), 5)),
    "has installed_at": lambda: staged(ob.Stage(install="main"), lining=replace(LINING, installed_at=0.3)),
    "Two stages are named": lambda: staged(ob.Stage("a", install="main"), ob.Stage("a", relief={"main": 1})),
    "relief never falls": lambda: ob.Problem(
        GROUND, ob.Opening(CIRCLE, relief=0.2, lining=replace(LINING, installed_at=0.3))
    ),
    "Zone 0 lies inside opening 0": lambda: zoned(P.circle((0, -12), 1)),
    "level, and not a depth": lambda: replace(GROUND, water_table=4),
    "less than minor": lambda: ob.FieldStress(-100, -40),
}


@pytest.mark.parametrize("message", FAULTS)
def test_what_cannot_be_built_is_refused(message):
    with pytest.raises(ob.InputError, match=message):
        FAULTS[message]()


@pytest.mark.parametrize(
    ("message", "outlines"),
    [
        (r"Opening 0 touches or crosses zone 0 near \(", [P.circle((4, -12), 3)]),
        ("Zone 1 touches or crosses zone 0", [P.circle((0, -12), 6), P.circle((7, -12), 2)]),
        ("Zone 0 reaches the surface", [P.circle((0, -12), 13)]),
    ],
)
def test_integral_refuses_a_zone_that_crosses_something(message, outlines):
    with pytest.raises(ob.InputError, match=f"{message}.*Use Elements"):
        ob.solve(zoned(*outlines), ob.Integral())


def test_series_refuses_each_by_name():
    problem = ob.Problem(replace(GROUND, water_table=-30), ob.Opening(CIRCLE, lining=LINING))
    with pytest.raises(ob.InputError) as raised:
        ob.Series().solve(problem)
    assert raised.value.faults == (
        "Series does not take ground.water_table. Use Integral.",
        "Series does not take opening.lining. Use Integral.",
    )
