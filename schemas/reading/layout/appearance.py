"""What a sheet shows otherwise than its values say: hidden, struck-through and merged cells."""

import re
from collections.abc import Mapping

import numpy as np

from schemas.reading.files.cells import Cell, Cells, Indices, Kind, Mask, quoted
from schemas.reading.files.grid import Appearance
from schemas.reading.report import Report, listed, rows_in_words
from schemas.tables.spec import Column

_IS_A_LIMIT = re.compile("threshold|attachment|cover|deductible|limit|franchise")
_MERGED_AMOUNT = (
    "an amount is merged over several rows, and may be that of each or of all together. Unmerge "
    "the cells, and give each row its own."
)


def report_appearance(
    appearance: Appearance, read: Mapping[int, str], indices: Indices, rows: Indices, report: Report
) -> None:
    """Warn of what is read although its author may think it gone.

    `read` has the heading of each column that is read, and `indices` the grid's rows of data.
    """
    if appearance.is_hidden and len(rows):
        message = "this sheet is hidden, and is read all the same. Show it, or remove it."
        report.note("warning", "hidden_cells", message)
    struck = np.zeros(len(rows), bool)
    for position in read.keys() & appearance.struck.keys():
        struck |= appearance.struck[position][indices]
    for found, rule, look, undo in (
        (rows[appearance.hidden_rows[indices]], "hidden_cells", "hidden or filtered out", "show"),
        (
            rows[struck],
            "struck_cells",
            "struck through, in whole or in part",
            "remove the line from",
        ),
    ):
        if len(found):
            which = rows_in_words(found) + (" is" if len(found) == 1 else f" ({len(found):,}) are")
            message = (
                f"{which} {look}, and read all the same. Delete what should not count, and {undo} "
                "what should."
            )
            report.note("warning", rule, message, found[0])
    hidden = [quoted(heading) for at, heading in read.items() if appearance.hidden_columns[at]]
    if hidden and len(rows):
        message = (
            f"the column {listed(hidden)} is hidden, and is read all the same. Delete it if it "
            "should not count, and else show it."
        )
        report.note("warning", "hidden_cells", message)


def without_merged_amounts(
    cells: Cells, copies: Mask, column: Column, rows: Indices, report: Report
) -> Cells:
    """A merged year, rate or limit holds for each of its rows. A merged sum may not."""
    if column.unit != "amount" or _IS_A_LIMIT.search(column.name) or not copies.any():
        return cells
    if not column.optional:
        return cells.replaced(copies, Cell(_MERGED_AMOUNT, Kind.FAULT))
    message = f"{_MERGED_AMOUNT} It is read for its first row alone."
    report.note("warning", "merged_amount", message, rows[copies][0], column.name)
    return cells.replaced(copies, Cell())
