"""Who may talk to the workbench, and which files it gives out."""

import secrets
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath

from starlette.datastructures import MutableHeaders
from starlette.requests import Request
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; "
        "img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
    "Cache-Control": "no-store",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}
# A stored page may have come from anyone, so it runs no script and is not of our origin.
DOCUMENT_POLICY = (
    "sandbox; default-src 'none'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'none'"
)
_DOCUMENTS = (".html", ".xlsx")


@dataclass(frozen=True)
class Guard:
    """Stands before every route.

    The token is in each address and in no cookie, which a browser would also send to any other
    port of this machine.
    """

    app: ASGIApp
    port: int
    token: str

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                for name, value in _HEADERS.items():
                    MutableHeaders(scope=message).setdefault(name, value)
            await send(message)

        refusal = self._refusal(Request(scope))
        app = PlainTextResponse(refusal, 403) if refusal else self.app
        await app(scope, receive, send_with_headers)

    def _refusal(self, request: Request) -> str:
        host = request.headers.get("host", "").lower()
        port = "" if self.port == 80 else f":{self.port}"
        if host not in (f"127.0.0.1{port}", f"localhost{port}"):
            return "The workbench answers only at the address that it printed."
        if request.headers.get("origin", f"http://{host}") != f"http://{host}":
            return "The workbench takes no request from another page."
        given = request.query_params.get("token", "")
        if not secrets.compare_digest(given.encode(), self.token.encode()):
            return "Open the whole address that `standre serve` printed, with its token."
        return ""


def document(out: Path, name: str) -> Path | None:
    """A page or workbook within the output folder, also after following links."""
    # On Windows, even to resolve the name of a network share would contact its host.
    if PureWindowsPath(name).anchor:
        return None
    try:
        path = (out / name).resolve()
        is_given_out = path.is_relative_to(out.resolve()) and path.suffix in _DOCUMENTS
        return path if is_given_out and path.is_file() else None
    except (OSError, ValueError):
        return None
