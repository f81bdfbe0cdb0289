"""A workbook's list of treaties: a sheet with a row for each, under their dotted settings."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from schemas.reading import limits
from schemas.reading.conventions import Conventions
from schemas.reading.files.cells import Cell, Cells, Kind
from schemas.reading.files.grid import Grid
from schemas.reading.layout.block import Block
from schemas.reading.layout.header import header_of
from schemas.reading.layout.headings import RATIONALE, headings_of, match_of
from schemas.reading.layout.locate import locate
from schemas.reading.layout.total_words import is_total_word
from schemas.reading.layout.unread import report_unread
from schemas.reading.report import Report
from schemas.reading.settings.dotted import find
from schemas.reading.settings.nodes import Node
from schemas.reading.settings.sheets import add_setting, collecting
from schemas.reading.spelling import match, nearest
from schemas.reading.values.columns import typed_column
from schemas.reading.values.percentages import in_per_cent
from schemas.reading.values.statements import check_statements
from schemas.settings.shapes import Shape
from schemas.tables import headings
from schemas.tables.spec import Column, Table
from standre.errors import Finding

_HEADINGS = {
    "name": ("treaty", "treaty name", "Vertrag", "traité", "trattato", "nom", "nome"),
    "kind": ("type", "treaty type", *headings.KIND),
    "segments": ("Segmente", "segmenti"),
    "share": ("placed share", *headings.SHARE),
    "attachment": headings.ATTACHMENT,
    "cover": headings.COVER,
    "premium": ("Prämie", "prime", "premio"),
    "aggregate_deductible": ("AAD", "annual aggregate deductible"),
    "aggregate_limit": ("AAL", "annual aggregate limit"),
    "reinstatements": ("Wiederauffüllungen", "reconstitutions", "reintegri"),
    "currency": headings.CURRENCY,
}
# A heading so like a setting is a slip for it.
_SLIP = 0.85


def entries(
    grid: Grid,
    name: str,
    shape: Shape,
    file: str,
    conventions: Conventions,
    findings: list[Finding],
) -> Node:
    """The list `name`, whose entries have this `shape`. The sheet is laid out as any table."""
    limits.check(grid.height * len(grid.columns), limits.SETTINGS_VALUES, "cells")
    form = form_of(name, shape)
    known = headings_of(form, conventions.headings)
    index, header = header_of(grid, form, known)
    row = grid.first_row + index
    unknown = [cell.text for cell in header if cell and not match_of(cell.text, form, known)]
    dotted = [
        Column(each, "text", "", True) for each in _dotted(unknown, shape, file, row, findings)
    ]
    form = replace(form, columns=(*form.columns, *dotted))

    report = Report("settings", file, findings)
    block = locate(grid, form, report, conventions.headings)
    report_unread(block, form, conventions)
    columns = {c.name: _cells(block, c) for c in form.columns if c.name in block.cells}
    nodes, is_entry = [], np.ones(len(block.rows), bool)
    for at, number in enumerate(block.rows.tolist()):
        given = {key: cell for key, cells in columns.items() if (cell := cells.at(at))}
        if "kind" not in given and any(is_total_word(cell.text) for cell in given.values()):
            report.note(
                "info", "totals_row", "this row is taken as a total, and is not read.", number
            )
            is_entry[at] = False
            continue
        node = Node({}, file, number)
        node.rationale = block.cells[RATIONALE].at(at).text if RATIONALE in block.cells else ""
        for key, cell in given.items():
            with collecting(findings, file):
                add_setting(node, shape, key, cell, file, number, findings)
        nodes += [node] if node.value else []
    check_statements(block, form, conventions, is_entry)
    return Node(nodes or None, file, row)


def form_of(name: str, shape: Shape) -> Table:
    """The sheet as a table, with a column for each setting of an entry."""
    return Table(name, "", (), tuple(_column(key, part) for key, part in shape.fields.items()))


def _column(name: str, shape: Shape) -> Column:
    single = shape.parts[0] if shape.kind == "either" else shape
    return Column(
        name,
        "number" if single.kind == "number" else "integer" if single.kind == "integer" else "text",
        shape.doc,
        optional=name not in ("name", "kind"),
        unit="amount" if single.is_amount else "fraction" if single.kind == "number" else "",
        choices=shape.choices,
        at_most=1 if "at most 1" in single.bounds else None,
        headings=_HEADINGS.get(name, ()),
        prices_amounts=name == "currency",
    )


def _dotted(
    unknown: list[str], shape: Shape, file: str, row: int, findings: list[Finding]
) -> Iterator[str]:
    """The headings that name a part of a setting. One that only nearly does is refused."""
    for heading in unknown:
        start = heading.partition(".")[0]
        if match(start, shape.fields) or nearest(start, shape.fields, _SLIP):
            with collecting(findings, file):
                find(Node({}, file, row), shape, _as_first_entry(heading), file, row)
                yield heading


def _as_first_entry(heading: str) -> str:
    """So that sliding_scale.1.commission is found in a treaty that has no sliding scale yet."""
    return ".".join("0" if part.isdecimal() else part for part in heading.split("."))


def _cells(block: Block, column: Column) -> Cells:
    """A column's cells, each with the % that its heading gives it."""
    cells = block.cells[column.name]
    if column.unit != "fraction":
        return cells
    figures = np.fmin(*(typed_column(cells, column, mark).values for mark in ".,"))
    places, which = in_per_cent(block, column, figures)
    sign = {2: "%", 3: "‰"}.get(places, " bp")
    signed = (
        Cell(cell.text + sign, Kind.TEXT) if places and which[at] else cell
        for at, cell in enumerate(cells)
    )
    return Cells.of(list(signed))
