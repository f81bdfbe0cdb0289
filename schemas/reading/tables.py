"""The tables of a case, each from its file or sheet."""

import re
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from schemas.currencies import rates_of
from schemas.reading.conventions import Conventions
from schemas.reading.files.sources import Source, Sources
from schemas.reading.layout.block import Block
from schemas.reading.layout.headings import headings_of
from schemas.reading.layout.locate import locate
from schemas.reading.layout.named_triangles import locate_triangles
from schemas.reading.layout.units import currency_named
from schemas.reading.layout.unread import Names, report_unread
from schemas.reading.report import Report, refusals_into
from schemas.reading.spelling import unspaced
from schemas.reading.values.curves import compounded_annually, in_currencies, warn_of_other_rates
from schemas.reading.values.decimal_marks import Evidence, evidence_of, marks_of
from schemas.reading.values.own_codes import with_own_codes
from schemas.reading.values.rows import no_rows, rows_of
from schemas.reading.values.statements import check_paid_or_incurred, check_statements
from schemas.reading.values.triangles.canonical import read_triangles, refuse_repeats
from schemas.reading.values.triangles.form import TO_LOCATE, TRIANGLES
from schemas.tables.catalogue import INPUT_TABLES
from schemas.tables.spec import Table
from standre.errors import Finding


@dataclass(frozen=True, eq=False)
class _Located:
    """A table as it was found in its file, and what its numbers say of their decimal mark."""

    blocks: list[Block]
    """Triangles may have one each."""
    evidence: Evidence

    @property
    def block(self) -> Block:
        return self.blocks[0]


class _Context(NamedTuple):
    """What triangles need of other tables: exchange rates, and which segment's is paid."""

    rates: dict[str, float]
    kinds: dict[str, str]


def _reporting_to(block: Block, findings: list[Finding]) -> Block:
    return replace(block, report=replace(block.report, findings=findings))


def read_tables(
    sources: Sources, conventions: Conventions, findings: list[Finding]
) -> dict[str, pd.DataFrame]:
    """Every input table, in the order of its file; empty if it is absent or cannot be read.

    All tables are located before any is typed, as they tell one another their decimal mark.
    """
    memo = sources.memo
    located: dict[str, _Located] = {}
    for name, table in INPUT_TABLES.items():
        if name in sources.tables:
            segments = []
            if table is TRIANGLES and "aer_segments" in located:
                segments = located["aer_segments"].block.cells["segment"].sample(10_000)
            arguments = (sources.tables[name], table, conventions, tuple(segments))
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
    blocks = {name: _reporting_to(each.block, findings) for name, each in located.items()}
    names = _defined_names(blocks) if any(block.unread for block in blocks.values()) else {}
    marks = marks_of(blocks, {name: each.evidence for name, each in located.items()}, conventions)
    # A long table's cells can then be freed as soon as it has its rows.
    del blocks
    tables = {name: memo.call(name, _no_rows, (t,), findings) for name, t in INPUT_TABLES.items()}
    for name, mark in marks.items():
        found, table = located.pop(name), INPUT_TABLES[name]
        context = _Context({}, {})
        if table is TRIANGLES:
            kinds = tables["aer_segments"].set_index("segment")["triangle"]
            rates = rates_of(tables["fx_rates"], conventions.sst_currency)
            context = _Context(rates, {str(segment): kind for segment, kind in kinds.items()})
        known = names if found.block.unread else {}
        rows = memo.call(name, _typed, (found, table, mark, conventions, known, context), findings)
        tables[name] = tables[name] if rows is None else rows
    return tables


def _located(
    source: Source,
    table: Table,
    conventions: Conventions,
    segments: tuple[str, ...],
    findings: list[Finding],
) -> _Located | None:
    blocks: list[Block] = []
    found: list[Finding] = []
    with refusals_into(Report(table.name, source.name, found)):
        for each in source.by_sheet(table.name) if table is TRIANGLES else [source]:
            blocks += _blocks(each, table, conventions, segments, found)
    findings += _once_each(found) if len(blocks) > 1 else found
    return _Located(blocks, evidence_of(blocks[0], table, *blocks[1:])) if blocks else None


def _in_currencies(curves: _Located, used: set[str], findings: list[Finding]) -> _Located:
    block = in_currencies(_reporting_to(curves.block, findings), used)
    return _Located([block], evidence_of(block, INPUT_TABLES["yield_curves"]))


def _no_rows(table: Table, findings: list[Finding]) -> pd.DataFrame:
    return no_rows(table)


def _blocks(
    source: Source,
    table: Table,
    conventions: Conventions,
    segments: tuple[str, ...],
    findings: list[Finding],
) -> list[Block]:
    table = TO_LOCATE if table is TRIANGLES else table
    with refusals_into(Report(table.name, source.name, findings)):
        own = conventions.headings
        grid, file = source.grid(table.name, headings_of(table, own), findings)
        report = Report(table.name, file, findings)
        with refusals_into(report):
            if not grid.is_empty and table is TO_LOCATE:
                return locate_triangles(grid, table, report, own, segments)
            if not grid.is_empty:
                return [with_own_codes(locate(grid, table, report, own), table, conventions.codes)]
            if table.optional:
                report.note("warning", "empty_file", "it is empty. Fill it in, or remove it.")
            else:
                report.refuse(f"it is empty. Give it a header at least. {table.doc}")
    return []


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
    context: _Context,
    findings: list[Finding],
) -> pd.DataFrame | None:
    frames: list[pd.DataFrame] = []
    found: list[Finding] = []
    for block in (_reporting_to(each, found) for each in located.blocks):
        with refusals_into(block.report):
            report_unread(block, table, conventions, names)
            frames.append(_rows(block, table, mark, conventions, context))
    findings += _once_each(found) if len(located.blocks) > 1 else found
    if len(frames) < len(located.blocks):
        return None
    rows = frames[0] if len(frames) == 1 else pd.concat(frames, ignore_index=True)
    return None if table is TRIANGLES and refuse_repeats(rows, findings) else rows


def _rows(
    block: Block, table: Table, mark: str | None, conventions: Conventions, context: _Context
) -> pd.DataFrame:
    if table is TRIANGLES:
        rows = read_triangles(block, mark, conventions, context.rates)
        check_paid_or_incurred(block, {s: context.kinds.get(s, "") for s in rows["segment"]})
    else:
        rows = rows_of(block, table, mark, conventions.unit)
    if table.name == "yield_curves":
        warn_of_other_rates(block)
        rows = compounded_annually(rows, block, conventions.compounding)
    check_statements(block, table, conventions, np.isin(block.rows, rows["row"]))
    return rows


def _once_each(findings: list[Finding]) -> list[Finding]:
    """What many triangles have alike is said of the first, with their count."""
    alike: dict[tuple[str, str], list[Finding]] = {}
    for finding in findings:
        # A note differs from triangle to triangle in what it quotes.
        cause = re.sub(r'"[^"]*"|\d+', "", finding.message) if finding.severity == "info" else ""
        alike.setdefault((finding.column, cause or finding.message), []).append(finding)
    return [
        replace(first, message=f"{first.message} So it is in {len(more):,} more places.")
        if more
        else first
        for first, *more in alike.values()
    ]
