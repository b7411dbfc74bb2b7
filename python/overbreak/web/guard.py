"""Who may talk to the server: only the page at its own address, with its token."""

import secrets
from urllib.parse import parse_qs

from starlette.datastructures import Headers, MutableHeaders
from starlette.requests import Request
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

HOST = "127.0.0.1"
ANSWER_HEADERS = {
    "Cache-Control": "no-store",
    "Referrer-Policy": "same-origin",  # since the address holds the token
    "X-Content-Type-Options": "nosniff",
}


class TooLarge(Exception):
    """A request's body is over its limit."""


class Guard:
    """Middleware. Another site's page can send requests here, or point its own name here, so both are refused."""

    def __init__(self, app: ASGIApp, token: str, port: int) -> None:
        self._app = app
        self._token = token.encode()
        self._hosts = {f"{name}:{port}" for name in (HOST, "localhost")}

    def _refusal(self, scope: Scope) -> str | None:
        headers = Headers(scope=scope)
        host = headers.get("host")
        if host not in self._hosts:
            return "This server answers only to its own address."
        if headers.get("origin", f"http://{host}") != f"http://{host}":
            return "This server answers only to its own page."
        [token, *_] = parse_qs(scope["query_string"].decode("latin-1")).get("token", [""])
        if not secrets.compare_digest(token.encode(), self._token):
            return "Open the whole address that `overbreak serve` printed, with its token."
        return None

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(ANSWER_HEADERS)
            await send(message)

        refusal = self._refusal(scope)
        await (PlainTextResponse(refusal, 403) if refusal else self._app)(scope, receive, send_with_headers)


async def body_of(request: Request, limit: int) -> bytes:
    """It stops reading at the limit, whatever length the request claims."""
    message = f"That is over the limit of {limit // 10**6} MB. Thin it, or use the command line."
    if int(request.headers.get("content-length", 0)) > limit:
        raise TooLarge(message)
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > limit:
            raise TooLarge(message)
    return bytes(body)
