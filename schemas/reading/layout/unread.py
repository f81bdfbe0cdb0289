"""Columns that are not read."""

from schemas.reading.files.cells import (
    Cells,
    quoted,
)
from schemas.reading.layout.block import Block
from schemas.reading.layout.headings import resemblance
from schemas.reading.layout.total_words import is_total_word
from schemas.reading.spelling import fold
from schemas.tables.spec import Table
from standre.errors import Severity


def report_unread(block: Block, table: Table) -> None:
    """Name each column that is not read, the louder the more it looks as if it should be."""
    absent = [column.name for column in table.columns if column.name not in block.cells]
    has_amounts = any(column.unit == "amount" for column in table.columns)
    for heading, cells in block.unread.items():
        likeness, like = max(
            ((resemblance(heading, name), name) for name in absent), default=(0, "")
        )
        name, message = (
            quoted(heading)[1:-1],
            f"{table.name} has no such column, so it is not read.",
        )
        has_values = cells.filled.any()
        if likeness and has_values:
            message += f" If it is {like}, head it so and nothing else; if not, rename it."
            if likeness == 2:
                block.report.refuse(message, column=name)
            else:
                block.report.note("warning", "ignored_column", message, column=name)
        elif has_amounts and has_values and fold(heading) in ("currency", "ccy", "unit", "units"):
            message += " All its amounts are taken in the SST currency and the unit of amounts_in."
            block.report.note("warning", "ignored_column", message, column=name)
        else:
            may_be_lost = block.spread and has_values and not is_total_word(heading)
            severity: Severity = "warning" if may_be_lost and _is_numeric(cells) else "info"
            block.report.note(severity, "ignored_column", message, column=name)


def _is_numeric(cells: Cells) -> bool:
    return bool(cells.matching(r"^-?\d").any())
