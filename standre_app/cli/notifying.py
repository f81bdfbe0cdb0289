"""`notify`."""

from typing import Annotated

import typer

import standre
from standre_app.cli.terminal import answer


def notify(
    target: Annotated[
        str,
        typer.Argument(
            metavar="URL|BLOCK", help="A webhook, or a notification block as TYPE/NAME."
        ),
    ],
) -> None:
    """Have your Prefect server tell someone how the deployed flows fare."""
    answer("\n".join(["Prefect has these automations now:", *standre.notify(target)]))
