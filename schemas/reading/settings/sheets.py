"""The settings of a workbook: a sheet of dotted names, and one for each list of treaties."""

from collections.abc import Iterator
from contextlib import contextmanager

from schemas.reading import limits
from schemas.reading.files.cells import (
    Cell,
)
from schemas.reading.files.grid import Grid, column_letters
from schemas.reading.layout.header import header_of
from schemas.reading.layout.headings import RATIONALE
from schemas.reading.layout.locate import locate
from schemas.reading.layout.total_words import is_total_word
from schemas.reading.layout.unread import report_unread
from schemas.reading.report import Report
from schemas.reading.settings.dotted import cell_node, fill, find
from schemas.reading.settings.nodes import Node, fault
from schemas.reading.spelling import fold
from schemas.settings.shapes import Shape, settings_shape
from schemas.tables.columns import text
from schemas.tables.spec import Table
from standre.errors import Finding, InputError

SETTINGS = Table(
    "settings",
    "The settings, by dotted name. A blank value leaves a setting out.",
    ("setting",),
    (
        text("Its dotted name, as in ie1.segments.motor.threshold.", name="setting"),
        text("A list is written [0.5, 1.0] or 0.5; 1.0.", name="value"),
        text("For your information; it is not read.", name="meaning", optional=True),
    ),
)


@contextmanager
def collecting(findings: list[Finding], file: str) -> Iterator[None]:
    """Keep a refusal in `findings` and go on, so that all reasons are given at once."""
    try:
        yield
    except InputError as error:
        findings += error.at(table="settings", file=file).findings


def add_settings(root: Node, grid: Grid, file: str, findings: list[Finding]) -> None:
    """Add the rows of the sheet `settings` to `root`."""
    limits.check(grid.height, limits.SETTINGS_VALUES, "rows")
    block = locate(grid, SETTINGS, Report("settings", file, findings))
    report_unread(block, SETTINGS)
    blank = [Cell()] * len(block.rows)
    columns = [
        list(block.cells[name]) if name in block.cells else blank
        for name in ("setting", "value", RATIONALE)
    ]
    rows = list(zip(block.rows.tolist(), *columns, strict=True))
    for row, name, value, _ in rows:
        if value:
            with collecting(findings, file):
                _add(root, settings_shape(), name.text, value, file, row, findings)
    for row, name, _, rationale in rows:
        if rationale:
            with collecting(findings, file):
                _explain(root, name.text, rationale.text, file, row)


def _explain(root: Node, name: str, rationale: str, file: str, row: int) -> None:
    # A rationale alone must not bring a section into being.
    if name and find(root.copy(), settings_shape(), name, file, row).has_new_entry:
        raise InputError([fault("this entry has a rationale but no values.", file, row, name)])
    (find(root, settings_shape(), name, file, row).node if name else root).rationale = rationale


def entries(grid: Grid, shape: Shape, file: str, findings: list[Finding]) -> Node:
    """The list in a sheet with a row for each entry, under the entries' dotted settings."""
    limits.check(grid.height * len(grid.columns), limits.SETTINGS_VALUES, "cells")
    form = Table("settings", "", (), tuple(text("", name=name) for name in shape.fields))
    index, header = header_of(grid, form)
    report = Report("settings", file, findings)
    nodes = []
    for row, cells in enumerate(grid.head(grid.height)[index + 1 :], grid.first_row + index + 1):
        used = [(at, cell) for at, cell in enumerate(cells) if cell]
        if (
            used
            and is_total_word(used[0][1].text)
            and not any(fold(header[a].text) == "kind" for a, _ in used)
        ):
            report.note("info", "totals_row", "this row is taken as a total, and is not read.", row)
            continue
        node = Node({}, file, row)
        for at, cell in used:
            if not header[at]:
                message = "this cell has no heading, and is not read."
                report.note("warning", "ignored_column", message, row, column_letters(at))
            elif fold(header[at].text) == RATIONALE:
                node.rationale = cell.text
            else:
                with collecting(findings, file):
                    _add(node, shape, header[at].text, cell, file, row, findings)
        nodes += [node] if node.value else []
    return Node(nodes or None, file, grid.first_row + index)


def _add(
    root: Node, shape: Shape, name: str, cell: Cell, file: str, row: int, findings: list[Finding]
) -> None:
    if not name:
        raise InputError([fault("this value has no setting's name beside it.", file, row)])
    slot = find(root, shape, name, file, row)
    fill(slot, cell_node(cell, slot.shape, file, row, findings), name, findings)
