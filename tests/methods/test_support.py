"""A method refuses by name what it does not take, and never ignores it."""

from dataclasses import dataclass, field, replace

import pytest

import overbreak as ob
from support import GROUND

CIRCLE = ob.Profile.circle((0, -10), 3)
every_method = pytest.mark.parametrize("method", [ob.Integral(), ob.Series()], ids=lambda method: method.name)


@dataclass(frozen=True)
class HotGround(ob.Ground):
    temperature: float | None = field(default=None, kw_only=True)


@dataclass(frozen=True)
class BoltedOpening(ob.Opening):
    bolts: tuple = field(default=(), kw_only=True)


@every_method
def test_a_new_field_is_refused_until_a_method_declares_it(method):
    problem = ob.Problem(HotGround(2e4, 0.3, 20, 0.8, temperature=0.0), BoltedOpening(CIRCLE, bolts=(0.3,)))
    with pytest.raises(ob.InputError) as raised:
        method.solve(problem)
    assert [fault.split(". ")[0] for fault in raised.value.faults] == [
        f"{type(method).__name__} does not take {key}" for key in ("ground.temperature", "opening.bolts")
    ]


@every_method
def test_a_new_field_at_its_default_changes_nothing(method):
    plain = method.solve(ob.Problem(ob.Ground(2e4, 0.3, 20, 0.8), CIRCLE))
    extended = method.solve(ob.Problem(HotGround(2e4, 0.3, 20, 0.8), BoltedOpening(CIRCLE)))
    assert (extended.wall().hoop == plain.wall().hoop).all()


def test_series_names_each_thing_and_the_method_that_takes_it():
    problem = ob.Problem(GROUND, [CIRCLE, CIRCLE.translated(10, 0)], loads=ob.StripLoad((0, 1), 10))
    with pytest.raises(ob.InputError) as raised:
        ob.Series().solve(problem)
    assert raised.value.faults == (
        "Series takes no surface loads. Use Integral.",
        "Series takes one opening, and this problem has 2. Use Integral.",
    )


def test_features_are_the_keys_in_use():
    problem = ob.Problem(GROUND, CIRCLE)
    supported = replace(problem, openings=ob.Opening(CIRCLE, support_pressure=5))
    assert supported.features - problem.features == {"opening.support_pressure"}
