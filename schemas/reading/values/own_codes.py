"""The case's own codes for lines, regions and types of contract."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from schemas.reading.files.cells import Cell, Cells
from schemas.reading.layout.block import Block
from schemas.reading.spelling import folded_code
from schemas.tables.spec import Table


def with_own_codes(block: Block, table: Table, codes: Mapping[str, Mapping[str, str]]) -> Block:
    """`block` with the standard's label in place of each code. That label itself always stays."""
    cells = dict(block.cells)
    for column in table.columns:
        if (labels := codes.get(column.name)) and column.name in cells:
            distinct, which = cells[column.name].distinct()
            meant = [
                Cell(labels[code])
                if cell.text not in column.choices and (code := folded_code(cell.text)) in labels
                else cell
                for cell in distinct
            ]
            cells[column.name] = Cells.of(meant).take(which.astype(np.int64))
    return replace(block, cells=cells)
