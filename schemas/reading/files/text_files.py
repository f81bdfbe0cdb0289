"""CSV with any common separator."""

import csv
import re
from collections.abc import Callable, Iterator
from itertools import zip_longest

import numpy as np
import pyarrow as pa

from schemas.reading import limits
from schemas.reading.files.cells import Cells, Texts, trimmed
from schemas.reading.files.grid import Grid
from standre.errors import InputError

_SEPARATORS = ",;\t|"
# From here on, Arrow's parser repays the time that it takes to load.
_LARGE = 200_000
# As Python's strings, cells take ten times their size, so only so many are held at once.
_CELLS_IN_A_BATCH = 200_000


def csv_grid(text: str, is_heading: Callable[[str], object]) -> Grid:
    """The cells of a CSV file. Its separator is the one under which a row has most headings."""
    lines = text.count("\n") + (not text.endswith("\n"))
    limits.check(lines, limits.ROWS, "rows")
    if declared := re.match(r'"?sep=([^\w"\n])"?[,;\t]*\n', text, re.IGNORECASE):
        separator, text, lines = declared[1], text[declared.end() :], lines - 1
    else:
        top = text[:100_000].split("\n")[: limits.HEADER_ROW]
        separator = max(_SEPARATORS, key=lambda each: _fit(top, each, is_heading))
    regular = _regular_grid(text, separator, lines) if len(text) > _LARGE else None
    return regular or _any_grid(text, separator)


def _fit(
    lines: list[str], separator: str, is_heading: Callable[[str], object]
) -> tuple[int, int, int]:
    """The most headings in a row; then the number of rows that are split, and the widest."""
    rows = [line.split(separator)[: limits.COLUMNS] for line in lines if separator in line]
    # Headings are words: skipping the rest keeps this quick.
    headings = (sum(bool(is_heading(c)) for c in row if not c[-1:].isdigit()) for row in rows)
    return max(headings, default=0), len(rows), max(map(len, rows), default=0)


def _regular_grid(text: str, separator: str, lines: int) -> Grid | None:
    """The quick way, for a file whose lines are rows of one length."""
    import pyarrow.csv

    width = text[: text.find("\n")].count(separator) + 1
    if width == 1 or text.count('"') % 2 or f'{separator} "' in text or not separator.isascii():
        return None
    limits.check_extent(lines, width)
    names = [str(index) for index in range(width)]
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(text.encode()),
            pyarrow.csv.ReadOptions(column_names=names, use_threads=False),
            pyarrow.csv.ParseOptions(delimiter=separator, ignore_empty_lines=False),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
        )
    except pa.ArrowInvalid:
        return None
    if table.num_rows != lines:
        return None
    pieces = [column.chunks for column in table.columns]
    del table
    return Grid(_columns(pieces), separator=separator)


def _any_grid(text: str, separator: str) -> Grid:
    pieces: list[list[Texts]] = []
    lengths: list[int] = []
    for rows in _batches(text, separator):
        columns = [pa.array(each, pa.string()) for each in zip_longest(*rows, fillvalue="")]
        limits.check_extent(len(lengths) + len(rows), max(len(pieces), len(columns)))
        pieces += [[pa.repeat("", len(lengths))] for _ in range(len(columns) - len(pieces))]
        for piece, column in zip_longest(pieces, columns, fillvalue=pa.repeat("", len(rows))):
            piece.append(column)
        lengths += map(len, rows)
    return Grid(_columns(pieces), separator=separator, lengths=np.array(lengths, np.int64))


def _batches(text: str, separator: str) -> Iterator[list[list[str]]]:
    # The parser allows spaces before an opening quote, but not after a closing one.
    text = re.sub(rf'" +(?={re.escape(separator)}|$)', '"', text, flags=re.MULTILINE)
    lines = (line[0] for line in re.finditer(r".*\n|.+", text))
    rows: list[list[str]] = []
    count = width = 0
    try:
        for row in csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True):
            rows.append(row)
            count, width = count + 1, max(width, len(row), 1)
            if len(rows) * width >= _CELLS_IN_A_BATCH or width > limits.COLUMNS:
                limits.check(width, limits.COLUMNS, "columns")
                yield rows
                rows = []
    except csv.Error as error:
        too_long = "field limit" in str(error)
        raise InputError(
            f"{'a cell is too long, or ' * too_long}a quotation mark that opens a cell in this row "
            'does not close it. Close it, and write "" for a quotation mark inside a cell.',
            row=count + 1,
        ) from None
    yield rows


def _columns(pieces: list[list[Texts]]) -> list[Cells]:
    """Each column in one piece. `pieces` is emptied on the way, so that memory holds each once."""
    columns = []
    while pieces:
        columns.append(Cells.of_texts(trimmed(pa.concat_arrays(pieces.pop(0)))))
    return columns
