"""The examples in the README and the docs run as written."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import matplotlib.pyplot as plt
import pytest

import interface
from support import ROOT

DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(DOCS.rglob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.S | re.M)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "python")], ids=lambda page: page.name)
def test_python_examples(page, run, capsys):
    """The blocks of a page share their names. A comment after print() states what it prints."""
    shutil.copytree(ROOT / "examples", "examples")
    source = "\n".join(blocks(page, "python"))
    exec(compile(source, str(page), "exec"), {"__name__": "example"})
    plt.close("all")
    assert capsys.readouterr().out.splitlines() == re.findall(r"^print\(.*\)  # (.*)$", source, re.M)


@pytest.mark.skipif(os.name != "posix", reason="the command is for a POSIX shell")
def test_readme_command_solves_case_1(tmp_path):
    steps = blocks(ROOT / "README.md", "sh")[0].replace("\\\n", "").split("&&")
    command = "&&".join(step for step in steps if ".venv/bin/overbreak" in step)
    command = command.replace(".venv/bin", str(Path(sys.executable).parent))
    done = subprocess.run(command, shell=True, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "Case 1" in done.stdout
    assert (tmp_path / "out" / "wall_stress.png").stat().st_size > 10_000


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!http)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_every_public_name_is_in_the_reference():
    """So is the class of each object that they return. A strict build of the site fails on a name that is not there."""
    listed = interface.names_in_reference()
    assert [name for name in interface.public_names() if name not in listed] == []
    last_names = {name.rpartition(".")[2] for name in listed}
    assert [name for name in interface.sample_objects() if name not in last_names] == []


def test_every_page_is_in_the_readme():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    assert [page.name for page in DOCS.glob("*.md") if f"](docs/{page.name}) |" not in readme] == []


def test_the_documented_case_file_solves(run):
    """Both its first two blocks, and all of them."""
    tables = blocks(DOCS / "case-files.md", "toml")
    Path("least.toml").write_text("\n".join(tables[:2]), encoding="utf-8")
    Path("case.toml").write_text("\n".join(tables), encoding="utf-8")
    assert "Opening 'main'" in run("solve", "least.toml").stdout
    assert "lines.csv" in run("solve", "case.toml", "-o", "out", "--no-plots").stdout


def test_the_worked_example_shows_its_case_file():
    case = (ROOT / "examples" / "survey" / "case.toml").read_text(encoding="utf-8")
    assert blocks(DOCS / "worked-example.md", "toml") == [case]


def test_the_lining_example_shows_its_case_file_and_its_commands_run(run):
    page = DOCS / "lining-example.md"
    shutil.copytree(ROOT / "examples" / "survey", ".", dirs_exist_ok=True)
    assert blocks(page, "toml") == [Path("lined.toml").read_text(encoding="utf-8")]
    for command, stated in zip(blocks(page, "sh"), (0.6, 1.1), strict=True):
        _, *arguments = command.replace("\\\n", "").split()
        printed = re.search(r"least factor of safety +([\d.]+)", run(*arguments, "--no-plots").stdout)
        assert round(float(printed[1]), 1) == stated
    assert Path("out/lining.csv").exists()


def test_paper_figures_are_redrawn(tmp_path):
    subprocess.run([sys.executable, ROOT / "examples" / "paper_figures.py", tmp_path], check=True)
    assert sorted(path.stem for path in tmp_path.iterdir()) == [f"fig{n:02}" for n in (*range(4, 12), 14, 15, 16)]
