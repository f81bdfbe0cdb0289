"""Parquet files.

Parquet keeps a repeated value once, and the sizes that it states are those of that packed form. So
a file is read a batch at a time, and what its cells take as text is counted before they are made.
"""

from collections.abc import Iterator
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from schemas.reading import limits
from schemas.reading.files.cells import CONTROL_CHARACTERS, Cell, Cells, Kind, printable, trimmed
from schemas.reading.files.grid import Grid
from standre.errors import InputError

_BATCH = 100_000
_BYTES_OF_A_CELL = 8
# A text that is stored as its difference from the one before cannot be measured unread.
_BATCH_OF_DIFFERENCES = 256
_SEVERAL_VALUES = "the cell holds several values. Give each its own row or column."


def parquet_grid(content: bytes) -> Grid:
    """The cells of a Parquet file, under its column names. Its first record is row 1."""
    import pyarrow.parquet

    try:
        metadata = pyarrow.parquet.read_metadata(pa.BufferReader(content))
        limits.check_extent(metadata.num_rows, metadata.num_columns)
        groups = map(metadata.row_group, range(metadata.num_row_groups))
        limits.check_unpacked(sum(group.total_byte_size for group in groups))
        columns, unpacked = [], 0
        for field in metadata.schema.to_arrow_schema():
            if field.name.startswith("__index_level_"):
                continue
            parts = [Cells.of([Cell(printable(field.name))])]
            for values in _batches(content, metadata, field):
                limits.check_unpacked(unpacked + _text_bytes(values))
                parts.append(_cells(values))
                unpacked += parts[-1].texts.nbytes - 4 * len(values)
            columns.append(Cells.joined(parts))
        limits.check_unpacked(unpacked)
    except MemoryError:
        raise
    except (pa.ArrowException, OSError, UnicodeError):
        columns = []
        metadata = None
    if metadata is None or any(len(column) != metadata.num_rows + 1 for column in columns):
        raise InputError("this is not a Parquet file, or it is damaged. Write it again.")
    return Grid(columns, first_row=0)


def unpacks_beyond(content: bytes, limit: int) -> bool:
    """Whether a table of plain columns would take more bytes in memory. It is not made to tell."""
    import pyarrow.parquet

    metadata = pyarrow.parquet.read_metadata(pa.BufferReader(content))
    groups = [metadata.row_group(at) for at in range(metadata.num_row_groups)]
    size = _BYTES_OF_A_CELL * metadata.num_columns * sum(group.num_rows for group in groups)
    if max(size, sum(group.total_byte_size for group in groups)) > limit:
        return True
    for field in metadata.schema.to_arrow_schema():
        if pa.types.is_nested(field.type):
            return True
        for values in (
            () if pa.types.is_primitive(field.type) else _batches(content, metadata, field)
        ):
            size += _text_bytes(values) if pa.types.is_dictionary(values.type) else values.nbytes
            if size > limit:
                return True
    return False


def _batches(content: bytes, metadata: Any, field: Any) -> Iterator[Any]:
    """One column's values. Texts come as a dictionary, in which each stands once."""
    import pyarrow.parquet

    if pa.types.is_nested(field.type):
        yield pa.nulls(metadata.num_rows, pa.struct([]))
        return
    places = [at for at, each in enumerate(metadata.schema) if each.path == field.name]
    if len(places) > 1:
        raise InputError(f"it has the column {printable(field.name)} twice. Remove or rename one.")
    groups = [metadata.row_group(at) for at in range(metadata.num_row_groups)]
    encodings = {name for group in groups for at in places for name in group.column(at).encodings}
    limits.check_unpacked(sum(metadata.schema[at].length for at in places) * metadata.num_rows)
    has_differences = any(name.startswith("DELTA") and "BYTE" in name for name in encodings)
    file = pyarrow.parquet.ParquetFile(
        pa.BufferReader(content),
        metadata=metadata,
        read_dictionary=[] if has_differences else places,
        pre_buffer=False,
    )
    size = _BATCH_OF_DIFFERENCES if has_differences else _BATCH
    for batch in file.iter_batches(size, columns=[field.name], use_threads=False):
        batch.validate(full=True)
        yield batch.column(0)


def _text_bytes(values: Any) -> int:
    """What a dictionary's texts take when each is written out in its cells."""
    if not pa.types.is_dictionary(values.type) or pa.types.is_primitive(values.type.value_type):
        return 0
    lengths = pc.binary_length(values.dictionary).take(values.indices)
    return int(pc.sum(lengths).as_py() or 0)


def _cells(values: Any) -> Cells:
    if pa.types.is_dictionary(values.type):
        values = values.dictionary_decode()
    kind = values.type
    if pa.types.is_nested(kind):
        limits.check_unpacked(len(_SEVERAL_VALUES) * len(values))
        return Cells.of_texts(pa.repeat(_SEVERAL_VALUES, len(values)), Kind.FAULT)
    if pa.types.is_floating(kind):
        values = pc.if_else(pc.is_nan(values), None, values)
    texts = values.cast(pa.string()).fill_null("")
    if pa.types.is_floating(kind) or pa.types.is_integer(kind) or pa.types.is_decimal(kind):
        return Cells.of_texts(texts, Kind.NUMBER)
    if pa.types.is_timestamp(kind) or pa.types.is_date(kind):
        return Cells.of_texts(pc.utf8_slice_codeunits(texts, 0, 10), Kind.DATE)
    return Cells.of_texts(trimmed(pc.replace_substring_regex(texts, CONTROL_CHARACTERS, "\ufffd")))
