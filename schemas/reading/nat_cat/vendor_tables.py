"""`event_losses` and `year_losses` themselves, where they have a vendor's headings."""

from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd

from schemas.reading.files.grid import Grid
from schemas.reading.files.sources import Source, Sources
from schemas.reading.layout.headings import headings_of
from schemas.reading.nat_cat import vendors
from schemas.reading.nat_cat.event_sets import joined
from schemas.reading.report import Report, refusals_into
from schemas.reading.spelling import fold
from schemas.reading.values.numbers import SHIFTS
from schemas.settings.case import Settings
from schemas.settings.nat_cat import VendorTable
from schemas.tables.catalogue import INPUT_TABLES
from standre.errors import Finding, InputError


@dataclass(frozen=True)
class _Opened(Source):
    """A source whose cells have been read, so that a long table is not parsed twice."""

    cells: tuple[Grid, str] = field(kw_only=True, repr=False, compare=False)

    def grid(self, *_: Any, **__: Any) -> tuple[Grid, str]:
        return self.cells


def read_vendor_tables(
    sources: Sources, settings: Settings | None, unit: str, findings: list[Finding]
) -> tuple[dict[str, pd.DataFrame], Sources]:
    """Those of the two that a vendor wrote, with amounts in `unit`, and the sources still to read.

    Without settings, which then have faults of their own, a vendor's table is passed over.
    """
    tables, others = {}, dict(sources.tables)
    for name in ("event_losses", "year_losses"):
        if source := others.pop(name, None):
            opened = sources.memo.call(name, _opened, (name, source, settings, unit), findings)
            if isinstance(opened, Source):
                others[name] = opened
            elif opened is not None:
                tables[name] = opened
        elif _has_settings(name, settings):
            message = "the case has no such table. Add it, or remove this setting."
            report = Report("settings", "", findings)
            report.note("warning", "vendor_setting", message, column=f"nat_cat.{name}")
    return tables, replace(sources, tables=others)


def _has_settings(name: str, settings: Settings | None) -> bool:
    return settings is not None and getattr(settings.nat_cat, name) != VendorTable()


def _opened(
    name: str, source: Source, settings: Settings | None, unit: str, findings: list[Finding]
) -> pd.DataFrame | Source | None:
    """The rows of a vendor's table, the source of one of ours, or None if it is refused."""
    with refusals_into(Report(name, source.name, findings)):
        vocabulary = settings.vocabulary.headings if settings else {}
        own = {fold(heading): meant for heading, meant in vocabulary.items()}
        headings = {*headings_of(INPUT_TABLES[name], own), *vendors.HEADINGS}
        grid, file = source.grid(name, headings, findings)
        report, form = Report(name, file, findings), vendors.vendor_form(grid)
        # A heading that the case itself calls `amount` makes it a table of ours.
        meanings = {own.get(fold(heading)) for heading in form.headings} if form else set()
        if form is None or meanings & {"amount", f"{name}.amount"}:
            if _has_settings(name, settings):
                message = f"it has our own headings, so nat_cat.{name} has no effect. Remove it."
                report.note("warning", "vendor_setting", message)
            return _Opened(**vars(source), cells=(grid, file))
        if settings:
            with refusals_into(report):
                return _rows(grid, form, settings, unit, report)
    return None


def _rows(
    grid: Grid, form: vendors.Form, settings: Settings, unit: str, report: Report
) -> pd.DataFrame:
    name = report.table
    if form.table != name:
        has = "periods" if form.table == "year_losses" else "no periods"
        raise InputError(f"it has {has}, so it is the table {form.table}. Give it that name.")
    entry = getattr(settings.nat_cat, name)
    file = vendors.read_vendor(grid, form, entry, f"nat_cat.{name}", settings, report)
    rows = joined([file], source="")
    scale = 10.0 ** SHIFTS[unit]
    return rows.assign(**{column: rows[column] * scale for column in INPUT_TABLES[name].amounts})
