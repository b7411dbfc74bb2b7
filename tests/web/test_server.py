"""What the server answers, and what it refuses."""

import http.client
import json
import re
import socket
import tomllib
from urllib.parse import urlsplit

import pytest

from live_page import serving
from overbreak.errors import InputError
from overbreak.io.bundled import bundled_cases
from overbreak.io.case import build_case
from overbreak.io.case_format import CASE_FILE
from overbreak.web.case_tables import for_the_page
from overbreak.web.faults import located
from overbreak.web.forms import forms
from overbreak.web.starts import START, START_OF_VARIANT
from overbreak.web.uploads import KnownFiles, Uploads
from overbreak.web.workbench import Cancelled, Job, Workbench

GROUND = {"young": 5e4, "poisson": 0.3, "unit_weight": 20, "k0": 1}
CIRCLE = {"shape": "circle", **START_OF_VARIANT["circle"]}
BOX = "x,y\n-3,-12\n3,-12\n3,-8\n-3,-8\n"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("served")
    (folder / "surveys").mkdir()
    (folder / "surveys" / "box.csv").write_text(BOX)
    (folder / "private.csv").write_text(BOX)
    ground = ", ".join(f"{key} = {value}" for key, value in GROUND.items())
    (folder / "case.toml").write_text(f'ground = {{ {ground} }}\n[opening]\nfile = "surveys/box.csv"\n')
    return folder


@pytest.fixture(scope="module")
def ask(folder):
    with serving("case.toml", folder=folder) as address:
        parts = urlsplit(address)
        assert parts.hostname == "127.0.0.1"

        def ask(path, body=None, headers=None, query=parts.query):
            connection = http.client.HTTPConnection(parts.netloc)
            body = json.dumps(body) if isinstance(body, dict) else body
            connection.request(
                "GET" if body is None else "POST", f"{path}{'&' if '?' in path else '?'}{query}", body, headers or {}
            )
            answer = connection.getresponse()
            return answer.status, answer.read().decode()

        yield ask


@pytest.mark.parametrize("path", ["/", "/static/main.js", "/api/start"])
def test_it_needs_its_token_its_host_and_its_origin(ask, path):
    assert ask(path)[0] == 200
    for query in ("", "token=", "token=wrong", "token=%C3%A9"):
        assert ask(path, query=query)[0] == 403
    for headers in ({"Host": "other.example"}, {"Origin": "http://other.example"}, {"Origin": "null"}):
        assert ask(path, headers=headers)[0] == 403


def test_it_reads_the_files_of_its_own_case_and_no_others(ask, folder):
    tables = json.loads(ask("/api/start")[1])["case"]
    assert ask("/api/picture", {"tables": tables})[0] == 200
    for name in ("private.csv", "surveys/../private.csv", str(folder / "private.csv")):
        for changed in (
            {"opening": [{"file": name}]},
            {"opening": [CIRCLE | {"design": name}]},
            {"ground": GROUND | {"terrain": name, "base": -50}},
        ):
            status, text = ask("/api/picture", {"tables": tables | changed})
            assert status == 422
            assert "Drop it on the page" in text
    assert ask("/static/..%2Fapp.py")[0] == 404


def test_an_upload_is_limited_and_goes_by_its_last_name(ask, folder):
    assert ask("/api/upload?name=big.csv", b"", {"Content-Length": str(10**8)})[0] == 413
    assert json.loads(ask(f"/api/upload?name={folder}/new.csv", BOX)[1]) == {"name": "new.csv"}
    assert not (folder / "new.csv").exists()
    assert ask("/api/upload?name=..", BOX)[0] == 422


@pytest.mark.parametrize("body", ["", "[]", '{"tables": {"ground": 3}}', '{"tables": {}, "window": [0, 0, 0, 0]}'])
def test_a_bad_request_is_a_fault(ask, body):
    status, text = ask("/api/picture", body)
    assert status == 422
    assert json.loads(text)["faults"]


@pytest.mark.parametrize("name", ["case1_series", "conformal1", "horseshoe", "lined_quake", "metro", "portal"])
def test_examples_are_drawn(ask, name):
    if name == "portal":
        pytest.importorskip("ngsolve")
    status, text = ask("/api/picture", {"tables": tomllib.loads(bundled_cases()[name]), "stage": 0})
    assert status == 200
    assert any(band["rings"] for band in json.loads(text)["bands"])


