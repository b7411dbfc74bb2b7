"""The cases that the page has solved, and the solves that are running."""

import json
import threading
from collections import OrderedDict
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import TypeVar

from overbreak import progress
from overbreak.io.case import Case, build_case, case_summary
from overbreak.io.toml_tables import Table
from overbreak.results.solution import Solution
from overbreak.results.summary import Summary
from overbreak.web.uploads import Uploads

SOLUTIONS_KEPT = 6  # so that a change of view, of stage or of mind needs no new solve

T = TypeVar("T")


class Cancelled(Exception):
    """The page no longer wants this result."""


@dataclass
class Job:
    """Work for one request. It stops at the solver's next report once it is cancelled."""

    doing: str = "reading the case"
    is_cancelled: bool = False

    def run(self, work: Callable[[], T]) -> T:
        """In the calling thread."""
        with progress.listening(self._hear):
            return work()

    def _hear(self, doing: str) -> None:
        if self.is_cancelled:
            raise Cancelled
        self.doing = doing


@dataclass(frozen=True)
class Solved:
    """A case with its solution."""

    case: Case
    solution: Solution
    _summaries: dict[int, Summary] = field(default_factory=dict)

    def stage_number(self, stage: int | None) -> int:
        """None, or one that the case no longer has, is the last."""
        last = len(self.case.problem.steps) - 1
        return stage if stage is not None and 0 <= stage < last else last

    def at_stage(self, stage: int | None) -> Solution:
        """With the whole case's warnings."""
        solution = self.solution.stages[self.stage_number(stage)]
        solution.warnings = self.solution.warnings
        return solution

    def summary(self, stage: int | None) -> Summary:
        """It is worked out once."""
        number = self.stage_number(stage)
        if number not in self._summaries:
            progress.report("working out the findings")
            self._summaries[number] = case_summary(self.case, self.at_stage(number))
        return self._summaries[number]


class Workbench:
    """Threads may share it."""

    def __init__(self, uploads: Uploads) -> None:
        self.uploads = uploads
        self.jobs: dict[str, Job] = {}
        self._solved: OrderedDict[tuple[object, str], Solved] = OrderedDict()
        self._lock = threading.Lock()

    def solved(self, tables: Table) -> Solved:
        """Just as `overbreak solve` would solve those tables."""
        files = self.uploads.files
        key = files, json.dumps(tables, sort_keys=True)
        with self._lock:
            if key in self._solved:
                self._solved.move_to_end(key)
                return self._solved[key]
        case = replace(build_case(tables, files), files=files.named_by(tables))
        progress.report("solving")
        solved = Solved(case, case.solve_quietly())
        with self._lock:
            self._solved[key] = solved
            while len(self._solved) > SOLUTIONS_KEPT:
                self._solved.popitem(last=False)
        return solved
