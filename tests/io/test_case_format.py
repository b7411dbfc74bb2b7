"""The table of a case file's make-up agrees with the reader and with the docs."""

import re
from pathlib import Path

import pytest

import overbreak as ob
from overbreak.io.case import build_case
from overbreak.io.case_format import CASE_FILE, FIT, STUDY, TOP_KEYS
from overbreak.io.files import Files
from support import ROOT


def with_subtables(tables):
    return [item for table in tables for item in (table, *with_subtables(table.subtables))]


FORMATS = with_subtables(CASE_FILE)
# The reference is left out: it comes from the docstrings, and so has every parameter.
PAGES = ("case-files", "survey-files", "studies", "results", "integral", "series", "back-analysis")


def documented_words():
    """The words in the pages' TOML blocks and inline code. One in plain prose may be there by chance."""
    words = set()
    for name in PAGES:
        text = (ROOT / "docs" / f"{name}.md").read_text(encoding="utf-8")
        blocks = re.findall(r"^```toml\n(.*?)^```", text, re.S | re.M)
        prose = re.sub(r"^```.*?^```", "", text, flags=re.S | re.M)
        words.update(re.findall(r"\w+", " ".join(blocks + re.findall(r"`([^`]+)`", prose))))
    return words


@pytest.mark.parametrize("table", FORMATS, ids=lambda table: table.name)
def test_every_key_is_documented(table):
    assert table.all_keys()
    assert {*TOP_KEYS, *table.variants, *table.all_keys()} - documented_words() == set()


def refused_keys(name, table):
    try:
        build_case({name: table}, Files(Path()))
    except ob.InputError as error:
        return set(re.findall(r"the key '(\w+)' is not known", str(error)))
    return set()


@pytest.mark.parametrize(
    "table", [table for table in CASE_FILE if table not in (STUDY, FIT)], ids=lambda table: table.name
)
def test_the_reader_takes_the_listed_keys_and_no_others(table):
    forms = [{table.selector: name} for name in table.variants] or [{}]
    if table.file_options:
        forms.append({"file": "absent.csv"})
    choosing = {key for form in forms for key in form}
    tried = (table.all_keys() - choosing) | {"colour", *table.supplied}
    refusals = [refused_keys(table.name, dict.fromkeys(tried, 1) | form) for form in forms]
    assert set.intersection(*refusals) == {"colour", *table.supplied}
