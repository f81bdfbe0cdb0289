"""`check`, `status` and `run`."""

import json
import sys
from contextlib import redirect_stdout
from typing import Annotated

import typer

import standre
from standre_app.cli.exits import REFUSED
from standre_app.cli.options import (
    DEFAULT_OUT,
    AsJson,
    CasePath,
    Dask,
    Out,
    Overrides,
    Strict,
    Untracked,
    Verbose,
    Workers,
    Year,
)
from standre_app.cli.terminal import aligned, answer, say, show_decisions
from tasks.report.formats import counted

_WARNINGS_SHOWN = 5


def check(
    case: CasePath,
    out: Out = DEFAULT_OUT,
    overrides: Overrides = None,
    strict: Strict = False,
    year: Year = None,
    verbose: Verbose = False,
) -> None:
    """List every finding that needs no simulation."""
    from standre_app.api.running import findings_of
    from standre_app.cli.progress import progress

    show_decisions(verbose)
    with progress() as watcher:
        watcher.task("gate")
        ledger = findings_of(case, out, overrides or (), strict, year)
    for entry in ledger.by_severity():
        waiver = f" Waived by {entry.waiver.name}: {entry.waiver.reason}" if entry.waiver else ""
        answer(f"{entry.finding} [{entry.finding.severity}: {entry.finding.rule}]{waiver}")
    kinds = ["waived" if entry.waiver else entry.finding.severity for entry in ledger.entries]
    say(
        f"The case {'is refused' if ledger.barring() else 'passes the gate'}: "
        f"{kinds.count('critical')} critical, {counted(kinds.count('warning'), 'warning')}, "
        f"{counted(kinds.count('info'), 'note')}, {kinds.count('waived')} waived."
    )
    if remark := ledger.remark():
        say(remark)
    if ledger.barring():
        raise typer.Exit(REFUSED)


def status(
    case: CasePath, out: Out = DEFAULT_OUT, overrides: Overrides = None, as_json: AsJson = False
) -> None:
    """Say which steps are stale, and why. Computes nothing."""
    states = standre.status(case, out, overrides=overrides or ())
    if as_json:
        print(json.dumps({"steps": states.set_index("step").to_dict("index")}))
    else:
        answer(aligned(states.itertuples(index=False)))


def run(
    case: CasePath,
    out: Out = DEFAULT_OUT,
    steps: Annotated[
        list[str] | None,
        typer.Option("--step", metavar="NAME", help="Only this step and its stale ancestors."),
    ] = None,
    force: Annotated[
        list[str] | None,
        typer.Option("--force", metavar="NAME", help="Compute this step although it is fresh."),
    ] = None,
    overrides: Overrides = None,
    untracked: Untracked = False,
    strict: Strict = False,
    as_json: AsJson = False,
    workers: Workers = None,
    dask: Dask = None,
    year: Year = None,
    snapshot: Annotated[
        str,
        typer.Option(
            "--snapshot", metavar="latest|NAME", help="The case as it passed the deployed gate."
        ),
    ] = "",
    confidential: Annotated[
        bool, typer.Option("--confidential", help="Keep all figures and names out of Prefect.")
    ] = False,
    verbose: Verbose = False,
) -> None:
    """Run the stale steps as a Prefect flow; print the figures and the report's path."""
    from standre_app.cli.progress import progress

    show_decisions(verbose)
    with redirect_stdout(sys.stderr), progress() as watcher:
        finished = standre.run(
            case,
            out,
            overrides=overrides or (),
            tracked=not untracked,
            strict=strict,
            steps=steps or (),
            force=force or (),
            workers=workers,
            dask=dask,
            year=year,
            snapshot=snapshot,
            confidential=confidential,
            progress=watcher,
        )
    print_run(finished, as_json)


def print_run(finished: "standre.Run", as_json: bool) -> None:
    if as_json:
        states = {name: step.state for name, step in finished.manifest.steps.items()}
        report = str(finished.report) if finished.report else None
        print(json.dumps({"run": finished.id, "report": report, "steps": states}))
    else:
        answer(_summary(finished))


def _summary(finished: "standre.Run") -> str:
    from standre.errors import Finding

    settings = finished.manifest.case.settings
    states = [step.state for step in finished.manifest.steps.values()]
    lines = [
        f"{settings['company']}, SST {settings['current_year']}: run {finished.id}",
        f"{counted(states.count('computed'), 'step')} computed, {states.count('cached')} cached"
        + "".join(f"; set {override}" for override in finished.manifest.overrides),
    ]
    if figures := finished.headline:
        lines += ["", aligned([("", f"{settings['sst_currency']} m", ""), *figures], right=[1])]
    findings = finished.table("findings")
    still_open = findings[findings["waived_by"] == ""]
    warnings = still_open[still_open["severity"] == "warning"]
    lines += [
        "",
        f"Findings: {counted(len(warnings), 'open warning')}, "
        f"{counted(len(still_open) - len(warnings), 'note')}, "
        f"{len(findings) - len(still_open)} waived (`standre show findings`)",
    ]
    for row in warnings.head(_WARNINGS_SHOWN).to_dict("records"):
        place = {name: row[name] for name in ("table", "file", "row", "column")}
        lines.append(f"  {Finding(row['message'], **place)}")
    if len(warnings) > _WARNINGS_SHOWN:
        lines.append(f"  and {len(warnings) - _WARNINGS_SHOWN} more")
    if finished.report:
        return "\n".join([*lines, "", f"Report: {finished.report}"])
    written = (finished.manifest.steps[name].writes for name in finished.manifest.targets)
    tables = ", ".join(table for writes in written for table in writes)
    return "\n".join([*lines, "", f"Tables for `standre show`: {tables}"])
