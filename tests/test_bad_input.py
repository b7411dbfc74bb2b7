"""Bad input to the Python API gets an InputError that names it."""

import dataclasses

import numpy as np
import pytest

import overbreak as ob
from support import GROUND, paper_problem, paper_profile

NAN = float("nan")
circle, polygon = ob.Profile.circle, ob.Profile.polygon
SQUARE = [(0, -9), (4, -9), (4, -5), (0, -5)]


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: ob.Ground(NAN, 0.3, 20, 1), "young is nan"),
        (lambda: ob.Ground(0, 0.3, 20, 1), "young is 0.*positive"),
        (lambda: ob.Ground(10**400, 0.3, 20, 1), "young"),
        (lambda: ob.Ground(1, 0.51, 20, 1), "poisson is 0.51.*0 to 0.5"),
        (lambda: ob.Ground(1, -0.1, 20, 1), "poisson"),
        (lambda: ob.Ground(1, "0.3", 20, 1), "not a number"),
        (lambda: ob.Ground(1, 0.3, -20, True), "(?s)unit_weight.*k0"),
        (lambda: ob.Ground(1, 0.3, 20, 1, "stres"), "Did you mean 'stress'"),
        (lambda: circle((0, NAN), 1), r"center\[1\] is nan"),
        (lambda: circle((0, -1, 2), 1), "two numbers"),
        (lambda: circle((0, -5), -1), "radius"),
        (lambda: ob.Profile.ellipse((0, -5), (1, 0)), "semi_axes"),
        (lambda: ob.Profile.polar((0, -9), 2, [[3, 2.5, 0]]), "crosses itself"),
        (lambda: ob.Profile.polar((0, -9), 2, [[2.5, 0.1, 0]]), "whole number"),
        (lambda: ob.Profile.polar((0, -9), 2, [[10**9, 0.1, 0]]), "whole number"),
        (lambda: ob.Profile.conformal(20, 0.05, [0, 0, 3e-4]), "crosses"),
        (lambda: polygon([(0, -9), (4, -5), (4, -9), (0, -5)]), r"crosses or touches itself near \(2, -7\)"),
        (lambda: polygon(SQUARE, [-1.2, 0, -1.2, 0]), "crosses"),
        (lambda: polygon([*SQUARE[:2], *SQUARE[1:]]), r"\(4, -9\) has zero length"),
        (lambda: polygon(SQUARE, [-1, 0, 0, 0]), "cusp"),
        (lambda: polygon(SQUARE[:2]), "no area"),
        (lambda: polygon([(0, -9), (1, -9), (2, -9)]), "cusp"),
        (lambda: polygon(SQUARE, [0, 1]), "bulges"),
        (lambda: polygon([(0, -9), (1, NAN), (2, -5)]), r"points\[1\]"),
        (lambda: polygon([(0, -9), (1,), (2, -5)]), "rows of 2"),
        (lambda: ob.Opening(paper_profile(), relief=1.5), "relief"),
        (lambda: ob.StripLoad((3, 3), 10), "left end first"),
        (lambda: ob.Problem(GROUND, circle((0, -3), 3)), "reaches the surface"),
        (lambda: ob.Problem(GROUND, circle((0, 10), 3)), "reaches the surface"),
        (lambda: ob.Problem(GROUND, paper_profile(), (100, -100)), "free_surface"),
        (lambda: ob.Problem(GROUND, paper_profile(), (-np.inf, np.inf)), "finite"),
        (lambda: ob.Problem(GROUND, []), "nothing to solve"),
        (lambda: ob.Problem(GROUND, "circle"), "openings"),
        (lambda: ob.Problem(GROUND, [circle((0, -9), 3), circle((4, -9), 3)]), "Openings 0 and 1"),
        (lambda: ob.Problem(GROUND, [circle((0, -9), 3), circle((0, -9), 1)]), "Openings 0 and 1"),
        (
            lambda: ob.Problem(GROUND, [circle((0, -9), 2), circle((3, -13), 3)]),
            r"near \(1.2\d*, -10.6|\(1.19",
        ),
        (lambda: ob.Problem(GROUND, [], (-9, 9), ob.StripLoad((5, 10), 1)), "Load 0.*clamped"),
        (lambda: ob.Series(terms=80, harmonics=160), "161"),
        (lambda: ob.Integral(0), "tol"),
        (lambda: ob.Integral(NAN), "tol"),
        (lambda: ob.Profile.rectangle((0, -9), 4, 2, fillet=1.1), "does not fit on the side"),
        (lambda: ob.Profile.arch((0, -9), [3, 5], [90]), "one length"),
        (lambda: ob.Profile.arch((0, -9), [3, 5], [90, 90]), "past the axis"),
        (lambda: ob.Profile.horseshoe((0, -9), 4, invert_radius=1), "invert_radius"),
        (lambda: ob.Series(terms=10**9), "terms"),
        (lambda: ob.Series(terms=8.5), "whole number"),
        (lambda: ob.Series(collocation=3), "collocation"),
        (lambda: ob.Series(lanczos="no"), "true or false"),
        (lambda: ob.solve(paper_problem(), "series"), "method"),
        (lambda: ob.solve(paper_profile()), "Problem"),
        (lambda: ob.solve(paper_problem()).wall(1), "opening"),
        (lambda: ob.solve(paper_problem()).wall(n=0), "n is 0"),
        (lambda: ob.solve(paper_problem()).at([1, 2], [1, 2, 3]), "broadcast"),
        (lambda: ob.solve(paper_problem()).at(1j, 0), "real number"),
        (lambda: ob.solve(paper_problem()).at(9, -9, workers=0), "workers"),
    ],
)
def test_is_refused(make, message):
    with pytest.raises(ob.InputError, match=message):
        make()


def test_input_errors_are_value_errors():
    assert issubclass(ob.InputError, ValueError)


def test_problems_are_immutable():
    with pytest.raises(dataclasses.FrozenInstanceError):
        paper_problem().free_surface = (0, 1)


def test_default_free_surface_is_ten_depths_and_holds_the_loads():
    assert ob.Problem(GROUND, circle((3, -8), 2)).free_surface == pytest.approx((-77, 83))
    assert ob.Problem(GROUND, circle((3, -8), 2), loads=ob.StripLoad((190, 200), 1)).free_surface[1] > 300
