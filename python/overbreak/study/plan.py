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
from overbreak.reuse import reusing
from overbreak.study.keys import assigned
from overbreak.study.peers import PeerFinder
from overbreak.study.rows import Job, build, value_columns
from overbreak.study.sources import Drive, Random, Source, Sweep

FILE_KEYS = ("file", "design", "inner", "terrain", "top")  # the text under these names a file


class Study:
    """Many cases, made by varying one: a sweep of values, the sections of a drive, or a random sample.

    `len(study)` is the number of cases. Nothing is solved until `run_study`.

    Parameters
    ----------
    tables : dict
        The tables of a case file, in m, kPa and kN/m³. Under "study" they have exactly one of "sweep", "drive" and
        "random", and optionally `"overstress": True` to add each overstressed zone's area and depth to the rows.
    folder : str or path, default "."
        The files that the tables name are relative to it.

    Attributes
    ----------
    tables : dict
        As given.
    kind : str
        "sweep", "drive" or "random".
    inputs : list of str
        The columns of `results.csv` that say what sets each case apart.
    values : list of str
        The columns of results that the first case fills.

    Raises
    ------
    InputError
        For a fault that every case would share, such as an unknown key. A bad value fails only its own case.

    Examples
    --------
    >>> study = ob.Study({
    ...     "ground": {"young": 50e3, "poisson": 0.3, "unit_weight": 20, "k0": 1},
    ...     "opening": [{"shape": "circle", "center": [0, -20], "radius": 3}],
    ...     "study": {"sweep": {"ground.k0": [0.5, 1], "opening.0.radius": [2, 3, 4]}},
    ... })
    >>> len(study), study.inputs
    (6, ['ground.k0', 'opening.0.radius'])
    >>> study.case(2).problem.ground.k0
    0.5
    """

    def __init__(self, tables: Table, folder: FilePath = ".") -> None:
        self.tables = tables
        self.files = Files(as_path(folder))
        self._base = {key: value for key, value in tables.items() if key != "study"}
        if isinstance(self._base.get("opening"), dict):
            self._base["opening"] = [self._base["opening"]]
        with Checks() as check:
            settings = one_table(check, tables, "study")
            reject_unknown(check, STUDY.heading, settings, STUDY.common_keys)
            self.with_overstress = check.flag("overstress", settings.get("overstress", False))
            kinds = [kind for kind in STUDY_KINDS if kind in settings]
            if len(kinds) != 1:
                check.fail("Give exactly one of [study.sweep], [study.drive] and [study.random].")
            else:
                source = self._source(check, kinds[0], one_table(check, settings, kinds[0]))
        assert source is not None
        self.kind = kinds[0]
        self.source = source
        self._peers = PeerFinder(source, self._base)
        first = self.job(0)
        _check_make_up(first)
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
        """All that a worker needs to solve one case. To look at a case yourself, use `case`.

        Parameters
        ----------
        number : int
            The case's number, from 0.

        Returns
        -------
        Job
            It pickles, and holds the sections that it needs from any file.
        """
        draw = self.source.draw(number)
        tables = assigned(self._base, draw.changes)
        stations_on = self.source.opening if self.kind == "random" else None
        files = self.files.packed_for(tables)
        return Job(number, draw, tables, files, self.with_overstress, stations_on, self._peers.of(number))

    def case(self, number: int) -> Case:
        """One of the cases, to look at more closely.

        Parameters
        ----------
        number : int
            From 0, as in the column `case` of `results.csv`. In a sweep, the last key changes fastest.

        Returns
        -------
        Case
            The same that the study solves, with any random over-break.
        """
        with Checks() as check:
            number = check.integer("number", number, 0, len(self) - 1)
        return build(self.job(number))

    @cached_property
    def fingerprint(self) -> str:
        """A SHA-256 digest of all that the results depend on. Comments and layout in the case file do not count."""
        # The inputs keep the order of a sweep's axes, which numbers its cases.
        text = json.dumps([self.tables, self.inputs], default=str, sort_keys=True)
        digest = hashlib.sha256(text.encode())
        for of_file in self.file_digests.values():
            digest.update(bytes.fromhex(of_file))
        return digest.hexdigest()

    @cached_property
    def file_digests(self) -> dict[str, str]:
        """The SHA-256 digest of each file that the tables name, by that name."""
        digests = {}
        for name in sorted(set(_file_names(self.tables))):
            path = self.files.folder / name
            if path.is_file():
                with path.open("rb") as file:
                    digests[name] = hashlib.file_digest(file, "sha256").hexdigest()
        return digests


def _check_make_up(job: Job) -> None:
    """Raise those faults of one case that no change of its numbers would mend, and so that all cases share."""
    check_table_shapes(job.tables)
    try:
        with reusing():  # so that its row need not fit its wall again
            build(job)
    except InputError as error:
        if faults := [fault for fault in error.faults if isinstance(fault, Malformed)]:
            raise InputError(*faults) from None


def _file_names(node: object, wanted: bool = False) -> list[str]:
    """The text under any key that names a file, in the case or in a sweep."""
    if isinstance(node, dict):
        return [name for key, value in node.items() for name in _file_names(value, key.endswith(FILE_KEYS))]
    if isinstance(node, list):
        return [name for value in node for name in _file_names(value, wanted)]
    return [node] if wanted and isinstance(node, str) else []


def read_study(path: FilePath) -> Study:
    """Read a case file that has a `[study]`.

    Parameters
    ----------
    path : str or path
        As for `read_case`.

    Returns
    -------
    Study
        Ready for `run_study`.

    Raises
    ------
    InputError
        If the file cannot be read, or has a fault that every case would share.
    """
    path = as_path(path)
    tables = load_tables(path)
    try:
        return Study(tables, path.parent)
    except InputError as error:
        raise error.within(path.name) from None
