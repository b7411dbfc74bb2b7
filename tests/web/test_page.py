"""The live page in headless Chromium, as a user would use it."""

import os
import re

import numpy as np
import pytest

import overbreak as ob
from live_page import BROWSER, User, chromium, serving

pytestmark = pytest.mark.skipif(BROWSER is None and not os.environ.get("CI"), reason="Chromium is not installed")

MARKUP = "<img src=x onerror=alert(1)><script>alert(2)</script>"


@pytest.fixture(scope="module")
def site():
    with serving() as address, chromium() as browser:
        yield browser, address


@pytest.fixture
def user(site):
    user = User(*site)
    yield user
    assert user.trouble == []
    user.page.close()


def survey_in_mm():
    """A ring of radius 3 m, with a duct hanging under its crown, and no unit stated."""
    angles = np.linspace(0, 2 * np.pi, 240, endpoint=False)
    z = np.append(3 * np.exp(1j * angles), 1.9j + 0.4 * np.exp(1j * angles[::12]))
    return "x,y\n" + "".join(f"{1000 * point.real:.0f},{1000 * point.imag:.0f}\n" for point in z)


def test_a_dropped_survey_asks_its_question_and_downloads_as_a_case_with_the_same_numbers(user, tmp_path):
    user.drop("ring.csv", survey_in_mm())
    user.page.wait_for_selector('[name="opening.0.units"][aria-invalid]')
    user.field("opening.0.units").select_option("mm")
    user.settle()
    assert user.page.inner_text("#left-out").endswith("left out: 20")
    assert user.page.locator("#section .left-out").count() == 1
    user.drag("#section .opening", 0, 25)
    cover = float(user.field("opening.0.cover").input_value())
    assert cover > 10

    (tmp_path / "ring.csv").write_text(survey_in_mm())
    solution = ob.read_case(user.download("#download-case", tmp_path / "case.toml")).solve_quietly()
    assert solution.problem.cover() == pytest.approx(cover)
    x, y = user.middle("#section .opening")
    user.page.mouse.move(x + 200, y)
    user.page.wait_for_selector("#values tr")
    cells = dict(row.split("\t") for row in user.page.inner_text("#values").splitlines())
    point = map(float, cells["x, y (m)"].split(","))
    assert float(cells["σyy (kPa, tension positive)"]) == pytest.approx(solution.at(*point).syy, rel=2e-3)

    report = user.download("#download-report", tmp_path / "report.html").read_text(encoding="utf-8")
    assert "SHA-256 of ring.csv" in report
    assert "data:image/png" in report


def test_each_part_can_be_dragged_and_the_results_follow(user):
    user.example("lined")
    user.page.click("text=+ Load")
    user.page.click("text=+ Building")
    user.field("building.0.x.0").fill("-25")
    user.field("building.0.x.1").fill("-10")
    user.page.click('[data-path="ground.+"] > summary')
    user.field("ground.water_table").fill("-3")
    user.settle()
    for part, field, right, down in (
        (".opening", "opening.0.center.0", 30, 0),
        (".load", "load.0.x.1", 30, 0),
        (".building", "building.0.x.0", 30, 0),
        (".water", "ground.water_table", 0, -10),
    ):
        before = (
            float(user.field(field).input_value()),
            user.page.inner_text("#findings"),
            user.page.inner_html("#trough"),
        )
        user.drag(f"#section {part}", right, down)
        assert float(user.field(field).input_value()) > before[0]
        assert user.page.inner_text("#findings") != before[1]
    assert user.page.locator("#linings .chart").count() == 3
    user.page.click("#stages >> text=before lining")
    user.settle()
    assert user.page.locator("#linings .chart").count() == user.page.locator("#section .ring").count() == 0


def test_a_bad_value_is_marked_the_picture_stays_and_a_reload_loses_nothing(user):
    user.example("lined")
    picture = user.picture()
    user.field("opening.0.lining.0.poisson").fill("0,2")
    for _ in range(2):
        fault = user.page.wait_for_selector('[data-path="opening.0.lining.0.poisson"] .fault')
        assert "poisson is '0,2'" in fault.inner_text()
        user.page.wait_for_selector("#section .ring")
        assert user.picture() == picture
        user.page.reload()
    user.page.click("#undo")
    user.settle()
    assert user.field("opening.0.lining.0.poisson").input_value() == "0.2"
    assert user.page.locator(".fault").count() == 0


def test_a_slow_solve_shows_progress_is_cancelled_and_never_replaces_a_newer_one(user):
    held = []
    user.page.route(re.compile("api/picture"), lambda route: held.append(route), times=2)
    user.field("opening.0.center.1").fill("-30")
    user.page.click("#cancel")
    assert user.page.inner_text("#status").startswith("Cancelled")
    user.page.click("#retry")
    user.page.wait_for_selector("#cancel")
    user.field("opening.0.center.1").fill("-12")
    user.settle()
    picture, count = user.picture(), user.page.evaluate("pictures")
    for route in held:
        route.continue_()
    user.page.wait_for_timeout(500)
    assert len(held) == 2
    assert (user.picture(), user.page.evaluate("pictures")) == (picture, count)


def test_choosing_a_file_as_the_shape_gives_a_field_for_its_name(user):
    user.field("opening.0.shape").select_option("file")
    assert user.field("opening.0.shape").input_value() == "file"
    assert user.field("opening.0.file").is_visible()


def test_the_fault_of_a_dropped_case_outlasts_a_solve_that_was_under_way(user):
    held = []
    user.page.route(re.compile("api/picture"), lambda route: held.append(route), times=1)
    user.field("ground.young").fill("30000")
    user.drop("broken.toml", "[ground")
    user.page.wait_for_selector("#faults >> text=broken.toml")
    held[0].continue_()
    user.settle()
    assert "broken.toml" in user.page.inner_text("#faults")


def test_users_text_stays_text(user):
    case = f"""title = '{MARKUP}'
ground = {{ young = 5e4, poisson = 0.3, unit_weight = 20, k0 = 1 }}
opening = {{ name = '{MARKUP}', shape = "circle", center = [0, -12], radius = 3 }}
"""
    user.drop("case.toml", case)
    user.page.wait_for_selector("#findings >> text=onerror")
    user.drop("case.toml", f"'{MARKUP}' = 1\n{case}")
    user.page.wait_for_selector("#faults >> text=<img")
    assert user.page.locator("body img, body script").count() == 0
