"""The examples in the README and the docs run as written."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import matplotlib.pyplot as plt
import pytest

import overbreak as ob
from support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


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
    reference = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    assert [name for name in ob.__all__ + ob.plot.__all__ if f"`{name}" not in reference] == []


def test_the_documented_case_file_solves(run):
    Path("case.toml").write_text(blocks(ROOT / "docs" / "case-files.md", "toml")[0], encoding="utf-8")
    assert "lines.csv" in run("solve", "case.toml", "-o", "out", "--no-plots").stdout


def test_paper_figures_are_redrawn(tmp_path):
    subprocess.run([sys.executable, ROOT / "examples" / "paper_figures.py", tmp_path], check=True)
    assert sorted(path.stem for path in tmp_path.iterdir()) == [f"fig{n:02}" for n in (*range(4, 12), 14, 15, 16)]
