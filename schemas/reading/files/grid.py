"""The cells of a file or sheet, before anything is known about the table in it.

Every cell is text, so that one set of rules reads CSV, workbooks and Parquet. A cell whose file
knows its type starts with a control character, which `printable` keeps out of users' own text.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any, TypeAlias

import numpy as np
import numpy.typing as npt
import pyarrow as pa
import pyarrow.compute as pc

NUMBER, DATE, FAULT = "\x01", "\x02", "\x03"
CONTROL_CHARACTERS = r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f]"
_SPACES = " \t\r\n\xa0\u2007\u2009\u202f\u3000\u200b\ufeff"

Cells: TypeAlias = Any  # An Arrow array of strings; pyarrow declares no types.
Mask: TypeAlias = npt.NDArray[np.bool_]
Indices: TypeAlias = npt.NDArray[np.int64]


@dataclass(frozen=True)
class Grid:
    """Columns of equal length, and the number of their first row.

    A text file has a `separator`, and `lengths` if its rows differ in their number of cells.
    """

    columns: Sequence[Cells]
    first_row: int = 1
    separator: str = ""
    lengths: Indices | None = None

    @property
    def height(self) -> int:
        return len(self.columns[0]) if self.columns else 0

    def head(self, count: int) -> list[tuple[str, ...]]:
        """The first rows."""
        return list(zip(*(column[:count].to_pylist() for column in self.columns), strict=True))

    def letter(self, index: int) -> str:
        """Excel's name of a column."""
        letters, rest = "", index + 1
        while rest:
            rest, last = divmod(rest - 1, 26)
            letters = chr(ord("A") + last) + letters
        return letters


def columns_of(rows: Sequence[Sequence[str]]) -> list[Cells]:
    """Rows of any lengths as columns of trimmed cells."""
    return [trimmed(pa.array(column, pa.string())) for column in zip_longest(*rows, fillvalue="")]


def trimmed(cells: Cells) -> Cells:
    return pc.utf8_trim(cells, _SPACES)


def printable(text: str) -> str:
    """Text without the characters that would steer a terminal, or pass for a cell's type."""
    return re.sub(rf"{CONTROL_CHARACTERS}|[\ud800-\udfff]", "\ufffd", text)


def bare(cell: str) -> str:
    """A cell without the mark of its type."""
    return cell.lstrip(NUMBER + DATE + FAULT)


def quoted(cell: str) -> str:
    """A cell as a message cites it: short, and on one line."""
    text = " ".join(bare(cell)[:200].split())
    return f'"{text[:57]}..."' if len(text) > 60 else f'"{text}"'


def matching(cells: Cells, pattern: str) -> Mask:
    found: Mask = pc.match_substring_regex(cells, pattern).to_numpy(zero_copy_only=False)
    return found


def filled(cells: Cells) -> Mask:
    found: Mask = pc.binary_length(cells).to_numpy() > 0
    return found
