"""Relief against the distance from the face. The values are worked by hand from the two published formulas."""

import math

import pytest

import overbreak as ob


def test_panet():
    assert ob.relief_behind_face(0, 4) == pytest.approx(0.25)
    assert ob.relief_behind_face(4, 4) == pytest.approx(0.8622, abs=5e-5)


def test_vlachopoulos_and_diederichs():
    assert ob.relief_behind_face(4, 4, plastic_radius=8) == pytest.approx(0.6443, abs=5e-5)
    ahead, at_face = (ob.relief_behind_face(distance, 4, "vlachopoulos_diederichs") for distance in (-4, 0))
    assert (ahead, at_face) == pytest.approx((0.2869 / math.e, 0.2869), abs=5e-5)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"distance": -1}, "ahead of the face"),
        ({"radius": 0}, "radius is 0"),
        ({"plastic_radius": 2}, "less than radius"),
        ({"method": "panet", "plastic_radius": 8}, "for elastic ground"),
        ({"method": "pannet"}, "Did you mean 'panet'"),
    ],
)
def test_bad_input_is_refused(options, message):
    with pytest.raises(ob.InputError, match=message):
        ob.relief_behind_face(**{"distance": 1, "radius": 4} | options)
