"""SHA-256 of files, plain values and the content of tables."""

import hashlib
import json
from collections.abc import Collection
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from schemas.case import PLACE_COLUMNS

_LONG = 1000
_NOT_ESCAPED = bytes(code for code in range(ord(" "), ord("~") + 1) if chr(code) not in '"\\')


def of_bytes(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def of_file(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def of_value(value: Any) -> str:
    """The digest of what JSON can hold, whatever the order of its mappings.

    >>> of_value({"a": 1, "b": 2}) == of_value({"b": 2, "a": 1})
    True
    """
    return of_bytes(json.dumps(value, sort_keys=True).encode())


def of_result(frame: pd.DataFrame, without: Collection[str] = ()) -> str:
    """The digest of a table's names and values, the same under every version of pandas."""
    digest = hashlib.sha256()
    for name, values in frame.items():
        if name in without:
            continue
        if values.dtype.kind == "f":
            numbers = values.to_numpy()
            # A missing number has many bit patterns.
            data = np.where(np.isnan(numbers), np.nan, numbers).astype("<f8").tobytes()
        else:
            data = _as_json(values)
        digest.update(json.dumps([name, len(data)]).encode())
        digest.update(data)
    return digest.hexdigest()


def _as_json(values: "pd.Series[Any]") -> bytes:
    """The column as `json.dumps` writes it. A long one is joined by Arrow, if that is the same."""
    if len(values) > _LONG and values.dtype == "str" and not values.hasnans:
        texts = pa.table([pa.array(values, pa.large_string())], ["texts"])[0].combine_chunks()
        as_one_list = pa.LargeListArray.from_arrays([0, len(texts)], texts)
        separator = pa.scalar('", "', pa.large_string())
        joined = pc.binary_join(as_one_list, separator)[0].as_buffer().to_pybytes()
        if len(joined.translate(None, _NOT_ESCAPED)) == 2 * (len(texts) - 1):
            return b'["%b"]' % joined
    return json.dumps([None if v is pd.NA else v for v in values.tolist()]).encode()


def of_input(frame: pd.DataFrame) -> str:
    """The same for an input table, leaving out where its rows stood and the comments on them."""
    return of_result(frame, without=PLACE_COLUMNS)
