"""A table as the layout stage hands it on."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple, Self

from schemas.reading.files.cells import Cells, Indices, Mask
from schemas.reading.layout.units import Stated
from schemas.reading.report import Report


class Remark(NamedTuple):
    """Text around a table, which is no data but may say how the data are meant."""

    text: str
    place: Literal["title", "note", "column"]
    row: int | None


@dataclass(frozen=True)
class Block:
    """A table's cells under our column names, in long form, with the row that each came from."""

    report: Report
    cells: dict[str, Cells]
    rows: Indices
    headings: dict[str, str]
    """The user's heading of each column that has one."""
    separator: str = ""
    units: dict[str, Stated] = field(default_factory=dict)
    """What those headings say beside the column's name."""
    remarks: Sequence[Remark] = ()
    spread: str = ""
    """In a wide table, the column whose values were the `labels` across the header."""
    labels: Sequence[str] = ()
    unread: dict[str, Cells] = field(default_factory=dict)
    """The other columns, by heading. They keep the rows of the file, also in a wide table."""
    is_from_eiopa: bool = False

    @property
    def title(self) -> str:
        return " ".join(remark.text for remark in self.remarks if remark.place == "title")

    def filter(self, keep: Mask) -> Self:
        cells = {name: column.filter(keep) for name, column in self.cells.items()}
        return replace(self, cells=cells, rows=self.rows[keep])
