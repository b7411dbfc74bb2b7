"""A study's folder. docs/studies.md gives its format."""

import csv
import json
import os
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import Any, Self

import numpy as np
from filelock import FileLock, Timeout

from overbreak.arrays import Real
from overbreak.errors import InputError
from overbreak.io.exports import plain_cell
from overbreak.io.staging import staged_file
from overbreak.study.plan import Study
from overbreak.study.rows import STATIONS, Row

FORMAT = 1
STATION_TYPE = np.dtype("<f4")
STATION_BYTES = 2 * STATIONS * STATION_TYPE.itemsize


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.10g}"
    text = plain_cell(value) if isinstance(value, str) else json.dumps(value, default=str)
    return '"{}"'.format(text.replace('"', '""')) if any(mark in text for mark in ',;"') else text


class Store:
    """Holds the folder's lock while open. Its memory is 8 bytes a case: where each one's row starts, or 0."""

    def __init__(self, study: Study, folder: Path) -> None:
        self.study, self.folder, self.results = study, folder, folder / "results.csv"
        self.columns = ["case", *study.inputs, *study.values]
        self.offsets = np.zeros(len(study), np.int64)
        self._header = (",".join(map(_cell, self.columns)) + "\n").encode()

    def __enter__(self) -> Self:
        with ExitStack() as stack:
            try:
                self.folder.mkdir(parents=True, exist_ok=True)
                stack.enter_context(FileLock(self.folder / ".lock", timeout=0))
                self._claim()
                self._rows = stack.enter_context(self.results.open("a+b"))
                if self.study.kind == "random":
                    (self.folder / "stations.f32").touch()
                    self._stations = stack.enter_context((self.folder / "stations.f32").open("r+b"))
                self._recover()
            except Timeout:
                raise InputError(
                    f"Another study is running in {self.folder}. Wait for it, or write elsewhere."
                ) from None
            except OSError as error:
                raise InputError(f"Cannot write to {self.folder}: {error.strerror}. Choose another place.") from None
            self._close = stack.pop_all().close
        return self

    def __exit__(self, *failure: object) -> None:
        self._close()

    def _claim(self) -> None:
        record = {
            "format": FORMAT,
            "kind": self.study.kind,
            "cases": len(self.study),
            "fingerprint": self.study.fingerprint,
        }
        path = self.folder / "study.json"
        if not path.exists():
            if self.results.exists() or (self.folder / "summary.json").exists():
                raise InputError(f"{self.folder} holds other results, which would be lost. Write to another folder.")
            with staged_file(path) as target:
                target.write_text(json.dumps({**record, "case": self.study.tables}, indent=2, default=str), "utf-8")
            return
        try:
            stored = json.loads(path.read_text("utf-8"))
            same_format, same_study = stored["format"] == FORMAT, stored["fingerprint"] == record["fingerprint"]
        except (ValueError, KeyError, TypeError):
            same_format = same_study = False
        if not same_format:
            raise InputError(f"{path} is damaged, or from a later version. Write to another folder.")
        if not same_study:
            raise InputError(
                f"The case file or a survey has changed since the study in {self.folder} began. "
                "Write to another folder, or delete that one to start again."
            )

    def _recover(self) -> None:
        """Note the finished rows, and cut off one that a kill left half written."""
        self._rows.seek(0)
        end = 0
        for line_number, line in enumerate(self._rows, 1):
            if not line.endswith(b"\n"):
                break
            number = line.split(b",", 1)[0]
            if line_number == 1:
                sound = line.removeprefix(b"\xef\xbb\xbf").rstrip() == self._header.rstrip()
            elif sound := number.isdigit() and int(number) < len(self.offsets) and not self.offsets[int(number)]:
                sound = len(next(csv.reader([line.decode("utf-8", "replace")]))) == len(self.columns)
                self.offsets[int(number)] = end
            if not sound:
                raise InputError(
                    f"Line {line_number} of {self.results} was changed. Remove it, or write to another folder."
                )
            end += len(line)
        self._rows.truncate(end)
        self._rows.seek(end)
        if not end:
            self._rows.write(self._header)
            self._rows.flush()

    @property
    def done(self) -> int:
        return int(np.count_nonzero(self.offsets))

    def pending(self) -> Iterator[int]:
        return (number for number in range(len(self.offsets)) if not self.offsets[number])

    def add(self, rows: list[Row]) -> None:
        # Stations go first: the row is what marks a case as done.
        for row in rows if self.study.kind == "random" else ():
            self._stations.seek(row.number * STATION_BYTES)
            stations = np.full((2, STATIONS), np.nan) if row.stations is None else row.stations.clip(max=1e30)
            self._stations.write(stations.astype(STATION_TYPE).tobytes())
            self._stations.flush()
        for row in rows:
            self.offsets[row.number] = self._rows.tell()
            cells = [row.number, *(row.values.get(name, "") for name in self.columns[1:])]
            self._rows.write((",".join(map(_cell, cells)) + "\n").encode("utf-8", "replace"))
        self._rows.flush()

    def finish(self) -> None:
        """Put the rows in order, so that the file does not depend on who finished first."""
        if (np.diff(self.offsets) > 0).all():
            return
        with staged_file(self.results) as target:
            with target.open("wb") as file:
                file.write(self._header)
                for offset in self.offsets:
                    self._rows.seek(int(offset))
                    file.write(self._rows.readline())
                file.flush()
                os.fsync(file.fileno())
            self._rows.close()

    def records(self) -> Iterator[dict[str, str]]:
        with self.results.open(newline="", encoding="utf-8-sig") as file:
            rows = csv.reader(file)
            next(rows)
            yield from (dict(zip(self.columns, row, strict=True)) for row in rows)

    def stations(self, columns: slice) -> Real:
        """Some columns of the table of cases by stations, read without holding the rest."""
        parts = []
        with (self.folder / "stations.f32").open("rb") as file:
            while block := file.read(1000 * STATION_BYTES):
                parts.append(np.frombuffer(block, STATION_TYPE).reshape(-1, 2 * STATIONS)[:, columns].copy())
        return np.concatenate(parts)
