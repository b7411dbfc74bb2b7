"""A study's folder. docs/studies.md gives its format."""

import codecs
import csv
import json
import os
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import Any, Self

import numpy as np
from filelock import FileLock, Timeout

from overbreak.arrays import Real
from overbreak.errors import InputError
from overbreak.io.exports import plain_cell, quoted_cell
from overbreak.io.staging import staged_file, write_failure
from overbreak.study.plan import Study
from overbreak.study.rows import STATIONS, Row

FORMAT = 2
# Format 1 had a fixed set of columns. It becomes format 2 by gaining the new ones, empty in the rows that it has.
READABLE_FORMATS = (1, 2)
REQUIRED_COLUMNS = {"heave_m", "warnings", "error"}
STATION_TYPE = np.dtype("<f4")
STATION_BYTES = 2 * STATIONS * STATION_TYPE.itemsize  # for one case: hoop stress, then strength factor
LARGEST_STATION_VALUE = 1e30  # stands in for an infinite strength factor, which would spoil the percentiles
CASES_PER_READ = 1000  # about 1.4 MB of stations


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.10g}"
    return plain_cell(value if isinstance(value, str) else json.dumps(value, default=str))


def _joined(cells: Iterable[str]) -> bytes:
    return (",".join(map(quoted_cell, cells)) + "\n").encode("utf-8", "replace")


def _split(line: bytes) -> list[str]:
    """No cell holds a line break. A byte-order mark is dropped."""
    return next(csv.reader([line.decode("utf-8-sig", "replace")]))


