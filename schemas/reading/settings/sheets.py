"""The sheet `settings` of a workbook, with a row for each dotted name."""

from collections.abc import Iterator
from contextlib import contextmanager

from schemas.reading import limits
from schemas.reading.files.cells import (
    Cell,
)
from schemas.reading.files.grid import Grid
from schemas.reading.layout.block import Block
from schemas.reading.layout.headings import RATIONALE
from schemas.reading.layout.locate import locate
from schemas.reading.layout.unread import report_unread
from schemas.reading.report import Report
from schemas.reading.settings.dotted import cell_node, fill, find
from schemas.reading.settings.nodes import Node, fault
from schemas.settings.shapes import Shape, settings_shape
from schemas.tables.columns import text
from schemas.tables.spec import Table
from standre.errors import Finding, InputError

SETTINGS = Table(
    "settings",
    "The settings, by dotted name. A blank value leaves a setting out.",
    ("setting",),
    (
        text(
            "Its dotted name, as in ie1.segments.motor.threshold.",
            name="setting",
            headings=("Einstellung", "paramètre", "impostazione"),
        ),
        text(
            "A list is written [0.5, 1.0] or 0.5; 1.0.",
            name="value",
            headings=("Wert", "valeur", "valore"),
        ),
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


def locate_settings(grid: Grid, file: str, findings: list[Finding]) -> Block:
    limits.check(grid.height, limits.SETTINGS_VALUES, "rows")
    block = locate(grid, SETTINGS, Report("settings", file, findings))
    report_unread(block, SETTINGS)
    return block


def add_settings(root: Node, block: Block, findings: list[Finding]) -> None:
    """Add the rows of the sheet `settings` to `root`."""
    file = block.report.file
    blank = [Cell()] * len(block.rows)
    columns = [
        list(block.cells[name]) if name in block.cells else blank
        for name in ("setting", "value", RATIONALE)
    ]
    rows = list(zip(block.rows.tolist(), *columns, strict=True))
    for row, name, value, _ in rows:
        if value:
            with collecting(findings, file):
                add_setting(root, settings_shape(), name.text, value, file, row, findings)
    for row, name, _, rationale in rows:
        if rationale:
            with collecting(findings, file):
                _explain(root, name.text, rationale.text, file, row)


def _explain(root: Node, name: str, rationale: str, file: str, row: int) -> None:
    # A rationale alone must not bring a section into being.
    if name and find(root.copy(), settings_shape(), name, file, row).has_new_entry:
        raise InputError([fault("this entry has a rationale but no values.", file, row, name)])
    (find(root, settings_shape(), name, file, row).node if name else root).rationale = rationale


def add_setting(
    root: Node, shape: Shape, name: str, cell: Cell, file: str, row: int, findings: list[Finding]
) -> None:
    """Give the setting of the dotted `name`, below `root`, the value in `cell`."""
    if not name:
        raise InputError([fault("this value has no setting's name beside it.", file, row)])
    slot = find(root, shape, name, file, row)
    fill(slot, cell_node(cell, slot.shape, file, row, findings), name, findings)
