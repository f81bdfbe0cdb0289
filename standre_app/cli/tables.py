"""`show`."""

import sys
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

import typer

from standre_app.cli.options import DEFAULT_OUT, Out, RunId
from standre_app.cli.terminal import aligned, answer, say

if TYPE_CHECKING:
    import pandas as pd


class Format(StrEnum):
    TEXT = "text"
    CSV = "csv"


def show(
    table: Annotated[
        str | None,
        typer.Argument(metavar="[TABLE]", help="An input, a result or findings; none lists them."),
    ] = None,
    out: Out = DEFAULT_OUT,
    run_id: RunId = None,
    form: Annotated[
        Format, typer.Option("--format", help="csv has the full precision.")
    ] = Format.TEXT,
) -> None:
    """Print a table of a finished run."""
    from standre_app.api.runs import introduction, run_and_table

    run, frame = run_and_table(table, out, run_id)
    # A refused or failed run is not stored, so the latest may not be the one that was just tried.
    if sys.stdout.isatty():
        say(introduction(run))
    if form is Format.CSV:
        print_csv(frame)
    else:
        answer(as_text(frame))


def print_csv(frame: "pd.DataFrame") -> None:
    from tasks.report.text import csv_text

    text = csv_text(frame)
    if sys.stdout.isatty():
        answer(text.replace("\r\n", "\n").removesuffix("\n"))
    else:
        sys.stdout.buffer.write(text.encode())


def as_text(frame: "pd.DataFrame") -> str:
    """A table for reading: each column of numbers has as many decimals as its largest needs."""
    import numpy as np

    columns = []
    for name, values in frame.items():
        style = ""
        if values.dtype.kind == "f":
            largest = np.abs(values[np.isfinite(values)].to_numpy()).max(initial=0)
            style = ",.2f" if largest >= 100 else ".4f" if largest >= 1 else ".6f"
        cells = zip(values.tolist(), values.isna(), strict=True)
        columns.append([str(name), *("" if blank else format(v, style) for v, blank in cells)])
    right = [index for index, dtype in enumerate(frame.dtypes) if dtype.kind in "fi"]
    return aligned(zip(*columns, strict=True), right)
