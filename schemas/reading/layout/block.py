"""A table as the layout stage hands it on."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from schemas.reading.files.cells import (
    Cells,
    Indices,
)
from schemas.reading.report import Report


@dataclass(frozen=True)
class Block:
    """A table's cells under our column names, in long form, with the row that each came from.

    `headings` are the user's. In a wide table, the values of the column `spread` were the
    `labels` across the header. `title` is the text above the header.
    """

    report: Report
    cells: dict[str, Cells]
    rows: Indices
    headings: dict[str, str]
    separator: str = ""
    title: str = ""
    spread: str = ""
    labels: Sequence[str] = ()
    unread: dict[str, Cells] = field(default_factory=dict)
