"""The cells of a file or sheet, before anything is known about the table in it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from schemas.reading.files.cells import Cell, Cells, Indices, Mask


@dataclass(frozen=True)
class Appearance:
    """How a sheet looks, where that is not what its values say."""

    is_hidden: bool
    hidden_rows: Mask
    hidden_columns: Mask
    struck: Mapping[int, Mask]
    """By column, the cells that are struck through."""
    merged_numbers: Mapping[int, Mask]
    """By column, the cells that have their number from a merged cell above them."""


@dataclass(frozen=True)
class Grid:
    """Columns of equal length, and the number of their first row.

    A text file has a `separator`, and `lengths` if its rows differ in their number of cells.
    A sheet has an `appearance`.
    """

    columns: Sequence[Cells]
    first_row: int = 1
    separator: str = ""
    lengths: Indices | None = None
    appearance: Appearance | None = None

    @property
    def height(self) -> int:
        return len(self.columns[0]) if self.columns else 0

    @property
    def is_empty(self) -> bool:
        return not any(column.filled.any() for column in self.columns)

    def head(self, count: int) -> list[tuple[Cell, ...]]:
        """The first rows."""
        return list(zip(*(column[:count] for column in self.columns), strict=True))

    def rows(self, start: int, end: int) -> "Grid":
        """Those from one index to before another. They keep their numbers."""
        span, looks = slice(start, end), self.appearance
        return Grid(
            [column[span] for column in self.columns],
            self.first_row + start,
            self.separator,
            None if self.lengths is None else self.lengths[span],
            looks
            and replace(
                looks,
                hidden_rows=looks.hidden_rows[span],
                struck={at: mask[span] for at, mask in looks.struck.items()},
                merged_numbers={at: mask[span] for at, mask in looks.merged_numbers.items()},
            ),
        )

    def row(self, index: int) -> list[Cell]:
        return [column.at(index) for column in self.columns]


def column_letters(index: int) -> str:
    """Excel's name of a column.

    >>> column_letters(0), column_letters(26)
    ('A', 'AA')
    """
    letters, rest = "", index + 1
    while rest:
        rest, last = divmod(rest - 1, 26)
        letters = chr(ord("A") + last) + letters
    return letters
