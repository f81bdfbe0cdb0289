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
from schemas.reading.files.encodings import decode
from schemas.reading.files.sources import Sources, shown, sources_of
from schemas.reading.files.strays import report_others
from schemas.reading.nat_cat.named_files import add_named_files
from schemas.reading.nat_cat.own_years import with_occurrences
from schemas.reading.nat_cat.vendor_tables import read_vendor_tables
from schemas.reading.nat_cat.weights import with_weights
from schemas.reading.own_names import with_one_spelling
from schemas.reading.report import Report
from schemas.reading.settings.conventions import code_page_in, conventions_of
from schemas.reading.settings.dotted import OVERRIDE, override, with_rationales
from schemas.reading.settings.model import ReadSettings, read_settings
from schemas.reading.settings.nodes import Node, parse_yaml
from schemas.reading.settings.sheets import SETTINGS, add_settings, collecting, locate_settings
from schemas.reading.settings.treaty_sheets import entries
from schemas.reading.suite_files import with_suite_files
from schemas.reading.tables import read_tables
from schemas.settings.case import Settings
from schemas.settings.nat_cat import NatCat
from schemas.settings.shapes import entry_lists
from schemas.settings.view import declared
from schemas.tables.catalogue import INPUT_TABLES
from schemas.tables.spec import Table
from standre.errors import Finding, InputError

# What the tables' readers may see, beside the conventions. No other setting makes them read again.
_TABLE_SETTINGS = (
    "vocabulary",
    "decimal_mark",
    "sst_currency",
    "gate.rule_set",
    "nat_cat.segments.*.frequency",
    *(f"nat_cat.{name}" for name in NatCat.model_fields if name != "segments"),
)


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
    settings, memo = read.settings, sources.memo
    rates, for_tables = rates_of(tables["fx_rates"], settings.sst_currency), _for_tables(settings)
    for name, table in INPUT_TABLES.items():
        arguments = (tables[name], table, rates, for_tables)
        tables[name] = memo.call(name, converted, arguments, findings)
    tables |= _with_named_files(tables, sources, read, rates, findings)
    typed = tables["own_expectations"]
    tables["own_expectations"] = with_suite_files(typed, sources, settings, findings)
    report_others(sources, _named_paths(sources, settings), findings)

    settings, respelt = with_one_spelling(settings, tables, memo, findings)
    for name, message in respelt.items():
        file, row = read.places.get(name, ("", None))
        Report("settings", file, findings).note("info", "spelling", message, row, name)
    tables = {
        name: memo.call(name, _in_order, (tables[name], table), findings)
        for name, table in INPUT_TABLES.items()
    }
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
    given = read_as_written(replace(sources, tables={}), overrides, [])[0]
    # To call the amounts millions, and the rates annual, is to leave them as they are.
    unchanged = [*overrides, "amounts_in=millions", "rate_compounding=annual"]
    read, tables = read_as_written(sources, unchanged, [], given.unit)
    own = {"amounts_in": given.unit, "rate_compounding": given.compounding}
    return read.settings.model_dump(mode="json") | own, tables


def read_as_written(
    sources: Sources,
    overrides: Sequence[str],
    findings: list[Finding],
    vendor_unit: str = "millions",
) -> tuple[ReadSettings, dict[str, pd.DataFrame]]:
    """The settings and the tables, in millions, before anything passes from one to another.

    A table under a vendor's headings is in units whatever the case says; it comes in `vendor_unit`.
    """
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
    conventions = conventions_of(root, year, findings)
    from_vendors, sources = read_vendor_tables(
        sources.in_code_page(conventions.code_page),
        _for_tables(read.settings) if read else None,
        vendor_unit,
        findings,
    )
    tables = read_tables(sources, conventions, findings) | from_vendors
    if read is None:
        raise InputError(finding for finding in findings if finding.severity == "critical")
    return read, tables


def written_settings(sources: Sources, findings: list[Finding]) -> Node:
    """The settings as they stand in `case.yaml` or in the workbook's sheets."""
    file = shown(sources.settings.name)
    try:
        if not sources.is_workbook:
            content = sources.contents.read(sources.settings, limits.SETTINGS_BYTES)
            text = decode(content, code_page_in(content), Report("settings", file, findings))
            return with_rationales(parse_yaml(text, file, findings))
        grid, file = sources.sheets["settings"].grid(SETTINGS.name, (), findings)
        block = locate_settings(grid, file, findings)
        # The treaties need the case's own headings first, and its other settings may name a treaty.
        alone = Node({}, file, None)
        add_settings(alone, block, [])
        conventions, lists = conventions_of(alone, None, []), {}
        for name, shape in entry_lists().items():
            if source := sources.sheets.get(name):
                grid, file = source.grid(name, (), findings)
                if not grid.is_empty:
                    lists[name] = entries(grid, name, shape, file, conventions, findings)
        root = Node(lists, block.report.file, None)
        add_settings(root, block, findings)
    except InputError as error:
        raise error.at(table="settings", file=file) from None
    return root


def _for_tables(settings: Settings) -> Settings:
    return declared(settings, _TABLE_SETTINGS)


def _with_named_files(
    tables: dict[str, pd.DataFrame],
    sources: Sources,
    read: ReadSettings,
    rates: dict[str, float],
    findings: list[Finding],
) -> dict[str, pd.DataFrame]:
    """The two loss tables, whole. They can be long, so they get only what they depend on."""
    named = _named_paths(sources, read.settings)
    also_tables = {name: each for name, each in sources.tables.items() if each.path in named}
    places = {name: at for name, at in read.places.items() if name.endswith(".currency")}
    arguments = (
        {name: tables[name] for name in ("event_losses", "year_losses")},
        replace(sources, tables=also_tables).in_code_page(read.settings.code_page or ""),
        replace(read, settings=_for_tables(read.settings), places=places, rationales={}),
        rates,
    )
    return sources.memo.call("", _loss_tables, arguments, findings)


def _loss_tables(
    given: dict[str, pd.DataFrame],
    sources: Sources,
    read: ReadSettings,
    rates: dict[str, float],
    findings: list[Finding],
) -> dict[str, pd.DataFrame]:
    weighted = with_weights(given["year_losses"], read.settings.nat_cat.years, findings)
    tables = given | {"year_losses": with_occurrences(weighted, findings)}
    add_named_files(tables, sources, read, rates, findings)
    return tables


def _named_paths(sources: Sources, settings: Settings) -> list[Path]:
    """The files that the settings name, as far as they lie within the case."""
    files = [entry.file for entry in settings.nat_cat.files.values()]
    files += [file for suites in settings.gate.suites.values() for file in suites]
    paths = []
    for file in files:
        with suppress(InputError):
            paths.append(sources.beside(file).path)
    return paths


def _in_order(rows: pd.DataFrame, table: Table, findings: list[Finding]) -> pd.DataFrame:
    if len(rows) > 1:
        names = dict.fromkeys((*table.key, *(column.name for column in table.columns)))
        keys = pa.table({name: pa.array(rows[name]) for name in names})
        rows = rows.take(pc.sort_indices(keys, [(name, "ascending") for name in names]).to_numpy())
    return rows.assign(row=rows["row"].astype("Int64")).reset_index(drop=True)
