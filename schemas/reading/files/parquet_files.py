"""Parquet files."""

import pyarrow as pa
import pyarrow.compute as pc

from schemas.reading import limits
from schemas.reading.files.grid import (
    CONTROL_CHARACTERS,
    DATE,
    FAULT,
    NUMBER,
    Cells,
    Grid,
    printable,
    trimmed,
)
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
            pa.concat_arrays([pa.array([printable(name)]), _cells(column.combine_chunks())])
            for name, column in zip(table.column_names, table.columns, strict=True)
            if not name.startswith("__index_level_")
        ]
    except (pa.ArrowException, OSError, UnicodeError):
        raise InputError("this is not a Parquet file, or it is damaged. Write it again.") from None
    return Grid(columns, first_row=0)


def _cells(values: Cells) -> Cells:
    if pa.types.is_dictionary(values.type):
        values = values.dictionary_decode()
    kind = values.type
    if pa.types.is_nested(kind):
        fault = f"{FAULT}the cell holds several values. Give each its own row or column."
        return pa.repeat(fault, len(values))
    if pa.types.is_floating(kind):
        values = pc.if_else(pc.is_nan(values), None, values)
    if pa.types.is_floating(kind) or pa.types.is_integer(kind) or pa.types.is_decimal(kind):
        cells = pc.binary_join_element_wise(NUMBER, values.cast(pa.string()), "")
    elif pa.types.is_timestamp(kind) or pa.types.is_date(kind):
        day = pc.utf8_slice_codeunits(values.cast(pa.string()), 0, 10)
        cells = pc.binary_join_element_wise(DATE, day, "")
    else:
        text = values.cast(pa.string())
        cells = trimmed(pc.replace_substring_regex(text, CONTROL_CHARACTERS, "\ufffd"))
    return cells.fill_null("")
