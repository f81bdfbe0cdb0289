"""`demo`, `init` and `roll`."""

import sys
from contextlib import redirect_stdout
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

import standre
from standre_app.cli.options import DEFAULT_OUT, AsJson, Out, Untracked, Verbose
from standre_app.cli.running import print_run
from standre_app.cli.terminal import answer, say, show_decisions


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


def roll(
    case: Annotated[Path, typer.Argument(metavar="CASE", help="This year's folder or workbook.")],
    new: Annotated[Path, typer.Argument(metavar="NEW", help="A new folder or workbook.")],
    out: Out = DEFAULT_OUT,
) -> None:
    """Write next year's case, with empty rows for the new data and a list of what to renew."""
    rolled = standre.roll(case, new, out)
    opened = ", ".join(f"{name} ({count:,})" for name, count in rolled.opened.items() if count)
    lines = [
        f"The case for {rolled.year} is in {rolled.path}.",
        f"Its gate compares with run {rolled.compare_with}."
        if rolled.compare_with
        else f"{out} has no whole run for {rolled.year - 1}, so its gate compares with none.",
        *([f"Empty rows to fill in: {opened}."] if opened else []),
        *rolled.notes,
        f"{len(rolled.carried_over)} inputs are carried over. To list what is left to do: "
        f"standre check {rolled.path}" + f" --out {out}" * (str(out) != str(DEFAULT_OUT)),
    ]
    answer("\n".join(lines))
