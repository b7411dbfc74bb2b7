"""Listening for the page, on this machine alone."""

import os
import secrets
import socket
from collections.abc import Callable
from pathlib import Path

import uvicorn

from overbreak.errors import InputError
from overbreak.io.case import load_tables
from overbreak.io.files import file_names
from overbreak.web.app import Page
from overbreak.web.case_tables import for_the_page
from overbreak.web.guard import HOST, Guard
from overbreak.web.uploads import Uploads
from overbreak.web.workbench import Workbench

SHUTDOWN_SECONDS = 1  # that Ctrl-C waits for a request


def serve(case: Path | None, port: int, announce: Callable[[str], None]) -> None:
    """Until Ctrl-C. `announce` is given the page's address, once it can be opened."""
    tables = for_the_page(load_tables(case)) if case else None
    named = {name: case.parent.resolve() / name for name in file_names(tables)} if case and tables else {}
    with _listener(port) as listener:
        _, port = listener.getsockname()
        token = secrets.token_urlsafe(24)
        uploads = Uploads(named)
        try:
            app = Guard(Page(Workbench(uploads), token, tables).app(), token, port)
            settings = uvicorn.Config(
                app, log_level="error", lifespan="off", ws="none", timeout_graceful_shutdown=SHUTDOWN_SECONDS
            )
            announce(f"http://{HOST}:{port}/?token={token}")
            uvicorn.Server(settings).run([listener])
        finally:
            uploads.close()


def _listener(port: int) -> socket.socket:
    # With the protocol named, asyncio sends small answers at once. Otherwise each may wait 40 ms.
    listener = socket.socket(socket.AF_INET, socket.SOCK_STREAM, socket.IPPROTO_TCP)
    if os.name == "posix":  # so that a restart need not wait for old connections to time out
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    try:
        listener.bind((HOST, port))
        listener.listen()
    except OSError as error:
        listener.close()
        raise InputError(
            f"Port {port} cannot be used: {error.strerror}. Give another, or --port 0 for a free one."
        ) from None
    return listener
