"""The command line. Each command imports what it needs when it is called, to start quickly."""

from standre_app.memory import spare_address_space
from standre_app.neighbours import prefer_our_modules

prefer_our_modules()
spare_address_space()

import atexit
import gc
import os
from collections.abc import Callable

import typer

from standre_app.cli import (
    audit,
    comparing,
    explain,
    notifying,
    packing,
    running,
    serving,
    starting,
    tables,
)
from standre_app.cli.exits import guarded

app = typer.Typer(
    help="StandRe: the non-life risk of a reinsurer in the Swiss Solvency Test.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
_COMMANDS: tuple[Callable[..., None], ...] = (
    starting.demo,
    starting.init,
    starting.roll,
    serving.serve,
    running.check,
    running.status,
    running.run,
    tables.show,
    explain.diff,
    explain.sensitivity,
    comparing.compare,
    audit.runs,
    audit.verify,
    audit.sign,
    packing.pack,
    audit.export,
    audit.clean,
    notifying.notify,
)
for command in _COMMANDS:
    app.command()(guarded(command))


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"standre {version('standre')}")
        raise typer.Exit


@app.callback()
def _options(
    version: bool = typer.Option(
        False, "--version", callback=_print_version, is_eager=True, help="Print the version."
    ),
) -> None:
    """The options that come before a command."""


def main() -> None:
    # Importing our libraries makes millions of objects, and none of them garbage.
    # After the first collection they come sooner, so that a long command's memory stays low.
    gc.set_threshold(1_000_000)
    gc.callbacks.append(lambda phase, info: gc.set_threshold(200_000))
    atexit.register(gc.freeze)
    # OpenBLAS's idle threads would spin after each product. They wait 2^4 cycles, and then sleep.
    # Fewer threads would do as well, but would round long sums otherwise than the Python API does.
    os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "4")
    app(prog_name="standre")
