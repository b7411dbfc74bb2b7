"""Readings, against the fields that a solution gives at the exact points."""

import pickle

import numpy as np
import pytest

import overbreak as ob

GROUND = ob.Ground(50e3, 0.3, 20, k0=0.7)
WALL = ob.Profile.circle((0, -15), 3)
TROUGH = ob.GaussianTrough(x=0, depth=15, diameter=6, percent=1.5)
ROUND = np.exp(1j * np.radians(np.arange(5, 360, 25)))


@pytest.fixture(scope="module")
def bare():
    return ob.solve(ob.Problem(GROUND, WALL))


@pytest.fixture(scope="module")
def lined():
    lining = ob.Lining(thickness=0.3, young=30e6, poisson=0.2, unit_weight=25, installed_at=0.4)
    return ob.solve(ob.Problem(GROUND, ob.Opening(WALL, lining=lining)))


def at(z, **details):
    return ob.Readings.from_movements(z.real, z.imag, ux=0, uy=0, **details)


def interleaved(field):
    return np.column_stack([field.ux, field.uy]).ravel()


def test_each_value_that_was_read_is_one_entry():
    readings = ob.Readings.from_movements([1, 2], [0, -3], ux=[np.nan, 0.2], uy=[0.1, 0.3], std=[1, 2], name=["A", "B"])
    assert readings.value.tolist() == [0.1, 0.2, 0.3]
    assert readings.direction.tolist() == [1j, 1, 1j]
    assert readings.std.tolist() == [1, 2, 2]
    assert (readings.name, readings.kind, readings.stage) == (("A", "B", "B"), ("uy", "ux", "uy"), (None,) * 3)


def test_readings_join_select_and_pickle():
    levels = ob.Readings.from_movements([1, 2], uy=[0.1, 0.2], stage="lined")
    both = pickle.loads(pickle.dumps(sum([levels, ob.Readings.from_chords((-3, -15), (3, -15), 0.3)])))
    assert both.stage == ("lined", "lined", None)
    assert both[both.y < 0].kind == ("convergence",)
    assert both.relative_to((40, 0)).relative_x.tolist() == [40, 40, 3]
    with pytest.raises(ob.InputError, match="all or none"):
        levels + ob.Readings.from_movements(0, uy=0.1, std=0.001)


@pytest.mark.parametrize("kind", ["solution", "trough"])
def test_a_benchmark_is_subtracted(bare, kind):
    source = bare if kind == "solution" else TROUGH
    x = np.array([0.0, 5, 12])
    readings = ob.Readings.from_movements(x, 0.02, uy=0).relative_to((20, 0))
    assert readings.predict(source) == pytest.approx(source.at(x, 0).uy - source.at(20, 0).uy)


def test_convergence_is_the_shortening_of_the_chord(bare):
    start, end = -15j + 3 * ROUND[0], -15j + 3 * ROUND[5]
    field = bare.at([start.real, end.real], [start.imag, end.imag])
    small = 1e-4 * (field.ux + 1j * field.uy)
    shortening = 1e4 * (abs(end - start) - abs(end + small[1] - start - small[0]))
    chord = ob.Readings.from_chords((start.real, start.imag), (end.real, end.imag), 0)
    assert chord.predict(bare) == pytest.approx([shortening], rel=1e-5)


@pytest.mark.parametrize("method", [ob.Integral(), ob.Series()])
def test_a_point_just_inside_a_wall_is_on_it(method):
    solution = ob.solve(ob.Problem(GROUND, WALL), method)
    z = -15j + 3.000001 * ROUND
    expected = interleaved(solution.at(z.real, z.imag))
    assert at(z - 0.04 * ROUND).predict(solution) == pytest.approx(expected, abs=1e-7)


def test_a_point_on_a_sharp_corner_moves_as_the_ground_beside_it():
    solution = ob.solve(ob.Problem(GROUND, ob.Profile.rectangle((0, -15), 6, 4)))
    expected = interleaved(solution.at([3 + 1e-8], [-13 + 1e-8], warn=False))
    assert at(np.array([3 - 13j])).predict(solution) == pytest.approx(expected, abs=2e-5)


def test_rounding_does_not_move_a_point_of_the_wall_into_the_ring(lined):
    z = -15j + 3.000001 * ROUND
    assert at(z - 0.005 * ROUND).predict(lined) == pytest.approx(interleaved(lined.at(z.real, z.imag)), abs=1e-7)


@pytest.mark.parametrize("since", [None, "before lining"])
def test_a_target_on_a_ring_moves_from_when_the_ring_goes_in(lined, since):
    z = -15j + 2.700001 * ROUND
    expected = interleaved(lined.at(z.real, z.imag))
    assert at(z - 0.01 * ROUND, since=since).predict(lined) == pytest.approx(expected, abs=1e-7)


def test_stages_go_by_name_or_by_index(lined):
    first, last = (float(stage.at(4, 0).uy) for stage in lined.stages)
    stages = [0, "0", "Before Lining", "lined", None]
    readings = ob.Readings.from_movements(4, uy=0, stage=stages)
    assert readings.predict(lined) == pytest.approx([first] * 3 + [last] * 2)
    assert readings[3:].zeroed_at(0).predict(lined) == pytest.approx([last - first] * 2)


@pytest.mark.parametrize(
    ("details", "message"),
    [
        ({"y": [0, 12.5]}, r"reading 1 \(B\): \(0, 12.5\) is 12.5 m above the surface"),
        ({"y": [0, -14]}, r"reading 1 \(B\): \(0, -14\) is 1.7 m inside opening 0 at the stage 'lined'"),
        ({"relative_x": 0, "relative_y": 3}, "the point that it is measured from"),
        ({"stage": ["lined", "linde"]}, r"reading 1 \(B\): There is no stage 'linde'. Did you mean 'lined'"),
        ({"stage": 2}, "There are 2, counted from 0"),
        ({"stage": 0, "since": 1}, "zeroed later"),
    ],
)
def test_a_reading_that_cannot_be_predicted_is_named(lined, details, message):
    with pytest.raises(ob.InputError, match=message):
        ob.Readings.from_movements(0, uy=0, name=["A", "B"], **details).predict(lined)


@pytest.mark.parametrize(("details", "message"), [({"y": -13}, "down to the crown"), ({"stage": [0, 1]}, "no stages")])
def test_a_trough_refuses_what_it_does_not_cover(details, message):
    with pytest.raises(ob.InputError, match=message):
        ob.Readings.from_movements(9, uy=0, **details).predict(TROUGH)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "Give ux or uy"),
        ({"uy": [1, 2, 3]}, "x has 2, uy has 3"),
        ({"uy": "a"}, "Give a number"),
        ({"uy": np.inf}, "finite"),
        ({"uy": 1, "std": 0}, "positive"),
        ({"uy": 1, "relative_x": 3}, "both"),
        ({"uy": 1, "stage": 1.5}, "index from 0"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(ob.InputError, match=message):
        ob.Readings.from_movements([0, 1], **arguments)
