"""`show`."""

import sys
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from standre_app.cli.options import DEFAULT_OUT, Out, RunId
from standre_app.cli.terminal import aligned, answer, say

if TYPE_CHECKING:
    import pandas as pd

    from tasks.pipeline.run import Run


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
    import pandas as pd

    from tasks.pipeline.run import open_run

    run = open_run(out, run_id)
    if table is None:
        listed = ((a.table, a.step, a.rows) for a in run.manifest.artefacts.values())
        frame = pd.DataFrame(listed, columns=["table", "step", "rows"])
    else:
        frame = (run if run_id else _latest_with(table, run, out)).table(table)
    if form is Format.CSV:
        from tasks.report.text import csv_text

        text = csv_text(frame)
        if sys.stdout.isatty():
            answer(text.replace("\r\n", "\n").removesuffix("\n"))
        else:
            sys.stdout.buffer.write(text.encode())
    else:
        answer(as_text(frame))


def _latest_with(table: str, latest: "Run", out: Path) -> "Run":
    """A run of single steps lacks most tables, which then come from before it, with a word."""
    from tasks.pipeline.run import open_run

    run = latest
    earlier = latest.store.run_ids()[:-1]
    while table not in run.tables and run.manifest.targets and earlier:
        run = open_run(out, earlier.pop())
    if run is not latest and table in run.tables:
        say(f"The latest run did not compute {table}. This is from the earlier run {run.id}.")
    return run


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
