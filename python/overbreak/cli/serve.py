"""`overbreak serve`"""

from contextlib import suppress
from pathlib import Path

import click


@click.command()
@click.argument("case", required=False, type=click.Path(path_type=Path))
@click.option("--port", type=click.IntRange(0, 65535), default=0, help="By default, or with 0, a free one is picked.")
@click.option("--no-browser", is_flag=True, help="Only print the address.")
def serve(case: Path | None, port: int, no_browser: bool) -> None:
    """Open a live page on which to edit CASE, or an example, and see the results follow."""
    import os
    import signal
    import threading
    import webbrowser

    from overbreak.optional import require

    for package in ("starlette", "uvicorn"):
        require(package, "web", "The page")
    from overbreak.web import app, server

    def announce(address: str) -> None:
        signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that dropped files are removed then too
        click.echo(address)
        click.echo("Ctrl-C stops the server. Download the case from the page first: no file is changed here.")
        if not no_browser:
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()

    with suppress(KeyboardInterrupt):
        server.serve(case, port, announce)
    if app.is_solving():  # Python's own exit would end that thread inside compiled code, which can abort
        os._exit(0)
