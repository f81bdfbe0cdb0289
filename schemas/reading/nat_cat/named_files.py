"""The files that `nat_cat.ord` and `nat_cat.vendor_files` name."""

from dataclasses import replace

import pandas as pd

from schemas.currencies import CONVERTED_FROM
from schemas.reading.files.sources import Sources, shown
from schemas.reading.layout.headings import headings_of
from schemas.reading.nat_cat import vendors
from schemas.reading.nat_cat.event_sets import joined, report_lookalikes, report_read_twice
from schemas.reading.nat_cat.loss_file import LossFile
from schemas.reading.nat_cat.ord_files import ANY_ORD, read_ord
from schemas.reading.report import Report, refusals_into
from schemas.reading.settings.model import ReadSettings
from schemas.reading.settings.nodes import fault
from schemas.settings.case import Settings
from schemas.settings.nat_cat import OrdFile, VendorFile
from schemas.tables.catalogue import INPUT_TABLES
from standre.errors import Finding, InputError


def add_named_files(
    tables: dict[str, pd.DataFrame],
    sources: Sources,
    read: ReadSettings,
    rates: dict[str, float],
    findings: list[Finding],
) -> None:
    """Add their rows to `event_losses` and `year_losses`. A file or event set is one source."""
    by_source: dict[str, list[LossFile]] = {}
    by_setting: dict[str, LossFile] = {}
    reports, event_sets = [], set()
    for setting, entry in read.settings.nat_cat.files.items():
        if (entry.currency or "") not in rates:
            message = f"fx_rates has no rate for {entry.currency}. Add it there."
            place = f"{setting}.currency"
            findings.append(fault(message, *read.places[place], place))
            continue
        reports.append(report := Report("event_losses", shown(entry.file)))
        with refusals_into(report):
            file = by_setting[setting] = _read(sources, entry, setting, read.settings, report)
            by_source.setdefault(entry.event_set or entry.file, []).append(file)
            event_sets |= {entry.event_set} if entry.event_set else set()
    report_read_twice(by_setting)
    report_lookalikes(by_source, event_sets, tables)
    for source, files in by_source.items():
        with refusals_into(files[-1].report):
            rows = _converted_and_joined(files, source, rates, read.settings.sst_currency)
            rows = pd.concat([tables[files[0].table], rows], ignore_index=True)
            tables[files[0].table] = rows.fillna({CONVERTED_FROM: ""})
    findings += (finding for report in reports for finding in report.findings)


def _read(
    sources: Sources, entry: OrdFile | VendorFile, setting: str, settings: Settings, report: Report
) -> LossFile:
    source = sources.beside(entry.file)
    if source.path in (each.path for each in sources.tables.values()):
        raise InputError(
            f"it is a table of the case, and would count twice. Rename it, or remove {setting}."
        )
    if isinstance(entry, OrdFile):
        grid, file = source.grid(ANY_ORD.name, headings_of(ANY_ORD), report.findings)
        return read_ord(grid, entry, settings.nat_cat.years, replace(report, file=file))
    grid, file = source.grid("losses", vendors.HEADINGS, report.findings)
    if not (form := vendors.vendor_form(grid)):
        raise InputError(
            "it has no vendor's headings: EventId, and a loss such as Loss, PERSPVALUE or "
            "GrossLoss. Losses under other headings belong in event_losses or year_losses."
        )
    return vendors.read_vendor(grid, form, entry, setting, settings, replace(report, file=file))


def _converted_and_joined(
    files: list[LossFile], source: str, rates: dict[str, float], sst_currency: str
) -> pd.DataFrame:
    """Losses are converted first, so that those in different currencies can be added up."""
    table, converted = INPUT_TABLES[files[0].table], []
    currencies: set[str] = set()
    for file in files:
        rows, rate = file.rows, file.rows["currency"].map(rates).astype(float)
        if len(unknown := rows[rate.isna()]):
            message = f"fx_rates has no rate for {unknown['currency'].iloc[0]}. Add it there."
            file.report.refuse(message, unknown["row"].iloc[0], "currency")
        currencies |= set(rows["currency"][rate.notna()].unique())
        rows = rows.assign(currency="", **{name: rows[name] * rate for name in table.amounts})
        converted.append(replace(file, rows=rows[rate.notna()]))
    rows = joined(converted, source)
    if len(currencies) == 1 and not currencies & {"", sst_currency}:
        rows[CONVERTED_FROM] = currencies.pop()
    return rows
