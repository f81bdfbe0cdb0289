"""Text in the encodings that Windows and Excel write, and CSV with any common separator."""

import codecs
import csv
import io
import re
import unicodedata
from collections.abc import Callable
from itertools import islice, zip_longest

import numpy as np
import pyarrow as pa

from schemas.reading import limits
from schemas.reading.files.cells import (
    Cells,
    printable,
    trimmed,
)
from schemas.reading.files.grid import Grid
from standre.errors import InputError

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_SEPARATORS = ",;\t|"
_ORDINARY_BYTES = bytes(range(0x20, 0x7F)) + b"\t\r\n"
# From here on, Arrow's parser repays the time that it takes to load.
_LARGE = 200_000


def decode(content: bytes) -> str:
    """The text of a file in UTF-8, UTF-16 or Windows-1252, with `\\n` ending each line.

    >>> decode("Zürich\\r\\n".encode("cp1252")), decode("Zürich".encode("utf-16-le"))
    ('Zürich\\n', 'Zürich')
    """
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError("this is a workbook, not text. Save it from Excel as .xlsx or as CSV.")
    if not content.translate(None, _ORDINARY_BYTES):
        text = content.decode("ascii")
    else:
        text = _in_its_encoding(content).rstrip("\x1a").lstrip("\ufeff")
        if "\x00" in text:
            raise InputError("this is not a text file, or it is damaged. Save it again as UTF-8.")
        text = printable(unicodedata.normalize("NFC", text))
    return re.sub(r"\r\r\n|\r\n?", "\n", text) if "\r" in text else text


def _in_its_encoding(content: bytes) -> str:
    encodings = [name for mark, name in _BYTE_ORDER_MARKS if content.startswith(mark)][:1]
    even, odd = content[0:400:2], content[1:400:2]
    if not encodings and max(even.count(0), odd.count(0)) > len(even) / 2:
        encodings = ["utf-16-le" if odd.count(0) > even.count(0) else "utf-16-be"]
    for encoding in encodings or ("utf-8", "cp1252"):
        try:
            return content.decode(encoding)
        except UnicodeDecodeError as error:
            if encoding == "utf-8" and _is_mostly_utf8(content):
                raise InputError(
                    "a character here is not UTF-8, unlike the rest of the file. Type it again.",
                    row=content.count(b"\n", 0, error.start) + 1,
                ) from None
    raise InputError(
        "its text is damaged, or is not UTF-8, UTF-16 or Windows-1252. Save it again as UTF-8."
    )


def _is_mostly_utf8(content: bytes) -> bool:
    text = content.decode(errors="replace")
    accented, broken = len(text) - len(text.encode("ascii", "ignore")), text.count("\ufffd")
    return accented > 2 * broken


def csv_grid(content: bytes, is_heading: Callable[[str], object]) -> Grid:
    """The cells of a CSV file. Its separator is the one under which a row has most headings."""
    text = decode(content)
    lines = text.count("\n") + (not text.endswith("\n"))
    limits.check(lines, limits.ROWS, "rows")
    if declared := re.match(r'"?sep=([^\w"\n])"?[,;\t]*\n', text, re.IGNORECASE):
        separator, text, lines = declared[1], text[declared.end() :], lines - 1
    else:
        top = text[:100_000].split("\n")[: limits.HEADER_ROW]
        separator = max(_SEPARATORS, key=lambda each: _fit(top, each, is_heading))
    regular = _regular_grid(text, separator, lines) if len(text) > _LARGE else None
    return regular or _any_grid(text, separator)


def _fit(lines: list[str], separator: str, is_heading: Callable[[str], object]) -> tuple[int, int]:
    rows = (line.split(separator)[: limits.COLUMNS] for line in lines if separator in line)
    # Headings are words: skipping the rest keeps this quick.
    fits = (
        (sum(bool(is_heading(cell)) for cell in row if not cell[-1:].isdigit()), len(row))
        for row in rows
    )
    return max(fits, default=(0, 0))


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
            pyarrow.csv.ReadOptions(column_names=names),
            pyarrow.csv.ParseOptions(delimiter=separator, ignore_empty_lines=False),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
        )
    except pa.ArrowInvalid:
        return None
    if table.num_rows != lines:
        return None
    columns = [Cells.of_texts(trimmed(column.combine_chunks())) for column in table.columns]
    return Grid(columns, separator=separator)


def _any_grid(text: str, separator: str) -> Grid:
    # The parser allows spaces before an opening quote, but not after a closing one.
    text = re.sub(rf'" +(?={re.escape(separator)}|$)', '"', text, flags=re.MULTILINE)
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
    rows: list[list[str]] = []
    width = 0
    try:
        for row in islice(reader, limits.ROWS):
            rows.append(row)
            if len(row) > width:
                width = len(row)
                limits.check(width, limits.COLUMNS, "columns")
    except csv.Error as error:
        too_long = "field limit" in str(error)
        raise InputError(
            f"{'a cell is too long, or ' * too_long}a quotation mark that opens a cell in this row "
            'does not close it. Close it, and write "" for a quotation mark inside a cell.',
            row=len(rows) + 1,
        ) from None
    limits.check_extent(len(rows), width)
    lengths = np.fromiter(map(len, rows), np.int64, len(rows))
    texts = (pa.array(column, pa.string()) for column in zip_longest(*rows, fillvalue=""))
    columns = [Cells.of_texts(trimmed(column)) for column in texts]
    return Grid(columns, separator=separator, lengths=lengths)
