"""Finding the header among a grid's first rows."""

from schemas.reading import limits
from schemas.reading.files.cells import (
    Cell,
    Kind,
)
from schemas.reading.files.grid import Grid
from schemas.reading.layout.headings import headings_of
from schemas.reading.spelling import fold
from schemas.tables.spec import Table
from standre.errors import InputError


def header_of(grid: Grid, table: Table) -> tuple[int, tuple[Cell, ...]]:
    """The index and cells of the first row that has most of the table's headings."""
    known = headings_of(table)
    top = grid.head(limits.HEADER_ROW)
    scores = [
        len({known.get(fold(cell.text)) for cell in row if cell.kind == Kind.TEXT} - {None})
        for row in top
    ]
    if not any(scores):
        names = ", ".join(column.name for column in table.columns if not column.optional)
        raise InputError(
            f"no header is among its first {limits.HEADER_ROW} rows. Put a row with the column "
            f"names above the data: {names}."
        )
    index = scores.index(max(scores))
    return index, top[index]
