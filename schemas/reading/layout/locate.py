"""Finding a table among the cells of a file: its header, its columns, and its wide form."""

import re
from collections.abc import Sequence

import numpy as np
import pyarrow.compute as pc

from schemas.reading import limits
from schemas.reading.files.cells import (
    Cells,
    Indices,
    Kind,
    Mask,
    quoted,
)
from schemas.reading.files.grid import Grid, column_letters
from schemas.reading.layout.block import Block
from schemas.reading.layout.header import header_of
from schemas.reading.layout.headings import headings_of, resemblance
from schemas.reading.layout.wide import lengthened
from schemas.reading.report import Report
from schemas.reading.spelling import fold
from schemas.tables.spec import Table
from standre.errors import InputError

_NOTE = re.compile(r"[#*]|(sources?|notes?|quellen?|hinweis|remarques?)\b", re.IGNORECASE)


def locate(grid: Grid, table: Table, report: Report) -> Block:
    """The cells of `table` in `grid`. Whatever else is there is reported or left in `unread`."""
    index, header_cells = header_of(grid, table)
    header_row = grid.first_row + index
    for position, cell in enumerate(header_cells):
        if cell.kind == Kind.FAULT:
            raise InputError(cell.text, row=header_row, column=column_letters(position))
    header = [cell.text for cell in header_cells]
    body = [column[index + 1 :] for column in grid.columns]
    rows = np.arange(header_row + 1, grid.first_row + grid.height)
    headed = [position for position, cell in enumerate(header) if cell]
    keep = _data_rows([body[p] for p in headed], [header[p] for p in headed], rows, report)
    if grid.lengths is not None:
        keep &= ~_overlong(grid, index, body, keep, report)
    for position in sorted(set(range(len(header))) - set(headed)):
        _report_unheaded(body[position], rows, column_letters(position), report)
    if not keep.all():
        body, rows = [column.filter(keep) for column in body], rows[keep]

    positions = _positions(header, table, header_row)
    others = [(header[p], body[p]) for p in headed if p not in positions.values()]
    block = Block(
        report,
        {name: body[position] for name, position in positions.items()},
        rows,
        {name: header[position] for name, position in positions.items()},
        grid.separator,
        _title(grid, index, report),
        unread=dict(others),
    )
    block = lengthened(block, table, others, header_row)
    _require_columns(block, table, header_row)
    return block


def _positions(header: Sequence[str], table: Table, header_row: int) -> dict[str, int]:
    known = headings_of(table)
    candidates: dict[str, list[int]] = {}
    for position, cell in enumerate(header):
        if name := known.get(fold(cell)):
            candidates.setdefault(name, []).append(position)
    positions = {}
    for name, found in candidates.items():
        best = [position for position in found if fold(header[position]) == fold(name)] or found
        if len(best) > 1:
            both = " and ".join(quoted(header[position]) for position in best[:2])
            raise InputError(
                f"the header has this column twice, as {both}. Remove or rename one.",
                row=header_row,
                column=name,
            )
        positions[name] = best[0]
    return positions


def _title(grid: Grid, index: int, report: Report) -> str:
    above = [[cell.text for cell in row if cell] for row in grid.head(index)]
    lines = {grid.first_row + offset: cells for offset, cells in enumerate(above) if cells}
    if lines:
        row, cells = max(lines.items(), key=lambda line: len(line[1]))
        is_like_data = len(cells) > 1 and any(re.fullmatch(r"[-\d.,]+", cell) for cell in cells)
        report.note(
            "warning" if is_like_data else "info",
            "ignored_row",
            f"{quoted(' '.join(cells))} stands above the header in row {grid.first_row + index}, "
            "where nothing is read as data.",
            row,
        )
    return " ".join(cell for cells in above for cell in cells)


def _data_rows(body: list[Cells], header: list[str], rows: Indices, report: Report) -> Mask:
    """Rows that are not empty, a repeat of the header, or a note."""
    has_value = [column.filled for column in body]
    counts = np.sum(has_value, axis=0)
    keep: Mask = counts > 0
    repeats = keep.copy()
    for column, heading in zip(body, header, strict=True):
        if repeats.any():
            repeats &= np.asarray(pc.equal(column.texts, heading))
    keep &= ~repeats
    lone = np.flatnonzero(counts == 1) if len(body) > 1 else np.zeros(0, int)
    last = int(np.flatnonzero(counts > 1).max(initial=-1))
    gap = last + 1 + int(np.argmin(np.append(keep[last + 1 :], False)))
    for at in lone[: limits.HEADER_ROW].tolist():
        text, kind = next(c.at(at) for c, has in zip(body, has_value, strict=True) if has[at])
        if kind == Kind.TEXT and (_NOTE.match(text) or (at > gap and " " in text)):
            keep[at] = False
            report.note("info", "ignored_row", f"{quoted(text)} is taken as a note.", rows[at])
    return keep


def _overlong(grid: Grid, index: int, body: list[Cells], keep: Mask, report: Report) -> Mask:
    """Rows with more cells than the header: a separator inside a value has moved the rest."""
    assert grid.lengths is not None
    width, lengths = int(grid.lengths[index]), grid.lengths[index + 1 :]
    overlong: Mask = keep & (lengths > width)
    spills = np.any([column.filled for column in body[width:]] or [keep & False], axis=0)
    if grid.separator != "," or (keep.sum() > 1 and (overlong == keep).all()):
        overlong &= spills
    for at in np.flatnonzero(overlong)[: limits.REPEATS]:
        report.refuse(
            f"the row has {lengths[at]} cells and the header {width}. Put quotation marks around "
            f"a value that holds a {grid.separator!r}, or give each column a heading.",
            grid.first_row + index + 1 + at,
        )
    return overlong


def _report_unheaded(cells: Cells, rows: Indices, letter: str, report: Report) -> None:
    refused = {finding.row for finding in report.findings if finding.severity == "critical"}
    used = [at for at in np.flatnonzero(cells.filled)[:100] if rows[at] not in refused]
    if used:
        numbers = cells.filter(
            cells.matching(r"^[-\d.,' ]+%?$") & ~cells.are(Kind.DATE)
        ).texts.to_pylist()
        counts_rows = len(numbers) == len(rows) and numbers[0] in ("0", "1")
        report.note(
            "warning" if numbers and not counts_rows else "info",
            "ignored_column",
            f"{quoted(cells.at(used[0]).text)} stands in a column without a heading, which is not "
            "read. Give it a heading if it belongs to the table.",
            rows[used[0]],
            letter,
        )


def _require_columns(block: Block, table: Table, header_row: int) -> None:
    report = Report(block.report.table, block.report.file)
    for column in table.columns:
        if column.name not in block.cells and not column.optional:
            like = [text for text in block.unread if resemblance(text, column.name)]
            remedy = "Add it"
            if like:
                remedy = f"If it is {quoted(like[0])}, head it {column.name} and nothing else"
            report.refuse(
                f"this column is missing. {remedy}. {column.doc}", header_row, column.name
            )
    if report.findings:
        raise InputError(report.findings)
