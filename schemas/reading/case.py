"""Reading a whole case, from a folder or from one workbook."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from schemas.case import Case
from schemas.currencies import rates_of
from schemas.reading import limits
from schemas.reading.conversion import converted
from schemas.reading.files.sources import Sources, shown, sources_of
from schemas.reading.files.strays import report_others
from schemas.reading.files.text_files import decode
from schemas.reading.layout.headings import headings_of
from schemas.reading.ord_files import ANY_ORD, read_ord
from schemas.reading.own_names import with_one_spelling
from schemas.reading.report import Report, refusals_into
from schemas.reading.settings.dotted import OVERRIDE, override, with_rationales
from schemas.reading.settings.model import ReadSettings, peek, read_settings, unit_of
from schemas.reading.settings.nodes import Node, fault, parse_yaml
from schemas.reading.settings.sheets import SETTINGS, add_settings, collecting, entries
from schemas.reading.suite_files import with_suite_files
from schemas.reading.tables import Conventions, read_tables
from schemas.reading.values.rows import refuse_rows
from schemas.settings.case import Settings
from schemas.settings.shapes import entry_lists
from schemas.tables.catalogue import INPUT_TABLES
from schemas.tables.spec import Table
from standre.errors import Finding, InputError


def read_case(path: Path, overrides: Sequence[str] = ()) -> Case:
    """The case at `path`, with `KEY=VALUE` overrides of its settings.

    InputError is raised only if the settings cannot be had. Any other fault is among the case's
    findings; a row with a critical one is left out.
    """
    return read_sources(sources_of(path), overrides)


def read_sources(sources: Sources, overrides: Sequence[str] = ()) -> Case:
    """As `read_case`. Reading the same `sources` again opens no file a second time."""
    findings = list(sources.findings)
    read, tables = read_as_written(sources, overrides, findings)
    settings = read.settings
    rates = rates_of(tables["fx_rates"], settings.sst_currency)
    for name, table in INPUT_TABLES.items():
        tables[name] = converted(tables[name], table, rates, settings, findings)
    tables["year_losses"] = _weighted(tables["year_losses"], settings.nat_cat.years, findings)
    _add_ord_files(tables, sources, read, rates, findings)
    typed = tables["own_expectations"]
    tables["own_expectations"] = with_suite_files(typed, sources, settings, findings)
    report_others(sources, _named_paths(sources, settings), findings)

    settings, respelt = with_one_spelling(settings, tables, findings)
    for name, message in respelt.items():
        file, row = read.places.get(name, ("", None))
        Report("settings", file, findings).note("info", "spelling", message, row, name)
    tables = {name: _in_order(tables[name], table) for name, table in INPUT_TABLES.items()}
    return Case(settings, tables, read.places, read.rationales, tuple(findings))


def files_read(sources: Sources, settings: Settings) -> dict[Path, bytes]:
    """What the case was read from: its settings, its tables and the files that they name."""
    paths = [sources.settings, *_named_paths(sources, settings)]
    files = {path: sources.contents.get(path) for path in paths}
    files |= {each.path: each.contents.get(each.path) for each in sources.tables.values()}
    # One that could not be opened is among the case's findings.
    return {path: content for path, content in files.items() if content is not None}


def read_in_own_units(
    sources: Sources, overrides: Sequence[str]
) -> tuple[dict[str, Any], dict[str, pd.DataFrame]]:
    """The settings and tables of a sound case with amounts as its files have them, for editing."""
    unit = read_as_written(replace(sources, tables={}), overrides, [])[0].unit
    # To call the amounts millions is to leave them as they are.
    read, tables = read_as_written(sources, [*overrides, "amounts_in=millions"], [])
    return read.settings.model_dump(mode="json") | {"amounts_in": unit}, tables


def read_as_written(
    sources: Sources, overrides: Sequence[str], findings: list[Finding]
) -> tuple[ReadSettings, dict[str, pd.DataFrame]]:
    """The settings and the tables, in millions, before anything passes from one to another."""
    root, read = Node({}, "", None), None
    try:
        root = written_settings(sources, findings)
        for assignment in overrides:
            with collecting(findings, OVERRIDE):
                override(root, assignment, findings)
        read = read_settings(root, findings)
    except InputError as error:
        # Without their settings, nothing can be said about the tables of an unknown format.
        if error.findings[0].column == "format":
            raise
        findings += error.findings
    year = read.settings.current_year if read else None
    conventions = Conventions(unit_of(root), peek(root, "decimal_mark") or None, year)
    tables = read_tables(sources, conventions, findings)
    if read is None:
        raise InputError(finding for finding in findings if finding.severity == "critical")
    return read, tables


def written_settings(sources: Sources, findings: list[Finding]) -> Node:
    """The settings as they stand in `case.yaml` or in the workbook's sheets."""
    file = shown(sources.settings.name)
    try:
        if not sources.is_workbook:
            text = decode(sources.contents.read(sources.settings, limits.SETTINGS_BYTES))
            return with_rationales(parse_yaml(text, file, findings))
        lists = {}
        for name, shape in entry_lists().items():
            if source := sources.sheets.get(name):
                grid, file = source.grid(SETTINGS.name, headings_of(SETTINGS), findings)
                if grid.height:
                    lists[name] = entries(grid, shape, file, findings)
        grid, file = sources.sheets["settings"].grid(SETTINGS.name, headings_of(SETTINGS), findings)
        root = Node(lists, file, None)
        add_settings(root, grid, file, findings)
    except InputError as error:
        raise error.at(table="settings", file=file) from None
    return root


