"""`diff` and `sensitivity`."""

import json
import math
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import standre
from standre_app.cli.options import DEFAULT_OUT, AsJson, Dask, Out, Overrides, RunId, Workers
from standre_app.cli.terminal import aligned, answer

if TYPE_CHECKING:
    from standre_app.analyses.attribution import Attribution
    from standre_app.analyses.sensitivity import Sensitivity

_RUN = "A run's id or number, another output folder for its latest run, or a bundle."


def diff(
    run_a: Annotated[str, typer.Argument(metavar="RUN_A", help=_RUN)],
    run_b: Annotated[str, typer.Argument(metavar="RUN_B", help="The same, for the later run.")],
    out: Out = DEFAULT_OUT,
    as_json: AsJson = False,
    workers: Workers = None,
    dask: Dask = None,
) -> None:
    """List the inputs that changed, and attribute the change in risk and MVM to them."""
    from standre_app.cli.progress import progress

    with progress() as watcher:
        found = standre.diff(run_a, run_b, out, workers=workers, dask=dask, progress=watcher)
    if as_json:
        names = {"run_a": found.run_a, "run_b": found.run_b, "page": str(found.page)}
        _print_json(names | asdict(found.details))
    else:
        text = _attribution_text(found.run_a, found.run_b, found.details)
        answer(f"{text}\n\nPage: {found.page}")


def sensitivity(
    case: Annotated[
        Path | None, typer.Argument(metavar="[CASE]", help="A case, in place of a finished run.")
    ] = None,
    out: Out = DEFAULT_OUT,
    run_id: RunId = None,
    overrides: Overrides = None,
    change: Annotated[
        float, typer.Option(min=0.001, max=0.9, help="The share by which each judgement moves.")
    ] = 0.1,
    years: Annotated[int, typer.Option(min=10_000, help="Simulated years a move.")] = 100_000,
    resamples: Annotated[
        int | None, typer.Option(min=0, help="Of the bootstrap: 200, or none with --only.")
    ] = None,
    only: Annotated[
        list[str] | None,
        typer.Option(
            metavar="WORDS", help="Make only the moves with these words in their names. Repeatable."
        ),
    ] = None,
    as_json: AsJson = False,
    workers: Workers = None,
    dask: Dask = None,
) -> None:
    """Move each judgement, remove each treaty, and bootstrap the fitted severities."""
    if (case and run_id) or (overrides and not case):
        raise typer.BadParameter("give either a CASE, with any --set, or a --run.")
    from standre_app.cli.progress import progress

    with progress() as watcher:
        found = standre.sensitivity(
            case,
            out,
            run=run_id,
            overrides=overrides or (),
            change=change,
            years=years,
            resamples=resamples,
            only=only or (),
            workers=workers,
            dask=dask,
            progress=watcher,
        )
    if as_json:
        _print_json({"run": found.run, "page": str(found.page)} | asdict(found.details))
    else:
        answer(f"{_sensitivity_text(found.details)}\n\nPage: {found.page}")


def _attribution_text(first: str, last: str, found: "Attribution") -> str:
    from tasks.report.formats import ratio_to_show

    changed = aligned((change.group, change.input, change.detail) for change in found.changes)
    lines = [
        (f"run {first}", found.before, ",.2f"),
        *((f"  {name}", step, "+z,.2f") for name, step in found.steps.items()),
        (f"run {last}", found.after, ",.2f"),
    ]
    figures: list[tuple[str, ...]] = [("", "ES", "MVM", "one-year risk")]
    figures += [
        (label, *(format(value, form) for value in (each.es, each.mvm, each.one_year_risk)))
        for label, each, form in lines
    ]
    if found.before.sst_ratio is not None and found.after.sst_ratio is not None:
        ends = (found.before.sst_ratio, found.after.sst_ratio)
        before, after = (f"{100 * ratio_to_show(each, 2):,.2f}" for each in ends)
        moves = (step.sst_ratio for step in found.steps.values())
        ratios = [before, *("" if m is None else f"{100 * m:+z,.2f}" for m in moves), after]
        figures = [(*row, r) for row, r in zip(figures, ["SST ratio, %", *ratios], strict=True)]
    names = found.components
    by_component = [("ES by component", *names)] + [
        (label, *(format(each.components.get(name, 0.0), form) for name in names))
        for label, each, form in lines
    ]
    tables = (aligned(rows, right=range(1, len(rows[0]))) for rows in (figures, by_component))
    return "\n\n".join([changed or "No input changed.", *tables])


def _sensitivity_text(found: "Sensitivity") -> str:
    from standre_app.analyses.sensitivity import LEVEL
    from tasks.report.formats import ratio_text

    share = f"{found.options.change * 100:g}%"
    rows = [["change in ES", "value", f"-{share}", f"+{share} or removed"]]
    for effect in found.effects:
        moves = ["refused" if move.note else f"{move.es_change:+z,.2f}" for move in effect.moves]
        value = f"{effect.value:.4g}" if effect.value else ""
        rows.append([effect.name, value, moves[0] if effect.value else "", moves[-1]])
        if found.sst_ratio is not None:
            points = ["" if m.note else f"{100 * m.ratio_change:+z,.1f}" for m in effect.moves]
            rows[-1] += [points[0] if effect.value else "", points[-1]]
    lines = [f"Expected shortfall {found.es:,.2f}, standard error {found.es_se:,.2f}"]
    if found.sst_ratio is not None:
        rows[0] += [f"SST ratio, points: -{share}", f"+{share} or removed"]
        lines.append(f"Indicative SST ratio {ratio_text(found.sst_ratio, 1)}")
    if found.interval:
        low, high = found.interval
        lines.append(
            f"{LEVEL:.0%} bootstrap interval from the severities: {low:,.1f} to {high:,.1f}"
        )
    return "\n".join([*lines, "", aligned(rows, right=range(1, len(rows[0])))])


def _print_json(fields: dict[str, Any]) -> None:
    """JSON has no NaN, so a missing figure is null."""

    def plain(value: Any) -> Any:
        if isinstance(value, dict):
            return {name: plain(each) for name, each in value.items()}
        if isinstance(value, list | tuple):
            return [plain(each) for each in value]
        return None if isinstance(value, float) and math.isnan(value) else value

    print(json.dumps(plain(fields)))
