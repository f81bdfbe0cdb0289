"""`serve`."""

import sys
from typing import Annotated

import typer

import standre
from standre_app.cli.options import DEFAULT_OUT, CasePath, Out
from standre_app.cli.terminal import answer, say


def serve(
    case: CasePath,
    out: Out = DEFAULT_OUT,
    port: Annotated[
        int, typer.Option(metavar="N", min=0, max=65535, help="By default any that is free.")
    ] = 0,
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Only print the address.")
    ] = False,
) -> None:
    """Open the workbench: a local page that shows a judgement's effect while you make it."""
    workbench = standre.serve(case, out, port=port, browser=not no_browser, wait=False)
    answer(workbench.address)
    sys.stdout.flush()
    say("The workbench is at this address, for this machine alone. Ctrl-C stops it.")
    workbench.wait()
