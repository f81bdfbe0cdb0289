"""The workbench's routes."""

import logging
from pathlib import Path
from typing import Any

import uvicorn
from fastapi import FastAPI, HTTPException, Request
from fastapi.responses import FileResponse, Response, StreamingResponse
from pydantic import BaseModel

from standre_app.workbench.actions import ACTIONS, perform
from standre_app.workbench.desk import Desk, Refusal
from standre_app.workbench.guards import DOCUMENT_POLICY, Guard, document
from standre_app.workbench.jobs import in_words
from standre_app.workbench.views import PAGES, View, style_sheet

_STATIC = Path(__file__).parent / "static"


class Asked(BaseModel):
    """An action, the id of its field or form, and the texts in that."""

    action: str
    id: str = ""
    form: dict[str, str] = {}


def server_for(case: Path, out: Path, port: int, token: str) -> uvicorn.Server:
    """It logs no request, since each holds the token."""
    logging.getLogger("standre").addFilter(_is_news)
    config = uvicorn.Config(
        Guard(_app(Desk(case, out), token), port, token),
        interface="asgi3",
        lifespan="off",
        ws="none",
        log_config=None,
        access_log=False,
        proxy_headers=False,
        timeout_graceful_shutdown=2,
    )
    return uvicorn.Server(config)


def _is_news(record: logging.LogRecord) -> bool:
    """The page lists the open warnings, of which each what-if would remind the terminal."""
    return not (record.funcName == "results" and (record.threadName or "").startswith("AnyIO"))


def _app(desk: Desk, token: str) -> FastAPI:
    app = FastAPI(openapi_url=None, redirect_slashes=False)

    def view_of(page: str, request: Request) -> View:
        if page not in PAGES:
            raise HTTPException(404)
        return View(desk, token, page, request.query_params)

    @app.get("/workbench.css")
    def style() -> Response:
        return Response(style_sheet(_STATIC / "workbench.css"), media_type="text/css")

    @app.get("/workbench.js")
    def script() -> Response:
        return FileResponse(_STATIC / "workbench.js", media_type="text/javascript")

    @app.get("/files/{name:path}")
    def file(name: str) -> Response:
        if (path := document(desk.out, name)) is None:
            raise HTTPException(404)
        is_page = path.suffix == ".html"
        return FileResponse(
            path, headers={"Content-Security-Policy": DOCUMENT_POLICY} if is_page else {}
        )

    @app.get("/revision")
    def revision() -> str:
        with desk.lock:
            desk.look_at_files()
            return desk.revision

    @app.post("/figures")
    def figures() -> None:
        """The slow answer. It carries nothing, and so can replace nothing."""
        try:
            desk.settle()
        except Exception as error:
            raise HTTPException(500, " ".join(in_words(error))) from None

    @app.get("/")
    def home(request: Request) -> Response:
        return page("calibrate", request)

    @app.get("/{name}")
    def page(name: str, request: Request) -> Response:
        return StreamingResponse(view_of(name, request).whole(), media_type="text/html")

    @app.post("/{name}")
    def act(name: str, asked: Asked, request: Request) -> dict[str, Any]:
        """Do an action, if one is named, and answer with the page as it then is."""
        view = view_of(name, request)
        if asked.action and asked.action not in ACTIONS:
            raise HTTPException(404)
        with desk.lock:
            desk.look_at_files()
            try:
                if asked.action and (path := perform(desk, asked.action, asked.id, asked.form)):
                    return {"go": view.link(path)}
            except Exception as error:
                typed = asked.form.get(asked.id, "")
                desk.refusals[asked.id] = Refusal(typed, " ".join(in_words(error)))
            return {"html": view.body()}

    return app
