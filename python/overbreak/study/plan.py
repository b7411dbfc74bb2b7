"""A study: a case file's tables, and the source that varies them."""

import hashlib
import json
from functools import cached_property

from overbreak.checks import Checks
from overbreak.errors import InputError, Malformed
from overbreak.io.case import Case, check_table_shapes, load_tables
from overbreak.io.case_format import STUDY, STUDY_KINDS
from overbreak.io.files import Files
from overbreak.io.text import FilePath, as_path
from overbreak.io.toml_tables import Table, call, one_table, placed, reject_unknown
from overbreak.study.keys import assigned
from overbreak.study.rows import Job, build, value_columns
from overbreak.study.sources import Drive, Random, Source, Sweep


class Study:
    """From the tables of a case file with a [study]. Files that it names are relative to `folder`."""

    def __init__(self, tables: Table, folder: FilePath = ".") -> None:
        self.tables, self.files = tables, Files(as_path(folder))
        self._base = {key: value for key, value in tables.items() if key != "study"}
        if isinstance(self._base.get("opening"), dict):
            self._base["opening"] = [self._base["opening"]]
        with Checks() as check:
            settings = one_table(check, tables, "study")
            reject_unknown(check, STUDY.heading, settings, STUDY.common_keys)
            self.with_overstress = check.flag("overstress", settings.get("overstress", False))
            if len(kinds := [kind for kind in STUDY_KINDS if kind in settings]) != 1:
                check.fail("Give exactly one of [study.sweep], [study.drive] and [study.random].")
            else:
                source = self._source(check, kinds[0], one_table(check, settings, kinds[0]))
        assert source is not None
        self.kind, self.source = kinds[0], source
        first = self.job(0)
        check_table_shapes(first.tables)
        try:
            build(first)
        except InputError as error:
            if faults := [fault for fault in error.faults if isinstance(fault, Malformed)]:
                raise InputError(*faults) from None
        self.inputs = list(first.draw.inputs)
        self.values = value_columns(first.tables, self.with_overstress, bool(first.draw.roughness))

    def _source(self, check: Checks, kind: str, table: Table) -> Source | None:
        where = f"[study.{kind}]"
        if kind == "drive":
            return call(check, where, Drive, table, fixed=(self._base, self.files))
        if kind == "random":
            return call(check, where, Random, table, fixed=(self._base,))
        with placed(check, where):
            return Sweep(table)
        return None

    def __len__(self) -> int:
        return self.source.count

    def job(self, number: int) -> Job:
        draw = self.source.draw(number)
        tables = assigned(self._base, draw.changes)
        stations_on = self.source.opening if self.kind == "random" else None
        return Job(number, draw, tables, self.files.packed_for(tables), self.with_overstress, stations_on)

    def case(self, number: int) -> Case:
        """One of the cases, to look at more closely."""
        with Checks() as check:
            number = check.integer("number", number, 0, len(self) - 1)
        return build(self.job(number))

    @cached_property
    def fingerprint(self) -> str:
        """Of all that the results depend on. Comments and layout in the case file do not count."""
        # The inputs keep the order of a sweep's axes, which numbers its cases.
        digest = hashlib.sha256(json.dumps([self.tables, self.inputs], default=str, sort_keys=True).encode())
        for name in sorted(set(_file_names(self.tables))):
            if (path := self.files.folder / name).is_file():
                with path.open("rb") as file:
                    digest.update(hashlib.file_digest(file, "sha256").digest())
        return digest.hexdigest()


def _file_names(node: object, wanted: bool = False) -> list[str]:
    """The text under any key that names a file, in the case or in a sweep."""
    if isinstance(node, dict):
        return [name for key, value in node.items() for name in _file_names(value, key.endswith(("file", "design")))]
    if isinstance(node, list):
        return [name for value in node for name in _file_names(value, wanted)]
    return [node] if wanted and isinstance(node, str) else []


def read_study(path: FilePath) -> Study:
    path = as_path(path)
    tables = load_tables(path)
    try:
        return Study(tables, path.parent)
    except InputError as error:
        raise error.within(path.name) from None
