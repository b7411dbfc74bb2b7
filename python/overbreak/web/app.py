"""The page's requests. Each of those under /api takes and gives JSON, but for files."""

import asyncio
import json
import logging
import secrets
import tempfile
import threading
from collections.abc import Awaitable, Callable
from concurrent.futures import Future
from dataclasses import dataclass
from importlib import resources
from pathlib import Path
from string import Template
from typing import TypeVar

from starlette.applications import Starlette
from starlette.requests import Request
from starlette.responses import HTMLResponse, JSONResponse, Response
from starlette.routing import Route

from overbreak.checks import Checks
from overbreak.errors import ConvergenceError, InputError
from overbreak.io.bundled import bundled_cases
from overbreak.io.case import MAX_CASE_BYTES
from overbreak.io.outputs import write_outputs
from overbreak.io.text import decode
from overbreak.io.toml_tables import Table, parse
from overbreak.results.grid import Window
from overbreak.web import picture
from overbreak.web.case_tables import case_text, for_the_page
from overbreak.web.faults import located
from overbreak.web.forms import forms
from overbreak.web.guard import TooLarge, body_of
from overbreak.web.uploads import Uploads, last_part
from overbreak.web.workbench import Cancelled, Job, Solved, Workbench

MAX_UPLOAD_BYTES = 50_000_000
MAX_REQUEST_BYTES = 2 * MAX_CASE_BYTES
MEDIA_TYPES = {".js": "text/javascript", ".css": "text/css"}
POLICY = (
    "default-src 'none'; script-src 'self' 'nonce-{}'; style-src 'self'; connect-src 'self'; img-src data:; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)

SOLVER_THREAD = "overbreak solve"

T = TypeVar("T")
Answer = Callable[[Request], Awaitable[Response]]


@dataclass(frozen=True)
class Asked:
    """What a request says: the case, and how it is being looked at."""

    tables: Table
    stage: int | None
    quantity: str
    window: Window | None
    aspect: float
    point: tuple[float, float]

    @classmethod
    def of(cls, body: bytes) -> "Asked":
        """From JSON. All but the tables may be left out."""
        try:
            given = json.loads(body)
        except (ValueError, RecursionError):
            given = None
        if not (isinstance(given, dict) and isinstance(given.get("tables"), dict)):
            raise InputError("The request holds no case.")
        with Checks() as check:
            stage = None if given.get("stage") is None else check.integer("stage", given["stage"], 0, 10**6)
            window = None
            if given.get("window") is not None:
                corners = check.array("window", given["window"], at_least=4)[:4]
                (left, right), (bottom, top) = (check.interval("window", corners[k::2].tolist()) for k in (0, 1))
                window = left, bottom, right, top
            quantity = check.text("quantity", given.get("quantity") or "")
            aspect = check.number("aspect", given.get("aspect", 1.5), 0.01, 100)
            point = check.pair("point", given.get("point", (0, 0)))
        return cls(for_the_page(given["tables"]), stage, quantity, window, aspect, point)


async def _in_thread(work: Callable[[], T]) -> T:
    """In a thread that does not keep the program from ending, as those of a pool would during a long solve."""
    outcome: Future[T] = Future()

    def run() -> None:
        if outcome.set_running_or_notify_cancel():
            try:
                outcome.set_result(work())
            except BaseException as error:
                outcome.set_exception(error)

    threading.Thread(target=run, name=SOLVER_THREAD, daemon=True).start()
    return await asyncio.wrap_future(outcome)


def is_solving() -> bool:
    """Whether any request's thread is still at work."""
    return any(thread.name == SOLVER_THREAD for thread in threading.enumerate())


def _faults(status: int, *messages: str) -> Response:
    return JSONResponse({"faults": [located(message) for message in messages]}, status)


def _with_faults(answer: Answer, uploads: Uploads) -> Answer:
    """An error becomes `faults`, for the page to show."""

    async def answer_or_fault(request: Request) -> Response:
        try:
            return await answer(request)
        except InputError as error:
            return _faults(422, *map(uploads.without_folders, error.faults))
        except ConvergenceError as error:
            return _faults(422, str(error))
        except TooLarge as error:
            return _faults(413, str(error))
        except Cancelled:
            return _faults(409, "Cancelled.")
        except asyncio.CancelledError:  # by Ctrl-C
            return _faults(503, "The server was stopped. Start `overbreak serve` again, and open its new address.")
        except Exception as error:
            logging.getLogger("overbreak").exception("A request failed.")
            return _faults(500, f"overbreak itself failed, with {error!r}. The terminal has the details.")

    return answer_or_fault


class Page:
    """The answers. `first_case` is that of the command line, if there was one."""

    def __init__(self, workbench: Workbench, token: str, first_case: Table | None) -> None:
        self._workbench = workbench
        self._token = token
        self._first_case = first_case
        self._static = {
            file.name: file.read_text("utf-8") for file in (resources.files(__package__) / "static").iterdir()
        }
        self._drawing = threading.Lock()  # Matplotlib is not for several threads at once

    def app(self) -> Starlette:
        """With no guard."""
        posts = (self.picture, self.findings, self.values, self.report, self.case, self.upload, self.cancel)
        routes = [Route("/", self.index), Route("/static/{name}", self.static)]
        routes += [Route(f"/api/{answer.__name__}", answer) for answer in (self.start, self.progress)]
        uploads = self._workbench.uploads
        routes += [
            Route(f"/api/{answer.__name__}", _with_faults(answer, uploads), methods=["POST"]) for answer in posts
        ]
        return Starlette(routes=routes)

    async def index(self, request: Request) -> Response:
        """Its import map puts the token on the address of each module."""
        nonce = secrets.token_urlsafe()
        imports = {f"/static/{name}": f"/static/{name}?token={self._token}" for name in self._static}
        text = Template(self._static["index.html"]).substitute(
            token=self._token, nonce=nonce, imports=json.dumps(imports)
        )
        return HTMLResponse(text, headers={"Content-Security-Policy": POLICY.format(nonce)})

    async def static(self, request: Request) -> Response:
        """A script or the style sheet, from memory."""
        name = request.path_params["name"]
        if name not in self._static or Path(name).suffix not in MEDIA_TYPES:
            return Response(status_code=404)
        return Response(self._static[name], media_type=MEDIA_TYPES[Path(name).suffix])

    async def start(self, request: Request) -> Response:
        """The forms, the examples, and the case to begin with."""
        examples = {name: for_the_page(parse(text, name)) for name, text in bundled_cases().items()}
        examples = {name: tables for name, tables in examples.items() if not {"study", "fit"} & set(tables)}
        return JSONResponse({"form": forms(), "examples": examples, "case": self._first_case})

    async def _work(self, request: Request, answer: Callable[[Solved, Asked], Response]) -> Response:
        """Solve the request's case, unless that has been done, as a job that can be watched and cancelled."""
        name, jobs = request.query_params.get("job", ""), self._workbench.jobs
        job = jobs[name] = Job()
        try:
            asked = Asked.of(await body_of(request, MAX_REQUEST_BYTES))
            return await _in_thread(lambda: job.run(lambda: answer(self._workbench.solved(asked.tables), asked)))
        finally:
            jobs.pop(name, None)

    async def picture(self, request: Request) -> Response:
        """Contours, outlines and charts."""

        def answer(solved: Solved, asked: Asked) -> Response:
            return JSONResponse(picture.picture(solved, asked.stage, asked.quantity, asked.window, asked.aspect))

        return await self._work(request, answer)

    async def findings(self, request: Request) -> Response:
        """They take longer than the picture, and so come after it."""
        return await self._work(request, lambda solved, asked: JSONResponse(picture.findings_of(solved, asked.stage)))

    async def values(self, request: Request) -> Response:
        """Those under the pointer."""

        def answer(solved: Solved, asked: Asked) -> Response:
            return JSONResponse(picture.values_at(solved, asked.stage, asked.quantity, *asked.point))

        return await self._work(request, answer)

    async def report(self, request: Request) -> Response:
        """The report.html that the command line writes."""

        def answer(solved: Solved, asked: Asked) -> Response:
            summary = solved.summary(None)
            with self._drawing, tempfile.TemporaryDirectory() as scratch:
                folder = Path(scratch)
                write_outputs(solved.case, solved.solution, summary, folder, plots=True, extras=(), source=None)
                return Response((folder / "report.html").read_bytes(), media_type="application/octet-stream")

        return await self._work(request, answer)

    async def case(self, request: Request) -> Response:
        """The case file, even if it has faults."""
        return Response(
            case_text(Asked.of(await body_of(request, MAX_REQUEST_BYTES)).tables), media_type="application/toml"
        )

    async def upload(self, request: Request) -> Response:
        """A case file gives its `tables`. Any other file is kept, and gives the `name` that a case may use."""
        name = last_part(request.query_params.get("name", ""))
        if name.lower().endswith(".toml"):
            text = decode(await body_of(request, MAX_CASE_BYTES), Path(name), guess_code_page=False)
            return JSONResponse({"tables": for_the_page(parse(text, name))})
        return JSONResponse({"name": self._workbench.uploads.add(name, await body_of(request, MAX_UPLOAD_BYTES))})

    async def progress(self, request: Request) -> Response:
        """What a job is doing."""
        job = self._workbench.jobs.get(request.query_params.get("job", ""))
        return JSONResponse({"doing": job.doing if job else ""})

    async def cancel(self, request: Request) -> Response:
        """Stop a job, if it is still running."""
        if job := self._workbench.jobs.get(request.query_params.get("job", "")):
            job.is_cancelled = True
        return JSONResponse({})
