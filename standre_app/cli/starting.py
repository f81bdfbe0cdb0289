"""`demo` and `init`."""

import sys
from contextlib import redirect_stdout
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

import standre
from standre_app.cli.options import DEFAULT_OUT, AsJson, Out, Untracked, Verbose
from standre_app.cli.running import print_run
from standre_app.cli.terminal import say, show_decisions


class Example(StrEnum):
    EXAMPLE = "example"
    NETGROSS = "netgross"
    STARTUP = "startup"


ExampleOption = Annotated[Example, typer.Option("--example", help="Which example case.")]


def demo(
    out: Out = DEFAULT_OUT,
    example: ExampleOption = Example.EXAMPLE,
    untracked: Untracked = False,
    as_json: AsJson = False,
    verbose: Verbose = False,
) -> None:
    """Write the example case to a new folder, and run it."""
    from standre_app.cli.progress import progress

    show_decisions(verbose)
    with redirect_stdout(sys.stderr), progress() as watcher:
        finished = standre.demo(out, example=example, tracked=not untracked, progress=watcher)
    print_run(finished, as_json)


def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A new or empty folder.")],
    xlsx: Annotated[
        bool, typer.Option("--xlsx", help="One workbook, DIR/case.xlsx, in place of files.")
    ] = False,
    example: ExampleOption = Example.EXAMPLE,
) -> None:
    """Start a case from the example. A name that ends in .xlsx makes that workbook."""
    case = standre.init(folder, example=example, xlsx=xlsx)
    say(f"The case is in {case}. Put in your own data, and then: standre run {case}")