class Store:
    """Holds the folder's lock while open. Its memory is 8 bytes a case: where each one's row starts, or 0.

    `columns` are those of the file's own header. They grow when the study, or one row, has more.
    `versions` counts the rows by the version that computed them, which is "" for those of format 1.
    """

    def __init__(self, study: Study, folder: Path) -> None:
        self.study = study
        self.folder = folder
        self.results = folder / "results.csv"
        self._inputs = ["case", *study.inputs]
        self._planned = [*self._inputs, *study.values]
        self.columns = self._planned
        self.offsets = np.zeros(len(study), np.int64)
        self.versions: Counter[str] = Counter()
        self._has_mark = False  # the byte-order mark, without which Excel takes UTF-8 for a code page

    def __enter__(self) -> Self:
        with ExitStack() as stack:
            try:
                self.folder.mkdir(parents=True, exist_ok=True)
                stack.enter_context(FileLock(self.folder / ".lock", timeout=0))
                stored_format = self._claim()
                self._rows = self.results.open("a+b")
                stack.callback(lambda: self._rows.close())  # a rewrite opens it anew
                if self.study.kind == "random":
                    (self.folder / "stations.f32").touch()
                    self._stations = stack.enter_context((self.folder / "stations.f32").open("r+b"))
                is_ascii = self._recover()
                self._make_room(self._planned)
                if not is_ascii:
                    self._add_mark()
                if stored_format != FORMAT:
                    self._write_record()
            except Timeout:
                raise InputError(
                    f"Another study is running in {self.folder}. Wait for it, or write elsewhere."
                ) from None
            except OSError as error:
                raise write_failure(Path(error.filename or self.folder), error) from None
            self._close = stack.pop_all().close
        return self

    def __exit__(self, *failure: object) -> None:
        self._close()

    def _write_record(self) -> None:
        record = {
            "format": FORMAT,
            "kind": self.study.kind,
            "cases": len(self.study),
            "fingerprint": self.study.fingerprint,
            "case": self.study.tables,
        }
        with staged_file(self.folder / "study.json") as target:
            target.write_text(json.dumps(record, indent=2, default=str), "utf-8")

    def _claim(self) -> int:
        """Make sure that the folder is this study's, and give its format."""
        path = self.folder / "study.json"
        if not path.exists():
            if self.results.exists() or (self.folder / "summary.json").exists():
                raise InputError(f"{self.folder} holds other results, which would be lost. Write to another folder.")
            self._write_record()
            return FORMAT
        try:
            stored = json.loads(path.read_text("utf-8"))
            readable = stored["format"] in READABLE_FORMATS
            same_study = stored["fingerprint"] == self.study.fingerprint
        except (ValueError, KeyError, TypeError):
            readable = same_study = False
        if not readable:
            raise InputError(f"{path} is damaged, or from a later version. Write to another folder.")
        if not same_study:
            raise InputError(
                f"The case file or a survey has changed since the study in {self.folder} began. "
                "Write to another folder, or delete that one to start again."
            )
        return int(stored["format"])

    def _read_header(self, line: bytes) -> bool:
        """Take the file's columns, and say whether they can be this study's."""
        self._has_mark = line.startswith(codecs.BOM_UTF8)
        planned = {_cell(name): name for name in self._planned}
        self.columns = [planned.get(heading, heading) for heading in _split(line)]
        names = set(self.columns)
        has_inputs = self.columns[: len(self._inputs)] == self._inputs
        return has_inputs and names >= REQUIRED_COLUMNS and len(names) == len(self.columns)

    def _read_row(self, line: bytes, offset: int) -> bool:
        """Note a finished row, and say whether it can be one of this study's."""
        number = line.split(b",", 1)[0]
        if not number.isdigit() or int(number) >= len(self.offsets) or self.offsets[int(number)]:
            return False
        cells = _split(line)
        if len(cells) != len(self.columns):
            return False
        self.offsets[int(number)] = offset
        version = cells[self.columns.index("version")] if "version" in self.columns else ""
        self.versions[version] += 1
        return True

    def _recover(self) -> bool:
        """Note the finished rows, cut off one that a kill left half written, and say whether the rest is ASCII."""
        self._rows.seek(0)
        end = 0
        is_ascii = True
        for line_number, line in enumerate(self._rows, 1):
            if not line.endswith(b"\n"):
                break
            sound = self._read_header(line) if line_number == 1 else self._read_row(line, end)
            if not sound:
                raise InputError(
                    f"Line {line_number} of {self.results} was changed. Remove it, or write to another folder."
                )
            is_ascii &= line.isascii()
            end += len(line)
        self._rows.truncate(end)
        self._rows.seek(end)
        if end:
            return is_ascii
        header = _joined(map(_cell, self.columns))
        self._rows.write(header)
        self._rows.flush()
        return header.isascii()

    def _add_mark(self) -> None:
        if not self._has_mark:
            self._has_mark = True
            self._rewrite(self.columns)

    def _make_room(self, names: Iterable[str]) -> None:
        """Add any columns that the file lacks. Unplanned ones go last and sorted, whichever row came first."""
        if missing := set(names) - set(self.columns):
            unplanned = missing.union(self.columns).difference(self._planned)
            self._rewrite([*self._planned, *sorted(unplanned)])

    def _rewrite(self, columns: list[str]) -> None:
        """Replace the file in one step, with its rows in order and each cell as it was."""
        offsets = np.zeros_like(self.offsets)
        with staged_file(self.results) as target:
            with target.open("wb") as file:
                if self._has_mark:
                    file.write(codecs.BOM_UTF8)
                file.write(_joined(map(_cell, columns)))
                for number in np.flatnonzero(self.offsets):
                    self._rows.seek(int(self.offsets[number]))
                    line = self._rows.readline()
                    if columns != self.columns:
                        cells = dict(zip(self.columns, _split(line), strict=True))
                        line = _joined(cells.get(name, "") for name in columns)
                    offsets[number] = file.tell()
                    file.write(line)
                file.flush()
                os.fsync(file.fileno())
            self._rows.close()
        self.columns = columns
        self.offsets = offsets
        self._rows = self.results.open("a+b")

    @property
    def done(self) -> int:
        """The number of cases that have a row."""
        return int(np.count_nonzero(self.offsets))

    def pending(self) -> Iterator[int]:
        """The numbers of the cases that have none."""
        return (number for number in range(len(self.offsets)) if not self.offsets[number])

    def add(self, rows: list[Row]) -> None:
        """Append finished rows, and flush them to the file."""
        self._make_room(name for row in rows for name in row.values)
        lines = [self._line(row) for row in rows]
        if not all(line.isascii() for line in lines):
            self._add_mark()
        # Stations go first: the row is what marks a case as done.
        if self.study.kind == "random":
            for row in rows:
                self._write_stations(row)
        for row, line in zip(rows, lines, strict=True):
            self.offsets[row.number] = self._rows.tell()
            self.versions[row.values.get("version", "")] += 1
            self._rows.write(line)
        self._rows.flush()

    def _write_stations(self, row: Row) -> None:
        stations = np.full((2, STATIONS), np.nan) if row.stations is None else row.stations
        self._stations.seek(row.number * STATION_BYTES)
        self._stations.write(stations.clip(max=LARGEST_STATION_VALUE).astype(STATION_TYPE).tobytes())
        self._stations.flush()

    def _line(self, row: Row) -> bytes:
        cells = [row.number, *(row.values.get(name, "") for name in self.columns[1:])]
        return _joined(map(_cell, cells))

    def finish(self) -> None:
        """Put the rows in order, so that the file does not depend on who finished first."""
        if not (np.diff(self.offsets) > 0).all():
            self._rewrite(self.columns)

    def records(self) -> Iterator[dict[str, str]]:
        """Each row's cells by column, in the order of the file."""
        with self.results.open(newline="", encoding="utf-8-sig") as file:
            rows = csv.reader(file)
            next(rows)
            yield from (dict(zip(self.columns, row, strict=True)) for row in rows)

    def stations(self, columns: slice) -> Real:
        """Some columns of the table of cases by stations, read without holding the rest."""
        parts = []
        with (self.folder / "stations.f32").open("rb") as file:
            while block := file.read(CASES_PER_READ * STATION_BYTES):
                table = np.frombuffer(block, STATION_TYPE).reshape(-1, 2 * STATIONS)
                parts.append(table[:, columns].copy())
        return np.concatenate(parts)
