"""The embedded Prefect server, as a script that lives as long as its standard input is open.

It keeps its history in Prefect's usual database, so `prefect server start` shows it afterwards.
"""

import asyncio
import gc
import os
import socket
import sqlite3
import sys
import threading
from collections.abc import Callable
from contextlib import closing
from pathlib import Path

_STOP_SECONDS = 5
_SETTINGS = {
    "PREFECT_SERVER_UI_ENABLED": "false",
    "PREFECT_API_BLOCKS_REGISTER_ON_START": "false",
    "PREFECT_SERVER_SERVICES_EVENT_PERSISTER_FLUSH_INTERVAL": "0.5",
    "PREFECT_SERVER_SERVICES_TASK_RUN_RECORDER_FLUSH_INTERVAL": "0.5",
}


def serve(host: str) -> None:
    """Print the port, and serve on it."""
    stops: list[Callable[[], None]] = []
    # On Windows, loading a library can hang while a thread waits on the standard input itself.
    parent = os.dup(sys.stdin.fileno())
    os.dup2(os.open(os.devnull, os.O_RDONLY), sys.stdin.fileno())
    threading.Thread(target=_follow_parent, args=(parent, stops), daemon=True).start()
    os.environ.update(_SETTINGS | dict(os.environ))

    from prefect.settings import get_current_settings

    settings = get_current_settings()
    if settings.api.url:
        return

    import filelock
    import uvicorn
    from prefect.server.api.server import create_app

    settings.home.mkdir(parents=True, exist_ok=True)
    with filelock.FileLock(settings.home / "standre-database.lock"):
        if url := settings.server.database.connection_url:
            _create_database(url.get_secret_value())
    app = create_app(ephemeral=True, final=True)
    server = uvicorn.Server(uvicorn.Config(app, log_level="error", lifespan="on", loop="asyncio"))
    with socket.create_server((host, 0)) as listener:
        stops.append(lambda: setattr(server, "should_exit", True))
        print(listener.getsockname()[1], flush=True)
        server.run([listener])


def _follow_parent(pipe: int, stops: list[Callable[[], None]]) -> None:
    os.read(pipe, 1)
    for stop in stops:
        stop()
        threading.Event().wait(_STOP_SECONDS)
    os._exit(0)


def _create_database(url: str) -> None:
    """Build a first SQLite database under another name: one that is cut short cannot be resumed."""
    from prefect.server.database.configurations import AioSqliteConfiguration
    from prefect.server.database.dependencies import (
        provide_database_interface,
        temporary_database_config,
    )
    from sqlalchemy import make_url

    parsed = make_url(url)
    if parsed.get_backend_name() != "sqlite" or not parsed.database or ":memory:" in url:
        return
    database = Path(parsed.database)
    if database.exists():
        return
    unfinished = database.with_name(f"{database.name}.unfinished")
    for leftover in database.parent.glob(f"{unfinished.name}*"):
        leftover.unlink()

    async def migrate() -> None:
        interface = provide_database_interface()
        await interface.create_db()
        await (await interface.engine()).dispose()

    elsewhere = parsed.set(database=str(unfinished)).render_as_string()
    with temporary_database_config(AioSqliteConfiguration(connection_url=elsewhere)):
        asyncio.run(migrate())
    with closing(sqlite3.connect(unfinished)) as connection:
        connection.execute("PRAGMA wal_checkpoint(TRUNCATE)")
    unfinished.rename(database)


if __name__ == "__main__":
    gc.set_threshold(200_000)  # Prefect's imports are the quicker for it.
    serve(sys.argv[1])
    # Tearing down the interpreter would add a second to every run, and the database is closed.
    os._exit(0)
