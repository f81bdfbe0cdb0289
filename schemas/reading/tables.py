"""The tables of a case, each from its file or sheet."""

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
from schemas.reading.values.decimal_marks import evidence_of, marks_of
from schemas.reading.values.own_codes import with_own_codes
from schemas.reading.values.rows import no_rows, rows_of
from schemas.reading.values.statements import check_statements
from schemas.reading.values.triangles.canonical import read_triangles
from schemas.reading.values.triangles.form import TO_LOCATE, TRIANGLES
from schemas.tables.catalogue import INPUT_TABLES
from schemas.tables.spec import Table
from standre.errors import Finding


def read_tables(
    sources: Sources, conventions: Conventions, findings: list[Finding]
) -> dict[str, pd.DataFrame]:
    """Every input table, in the order of its file; empty if it is absent or cannot be read.

    All tables are located before any is typed, as they tell one another their decimal mark.
    """
    blocks = {}
    for name, table in INPUT_TABLES.items():
        if name in sources.tables:
            if block := _block(sources.tables[name], table, conventions, findings):
                blocks[name] = block
        elif not table.optional:
            place = f"a sheet {name}" if sources.is_workbook else f"{name}.csv"
            message = f"the case lacks this table. Add {place}, with its header at least."
            Report(name, "", findings).refuse(f"{message} {table.doc}")
    if "yield_curves" in blocks and blocks["yield_curves"].is_from_eiopa:
        rated = blocks["fx_rates"].cells["currency"].sample() if "fx_rates" in blocks else []
        used = {conventions.sst_currency, *(currency_named(c) or c.upper() for c in rated)}
        blocks["yield_curves"] = in_currencies(blocks["yield_curves"], used)
    names = _defined_names(blocks)
    evidence = {name: evidence_of(block, INPUT_TABLES[name]) for name, block in blocks.items()}
    tables = {name: no_rows(table) for name, table in INPUT_TABLES.items()}
    for name, mark in marks_of(blocks, evidence, conventions).items():
        block, table = blocks.pop(name), INPUT_TABLES[name]
        with refusals_into(block.report):
            report_unread(block, table, conventions, names)
            tables[name] = _rows(block, table, mark, conventions, tables["fx_rates"])
    return tables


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


def _rows(
    block: Block, table: Table, mark: str | None, conventions: Conventions, fx_rates: pd.DataFrame
) -> pd.DataFrame:
    if table is TRIANGLES:
        rates = rates_of(fx_rates, conventions.sst_currency)
        rows = read_triangles(block, mark, conventions, rates)
    else:
        rows = rows_of(block, table, mark, conventions.unit)
    if table.name == "yield_curves":
        warn_of_other_rates(block)
        rows = compounded_annually(rows, block, conventions.compounding)
    check_statements(block, table, conventions, np.isin(block.rows, rows["row"]))
    return rows
