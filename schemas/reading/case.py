"""Reading a whole case, from a folder or from one workbook."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from schemas.case import Case
from schemas.reading import limits
from schemas.reading.all_tables import (
    AllTables,
    Guidance,
    named_paths,
    read_all_tables,
    tables_as_written,
)
from schemas.reading.conventions import Conventions
from schemas.reading.files.encodings import decode
from schemas.reading.files.sources import Sources, shown, sources_of
from schemas.reading.files.strays import report_others
from schemas.reading.own_names import settings_respelt
from schemas.reading.report import Report
from schemas.reading.settings.conventions import code_page_in, conventions_of
from schemas.reading.settings.dotted import OVERRIDE, override, with_rationales
from schemas.reading.settings.model import ReadSettings, read_settings
from schemas.reading.settings.nodes import Node, parse_yaml
from schemas.reading.settings.sheets import SETTINGS, add_settings, collecting, locate_settings
from schemas.reading.settings.treaty_sheets import entries
from schemas.settings.case import Settings
from schemas.settings.shapes import entry_lists
from standre.errors import Finding, InputError


def read_case(path: Path, overrides: Sequence[str] = ()) -> Case:
    """The case at `path`, with `KEY=VALUE` overrides of its settings.

    InputError is raised only if the settings cannot be had. Any other fault is among the case's
    findings; a row with a critical one is left out.
    """
    return read_sources(sources_of(path), overrides)


def read_sources(
    sources: Sources,
    overrides: Sequence[str] = (),
    tables_of: Callable[[Sources, Guidance], AllTables] = read_all_tables,
) -> Case:
    """As `read_case`. Reading the same `sources` again opens no file a second time.

    `tables_of` gives the tables, which it may have at hand.
    """
    findings = list(sources.findings)
    read, conventions = _settings_of(sources, overrides, findings)
    tables, names, of_tables = tables_of(sources, Guidance.of(read, conventions))
    findings += of_tables
    report_others(sources, named_paths(sources, read.settings), findings)
    settings, respelt = settings_respelt(read.settings, names, findings)
    for name, message in respelt.items():
        file, row = read.places.get(name, ("", None))
        Report("settings", file, findings).note("info", "spelling", message, row, name)
    return Case(settings, tables, read.places, read.rationales, tuple(findings))


def files_read(sources: Sources, settings: Settings) -> dict[Path, bytes]:
    """What the case was read from: its settings, its tables and the files that they name."""
    paths = [sources.settings, *named_paths(sources, settings)]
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
    read, conventions = _settings_of(sources, overrides, findings)
    seen = Guidance.of(read, conventions).read.settings
    return read, tables_as_written(sources, conventions, seen, vendor_unit, findings)


def _settings_of(
    sources: Sources, overrides: Sequence[str], findings: list[Finding]
) -> tuple[ReadSettings, Conventions]:
    """If they are refused, the tables' faults are named too, so that one pass finds them all."""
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
    if read is None:
        tables_as_written(sources, conventions, None, "millions", findings)
        raise InputError(finding for finding in findings if finding.severity == "critical")
    return read, conventions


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
