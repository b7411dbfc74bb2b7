import os

import pytest

import overbreak as ob
from overbreak.cli.example import bundled_cases

CASE = bundled_cases()["case1"].replace("Case 1", "Case 1 – Süd")


def read(tmp_path, content):
    path = tmp_path / "case.toml"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return ob.read_case(path)


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_encodings_and_line_ends_read_the_same(tmp_path, encoding, newline):
    plain, saved = read(tmp_path, CASE), read(tmp_path, CASE.replace("\n", newline).encode(encoding))
    assert (saved.title, saved.method, saved.problem.ground) == (
        plain.title,
        plain.method,
        plain.problem.ground,
    )
    assert saved.problem.openings[0].profile.bounds == plain.problem.openings[0].profile.bounds


def test_a_code_page_is_harmless_in_comments_and_refused_in_text(tmp_path):
    assert read(tmp_path, (bundled_cases()["case1"] + "# kN/m³").encode("cp1252")).problem.ground.k0 == 0.8
    with pytest.raises(ob.InputError, match="UTF-8"):
        read(tmp_path, CASE.encode("cp1252"))


def test_all_faults_come_together(tmp_path):
    text = CASE.replace("young", "yuong").replace("0.3", "0.7").replace("left = 4", "left = nan")
    with pytest.raises(ob.InputError) as caught:
        read(tmp_path, text.replace("[-100, 100]", "[5, 5]").replace("[method]", "[methods]"))
    for part in (
        "Did you mean 'young'",
        "poisson is 0.7",
        "left is nan",
        "free_surface",
        "Did you mean 'method'",
    ):
        assert part in str(caught.value)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "young is missing"),
        (CASE[:150], "missing|TOML"),
        (CASE + "[", "not valid TOML"),
        ("a = " + "[" * 5000, "nested too deeply"),
        ("a = " + "9" * 5000, "not valid TOML"),
        (bytes(range(256)) * 4, "not a text file"),
        (CASE.encode("utf-16")[:-1], "not valid utf-16"),
        ("#" * 3_000_000, "too large"),
        ("ground = 3\nopening = [1]", r"(?s)under \[ground\].*under \[\[opening\]\]"),
        (CASE.replace('"half_ellipses"', '"half_elipses"'), "Did you mean 'half_ellipses'"),
        (CASE.replace('"half_ellipses"', "[1]"), "shape"),
        (CASE.replace("[0, -10]", "[0, -4]"), "reaches the surface"),
        (CASE.replace("left = 4", "left = 4\nrelif = 1"), "Did you mean 'relief'"),
    ],
    ids=range(13),
)
def test_bad_files(tmp_path, content, message):
    with pytest.raises(ob.InputError, match=message):
        read(tmp_path, content)


def test_missing_files_folders_and_devices(tmp_path):
    for path in (tmp_path / "none.toml", tmp_path, os.devnull):
        with pytest.raises(ob.InputError, match="Check the path"):
            ob.read_case(path)


@pytest.mark.parametrize("name", bundled_cases())
def test_bundled_cases_solve(tmp_path, name):
    case = read(tmp_path, bundled_cases()[name])
    assert case.title
    assert name.startswith("study") == ("study" in case.tables)
    if isinstance(case.method, ob.Elements):
        pytest.importorskip("ngsolve")
    assert case.method.solve(case.problem).surface([0.0]).uy[0] != 0
