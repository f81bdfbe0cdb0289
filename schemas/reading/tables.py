"""The tables of a case, each from its file or sheet."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from schemas.currencies import rates_of
from schemas.reading.conventions import Conventions
from schemas.reading.files.sources import Source, Sources
from schemas.reading.layout.block import Block
from schemas.reading.layout.headings import headings_of
from schemas.reading.layout.locate import locate
from schemas.reading.layout.units import currency_named
from schemas.reading.layout.unread import Names, report_unread
from schemas.reading.report import Report, refusals_into
from schemas.reading.spelling import unspaced
from schemas.reading.values.curves import compounded_annually, in_currencies, warn_of_other_rates
from schemas.reading.values.decimal_marks import Evidence, evidence_of, marks_of
from schemas.reading.values.own_codes import with_own_codes
from schemas.reading.values.rows import no_rows, rows_of
from schemas.reading.values.statements import check_statements
from schemas.reading.values.triangles.canonical import read_triangles
from schemas.reading.values.triangles.form import TO_LOCATE, TRIANGLES
from schemas.tables.catalogue import INPUT_TABLES
from schemas.tables.spec import Table
from standre.errors import Finding


@dataclass(frozen=True, eq=False)
class _Located:
    """A table as it was found in its file, and what its numbers say of their decimal mark."""

    block: Block
    evidence: Evidence

    def reporting_to(self, findings: list[Finding]) -> Block:
        return replace(self.block, report=replace(self.block.report, findings=findings))


def read_tables(
    sources: Sources, conventions: Conventions, findings: list[Finding]
) -> dict[str, pd.DataFrame]:
    """Every input table, in the order of its file; empty if it is absent or cannot be read.

    All tables are located before any is typed, as they tell one another their decimal mark.
    """
    memo, located = sources.memo, {}
    for name, table in INPUT_TABLES.items():
        if name in sources.tables:
            arguments = (sources.tables[name], table, conventions)
            if found := memo.call(name, _located, arguments, findings):
                located[name] = found
        elif not table.optional:
            place = f"a sheet {name}" if sources.is_workbook else f"{name}.csv"
            message = f"the case lacks this table. Add {place}, with its header at least."
            Report(name, "", findings).refuse(f"{message} {table.doc}")
    if "yield_curves" in located and located["yield_curves"].block.is_from_eiopa:
        rated = (
            located["fx_rates"].block.cells["currency"].sample() if "fx_rates" in located else []
        )
        used = {conventions.sst_currency, *(currency_named(c) or c.upper() for c in rated)}
        arguments_of_curves = (located["yield_curves"], used)
        located["yield_curves"] = memo.call("", _in_currencies, arguments_of_curves, findings)
    blocks = {name: each.reporting_to(findings) for name, each in located.items()}
    names = _defined_names(blocks) if any(block.unread for block in blocks.values()) else {}
    marks = marks_of(blocks, {name: each.evidence for name, each in located.items()}, conventions)
    # A long table's cells can then be freed as soon as it has its rows.
    del blocks
    tables = {name: memo.call(name, _no_rows, (t,), findings) for name, t in INPUT_TABLES.items()}
    for name, mark in marks.items():
        found, table = located.pop(name), INPUT_TABLES[name]
        rates = rates_of(tables["fx_rates"], conventions.sst_currency) if table is TRIANGLES else {}
        known = names if found.block.unread else {}
        rows = memo.call(name, _typed, (found, table, mark, conventions, known, rates), findings)
        tables[name] = tables[name] if rows is None else rows
    return tables


def _located(
    source: Source, table: Table, conventions: Conventions, findings: list[Finding]
) -> _Located | None:
    block = _block(source, table, conventions, findings)
    return _Located(block, evidence_of(block, table)) if block else None


def _in_currencies(curves: _Located, used: set[str], findings: list[Finding]) -> _Located:
    block = in_currencies(curves.reporting_to(findings), used)
    return _Located(block, evidence_of(block, INPUT_TABLES["yield_curves"]))


def _no_rows(table: Table, findings: list[Finding]) -> pd.DataFrame:
    return no_rows(table)


def _block(
    source: Source, table: Table, conventions: Conventions, findings: list[Finding]
) -> Block | None:
    table = TO_LOCATE if table is TRIANGLES else table
    with refusals_into(Report(table.name, source.name, findings)):
        known = headings_of(table, conventions.headings)
        grid, file = source.grid(table.name, known, findings)
        report = Report(table.name, file, findings)
        with refusals_into(report):
            if not grid.is_empty:
                block = locate(grid, table, report, conventions.headings)
                return with_own_codes(block, table, conventions.codes)
            if table.optional:
                report.note("warning", "empty_file", "it is empty. Fill it in, or remove it.")
            else:
                report.refuse(f"it is empty. Give it a header at least. {table.doc}")
    return None


def _defined_names(blocks: dict[str, Block]) -> Names:
    """The names that optional columns refer to, by which an unread column is known for one."""
    references = {
        (reference.defined_in, reference.column)
        for table in INPUT_TABLES.values()
        for column in table.columns
        for reference in column.refers_to
        if column.optional and reference.defined_in in blocks
    }
    return {
        (table, column): set(map(unspaced, blocks[table].cells[column].sample(10_000)))
        for table, column in references
    }


def _typed(
    located: _Located,
    table: Table,
    mark: str | None,
    conventions: Conventions,
    names: Names,
    rates: dict[str, float],
    findings: list[Finding],
) -> pd.DataFrame | None:
    block = located.reporting_to(findings)
    with refusals_into(block.report):
        report_unread(block, table, conventions, names)
        return _rows(block, table, mark, conventions, rates)
    return None


def _rows(
    block: Block, table: Table, mark: str | None, conventions: Conventions, rates: dict[str, float]
) -> pd.DataFrame:
    if table is TRIANGLES:
        rows = read_triangles(block, mark, conventions, rates)
    else:
        rows = rows_of(block, table, mark, conventions.unit)
    if table.name == "yield_curves":
        warn_of_other_rates(block)
        rows = compounded_annually(rows, block, conventions.compounding)
    check_statements(block, table, conventions, np.isin(block.rows, rows["row"]))
    return rows
