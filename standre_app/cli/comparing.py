"""`compare`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import standre
from standre_app.cli.options import DEFAULT_OUT, CasePath, Dask, Out, Overrides, Workers
from standre_app.cli.tables import Format, print_csv
from standre_app.cli.terminal import aligned, answer, say

if TYPE_CHECKING:
    from standre_app.analyses.options.comparison import Compared

_COLUMNS = {
    "es": "ES",
    "es_change": "change",
    "es_change_se": "±",
    "mvm": "MVM",
    "ceded_premium": "premium",
    "expected_recovery": "recovery",
    "expected_result": "result",
    "one_year_risk": "one-year risk",
    "cost": "cost",
}


def compare(
    case: CasePath,
    options: Annotated[
        Path, typer.Argument(metavar="OPTIONS", help="A YAML file of options, and of quotes.")
    ],
    out: Out = DEFAULT_OUT,
    form: Annotated[
        Format, typer.Option("--format", help="csv has every column, at full precision.")
    ] = Format.TEXT,
    overrides: Overrides = None,
    years: Annotated[
        int | None, typer.Option(min=1_000, help="For each difference; 200,000 by default.")
    ] = None,
    workers: Workers = None,
    dask: Dask = None,
) -> None:
    """Put retrocession options side by side, and find the efficient frontier of quotes."""
    from standre_app.cli.progress import progress

    with progress() as watcher:
        found = standre.compare(
            case,
            options,
            out,
            overrides=overrides or (),
            years=years,
            workers=workers,
            dask=dask,
            progress=watcher,
        )
    if form is Format.CSV:
        print_csv(found.table)
        say("\n".join([*_notes(found.details), f"Page: {found.page}"]))
    else:
        answer(f"{_text(found.details)}\n\nPage: {found.page}")


def _text(found: "Compared") -> str:
    from standre_app.analyses.options.page import price_of_capital
    from tasks.report.formats import amount, decimals, ratio_text

    places = decimals([found.current.es]) + 1
    has_ratio = found.settings.sst is not None
    rows = [["option", *_COLUMNS.values(), "per unit of capital", *["SST ratio"] * has_ratio]]
    rows += [
        [
            row.option,
            *(amount(getattr(row, name), places).replace("−", "-") for name in _COLUMNS),
            price_of_capital(row),
            *[ratio_text(row.sst_ratio, 1)] * has_ratio,
        ]
        for row in found.rows
    ]
    parts = [
        aligned(rows, right=range(1, len(rows[0]))),
        f"In {found.settings.sst_currency} million. Changes are on {found.years:,} common years; "
        "± is one standard error.",
        "\n".join(f"{row.option} takes: {row.quotes}" for row in found.rows if row.quotes),
        "\n".join(_notes(found)),
    ]
    return "\n\n".join(filter(None, parts))


def _notes(found: "Compared") -> list[str]:
    return [f"{row.option}: {row.note}" for row in found.rows if row.note]
