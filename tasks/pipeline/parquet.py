"""Tables as Parquet. Equal tables give equal bytes, so a lost file can be made again."""

import json
from collections.abc import Mapping

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from tasks.pipeline.records import FORMAT, refuse_newer

_TYPES = {"f": pa.float64(), "i": pa.int64(), "b": pa.bool_()}


def encode(frame: pd.DataFrame, table: str, step: str, inputs: Mapping[str, str]) -> bytes:
    """The file of a table, whose metadata name its step, that step's inputs and the format."""
    columns = {
        name: pa.array(values, _TYPES.get(values.dtype.kind, pa.large_string()), from_pandas=True)
        for name, values in frame.items()
    }
    metadata = {
        "standre.format": str(FORMAT),
        "standre.table": table,
        "standre.step": step,
        "standre.inputs": json.dumps(dict(inputs), sort_keys=True),
    }
    sink = pa.BufferOutputStream()
    pq.write_table(pa.table(columns, metadata=metadata).combine_chunks(), sink)
    return bytes(sink.getvalue())


def decode(data: bytes, what: str) -> pd.DataFrame:
    """The table as it was written, whatever its specification says today."""
    file = pq.ParquetFile(pa.BufferReader(data))
    found = (file.schema_arrow.metadata or {}).get(b"standre.format", b"")
    refuse_newer(int(found) if found.isdigit() else None, what)
    frame: pd.DataFrame = file.read(use_threads=False).to_pandas(
        types_mapper={pa.int64(): pd.Int64Dtype()}.get, use_threads=False
    )
    return frame