def test_a_port_that_is_taken_is_a_clear_error(run):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "--port 0" in run("serve", "--port", str(taken.getsockname()[1]), "--no-browser", status=2).stderr


def test_the_form_has_every_key_that_the_reader_takes():
    def check(table, form):
        keys = {field["key"] for part in (form, *form["variants"]) for field in part["fields"]}
        keys |= {form["selector"], *(inner["name"] for inner in form["subtables"])}
        assert table.all_keys() - keys <= {"design"}  # a file's, which the reader fills in
        for inner, inner_form in zip(table.subtables, form["subtables"], strict=True):
            check(inner, inner_form)

    for table, form in zip(CASE_FILE, forms()["subtables"], strict=True):
        check(table, form)


def test_the_chart_of_the_surface_has_the_datum_of_the_findings(ask):
    asked = {"tables": {"ground": GROUND, "load": {"x": [-5, 5], "pressure": 100}}}
    sentences = " ".join(item["sentence"] for item in json.loads(ask("/api/findings", asked)[1])["findings"])
    settlement, datum = re.search(r"settles by up to (\S+) mm.* the point at (x = \S+ m)", sentences).groups()
    trough = json.loads(ask("/api/picture", asked)[1])["trough"]
    assert -min(trough["curves"][0]["y"]) == pytest.approx(float(settlement), abs=0.05)
    assert trough["title"].endswith(datum)


def test_a_fault_calls_a_dropped_file_by_its_name(ask):
    ask("/api/upload?name=photo.bin", bytes(range(256)))
    _, answer = ask("/api/picture", {"tables": {"ground": GROUND, "opening": {"file": "photo.bin"}}})
    assert json.loads(answer)["faults"][0]["message"].startswith("photo.bin is not a text file")


def test_parts_that_are_added_start_as_a_sound_case():
    lining = START["lining"] | {"compressive_strength": 3e4, "reinforcement": START["reinforcement"]}
    tables = {name: START[name] for name in ("layer", "zone", "load", "earthquake", "building", "strength", "line")}
    tables |= {"ground": GROUND | {"field_stress": START["field_stress"]}}
    tables |= {"opening": [CIRCLE | {"design": START["design"], "lining": lining}, START["opening"]]}
    assert len(build_case(tables, KnownFiles({})).problem.openings) == 2
    for shape in next(table for table in CASE_FILE if table.name == "opening").variants:
        opening = {"shape": shape, **START_OF_VARIANT[shape]}
        assert build_case({"ground": GROUND, "opening": opening}, KnownFiles({})).problem.cover() > 5


@pytest.mark.parametrize(
    ("changed", "table", "keys"),
    [
        ({"ground": GROUND | {"k0": -1}}, ["ground"], ["k0"]),
        ({"ground": GROUND | {"field_stress": {"major": "x", "minor": 1}}}, ["ground", "field_stress"], ["major"]),
        ({"opening": [CIRCLE, START["opening"] | {"radius": 0}]}, ["opening", 1], ["radius"]),
        (
            {"opening": CIRCLE | {"lining": [START["lining"], START["lining"] | {"young": 0}]}},
            ["opening", 0, "lining", 1],
            ["young"],
        ),
        ({"opening": CIRCLE | {"design": CIRCLE | {"radius": -1}}}, ["opening", 0, "design"], ["radius"]),
        ({"opening": CIRCLE | {"center": [0, 0]}}, ["opening", 0], []),
        (
            {"layer": START["layer"] | {"strength": {"cohesion": -1, "friction_angle": 9}}},
            ["layer", 0, "strength"],
            ["cohesion"],
        ),
        ({"method": {"tol": 5}}, ["method"], ["tol"]),
    ],
)
def test_a_fault_is_placed_at_its_field(changed, table, keys):
    with pytest.raises(InputError) as caught:
        build_case(for_the_page({"ground": GROUND, "opening": CIRCLE} | changed), KnownFiles({}))
    found = located(caught.value.faults[0])
    assert (found["table"], found["keys"]) == (table, keys)


def test_a_cancelled_job_stops_its_solve():
    uploads = Uploads({})
    with pytest.raises(Cancelled):
        Job(is_cancelled=True).run(lambda: Workbench(uploads).solved({"ground": GROUND, "opening": [CIRCLE]}))
    uploads.close()