def _weighted(rows: pd.DataFrame, years: int | None, findings: list[Finding]) -> pd.DataFrame:
    if rows.empty or not (blank := rows["weight"].isna()).any():
        return rows
    if years:
        return rows.assign(weight=rows["weight"].fillna(1 / years))
    message = (
        f"{blank.sum():,} rows from here have no weight. Years without losses have no rows, so "
        "give the number of simulated years as nat_cat.years."
    )
    findings += refuse_rows(rows[blank].head(1), "year_losses", "weight", message)
    return rows[~blank]


def _named_paths(sources: Sources, settings: Settings) -> list[Path]:
    """The files that the settings name, as far as they lie within the case."""
    files = [entry.file for entry in settings.nat_cat.ord]
    files += [file for suites in settings.gate.suites.values() for file in suites]
    paths = []
    for file in files:
        with suppress(InputError):
            paths.append(sources.beside(file).path)
    return paths


def _add_ord_files(
    tables: dict[str, pd.DataFrame],
    sources: Sources,
    read: ReadSettings,
    rates: dict[str, float],
    findings: list[Finding],
) -> None:
    nat_cat = read.settings.nat_cat
    for index, entry in enumerate(nat_cat.ord):
        setting = f"nat_cat.ord.{index}"
        if (rate := rates.get(entry.currency or "")) is None:
            message, name = f"fx_rates has no rate for {entry.currency}. Add it there.", "currency"
            findings.append(fault(message, *read.places[f"{setting}.{name}"], f"{setting}.{name}"))
            continue
        found: list[Finding] = []
        report, name = Report("event_losses", shown(entry.file), found), "event_losses"
        with refusals_into(report):
            grid, file = sources.beside(entry.file).grid(ANY_ORD.name, headings_of(ANY_ORD), found)
            name, rows = read_ord(grid, entry, nat_cat.years, rate, replace(report, file=file))
            tables[name] = pd.concat([tables[name], rows], ignore_index=True)
        findings += found


def _in_order(rows: pd.DataFrame, table: Table) -> pd.DataFrame:
    if len(rows) > 1:
        names = dict.fromkeys((*table.key, *(column.name for column in table.columns)))
        keys = pa.table({name: pa.array(rows[name]) for name in names})
        rows = rows.take(pc.sort_indices(keys, [(name, "ascending") for name in names]).to_numpy())
    return rows.reset_index(drop=True).astype({"row": "Int64"})
