"""The tables of a case, each from its file or sheet."""

from dataclasses import dataclass

import pandas as pd

from schemas.reading.files.sources import Source, Sources
from schemas.reading.layout.block import Block
from schemas.reading.layout.headings import headings_of
from schemas.reading.layout.locate import locate
from schemas.reading.layout.unread import report_unread
from schemas.reading.report import Report, refusals_into
from schemas.reading.values.decimal_marks import Evidence, evidence_of
from schemas.reading.values.numbers import MARK_NAMES
from schemas.reading.values.rows import no_rows, rows_of
from schemas.reading.values.triangles import canonical as triangles
from schemas.tables.catalogue import INPUT_TABLES
from schemas.tables.spec import Table
from standre.errors import Finding

_RUN = 5


@dataclass(frozen=True)
class Conventions:
    """The settings that say how tables are written. Without a year, triangles are only checked."""

    unit: str
    decimal_mark: str | None
    current_year: int | None


def read_tables(
    sources: Sources, conventions: Conventions, findings: list[Finding]
) -> dict[str, pd.DataFrame]:
    """Every input table, in the order of its file; empty if it is absent or cannot be read."""
    blocks = {}
    for name, table in INPUT_TABLES.items():
        if name in sources.tables:
            if block := _block(sources.tables[name], table, findings):
                blocks[name] = block
        elif not table.optional:
            place = f"a sheet {name}" if sources.is_workbook else f"{name}.csv"
            message = f"the case lacks this table. Add {place}, with its header at least."
            Report(name, "", findings).refuse(f"{message} {table.doc}")
    evidence = {name: evidence_of(block, INPUT_TABLES[name]) for name, block in blocks.items()}
    tables = {}
    for name, block in blocks.items():
        # Files saved alike are witnesses; so is any, where the other reading is a run of billions.
        is_run = conventions.unit == "millions" and evidence[name].ambiguous_amounts >= _RUN
        alike = [evidence[n] for n, b in blocks.items() if b.separator == block.separator]
        mark = evidence[name].mark(block.separator, conventions.decimal_mark, alike)
        if mark is None and conventions.decimal_mark is None:
            mark = _confirmed(block, evidence[name], [*evidence.values()] if is_run else alike)
        with refusals_into(block.report):
            tables[name] = _rows(block, INPUT_TABLES[name], mark, conventions)
    return {n: tables[n] if n in tables else no_rows(t) for n, t in INPUT_TABLES.items()}


def _block(source: Source, table: Table, findings: list[Finding]) -> Block | None:
    table = triangles.TO_LOCATE if table is triangles.TRIANGLES else table
    with refusals_into(Report(table.name, source.name, findings)):
        grid, file = source.grid(table.name, headings_of(table), findings)
        report = Report(table.name, file, findings)
        with refusals_into(report):
            if not grid.is_empty:
                block = locate(grid, table, report)
                report_unread(block, table)
                return block
            if table.optional:
                report.note("warning", "empty_file", "it is empty. Fill it in, or remove it.")
            else:
                report.refuse(f"it is empty. Give it a header at least. {table.doc}")
    return None


def _confirmed(block: Block, evidence: Evidence, witnesses: list[Evidence]) -> str | None:
    if mark := evidence.confirmed_by(witnesses):
        block.report.note(
            "warning",
            "decimal_mark",
            f"its numbers, like 1{mark}234, do not show their decimal mark. It is taken to be the "
            f"{MARK_NAMES[mark]}, as in the case's other tables. Set decimal_mark to confirm it.",
        )
    return mark


def _rows(block: Block, table: Table, mark: str | None, conventions: Conventions) -> pd.DataFrame:
    if table is not triangles.TRIANGLES:
        return rows_of(block, table, mark, conventions.unit)
    cells = triangles.typed_cells(block, mark, conventions.unit)
    if conventions.current_year is None:
        return no_rows(table)
    return triangles.canonical(cells, block, conventions.current_year)
