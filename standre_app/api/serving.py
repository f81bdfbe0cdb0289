"""`serve`."""

import secrets
import socket
import threading
import webbrowser
from contextlib import suppress
from pathlib import Path

from schemas.addresses import refuse_url
from standre.errors import InputError
from standre_app.api.places import DEFAULT_OUT, PathLike

_LOOPBACK = "127.0.0.1"


class Workbench:
    """A workbench that is being served, from `serve`. As a context manager it stops at the end.

    Attributes:
        address: What to open in a browser, with the token that every request needs.
    """

    def __init__(self, case: Path, out: Path, listener: socket.socket, token: str) -> None:
        from standre_app.workbench.server import server_for

        port = listener.getsockname()[1]
        self.address = f"http://{_LOOPBACK}:{port}/?token={token}"
        self._server = server_for(case, out, port, token)
        self._thread = threading.Thread(target=self._server.run, args=([listener],), daemon=True)
        self._thread.start()

    def wait(self) -> None:
        """Serve until Ctrl-C, and then stop."""
        with self, suppress(KeyboardInterrupt):
            while self._thread.is_alive():
                self._thread.join(0.5)  # On Windows, Ctrl-C does not end a wait without a limit.

    def stop(self) -> None:
        """Close the port. Changes that were not kept are dropped."""
        self._server.should_exit = True
        self._thread.join(5)

    def __enter__(self) -> "Workbench":
        return self

    def __exit__(self, *error: object) -> None:
        self.stop()

    def __repr__(self) -> str:
        return f"<standre.Workbench at {self.address}>"


def serve(
    case: PathLike,
    out: PathLike = DEFAULT_OUT,
    *,
    port: int = 0,
    browser: bool = True,
    wait: bool = True,
) -> Workbench:
    """Serve the workbench for a case, to this machine alone.

    Args:
        case: A local folder or workbook. It may have faults, which the page then lists.
        out: The output folder for runs and comparisons.
        port: By default any that is free.
        browser: Open the page in the default browser.
        wait: Print the address, and serve until Ctrl-C. False returns at once, as for a notebook.

    Raises:
        InputError: If there is no such case, or the port is taken.
    """
    from tasks.pipeline.store import Store

    refuse_url(case, "The workbench watches and edits the case's files.")
    if not Path(case).exists():
        raise InputError(
            "there is no such folder or file. `standre init` starts a case.", file=str(case)
        )
    folder = Store(Path(out)).folder
    try:
        listener = socket.create_server((_LOOPBACK, port))
    except (OSError, OverflowError):
        raise InputError(f"Port {port} cannot be used. Choose another, or name none.") from None
    workbench = Workbench(Path(case).absolute(), folder, listener, secrets.token_urlsafe(32))
    if wait:
        print(workbench.address, flush=True)
    if browser:
        threading.Thread(target=webbrowser.open, args=(workbench.address,), daemon=True).start()
    if wait:
        workbench.wait()
    return workbench
