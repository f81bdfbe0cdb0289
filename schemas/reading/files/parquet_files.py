"""Parquet files."""

from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from schemas.reading import limits
from schemas.reading.files.cells import (
    CONTROL_CHARACTERS,
    Cell,
    Cells,
    Kind,
    printable,
    trimmed,
)
from schemas.reading.files.grid import Grid
from standre.errors import InputError


def parquet_grid(content: bytes) -> Grid:
    """The cells of a Parquet file, under its column names. Its first record is row 1."""
    import pyarrow.parquet

    try:
        metadata = pyarrow.parquet.read_metadata(pa.BufferReader(content))
        limits.check_extent(metadata.num_rows, metadata.num_columns)
        groups = map(metadata.row_group, range(metadata.num_row_groups))
        unpacked = sum(group.total_byte_size for group in groups)
        limits.check(unpacked, limits.UNPACKED_BYTES, "bytes when unpacked")
        table = pyarrow.parquet.ParquetFile(pa.BufferReader(content)).read()
        table.validate(full=True)
        columns = [
            Cells.joined([Cells.of([Cell(printable(name))]), _cells(column.combine_chunks())])
            for name, column in zip(table.column_names, table.columns, strict=True)
            if not name.startswith("__index_level_")
        ]
    except (pa.ArrowException, OSError, UnicodeError):
        raise InputError("this is not a Parquet file, or it is damaged. Write it again.") from None
    return Grid(columns, first_row=0)


def _cells(values: Any) -> Cells:
    if pa.types.is_dictionary(values.type):
        values = values.dictionary_decode()
    kind = values.type
    if pa.types.is_nested(kind):
        fault = "the cell holds several values. Give each its own row or column."
        return Cells.of_texts(pa.repeat(fault, len(values)), Kind.FAULT)
    if pa.types.is_floating(kind):
        values = pc.if_else(pc.is_nan(values), None, values)
    texts = values.cast(pa.string()).fill_null("")
    if pa.types.is_floating(kind) or pa.types.is_integer(kind) or pa.types.is_decimal(kind):
        return Cells.of_texts(texts, Kind.NUMBER)
    if pa.types.is_timestamp(kind) or pa.types.is_date(kind):
        return Cells.of_texts(pc.utf8_slice_codeunits(texts, 0, 10), Kind.DATE)
    return Cells.of_texts(trimmed(pc.replace_substring_regex(texts, CONTROL_CHARACTERS, "\ufffd")))
