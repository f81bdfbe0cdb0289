"""`pack`."""

from pathlib import Path
from typing import Annotated

import typer

import standre
from standre_app.cli.options import DEFAULT_OUT, Dask, Out, RunId, Workers
from standre_app.cli.terminal import answer, say
from tasks.report.formats import counted


def pack(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A new or empty folder.")],
    out: Out = DEFAULT_OUT,
    run_id: RunId = None,
    prior: Annotated[
        str | None,
        typer.Option(metavar="RUN", help="Last year's run: an id, an output folder or a bundle."),
    ] = None,
    simulations: Annotated[
        int, typer.Option(metavar="N", help="Years to hand over; a multiple of 100.")
    ] = 1_000_000,
    workers: Workers = None,
    dask: Dask = None,
) -> None:
    """Write the filing pack for FINMA, the auditor and the board."""
    from standre_app.api.runs import introduction
    from standre_app.cli.progress import progress

    run = standre.open_run(out, run_id)
    say(introduction(run))
    with progress() as watcher:
        written = standre.pack(
            folder,
            run,
            prior=prior,
            simulations=simulations,
            workers=workers,
            dask=dask,
            progress=watcher,
        )
    for caveat in written.caveats:
        say(caveat)
    if written.prior is None:
        say("It has no comparison with last year. Name that run with --prior.")
    if written.draft:
        say("It is marked as a draft, as the run is not signed. After `standre sign`, pack again.")
    answer(f"Pack of run {written.run}: {counted(len(written.files), 'file')} in {written.folder}")
