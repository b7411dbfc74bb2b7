"""The examples in the docstrings of the installed package run as written."""

import ast
import doctest
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pytest

import overbreak as ob

PACKAGE = Path(ob.__file__).parent


def docstrings(node, name):
    """The dotted name, text and first line of each docstring in a syntax tree."""
    if text := ast.get_docstring(node):
        yield name, text, node.body[0].lineno
    for child in node.body:
        if isinstance(child, ast.ClassDef | ast.FunctionDef):
            yield from docstrings(child, f"{name}.{child.name}")


def examples():
    """Read from the source, because doctest's own finder passes over cached properties."""
    for path in sorted(PACKAGE.rglob("*.py")):
        module = ".".join(path.relative_to(PACKAGE).with_suffix("").parts)
        for name, text, line in docstrings(ast.parse(path.read_text(encoding="utf-8")), module):
            if ">>>" in text:
                yield pytest.param(text, path, line, id=name)


@pytest.mark.parametrize(("text", "path", "line"), list(examples()))
def test_example(text, path, line, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    example = doctest.DocTestParser().get_doctest(text, {"ob": ob, "np": np}, path.stem, str(path), line - 1)
    runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    failures = []
    try:
        outcome = runner.run(example, out=failures.append)
    finally:
        plt.close("all")
    assert outcome.attempted > 0
    assert outcome.failed == 0, "".join(failures)
